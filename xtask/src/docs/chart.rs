//! Draws a plot as SVG.

use anyhow::Result;

pub struct Plot {
    pub name: &'static str,
}

pub fn draw(plot: &Plot) -> Result<String> {
    anyhow::bail!("plot {} has no drawing", plot.name)
}
