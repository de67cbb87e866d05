//! The paper's comparison table, measured: space, update time and query time.

mod structures;
mod subject;

use crate::results::Table;
use anyhow::{Result, bail};
use expander_sketch::{Engine, ExpanderSketch, KeyType};
use structures::STRUCTURES;
use subject::{COLUMNS, Problem, Subject, measure};

const COMMAND: &str = "cargo xtask engines";
/// Larger sketches are left out, to keep the task short.
const MAX_BYTES: usize = 200 << 20;

pub fn run(_: &[String]) -> Result<()> {
    engines()?;
    text_keys()?;
    structures(
        "structures-width",
        "Key bits",
        &[16, 24, 32, 48, 64].map(|bits| (bits as usize, Problem { bits, heavy: 32 })),
    )?;
    structures(
        "structures-epsilon",
        "Heavy keys",
        &[4, 16, 64, 256].map(|heavy| (heavy, Problem { bits: 16, heavy })),
    )?;
    crate::docs::run(&[])
}

fn table(name: &str, first: [&str; 2]) -> Table {
    Table::new(name, COMMAND, &[&first[..], &COLUMNS].concat())
}

fn engines() -> Result<()> {
    let mut table = table("engines", ["Engine", "Heavy keys"]);
    for &engine in Engine::ALL {
        for heavy in [4, 16, 64, 256, 1024] {
            let (problem, strict) = (Problem { bits: 64, heavy }, engine.is_strict());
            let builder = ExpanderSketch::builder()
                .engine(engine)
                .key_type(KeyType::U64);
            let sketch = builder
                .epsilon(problem.epsilon(strict))
                .exact_while_small(false)
                .build()?;
            if sketch.bytes() <= MAX_BYTES {
                let cells = measure(Box::new(sketch), problem, strict)?;
                table.push(
                    [engine.to_string(), heavy.to_string()]
                        .into_iter()
                        .chain(cells),
                );
            }
        }
    }
    table.save()
}

fn structures(name: &str, varying: &str, problems: &[(usize, Problem)]) -> Result<()> {
    let mut table = table(name, ["Structure", varying]);
    for &(structure, strict, make) in STRUCTURES {
        for &(value, problem) in problems {
            let cells = measure(
                make(problem.bits, problem.epsilon(strict))?,
                problem,
                strict,
            )?;
            table.push(
                [structure.to_owned(), value.to_string()]
                    .into_iter()
                    .chain(cells),
            );
        }
    }
    table.save()
}

/// The default engine on ever longer text keys, in the least memory that names all the heavy ones.
fn text_keys() -> Result<()> {
    let mut table = table("engines-text", ["Engine", "Key bytes"]);
    let problem = Problem {
        bits: 64,
        heavy: 64,
    };
    for length in [16, 64, 256, 1024] {
        let mut memory = 256 << 10;
        let cells = loop {
            let builder = ExpanderSketch::builder()
                .epsilon(problem.epsilon(false))
                .memory(memory);
            let sketch = builder.exact_while_small(false).build()?;
            let cells = measure(Box::new(subject::Text { sketch, length }), problem, false)?;
            if cells[3] == subject::ALL_FOUND {
                break cells;
            }
            memory += memory / 2;
            if memory > MAX_BYTES {
                bail!("keys of {length} bytes are not recovered");
            }
        };
        table.push(
            [Engine::Expander.to_string(), length.to_string()]
                .into_iter()
                .chain(cells),
        );
    }
    table.save()
}
