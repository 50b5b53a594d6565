//! What a format and a job know of each other.

use std::borrow::Cow;

use logstar::graph::Ids;

use super::batch::{Batch, LinkList};
use super::block::{EachBlock, Wanted};
use super::selection::Selection;
use super::tally::Tally;
use crate::layout::{Column, Purpose, Scale, Sense, Top};
use crate::message::{Observer, Report, Result};
use crate::options::ReadOptions;
use crate::source::Chunks;
use crate::text::Marks;
use crate::threads::Pool;

/// How an input is to be read.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) purpose: Purpose,
    /// So the options may be meant for another input than this.
    pub(crate) is_beside_others: bool,
    pub(crate) chunk_size: usize,
    /// Those of all the parts of a folder of JSON, if they differ.
    pub(crate) fields: Option<&'a [Column]>,
    /// For work on the parts of a folder before their turns.
    pub(crate) pool: Option<&'a Pool>,
    pub(crate) observer: &'a dyn Observer,
}

/// A job's side: it is shown an input, or each part of a folder, and reads it.
pub(crate) trait Visitor {
    /// `options` are those that apply to this input.
    fn table(
        &mut self,
        table: &mut dyn Table,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()>;

    fn graph(
        &mut self,
        graph: &mut dyn Graph,
        options: &ReadOptions,
        report: &mut Report,
    ) -> Result<()>;
}

/// An input with columns, whose top has been looked at. It is read once, as links, rows or blocks.
pub(crate) trait Table {
    fn top(&self) -> &Top;

    fn links(
        &mut self,
        selection: &Selection,
        pump: &mut dyn Pump,
        report: &mut Report,
    ) -> Result<()>;

    /// Gives `each` every row in turn, on this thread. The cells of `key`, if it has that column, are
    /// spelt as IDs.
    fn rows(&mut self, key: usize, each: &mut EachRow<'_>, report: &mut Report) -> Result<()>;

    /// Gives `each` some columns of all rows, a block at a time, on this thread.
    fn blocks(
        &mut self,
        wanted: &Wanted,
        each: &mut EachBlock<'_>,
        report: &mut Report,
    ) -> Result<()>;
}

/// Takes a row's line or number, and its cells.
pub(crate) type EachRow<'a> =
    dyn for<'c> FnMut(u64, &dyn Fn(usize) -> Cow<'c, [u8]>) -> Result<()> + 'a;

/// An input whose format fixes what the links are.
pub(crate) trait Graph {
    /// Whether its two ends are separate ID spaces, whatever the options.
    fn is_bipartite(&self) -> bool {
        false
    }

    fn weights(&self) -> GraphWeights {
        GraphWeights::default()
    }

    /// Some of its IDs, if they may be any text.
    fn sample(&self) -> Vec<String> {
        Vec::new()
    }

    /// The `selection` is of columns 0 and 1, and the weight in 2. It has no extras but prefixes.
    fn links(
        &mut self,
        selection: &Selection,
        pump: &mut dyn Pump,
        report: &mut Report,
    ) -> Result<()>;
}

/// What the top of a graph shows of its weights.
#[derive(Clone, Copy, Default)]
pub(crate) struct GraphWeights {
    pub(crate) sense: Option<Sense>,
    pub(crate) scale: Option<Scale>,
    /// Most pairs have one, however unlike they are.
    pub(crate) is_full: bool,
}

/// Carries links from a reader to a job, on all workers.
pub(crate) trait Pump {
    /// Reads a text to its end. Its first chunk has `lines_above` lines of the file before it.
    fn text(
        &mut self,
        chunks: &mut Chunks<'_>,
        lines_above: u64,
        parse: &Parse<'_>,
    ) -> Result<Tally>;

    /// Reads what is no text.
    fn pieces<'p>(
        &mut self,
        next: &mut (dyn FnMut() -> Result<Option<Piece<'p>>> + Send),
    ) -> Result<()>;

    /// The job's number for each of `ids`, with `prefix` before it.
    fn number(&mut self, prefix: &str, ids: &Ids) -> Result<Vec<u32>>;

    /// False if it will stop at the top of the input, with [`Error::enough`](crate::Error::enough).
    fn wants_all(&self) -> bool;

    /// Whether any input has had this ID.
    fn knows(&self, id: &str) -> bool;
}

/// Finds the links in a chunk of text. Its errors count lines from the chunk's top.
pub(crate) type Parse<'a> = dyn Fn(&[u8], &mut Marks, &mut LinkList) -> Result<Tally> + Sync + 'a;

/// Some rows that one worker will read.
pub(crate) struct Piece<'a> {
    pub(crate) rows: usize,
    /// The share of the input that ends with it, if that is known.
    pub(crate) done: Option<f64>,
    pub(crate) read: Read<'a>,
}

pub(crate) type Read<'a> = Box<dyn FnOnce(&mut Batch<'_>) -> Result<()> + Send + 'a>;
