//! Runs the commands that the docs show, in a scratch folder with the sample files that they name.

use crate::command::{self, cargo};
use anyhow::Result;
use std::fs;
use std::process::{Command, Stdio};
use tempfile::TempDir;

const NAMES: [&str; 2] = ["hh", "spectral-cluster"];

pub struct Programs {
    folder: TempDir,
    path: std::ffi::OsString,
}

impl Programs {
    pub fn build() -> Result<Self> {
        // With the examples, features match those of `cargo test`, and its build is reused.
        command::run(cargo().args(["build", "--quiet", "--all-features", "--bins", "--examples"]))?;
        let others = std::env::var_os("PATH").unwrap_or_default();
        let own = command::target().join("debug").canonicalize()?;
        let path = std::env::join_paths([own].into_iter().chain(std::env::split_paths(&others)))?;
        let programs = Self {
            folder: tempfile::tempdir()?,
            path,
        };
        for sample in fs::read_dir("docs/samples")? {
            let sample = sample?;
            fs::copy(
                sample.path(),
                programs.folder.path().join(sample.file_name()),
            )?;
        }
        programs.output("hh sketch yesterday.log -o last-week.hhs")?;
        Ok(programs)
    }

    pub fn output(&self, script: &str) -> Result<String> {
        let mut shell = Command::new("bash");
        shell
            .args(["-eo", "pipefail", "-c", script])
            .current_dir(&self.folder)
            .stdin(Stdio::null());
        command::output(shell.env("PATH", &self.path).env("COLUMNS", "100"))
    }

    /// Runs each line of a page's `sh` blocks that calls one of the programs.
    pub fn run_examples(&self, page: &str) -> Result<()> {
        let blocks = page
            .split("```sh\n")
            .skip(1)
            .filter_map(|rest| rest.split("```").next());
        let calls_program = |line: &&str| {
            line.split('|').any(|stage| {
                stage
                    .split_whitespace()
                    .next()
                    .is_some_and(|word| NAMES.contains(&word))
            })
        };
        // A live stream would never end.
        blocks
            .flat_map(str::lines)
            .filter(calls_program)
            .try_for_each(|line| self.output(&line.replace("tail -f", "cat")).map(drop))
    }
}
