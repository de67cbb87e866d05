//! For GML and GraphML, where each end of an edge must be declared once, before or after it.

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};

use super::Collector;
use crate::text::quoted;

/// Holds the vertices that are used but not yet declared, each with the line that first used it.
#[derive(Default)]
pub struct Declared(BTreeMap<u32, usize>);

impl Declared {
    pub fn node(&mut self, id: &str, graph: &mut Collector) -> Result<u32> {
        let known = graph.names().len();
        let vertex = graph.vertex(id);
        ensure!(
            vertex as usize == known || self.0.remove(&vertex).is_some(),
            "two nodes have the id {}",
            quoted(id)
        );
        Ok(vertex)
    }

    pub fn end(&mut self, id: &str, line: usize, graph: &mut Collector) -> u32 {
        let known = graph.names().len();
        let vertex = graph.vertex(id);
        if vertex as usize == known {
            self.0.insert(vertex, line);
        }
        vertex
    }

    pub fn check(&self, graph: &Collector) -> Result<()> {
        match self.0.first_key_value() {
            Some((&vertex, line)) => {
                bail!(
                    "line {line}: an edge ends at {}, which is not a node",
                    quoted(&graph.names()[vertex as usize])
                )
            }
            None => Ok(()),
        }
    }
}
