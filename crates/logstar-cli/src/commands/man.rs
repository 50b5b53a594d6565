use std::fs;
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{Args, Command};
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
    let mut text = Vec::new();
    page.render(&mut text)?;
    Output::path(folder.join(page.get_filename()))?.write_text(&String::from_utf8_lossy(&text))?;
    command.get_subcommands().try_fold(1, |count, each| Ok(count + write_pages(each, folder)?))
}
