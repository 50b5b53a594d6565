//! What every format is asked, and what it answers.

use crate::detect::{Column, Purpose, Schema};
use crate::message::{Observer, Report, Result};
use crate::options::Options;
use crate::pieces::{Body, Wanted};
use crate::pool::Pool;

/// How an input is to be opened.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub options: &'a Options,
    pub purpose: Purpose,
    /// So the options may be meant for another input than this.
    pub is_beside_others: bool,
    /// Only the first piece is wanted. Any more is the error [`Error::enough`](crate::message::Error::enough).
    pub is_preview: bool,
    /// For work on the parts of a folder before their turns.
    pub pool: Option<&'a Pool>,
    pub observer: &'a dyn Observer,
}

impl<'a> Request<'a> {
    /// For a table of records that is read alone.
    pub fn of_records(options: &'a Options, observer: &'a dyn Observer) -> Self {
        let purpose = Purpose::Ids { beside: None };
        Self { options, purpose, is_beside_others: false, is_preview: false, pool: None, observer }
    }
}

/// The rows of a table whose schema has been found.
pub(super) trait Source<'a> {
    /// The file holds every column of `wanted`.
    fn select(self: Box<Self>, wanted: &Wanted, table: Selected<'_>) -> Result<Body<'a>>;
}

/// The table that a [`Source`] is of.
pub(super) struct Selected<'t> {
    pub(super) schema: &'t Schema,
    pub(super) options: &'t Options,
    pub(super) report: &'t mut Report,
    pub(super) is_preview: bool,
}

/// A file that has been identified.
pub(super) struct Identified<'a> {
    pub(super) schema: Schema,
    pub(super) source: Box<dyn Source<'a> + 'a>,
}

impl<'a> Identified<'a> {
    pub(super) fn new(schema: Schema, source: impl Source<'a> + 'a) -> Self {
        Self { schema, source: Box::new(source) }
    }
}

/// What is known of a file while it is being identified.
pub(super) struct Probe<'p> {
    /// A format that is made into another changes these, for that and for the caller.
    pub(super) options: Options,
    pub(super) purpose: Purpose,
    /// Those of all the parts of a folder of JSON, if they differ.
    pub(super) fields: Option<&'p [Column]>,
    pub(super) report: Report,
    /// It is read as a line for each of these, which are not its own lines.
    pub(super) lines_are: Option<&'static str>,
}
