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
mod man;
mod mst;
mod outcome;
mod resolve;
mod stats;
mod sweep;
mod verify;
mod why;

use clap::Subcommand;
use logstar_io::Error;

pub(crate) use self::outcome::{Status, is_closed_pipe};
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
    Man(man::Man),
}

impl Command {
    /// `whole` describes the command line, for the commands that print it.
    pub(crate) fn run(
        self,
        general: &General,
        console: &Console,
        whole: fn() -> clap::Command,
    ) -> Result<Status, Error> {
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
            Self::Completions(command) => command.run(general, console, whole)?,
            Self::Man(command) => command.run(general, console, whole)?,
            Self::Why(command) => return command.run(general, console),
            Self::Index(command) => return command.run(general, console),
            Self::Bounds(command) => return command.run(general, console),
            Self::Verify(command) => return command.run(general, console),
        }
        Ok(Status::Success)
    }
}
