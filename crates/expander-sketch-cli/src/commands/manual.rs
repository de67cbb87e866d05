//! Shell completions and the manual page, both made from the command line's definition.

use crate::args::Cli;
use crate::output;
use clap::CommandFactory;
use clap_mangen::Man;
use std::io::{self, Write};

pub fn completions(shell: clap_complete::Shell) -> io::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "hh", &mut script);
    output::print(script)
}

/// One page for all commands, so that it can be installed as one file.
pub fn man_page() -> io::Result<()> {
    let mut hh = Cli::command().disable_help_subcommand(true);
    hh.build();
    let mut page = Vec::new();
    let man = Man::new(hh.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    write_examples(&hh, &mut page)?;
    for command in hh.get_subcommands() {
        let about = command.get_about().unwrap_or_default();
        writeln!(
            page,
            ".SH \"HH {}\"\n{about}",
            command.get_name().to_uppercase()
        )?;
        let man = Man::new(command.clone());
        let mut sections = Vec::new();
        man.render_synopsis_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        page.extend(
            String::from_utf8_lossy(&sections)
                .replace("\n.SH ", "\n.SS ")
                .bytes(),
        );
        write_examples(command, &mut page)?;
    }
    output::print(page)
}

fn write_examples(command: &clap::Command, page: &mut Vec<u8>) -> io::Result<()> {
    let examples = command.get_after_help().unwrap_or_default().to_string();
    writeln!(page, ".PP\n.nf\n{}\n.fi", examples.replace('-', "\\-"))
}
