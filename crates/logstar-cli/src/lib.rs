//! The `logstar` command: flags in, one library call, a result out.
//!
//! It is a library so that the Python package can carry it, and has no stable interface.

#![doc(hidden)]

mod commands;
mod console;
mod flags;
mod help;
mod inputs;
mod limits;
mod plot;
mod run;
mod wildcards;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{CommandFactory, FromArgMatches, Parser};
use logstar_read::message::Flag;

use crate::commands::{Command, Status, is_closed_pipe};
use crate::console::Console;
pub use crate::limits::Noting;
use crate::run::Run;

/// Says which IDs belong together, given a file of links between them.
#[derive(Parser)]
#[command(name = "logstar", version, max_term_width = 100)]
#[command(after_help = "Exit status: 0 for success, 1 for a negative answer, 2 for an error.")]
#[command(args = flags::declared(GENERAL).map(|arg| arg.global(true).help_heading("General")))]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Write here, once complete: CSV, or by ending .tsv, .jsonl, .xlsx, .parquet, .gz, .zst
    #[arg(short, long, value_name = "FILE", global = true, help_heading = "General")]
    output: Option<PathBuf>,
    /// Print only warnings and errors on standard error
    #[arg(short, long, global = true, help_heading = "General")]
    quiet: bool,
}

const GENERAL: &[Flag] = &[Flag::THREADS, Flag::SEED, Flag::ESCAPE_FORMULAS, Flag::INTEGER_IDS];

/// Takes the process over: it sets signal handlers, and may exit. The first of `arguments` is the
/// name of the program. Returns the exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    #[cfg(unix)]
    limits::meet_with_errors();
    let (Cli { command, output, quiet }, matches) = help::in_groups(Cli::command())
        .try_get_matches_from(arguments)
        .and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches)))
        .unwrap_or_else(|error| help::with_tips(error).exit());
    let options = flags::options(&matches).expect("each value has been parsed once");
    let run = Run { options, console: Console::new(quiet), output, files: Default::default() };
    let status = match command.run(&run, Cli::command) {
        Err(error) if is_closed_pipe(&error) => Ok(Status::Success),
        other => other,
    };
    let status = status.and_then(|status| run.files.finish(&run.console).map(|()| status));
    let status = status.unwrap_or_else(|error| {
        run.console.error(&error);
        Status::Failure
    });
    status as u8
}
