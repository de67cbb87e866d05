//! Draws a stored table as a line plot in SVG.

use crate::results::Table;
use anyhow::{Context, Result};
use plotters::coord::Shift;
use plotters::prelude::*;

const PANEL: (u32, u32) = (440, 340);
const LEGEND_ROW: u32 = 22;
const LEGEND_COLUMN: u32 = 220;
const FONT: &str = "sans-serif";
/// Told apart by colour-blind readers too.
const COLOURS: [u32; 8] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000, 0x999999,
];

/// One line for each value of the column `series`. Cells that are not numbers are left out.
pub struct Plot {
    /// The file is `docs/plots/NAME.svg`.
    pub name: &'static str,
    pub table: &'static str,
    pub title: &'static str,
    pub x: Axis,
    /// One panel for each.
    pub ys: &'static [Axis],
    pub series: &'static str,
    /// A column with one panel, for each `y`, for each of its values.
    pub panels: Option<&'static str>,
}

/// A column, whose name is also the axis's label.
#[derive(Clone, Copy)]
pub enum Axis {
    Linear(&'static str),
    Log(&'static str),
}

impl Axis {
    fn column(self) -> &'static str {
        let (Self::Linear(column) | Self::Log(column)) = self;
        column
    }

    fn position(self, cell: &str) -> Option<f64> {
        let value: f64 = cell.replace(',', "").parse().ok()?;
        Some(if let Self::Log(_) = self {
            value.log10()
        } else {
            value
        })
        .filter(|at| at.is_finite())
    }

    fn label(self, position: f64) -> String {
        let value = if let Self::Log(_) = self {
            10f64.powf(position)
        } else {
            position
        };
        ((value * 1e6).round() / 1e6).to_string()
    }

    /// The range to show, and round values within it.
    fn scale(
        self,
        positions: impl Iterator<Item = f64> + Clone,
    ) -> (std::ops::Range<f64>, Vec<f64>) {
        let (low, high) = (
            positions.clone().fold(f64::MAX, f64::min),
            positions.fold(f64::MIN, f64::max),
        );
        let low = if let Self::Linear(_) = self {
            low.min(0.0)
        } else {
            low
        };
        let pad = ((high - low) * 0.04).max(0.01);
        let range = low - pad..high + pad;
        let ticks: Vec<f64> = match self {
            Self::Linear(_) => {
                plotters::coord::types::RangedCoordf64::from(range.clone()).key_points(7usize)
            }
            Self::Log(_) => {
                let steps: &[f64] = if high - low > 2.7 {
                    &[1.0]
                } else {
                    &[1.0, 2.0, 5.0]
                };
                (-9..15)
                    .flat_map(|power| {
                        steps
                            .iter()
                            .map(move |step| f64::from(power) + step.log10())
                    })
                    .collect()
            }
        };
        (
            range.clone(),
            ticks
                .into_iter()
                .filter(|tick| range.contains(tick))
                .collect(),
        )
    }
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub fn draw(plot: &Plot) -> Result<String> {
    let table = Table::load(plot.table)?;
    let series = distinct(&table, plot.series)?;
    let groups = plot
        .panels
        .map_or(Ok(vec![""]), |column| distinct(&table, column))?;
    let panels: Vec<_> = groups
        .iter()
        .flat_map(|group| plot.ys.iter().map(move |y| (*group, *y)))
        .collect();
    let columns = if panels.len() == 4 {
        2
    } else {
        panels.len().clamp(1, 3)
    } as u32;
    let (width, rows) = (
        PANEL.0 * columns.max(2),
        (panels.len() as u32).div_ceil(columns),
    );
    let legend_columns = width / LEGEND_COLUMN;
    let legend_height = LEGEND_ROW * (series.len() as u32).div_ceil(legend_columns) + 10;
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, (width, 40 + legend_height + PANEL.1 * rows))
            .into_drawing_area();
        page.fill(&WHITE)?;
        let (legend, body) = page
            .titled(plot.title, (FONT, 24))?
            .split_vertically(legend_height);
        for (index, name) in (0..).zip(&series) {
            let x = (30 + index % legend_columns * LEGEND_COLUMN) as i32;
            let y = (12 + index / legend_columns * LEGEND_ROW) as i32;
            legend.draw(&PathElement::new(
                [(x, y), (x + 20, y)],
                colour(index as usize).stroke_width(3),
            ))?;
            legend.draw(&Text::new(*name, (x + 26, y - 6), (FONT, 15)))?;
        }
        for (area, (group, y)) in body
            .split_evenly((rows as usize, columns as usize))
            .iter()
            .zip(panels)
        {
            let lines = series
                .iter()
                .map(|name| points(&table, plot, group, name, y));
            draw_panel(area, group, plot.x, y, &lines.collect::<Result<Vec<_>>>()?)?;
        }
        page.present()?;
    }
    Ok(svg)
}

fn colour(series: usize) -> RGBColor {
    let [_, red, green, blue] = COLOURS[series % COLOURS.len()].to_be_bytes();
    RGBColor(red, green, blue)
}

/// A column's values in order of first appearance.
fn distinct<'a>(table: &'a Table, column: &str) -> Result<Vec<&'a str>> {
    let (column, mut seen) = (table.column(column)?, std::collections::HashSet::new());
    Ok(table
        .rows
        .iter()
        .map(|row| row[column].as_str())
        .filter(|value| seen.insert(*value))
        .collect())
}

fn points(
    table: &Table,
    plot: &Plot,
    group: &str,
    series: &str,
    y: Axis,
) -> Result<Vec<(f64, f64)>> {
    let (x_column, y_column) = (table.column(plot.x.column())?, table.column(y.column())?);
    let (series_column, group_column) = (
        table.column(plot.series)?,
        plot.panels.map(|name| table.column(name)).transpose()?,
    );
    let rows = table.rows.iter().filter(|row| {
        row[series_column] == series && group_column.is_none_or(|at| row[at] == group)
    });
    Ok(rows
        .filter_map(|row| {
            plot.x
                .position(&row[x_column])
                .zip(y.position(&row[y_column]))
        })
        .collect())
}

fn draw_panel(
    area: &Area,
    caption: &str,
    x: Axis,
    y: Axis,
    lines: &[Vec<(f64, f64)>],
) -> Result<()> {
    lines
        .iter()
        .flatten()
        .next()
        .with_context(|| format!("no numbers to plot for {}", y.column()))?;
    let (x_range, x_ticks) = x.scale(lines.iter().flatten().map(|point| point.0));
    let (y_range, y_ticks) = y.scale(lines.iter().flatten().map(|point| point.1));
    let mut chart = ChartBuilder::on(area)
        .caption(caption, (FONT, 18))
        .margin(12)
        .x_label_area_size(42)
        .y_label_area_size(68)
        .build_cartesian_2d(
            Ticked(x_range.into(), x_ticks),
            Ticked(y_range.into(), y_ticks),
        )?;
    chart
        .configure_mesh()
        .light_line_style(WHITE.mix(0.0))
        .bold_line_style(BLACK.mix(0.1))
        .label_style((FONT, 14))
        .axis_desc_style((FONT, 16))
        .x_desc(x.column())
        .y_desc(y.column())
        .x_label_formatter(&|&at| x.label(at))
        .y_label_formatter(&|&at| y.label(at))
        .draw()?;
    // The first series is drawn last, on top.
    for (series, line) in lines.iter().enumerate().rev() {
        chart.draw_series(
            LineSeries::new(
                line.iter().copied(),
                colour(series).filled().stroke_width(2),
            )
            .point_size(3),
        )?;
    }
    Ok(())
}

/// A linear range with ticks of our choice.
struct Ticked(plotters::coord::types::RangedCoordf64, Vec<f64>);

impl Ranged for Ticked {
    type FormatOption = plotters::coord::ranged1d::DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        self.0.map(value, limit)
    }

    fn key_points<Hint: plotters::coord::ranged1d::KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.1.clone()
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.0.range()
    }
}
