//! One file for each command.

mod bounds;
mod clusters;
mod compare;
mod completions;
mod components;
mod group;
mod index;
mod inspect;
mod label;
mod mst;
mod resolve;
mod stats;
mod sweep;
mod verify;
mod why;

use std::io;
use std::process::ExitCode;

use clap::Subcommand;
use logstar_io::{Error, ErrorKind, Output};
use serde::Serialize;

use crate::console::Console;
use crate::flags::General;

#[derive(Subcommand)]
pub(crate) enum Command {
    Inspect(inspect::Inspect),
    Sweep(sweep::Sweep),
    Components(components::Components),
    Resolve(resolve::Resolve),
    Group(group::Group),
    Stats(stats::Stats),
    Why(why::Why),
    Label(label::Label),
    Compare(compare::Compare),
    Mst(mst::Mst),
    #[command(subcommand)]
    Index(index::Index),
    Verify(verify::Verify),
    Bounds(bounds::Bounds),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(self, general: &General, console: &Console) -> Result<ExitCode, Error> {
        match self {
            Self::Inspect(command) => command.run(general, console)?,
            Self::Components(command) => command.run(general, console)?,
            Self::Resolve(command) => command.run(general, console)?,
            Self::Group(command) => command.run(general, console)?,
            Self::Stats(command) => command.run(general, console)?,
            Self::Label(command) => command.run(general, console)?,
            Self::Compare(command) => command.run(general, console)?,
            Self::Mst(command) => command.run(general, console)?,
            Self::Sweep(command) => command.run(general, console)?,
            Self::Completions(command) => command.run(general, console)?,
            Self::Why(command) => return command.run(general, console),
            Self::Index(command) => return command.run(general, console),
            Self::Bounds(command) => return command.run(general, console),
            Self::Verify(command) => return command.run(general, console),
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// What `--summary` prints of any graph.
#[derive(Serialize)]
struct Summary {
    nodes: usize,
    edges: u64,
    components: usize,
    largest: usize,
}

fn report_totals(console: &Console, ids: usize, links: u64, components: usize) {
    console.totals(&[(ids as u64, "ID"), (links, "link"), (components as u64, "component")]);
}

/// A negative answer keeps its status even if nobody was left to read why.
fn answer(is_positive: bool, written: Result<(), Error>) -> Result<ExitCode, Error> {
    match written {
        Err(error) if !is_closed_pipe(&error) => Err(error),
        _ => Ok(ExitCode::from(u8::from(!is_positive))),
    }
}

/// Whoever was reading has seen enough, as `head` does.
pub(crate) fn is_closed_pipe(error: &Error) -> bool {
    error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe)
}

fn write_json(output: Output<'_>, value: &impl Serialize) -> Result<(), Error> {
    output.write_text(&(serde_json::to_string(value).expect("only numbers and names") + "\n"))
}
