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
mod review;
mod similar;
mod stats;
mod sweep;
mod track;
mod verify;
mod why;

use clap::Subcommand;
use logstar_read::message::Error;

pub(crate) use self::outcome::{Status, is_closed_pipe};
use crate::run::Run;

#[derive(Subcommand)]
pub(crate) enum Command {
    Inspect(inspect::InspectCommand),
    Sweep(sweep::SweepCommand),
    Components(components::ComponentsCommand),
    Resolve(resolve::ResolveCommand),
    Group(group::GroupCommand),
    Similar(similar::SimilarCommand),
    Stats(stats::StatsCommand),
    Review(review::ReviewCommand),
    Why(why::WhyCommand),
    Label(label::LabelCommand),
    Track(track::TrackCommand),
    Compare(compare::CompareCommand),
    Mst(mst::MstCommand),
    #[command(subcommand)]
    Index(index::IndexCommand),
    Verify(verify::VerifyCommand),
    Bounds(bounds::BoundsCommand),
    Completions(completions::CompletionsCommand),
    Man(man::ManCommand),
}

impl Command {
    /// `whole` describes the command line, for the commands that print it.
    pub(crate) fn run(self, run: &Run, whole: fn() -> clap::Command) -> Result<Status, Error> {
        match self {
            Self::Inspect(command) => command.run(run)?,
            Self::Components(command) => command.run(run)?,
            Self::Resolve(command) => command.run(run)?,
            Self::Group(command) => command.run(run)?,
            Self::Similar(command) => command.run(run)?,
            Self::Review(command) => command.run(run)?,
            Self::Stats(command) => command.run(run)?,
            Self::Label(command) => command.run(run)?,
            Self::Track(command) => command.run(run)?,
            Self::Compare(command) => command.run(run)?,
            Self::Mst(command) => command.run(run)?,
            Self::Sweep(command) => command.run(run)?,
            Self::Completions(command) => command.run(run, whole)?,
            Self::Man(command) => command.run(run, whole)?,
            Self::Why(command) => return command.run(run),
            Self::Index(command) => return command.run(run),
            Self::Bounds(command) => return command.run(run),
            Self::Verify(command) => return command.run(run),
        }
        Ok(Status::Success)
    }
}
