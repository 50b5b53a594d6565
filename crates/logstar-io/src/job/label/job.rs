//! [`Labelling`]: a table and its clusters in, labelled rows out.

use std::fmt;

use super::keep::{Choices, Keep};
use super::pass::{Known, Pass};
use crate::format::{self, Request};
use crate::job::links::Links;
use crate::job::membership::Membership;
use crate::job::session::{Numbering, Settings};
use crate::layout::Purpose;
use crate::message::{Beside, Error, Nobody, Observer, Report, Result};
use crate::options::ReadOptions;
use crate::output::Output;
use crate::source::Input;
use crate::threads::Pool;

/// A table whose rows are to gain `component` and `size`, from a table of IDs and their clusters.
///
/// The clusters are held, and the table is streamed. Cells keep their quotes and blanks in text,
/// and their types in Parquet and Arrow. An ID with no cluster is its own, of size 1.
///
/// ```
/// use logstar_io::{Input, Keep, Links, Output};
///
/// let people = Input::reader("people", &b"id,age\n1,30\n2,41\n3,25\n"[..]);
/// let clusters = Input::reader("clusters", &b"id,component\n1,1\n2,1\n"[..]);
/// let mut csv = Vec::new();
/// let oldest = Links::new([people]).label(clusters).keep(Keep::Max("age".into()));
/// oldest.write(Output::writer("oldest", &mut csv))?;
/// assert_eq!(csv, b"id,age,component,size\n2,41,1,2\n3,25,3,1\n");
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[must_use]
pub struct Labelling<'a> {
    table: Links<'a>,
    clusters: Input<'a>,
    keep: Option<Keep>,
    numbers_rows: bool,
}

/// What [`Labelling::write`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LabelCounts {
    /// The rows of the table.
    pub rows: u64,
    /// Those whose IDs are among the clusters.
    pub found: u64,
    /// Those that were written.
    pub written: u64,
}

impl<'a> Links<'a> {
    /// Takes the one input as a table of records, to be labelled from `clusters`.
    ///
    /// The options are about that table. [`ReadOptions::key`](crate::ReadOptions::key) picks its column
    /// of IDs.
    pub fn label(self, clusters: Input<'a>) -> Labelling<'a> {
        Labelling { table: self, clusters, keep: None, numbers_rows: false }
    }
}

impl Labelling<'_> {
    /// Leaves one row of each cluster. For any but the first the table is read twice, so a pipe is
    /// copied to a temporary file, and an Arrow stream is held.
    pub fn keep(self, keep: Keep) -> Self {
        Self { keep: Some(keep), ..self }
    }

    /// Writes each row's number from 0, after its labels and in place of its cells. It is for the
    /// Python package, and no part of the stable interface.
    #[doc(hidden)]
    pub fn number_rows(self) -> Self {
        Self { numbers_rows: true, ..self }
    }

    /// Writes the rows in their order. Expected time is linear in the bytes read.
    pub fn write(self, output: Output<'_>) -> Result<LabelCounts, Error> {
        let Self { table: Links { inputs, settings, .. }, clusters, keep, numbers_rows } = self;
        let Ok([mut table]) = <[_; 1]>::try_from(inputs) else {
            return Err(Error::invalid("one table is labelled at a time"));
        };
        table.require_present()?;
        let mut settings = settings.for_tables();
        let ReadOptions { member, cluster, .. } = &mut settings.options;
        let options = ReadOptions {
            member: member.take(),
            cluster: cluster.take(),
            ..settings.options.for_other_files()
        };
        let others = Settings { options, ..settings };
        let (Numbering { interner, facts, .. }, [membership]) =
            Membership::read([clusters], &others, &Pool::new(settings.threads)?)
                .map_err(|error| error.beside(Beside::Clusters))?;
        let (sizes, choices) = (membership.sizes()?, Choices::default());
        let mut known = Known { interner, facts, sizes, membership, choices };

        let passes_objects = output.is_json_lines();
        let (mut observer, mut first) = (settings.observer, None);
        if let Some((column, _)) = keep.as_ref().and_then(Keep::by) {
            settings.options.values.push(column.into());
            let [once, again] = table.twice()?;
            let mut pass = Pass::new(&mut known, keep.as_ref(), None);
            pass.passes_objects = passes_objects;
            read(once, &mut pass, &settings, observer)?;
            first = Some((pass.counts, pass.written + known.choices.len()));
            (table, observer) = (again, &Nobody);
        }
        let (name, mut counts) = (table.name().to_owned(), None);
        output.write_parts(|write| {
            let mut pass = Pass::new(&mut known, keep.as_ref(), Some(write));
            (pass.numbers_rows, pass.passes_objects) = (numbers_rows, passes_objects);
            let result = read(table, &mut pass, &settings, observer);
            pass.failure.map_or(result, Err)?;
            if first.is_some_and(|first| first != (pass.counts, pass.written)) {
                return Err(Error::invalid("the table changed while it was read").in_file(&name));
            }
            counts = Some(LabelCounts {
                rows: pass.counts.rows,
                found: pass.counts.found,
                written: pass.written,
            });
            Ok(())
        })?;
        Ok(counts.expect("the rows were written"))
    }
}

fn read<'p>(
    table: Input<'_>,
    pass: &mut Pass<'p, '_>,
    settings: &Settings<'p>,
    observer: &dyn Observer,
) -> Result<()> {
    let (name, options, chunk_size) =
        (table.name().to_owned(), &settings.options, settings.chunk_size);
    pass.cancel = settings.cancel;
    let purpose = Purpose::Ids { beside: None };
    let request = Request {
        options,
        purpose,
        is_beside_others: false,
        chunk_size,
        fields: None,
        pool: None,
        observer,
    };
    Report::of(&name, observer, |report| {
        format::read(table, request, pass, report)?;
        observer.chose(&[pass.id.ok_or_else(|| Error::invalid("there are no columns"))?], &[]);
        pass.conclude(report)
    })
}

impl fmt::Debug for Labelling<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Labelling").field("keep", &self.keep).finish_non_exhaustive()
    }
}
