//! `krom completions` and `krom man`, both made from the description of the command line.

use std::io::{self, Write};

use crate::Result;
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use super::help;
use crate::cli::output;

type Section = fn(&Man, &mut dyn Write) -> io::Result<()>;

pub fn completions(shell: Shell) -> Result<u8> {
    // The generator panics if its output fails, as on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut help::command(), "krom", &mut script);
    output::print(|out| out.write_all(&script)).map(|()| 0)
}

/// One page for all the commands, where the generator would make one each.
pub fn man() -> Result<u8> {
    let root = help::command().disable_help_subcommand(true);
    let page = Man::new(root.clone()).title("KROM");
    output::print(|out| {
        [Man::render_title, Man::render_name_section, Man::render_synopsis_section as Section]
            .iter()
            .try_for_each(|section| section(&page, out))?;
        writeln!(out, ".SH COMMANDS")?;
        commands(&root, "krom", out)?;
        page.render_options_section(out)
    })?;
    Ok(0)
}

fn commands(group: &Command, path: &str, out: &mut dyn Write) -> io::Result<()> {
    group.get_subcommands().try_for_each(|command| {
        let path = format!("{path} {}", command.get_name());
        if command.has_subcommands() {
            return commands(command, &path, out);
        }
        let page = Man::new(command.clone().bin_name(&path).disable_help_flag(true));
        writeln!(out, ".SS \"{path}\"")?;
        for section in [Man::render_synopsis_section, Man::render_description_section, Man::render_options_section] {
            without_heading(&page, section, out)?;
        }
        writeln!(out, ".nf")?;
        without_heading(&page, Man::render_extra_section, out)?;
        writeln!(out, ".fi")
    })
}

fn without_heading(page: &Man, section: Section, out: &mut dyn Write) -> io::Result<()> {
    let mut text = Vec::new();
    section(page, &mut text)?;
    let text = String::from_utf8_lossy(&text);
    let mut lines = text.lines().skip_while(|line| !line.starts_with(".SH"));
    lines.try_for_each(|line| writeln!(out, "{}", if line.starts_with(".SH") { ".PP" } else { line }))
}
