//! METIS files: a header, then one line of neighbours for each vertex.

use anyhow::{Context, Result, ensure};

use super::{Collector, lines};
use crate::text::quoted;

struct Header {
    vertices: usize,
    edges: usize,
    /// How many fields, the vertex's size and weights, come before its neighbours.
    skipped: usize,
    weighted: bool,
}

impl Header {
    fn parse(line: &str) -> Result<Self> {
        let mut words = lines::words(line);
        let vertices = lines::count(words.next(), "the number of vertices")?;
        let edges = lines::count(words.next(), "the number of edges")?;
        let code = words.next().unwrap_or("0");
        let flags = u8::from_str_radix(code, 2).ok().filter(|&flags| flags < 8);
        let flags = flags.with_context(|| {
            format!(
                "the format code {} is not three binary digits",
                quoted(code)
            )
        })?;
        let weights = lines::count(words.next().or(Some("1")), "the number of vertex weights")?;
        let skipped =
            usize::from(flags & 4 != 0).saturating_add(if flags & 2 != 0 { weights } else { 0 });
        Ok(Self {
            vertices,
            edges,
            skipped,
            weighted: flags & 1 != 0,
        })
    }
}

pub fn read(text: &str, graph: &mut Collector) -> Result<()> {
    // A blank line is a vertex without neighbours.
    let rows = || {
        lines::numbered(text)
            .filter(|(_, line)| !lines::is_comment(line))
            .skip_while(|(_, line)| line.is_empty())
    };
    let (header_line, line) = rows().next().context("the header is missing")?;
    let header = lines::at(header_line, || {
        let header = Header::parse(line)?;
        let held = rows().count() - 1;
        ensure!(
            header.vertices <= held,
            "the header promises {} vertices, but the file holds {held}",
            header.vertices
        );
        graph.declare(header.vertices)?;
        Ok(header)
    })?;

    for (vertex, (number, line)) in (0..).zip(rows().skip(1)) {
        lines::at(number, || {
            ensure!(
                (vertex as usize) < header.vertices || line.is_empty(),
                "the header promises only {} vertices",
                header.vertices
            );
            let mut words = lines::words(line).skip(header.skipped);
            while let Some(word) = words.next() {
                let neighbor = graph.declared(Some(word))?;
                graph.edge(
                    vertex,
                    neighbor,
                    header.weighted.then(|| words.next().unwrap_or_default()),
                )?;
            }
            Ok(())
        })?;
    }
    graph.halve_weights();
    let listed = graph.edge_count();
    ensure!(
        listed == header.edges.saturating_mul(2),
        "line {header_line}: the header promises {} edges, each listed from both ends, but the file lists {listed} ends",
        header.edges
    );
    Ok(())
}
