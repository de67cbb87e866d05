//! Rows of fields as edges: finds the header and the columns, for CSV files and edge lists alike.

use anyhow::{Context, Result, bail, ensure};

use super::names::simplified;
use super::{Collector, Options, lines};
use crate::text::quoted;

/// Usual names for an edge's two ends, in lower case and without punctuation.
const END_NAMES: [[&str; 2]; 16] = [
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["sourceid", "targetid"],
    ["sourcenode", "targetnode"],
    ["from", "to"],
    ["fromid", "toid"],
    ["fromnode", "tonode"],
    ["fromnodeid", "tonodeid"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["origin", "destination"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["startid", "endid"],
];
/// With 1 and 2 appended these name the ends too, but only if a header is plausible.
const END_STEMS: [&str; 3] = ["node", "vertex", "id"];
const WEIGHT_NAMES: [&str; 5] = ["weight", "weights", "value", "count", "strength"];

/// The value of `--columns`.
#[derive(Clone, Debug)]
pub struct Selection(Vec<String>);

impl Selection {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let columns: Vec<String> = text.split(',').map(|column| column.trim().into()).collect();
        let valid = |column: &String| !column.is_empty() && column.parse() != Ok(0);
        if matches!(columns.len(), 2 | 3) && columns.iter().all(valid) {
            Ok(Self(columns))
        } else {
            Err("expected two or three columns, each a name or a number from 1")
        }
    }

    fn has_names(&self) -> bool {
        !self.0.iter().all(|column| lines::is_integer(column))
    }

    fn locate(&self, row: &[&str]) -> Result<Columns> {
        let place = |column: &String| match column.parse::<usize>() {
            Ok(number) if number <= row.len() => Ok(number - 1),
            _ => row
                .iter()
                .position(|field| field == column)
                .or_else(|| find(row, &simplified(column)))
                .with_context(|| {
                    let known: Vec<String> =
                        row.iter().take(30).map(|field| quoted(field)).collect();
                    format!(
                        "there is no column {}; the first row has {}",
                        quoted(column),
                        known.join(", ")
                    )
                }),
        };
        let weight = self.0.get(2).map(place).transpose()?;
        Ok(Columns {
            ends: [place(&self.0[0])?, place(&self.0[1])?],
            weight,
            width: row.len(),
        })
    }
}

#[derive(Clone, Copy)]
struct Columns {
    ends: [usize; 2],
    weight: Option<usize>,
    width: usize,
}

pub struct Table<'a> {
    options: &'a Options,
    graph: &'a mut Collector,
    columns: Option<Columns>,
    /// A first row that may be a header. The rest of the file decides, whatever its order.
    doubtful: Option<(usize, Vec<String>)>,
    /// The first line of a title, which is an error unless a header follows.
    title: Option<(usize, String)>,
}

impl<'a> Table<'a> {
    pub fn new(options: &'a Options, graph: &'a mut Collector) -> Self {
        Self {
            options,
            graph,
            columns: None,
            doubtful: None,
            title: None,
        }
    }

    pub fn row(&mut self, line: usize, fields: &[&str]) -> Result<()> {
        if fields.iter().all(|field| field.is_empty()) {
            return Ok(());
        }
        lines::at(line, || match self.columns {
            Some(columns) => self.edge(columns, fields),
            None => self.first_row(line, fields),
        })
    }

    fn first_row(&mut self, line: usize, fields: &[&str]) -> Result<()> {
        if fields.iter().filter(|field| !field.is_empty()).count() < 2 {
            self.title.get_or_insert_with(|| (line, fields.concat()));
            return Ok(());
        }
        let Options {
            columns: selection,
            header,
            no_header,
            unweighted,
            ..
        } = self.options;
        let named_ends = named_ends(fields).filter(|_| !no_header);
        let mut columns = match (selection, named_ends) {
            (Some(selection), _) => selection.locate(fields)?,
            (None, Some(ends)) => Columns {
                ends,
                weight: named_weight(fields),
                width: fields.len(),
            },
            (None, None) => {
                let used = fields
                    .iter()
                    .rposition(|field| !field.is_empty())
                    .map_or(0, |last| last + 1);
                let weight = named_weight(fields).filter(|&place| place > 1 && !no_header);
                ensure!(
                    used <= 3 || *unweighted || weight.is_some(),
                    "expected two vertices and at most a weight, found {used} fields; \
                     choose among them with --columns, or name another --format"
                );
                Columns {
                    ends: [0, 1],
                    weight: weight.or((used > 2).then_some(2)),
                    width: fields.len(),
                }
            }
        };
        let weight_is_named = columns
            .weight
            .is_some_and(|place| WEIGHT_NAMES.contains(&&*simplified(fields[place])));
        columns.weight = columns.weight.filter(|_| !unweighted);
        self.columns = Some(columns);

        let is_header = *header
            || named_ends.is_some()
            || weight_is_named
            || selection.as_ref().is_some_and(Selection::has_names);
        if is_header && !no_header {
            if selection.is_none() && !unweighted && columns.weight.is_none() && fields.len() > 2 {
                self.graph.note(
                    "no column is called `weight`, so all edges count alike; --columns names one"
                        .into(),
                );
            }
            self.skip_title();
        } else if !no_header
            && columns
                .ends
                .iter()
                .all(|&end| fields[end].parse::<f64>().is_err())
        {
            self.doubtful = Some((line, fields.iter().map(|&field| field.into()).collect()));
        } else {
            self.edge(columns, fields)?;
        }
        Ok(())
    }

    fn edge(&mut self, columns: Columns, fields: &[&str]) -> Result<()> {
        let found = fields.len();
        let extra = fields
            .iter()
            .skip(columns.width)
            .any(|field| !field.is_empty());
        ensure!(
            !extra || self.options.unweighted || self.options.columns.is_some(),
            "found {found} fields, but the first row has {}",
            columns.width
        );
        let [source, target] = columns
            .ends
            .map(|end| fields.get(end).filter(|name| !name.is_empty()));
        let (Some(source), Some(target)) = (source, target) else {
            bail!("one of the two vertices is missing; list a lone vertex as an edge to itself");
        };
        let (u, v) = (self.graph.vertex(source), self.graph.vertex(target));
        self.graph.edge(
            u,
            v,
            columns
                .weight
                .map(|place| fields.get(place).copied().unwrap_or_default()),
        )
    }

    fn skip_title(&mut self) {
        if let Some((line, _)) = self.title.take() {
            self.graph.note(format!(
                "skipped a title above the header, from line {line}"
            ));
        }
    }

    pub fn finish(mut self) -> Result<()> {
        if let (Some((line, row)), Some(columns)) = (self.doubtful.take(), self.columns) {
            let fields: Vec<&str> = row.iter().map(String::as_str).collect();
            lines::at(line, || self.settle(line, columns, &fields))?;
        }
        match self.title {
            Some((line, text)) => bail!(
                "line {line}: an edge needs two vertices, found only {}",
                quoted(&text)
            ),
            None => Ok(()),
        }
    }

    /// The first row is a header if its names occur nowhere else and it is unlike the other rows.
    fn settle(&mut self, line: usize, columns: Columns, fields: &[&str]) -> Result<()> {
        let (names, ends) = (self.graph.names(), columns.ends.map(|end| fields[end]));
        let alone = !names.is_empty() && !names.iter().any(|name| ends.contains(&name.as_str()));
        let wordy =
            |field: &str| field.starts_with(char::is_alphabetic) && field.parse::<f64>().is_err();
        let numbered =
            |stem: &&str| ends.map(simplified) == [format!("{stem}1"), format!("{stem}2")];
        let unlike = columns.weight.is_some_and(|place| wordy(fields[place]))
            || names.iter().all(|name| name.parse::<f64>().is_ok())
            || (END_STEMS.iter().any(numbered)
                && !names
                    .iter()
                    .any(|name| simplified(name).starts_with(&simplified(ends[0])[..2])));
        let [source, target] = ends.map(quoted);
        if alone && unlike {
            self.graph.note(format!(
                "took line {line} ({source}, {target}) as a header; --no-header reads it as an edge"
            ));
            self.skip_title();
            return Ok(());
        }
        if alone {
            self.graph.note(format!(
                "took line {line} ({source}, {target}) as an edge; --header skips it"
            ));
        }
        self.edge(columns, fields)
    }
}

fn find(row: &[&str], name: &str) -> Option<usize> {
    row.iter().position(|field| simplified(field) == name)
}

fn named_ends(row: &[&str]) -> Option<[usize; 2]> {
    END_NAMES
        .iter()
        .find_map(|[source, target]| Some([find(row, source)?, find(row, target)?]))
}

fn named_weight(row: &[&str]) -> Option<usize> {
    WEIGHT_NAMES.iter().find_map(|name| find(row, name))
}
