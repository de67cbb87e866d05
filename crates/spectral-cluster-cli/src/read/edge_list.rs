//! Edge lists with white space between the fields, as SNAP, KONECT and NetworkX write them.

use anyhow::Result;

use super::table::Table;
use super::{Collector, Options, lines};

pub fn read(text: &str, options: &Options, graph: &mut Collector) -> Result<()> {
    let header = Header::read(text);
    let mut table = Table::new(options, graph);
    let (mut fields, mut rows) = (Vec::new(), 0);
    for (number, line) in lines::content(text) {
        split(line, &mut fields);
        if header.konect && options.columns.is_none() {
            // The fourth is a timestamp.
            fields.truncate(3);
        }
        if let (true, [left, right, rest @ ..]) = (header.bipartite, &fields[..]) {
            // Each side numbers its vertices from 1.
            let ends = [format!("left:{left}"), format!("right:{right}")];
            table.row(number, &[&[&*ends[0], &*ends[1]], rest].concat())?;
        } else {
            table.row(number, &fields)?;
        }
        rows += 1;
    }
    table.finish()?;
    if let Some(promised) = header.edges.filter(|&promised| promised > rows) {
        graph.note(format!(
            "the opening comment promises {promised} edges, but the file holds {rows}"
        ));
    }
    Ok(())
}

fn split<'a>(line: &'a str, fields: &mut Vec<&'a str>) {
    let (line, attributes) = match line.ends_with('}').then(|| line.split_once(" {")).flatten() {
        Some((ends, attributes)) if ends.contains([' ', '\t']) => (ends, Some(attributes)),
        _ => (line, None),
    };
    fields.clear();
    fields.extend(lines::words(line));
    if fields.len() > 2
        && line.contains('\t')
        && !fields[..2].iter().all(|field| lines::is_integer(field))
    {
        // Between tabs, names may hold spaces.
        let unquoted = |field: &'a str| {
            field
                .strip_prefix('"')
                .and_then(|rest| rest.strip_suffix('"'))
                .unwrap_or(field)
        };
        fields.clear();
        fields.extend(line.split('\t').map(str::trim).map(unquoted));
    }
    if let Some(comment) = fields
        .iter()
        .skip(2)
        .position(|field| field.starts_with('#'))
    {
        fields.truncate(comment + 2);
    }
    let weight = attributes.and_then(|attributes| attributes.split_once("'weight':"));
    fields.extend(weight.and_then(|(_, rest)| rest.split([',', '}']).next()));
}

/// What the opening comments declare.
#[derive(Default)]
struct Header {
    konect: bool,
    bipartite: bool,
    edges: Option<usize>,
}

impl Header {
    fn read(text: &str) -> Self {
        let mut header = Self::default();
        for (_, line) in
            lines::numbered(text).take_while(|(_, line)| line.is_empty() || lines::is_comment(line))
        {
            match lines::words(line).take(5).collect::<Vec<_>>()[..] {
                ["%", kind @ ("sym" | "asym" | "bip"), ..] => {
                    (header.konect, header.bipartite) = (true, kind == "bip")
                }
                ["%", edges, ..] if header.konect => {
                    header.edges = header.edges.or(edges.parse().ok())
                }
                ["#", "Nodes:", _, "Edges:", edges] => header.edges = edges.parse().ok(),
                _ => {}
            }
        }
        header
    }
}
