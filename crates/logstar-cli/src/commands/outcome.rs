//! How a command ends: its summary, its totals and its exit status.

use std::io;

use logstar_jobs::Output;
use logstar_read::message::{Error, ErrorKind};
use serde::Serialize;

use crate::console::Console;

/// The exit status.
#[derive(Debug, PartialEq)]
pub(crate) enum Status {
    Success = 0,
    Negative = 1,
    Failure = 2,
}

/// What `--summary` prints of any graph.
#[derive(Serialize)]
pub(super) struct Summary {
    pub(super) nodes: usize,
    pub(super) edges: u64,
    pub(super) components: usize,
    pub(super) largest: usize,
}

/// An object whose keys keep their order.
pub(super) struct Figures(pub(super) Vec<(&'static str, serde_json::Value)>);

impl Serialize for Figures {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().cloned())
    }
}

pub(super) fn report_totals(console: &Console, ids: usize, links: u64, components: usize) {
    console.totals(&[(ids as u64, "ID"), (links, "link"), (components as u64, "component")]);
}

/// A negative answer keeps its status even if nobody was left to read why.
pub(super) fn answer(is_positive: bool, written: Result<(), Error>) -> Result<Status, Error> {
    unless_closed(written).map(|()| if is_positive { Status::Success } else { Status::Negative })
}

/// A closed pipe ends its own output, and no other.
pub(super) fn unless_closed(written: Result<(), Error>) -> Result<(), Error> {
    written.or_else(|error| if is_closed_pipe(&error) { Ok(()) } else { Err(error) })
}

/// Whoever was reading has seen enough, as `head` does.
pub(crate) fn is_closed_pipe(error: &Error) -> bool {
    error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe)
}

pub(super) fn write_json(output: Output<'_>, value: &impl Serialize) -> Result<(), Error> {
    output.write_text(&(serde_json::to_string(value).expect("only numbers and names") + "\n"))
}
