use std::path::PathBuf;
use std::{fs, io};

use clap::error::ErrorKind;
use clap::{Args, Command};
use logstar_read::message::{Error, path_name};

use crate::run::Run;

/// Write a man page for each command
#[derive(Args)]
#[command(after_help = "Example:\n  logstar man ~/.local/share/man/man1")]
pub(crate) struct ManCommand {
    /// The folder to write them to; it is made if need be
    folder: PathBuf,
}

impl ManCommand {
    pub(super) fn run(self, run: &Run, whole: fn() -> Command) -> Result<(), Error> {
        if run.output.is_some() {
            let message = "man writes to its FOLDER, so leave out -o\n";
            clap::Error::raw(ErrorKind::ArgumentConflict, message).exit();
        }
        let named = |error: io::Error| {
            io::Error::new(error.kind(), format!("{}: {error}", path_name(&self.folder)))
        };
        fs::create_dir_all(&self.folder).map_err(named)?;
        Ok(clap_mangen::generate_to(whole(), &self.folder).map_err(named)?)
    }
}
