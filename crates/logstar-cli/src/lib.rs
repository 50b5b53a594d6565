//! The `logstar` command: flags in, one library call, a result out.
//!
//! It is a library so that the Python package can carry it, and has no stable interface.

#![doc(hidden)]

mod commands;
mod console;
mod flags;
mod help;
mod limits;
mod plot;
mod wildcards;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::commands::{Command, Status, is_closed_pipe};
use crate::console::Console;
use crate::flags::General;
pub use crate::limits::Noting;

/// Says which IDs belong together, given a file of links between them.
#[derive(Parser)]
#[command(name = "logstar", version, max_term_width = 100)]
#[command(after_help = "Exit status: 0 for success, 1 for a negative answer, 2 for an error.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    general: General,
}

/// Takes the process over: it sets signal handlers, and may exit. The first of `arguments` is the
/// name of the program. Returns the exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    #[cfg(unix)]
    limits::meet_with_errors();
    let Cli { command, general } = help::in_groups(Cli::command())
        .try_get_matches_from(arguments)
        .and_then(|matches| Cli::from_arg_matches(&matches))
        .unwrap_or_else(|error| help::with_tips(error).exit());
    let console = Console::new(general.quiet);
    let status = match command.run(&general, &console, Cli::command) {
        Err(error) if is_closed_pipe(&error) => Ok(Status::Success),
        other => other,
    };
    let status = status.and_then(|status| general.files.finish(&console).map(|()| status));
    let status = status.unwrap_or_else(|error| {
        console.error(&error);
        Status::Failure
    });
    status as u8
}
