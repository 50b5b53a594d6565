//! What changed from one table of clusters to another.

use logstar::graph::{Comparison, Ids};
use logstar_read::Pool;
use logstar_read::message::Error;

use crate::job::Job;
use crate::membership::Membership;
use crate::write::{Output, Values};

/// What [`Job::compare`] found.
#[derive(Clone, Debug)]
pub struct Changes {
    /// The name that each number of the comparison stands for. They are numbered with the IDs, in
    /// order of first appearance. A greater number is that of an ID with no cluster, plus their count.
    pub names: Ids,
    /// The moves, the counts and the scores.
    pub comparison: Comparison,
}

/// Five figures, by name.
type Named<T> = [(&'static str, T); 5];

impl Changes {
    /// The counts and the scores.
    pub fn summary(&self) -> (Named<usize>, Named<f64>) {
        let it = &self.comparison;
        let counts = [
            ("added", it.added),
            ("removed", it.removed),
            ("merged", it.merged),
            ("split", it.split),
            ("renamed", it.renamed),
        ];
        let scores = [
            ("precision", it.precision),
            ("recall", it.recall),
            ("f1", it.f1),
            ("bcubed_f1", it.bcubed_f1),
            ("ari", it.ari),
        ];
        (counts, scores)
    }
}

impl Job<'_> {
    /// Takes the two inputs as an old and a new table of IDs and their clusters. The options about
    /// links do not apply. An ID with no cluster is alone, and so for the scores is one that only the
    /// old table has. O(n lg n) beside reading them.
    ///
    /// # Errors
    ///
    /// As for any reading, if there are not two inputs, if one gives an ID two clusters, or if
    /// they have no ID in common.
    pub fn compare(mut self) -> Result<Changes, Error> {
        let Ok(inputs) = <[_; 2]>::try_from(std::mem::take(&mut self.inputs)) else {
            return Err(Error::invalid("two tables are needed: the old clusters, and the new"));
        };
        let files = inputs.each_ref().map(|it| it.name().to_owned());
        let pool = Pool::new(self.options.threads)?;
        let job = self.beside([], self.options.clone().for_tables());
        let (found, [old, new]) = Membership::read(inputs, &job, &pool)?;
        let names = found.into_ids();
        for ([own, other], file) in [[&old, &new], [&new, &old]].into_iter().zip(&files) {
            own.refuse_pairs(|name| other.has(name)).map_err(|error| error.in_file(file))?;
        }
        let len = Membership::checked_len(&names)?;
        let name = |table: &Membership, id| table.name(id).or(table.has(id).then_some(len + id));
        let pairs = (0..len).map(|id| (name(&old, id), name(&new, id)));
        let mut comparison = pool.install(|| Comparison::new(pairs.clone()))?;
        if comparison.common == 0 && comparison.added > 0 && comparison.removed > 0 {
            let [old, new] = files;
            let fault = Error::invalid(format_args!("no ID is in both {old} and {new}"));
            return Err(fault.advise("see that they spell their IDs alike"));
        } else if comparison.removed > 0 {
            let alone = pairs.zip(len..).map(|((old, new), own)| (old, new.or(old.and(Some(own)))));
            let (it, all) = (&mut comparison, pool.install(|| Comparison::new(alone))?);
            (it.precision, it.recall, it.f1) = (all.precision, all.recall, all.f1);
            (it.bcubed_f1, it.ari) = (all.bcubed_f1, all.ari);
        }
        Ok(Changes { names, comparison })
    }
}

impl Output<'_> {
    /// Writes `old,new,ids`, a row for each move. A name is empty where the IDs are absent.
    pub fn write_changes(self, Changes { names, comparison }: &Changes) -> Result<(), Error> {
        let moves = &comparison.moves;
        let shown = |name: Option<u32>| Some(name? % names.len() as u32);
        let columns = [
            ("old", Values::SomeIds(names, &|row| shown(moves[row].old))),
            ("new", Values::SomeIds(names, &|row| shown(moves[row].new))),
            ("ids", Values::Counts(&|row| moves[row].ids)),
        ];
        self.write_table(moves.len(), &columns)
    }
}
