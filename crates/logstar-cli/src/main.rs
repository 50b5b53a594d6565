//! The `logstar` command: flags in, one library call, a result out.

mod commands;
mod console;
mod flags;
mod help;
#[cfg(unix)]
mod limits;
mod plot;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::commands::{Command, is_closed_pipe};
use crate::console::Console;
use crate::flags::General;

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

fn main() -> ExitCode {
    #[cfg(unix)]
    limits::meet_with_errors();
    let Cli { command, general } = help::in_groups(Cli::command())
        .try_get_matches()
        .and_then(|matches| Cli::from_arg_matches(&matches))
        .unwrap_or_else(|error| help::with_tips(error).exit());
    let console = Console::new(general.quiet);
    match command.run(&general, &console) {
        Ok(code) => code,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            console.error(&error);
            ExitCode::from(2)
        }
    }
}
