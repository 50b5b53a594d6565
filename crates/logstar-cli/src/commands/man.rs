use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::error::ErrorKind;
use clap::{Args, Command};
use clap_mangen::roff::{Roff, roman};
use logstar_io::{Error, Output};

use crate::console::Console;
use crate::flags::General;

/// Write a man page for each command
#[derive(Args)]
#[command(after_help = "Example:\n  logstar man ~/.local/share/man/man1")]
pub(crate) struct Man {
    /// The folder to write them to; it is made if need be
    folder: PathBuf,
}

impl Man {
    pub(super) fn run(
        self,
        general: &General,
        console: &Console,
        whole: fn() -> Command,
    ) -> Result<(), Error> {
        if general.output.is_some() {
            let message = "man writes to its FOLDER, so leave out -o\n";
            clap::Error::raw(ErrorKind::ArgumentConflict, message).exit();
        }
        // If this fails so does the first page, whose error has the path.
        _ = fs::create_dir_all(&self.folder);
        let mut whole = whole().disable_help_subcommand(true);
        whole.build();
        console.totals(&[(write_pages(&whole, &self.folder)?, "page")]);
        Ok(())
    }
}

/// Those of a command and of all under it. Returns their number.
fn write_pages(command: &Command, folder: &Path) -> Result<u64, Error> {
    let page = clap_mangen::Man::new(command.clone())
        .source(concat!("logstar ", env!("CARGO_PKG_VERSION")));
    let text = render(&page, command)?;
    Output::path(folder.join(page.get_filename()))?.write_text(&text)?;
    command.get_subcommands().try_fold(1, |count, each| Ok(count + write_pages(each, folder)?))
}

/// clap_mangen's own synopsis leaves out the values of flags, and it would reflow the examples.
fn render(page: &clap_mangen::Man, command: &Command) -> io::Result<String> {
    let mut text = Vec::new();
    page.render_title(&mut text)?;
    // A hyphen at the end of a line would look like part of a flag.
    text.extend(b".nh\n.ad l\n");
    page.render_name_section(&mut text)?;
    let usage = command.clone().render_usage().to_string();
    text.extend(verbatim("SYNOPSIS", usage.trim_start_matches("Usage:")).bytes());
    page.render_description_section(&mut text)?;
    if command.has_subcommands() {
        page.render_subcommands_section(&mut text)?;
    }
    page.render_options_section(&mut text)?;
    let ending = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    if let Some((heading, body)) = ending.split_once(':') {
        text.extend(verbatim(&heading.to_uppercase(), body).bytes());
    }
    if command.get_name() != "logstar" {
        text.extend(verbatim("SEE ALSO", "logstar(1)").bytes());
    }
    Ok(String::from_utf8_lossy(&text).into())
}

/// A section whose lines are not filled.
fn verbatim(heading: &str, body: &str) -> String {
    let mut section = Roff::new();
    section.control("SH", [heading]).control("nf", []);
    body.trim().lines().for_each(|line| _ = section.text([roman(line.trim())]));
    section.control("fi", []).render()
}
