//! `label`: a table and its clusters in, labelled rows out.

use logstar_read::message::{Beside, Error, Nobody, Observer, Report, Result};
use logstar_read::options::{Keep, Options};
use logstar_read::source::Input;
use logstar_read::{Pool, Request};

use super::choices::Choices;
use super::known::KnownClusters;
use super::pass::Pass;
use crate::engine::reader::Numbering;
use crate::job::Job;
use crate::membership::Membership;
use crate::write::Output;

/// What [`Job::label`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LabelCounts {
    /// The rows of the table.
    pub rows: u64,
    /// Those whose IDs are among the clusters.
    pub found: u64,
    /// Those that were written.
    pub written: u64,
}

impl<'a> Job<'a> {
    /// Writes the rows of the one input in their order, each with its `component` and `size` from
    /// `clusters`. If it `numbers_rows`, each row's number from 0 follows those, in place of its cells.
    ///
    /// The clusters are held, and the table is streamed. Cells keep their quotes and blanks in text,
    /// and their types in Parquet and Arrow. To keep any row but the first the table is read twice, so
    /// a pipe is copied to a temporary file, and an Arrow stream is held.
    pub fn label(
        mut self,
        clusters: Input<'a>,
        numbers_rows: bool,
        output: Output<'_>,
    ) -> Result<LabelCounts> {
        let Ok([mut table]) = <[_; 1]>::try_from(std::mem::take(&mut self.inputs)) else {
            return Err(Error::invalid("one table is labelled at a time"));
        };
        table.require_present()?;
        let mut options = self.options.clone().for_tables();
        let (member, cluster) = (options.member.take(), options.cluster.take());
        let others = self.beside([], Options { member, cluster, ..options.for_other_files() });
        let pool = Pool::new(options.threads)?;
        let (Numbering { interner, facts, .. }, [mut membership]) =
            Membership::read([clusters], &others, &pool)
                .map_err(|error| error.beside(Beside::Clusters))?;
        membership.rows = Vec::new();
        let (sizes, choices) = (membership.sizes()?, Choices::default());
        let mut known = KnownClusters { interner, facts, sizes, membership, choices };

        // Each piece is written before the next is read, so it should keep all workers busy.
        options.chunk_size = Some(4 * options.chunk_size());
        let keep = self.options.keep.as_ref();
        let passes_objects = output.is_json_lines();
        if keep == Some(&Keep::Representative) {
            known.require_representatives()?;
        }
        let (mut observer, mut first) = (self.observer, None);
        if let Some(preference) = keep.and_then(Keep::preference) {
            options.values.push(preference.column.clone());
            let [once, again] = table.twice()?;
            let mut pass = Pass::new(&mut known, keep, self.cancel, None);
            pass.passes_objects = passes_objects;
            read(once, &mut pass, &options, observer)?;
            first = Some((pass.counts, pass.written + known.choices.len()));
            (table, observer) = (again, &Nobody);
        }
        let (name, mut counts) = (table.name().to_owned(), None);
        output.write_parts(|write| {
            let mut pass = Pass::new(&mut known, keep, self.cancel, Some(write));
            (pass.numbers_rows, pass.passes_objects) = (numbers_rows, passes_objects);
            let result = read(table, &mut pass, &options, observer);
            pass.failure.take().map_or(result, Err)?;
            pass.write_votes(&name, &pool)?;
            if first.is_some_and(|first| first != (pass.counts, pass.written)) {
                return Err(Error::invalid("the table changed while it was read").in_file(&name));
            }
            let (rows, found) = (pass.counts.rows, pass.counts.found);
            counts = Some(LabelCounts { rows, found, written: pass.written });
            Ok(())
        })?;
        Ok(counts.expect("the rows were written"))
    }
}

fn read(
    input: Input<'_>,
    pass: &mut Pass<'_, '_>,
    options: &Options,
    observer: &dyn Observer,
) -> Result<()> {
    let name = input.name().to_owned();
    Report::of(&name, observer, |report| {
        logstar_read::open(input, Request::of_records(options, observer))?
            .for_each(report, |table| pass.read(table))?;
        observer.chose(&[pass.id.ok_or_else(|| Error::invalid("there are no columns"))?], &[]);
        pass.conclude(options, report)
    })
}
