//! The `spectral-cluster` program: read a graph, cluster it, report.

mod args;
mod plot;
mod read;
mod report;
mod text;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Parser;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use spectral_cluster::Clusterer;

use args::{Args, Output, Preset};
use text::printable;

fn main() -> ExitCode {
    match run(&Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell("error", &format!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

fn run(args: &Args) -> Result<()> {
    let threads = args.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_global()?;
    let name = match args.graph.to_string_lossy() {
        name if name == "-" => "standard input".into(),
        name => name,
    };

    let progress = spinner(args.quiet)?;
    progress.set_message(format!("reading {}", printable(&name)));
    let input = read::load(&args.graph, &args.input).with_context(|| name.to_string())?;
    progress.suspend(|| input.notes.iter().for_each(|note| tell("note", note)));

    progress.set_message(format!("clustering {}", report::size(&input.graph)));
    let mut clusterer = Clusterer::new().preset(args.preset.into()).seed(args.seed);
    if let Some(limit) = args.max_conductance {
        clusterer = clusterer.max_conductance(limit);
    }
    let start = Instant::now();
    let clustering = clusterer.cluster(&input.graph)?;
    let elapsed = start.elapsed();

    if let Some(path) = &args.plot {
        progress.set_message("drawing");
        let title = args
            .graph
            .file_name()
            .filter(|name| *name != "-")
            .unwrap_or("Clusters".as_ref());
        std::fs::write(
            path,
            plot::svg(&title.to_string_lossy(), &input, &clustering)?,
        )
        .with_context(|| format!("cannot write {}", path.display()))?;
    }
    drop(progress);

    let mut out = BufWriter::new(io::stdout().lock());
    let written = match args.output {
        Output::Tsv => report::tsv(&mut out, &input, &clustering),
        Output::Json => report::json(&mut out, &input, &clustering),
    };
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(()),
        other => other.context("cannot write to standard output")?,
    }

    if !args.quiet {
        // The result is out, so a closed standard error is no failure.
        let _ = report::summary(&mut io::stderr().lock(), &input, &clustering, elapsed);
        if clustering.splits().is_empty()
            && input.graph.edge_count() > 0
            && args.max_conductance.is_none()
        {
            tell(
                "note",
                match args.preset {
                    Preset::Auto => {
                        "no cut stands out from chance; to cut anyway, try --preset paper --max-conductance 0.2"
                    }
                    Preset::Paper => {
                        "no cut is sparse enough for this preset; raise --max-conductance, or use --preset auto"
                    }
                },
            );
        }
    }
    if !clustering.converged() {
        tell(
            "note",
            "the eigensolver did not converge on every piece, so a cluster may still hold a sparse cut",
        );
    }
    Ok(())
}

/// Drawn only on a terminal, and wiped when dropped.
fn spinner(quiet: bool) -> Result<ProgressBar> {
    let bar = if quiet {
        ProgressBar::hidden()
    } else {
        ProgressBar::new_spinner()
    };
    bar.set_style(ProgressStyle::with_template(
        "{spinner} {elapsed} {wide_msg}",
    )?);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    Ok(bar.with_finish(ProgressFinish::AndClear))
}

fn tell(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
}
