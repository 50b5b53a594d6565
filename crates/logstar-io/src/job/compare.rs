//! What changed from one table of clusters to another.

use logstar::graph::{Comparison, Ids};

use super::links::Links;
use super::membership::Membership;
use crate::message::{Error, Message, Report};
use crate::output::{Output, Values};
use crate::threads::Pool;

/// What [`Links::compare`] found.
///
/// ```
/// use logstar_io::{Input, Links};
///
/// let old = Input::reader("old", &b"id,component\na,a\nb,b\n"[..]);
/// let new = Input::reader("new", &b"id,component\na,a\nb,a\n"[..]);
/// let found = Links::new([old, new]).compare()?;
/// assert_eq!((found.comparison.merged, found.comparison.precision), (1, 0.0));
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Changes {
    /// The name that each number of the comparison stands for. They are numbered with the IDs, in
    /// order of first appearance.
    pub names: Ids,
    /// The moves, the counts and the scores.
    pub comparison: Comparison,
}

/// Five figures, by name.
type Named<T> = [(&'static str, T); 5];

impl Changes {
    /// The counts and the scores. It is for the command and the Python package, and no part of the
    /// stable interface.
    #[doc(hidden)]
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

impl Links<'_> {
    /// Takes the two inputs as an old and a new table, whose first two columns are an ID and the name of
    /// its cluster. The options about links do not apply. O(n lg n) beside reading them.
    ///
    /// # Errors
    ///
    /// As for any reading, if there are not two inputs, or if one gives an ID two clusters.
    pub fn compare(self) -> Result<Changes, Error> {
        let Ok(inputs) = <[_; 2]>::try_from(self.inputs) else {
            return Err(Error::invalid("two tables are needed: the old clusters, and the new"));
        };
        let (settings, files) =
            (self.settings.for_tables(), inputs.each_ref().map(|it| it.name().to_owned()));
        let pool = Pool::new(settings.threads)?;
        let (interner, [old, new]) = Membership::read(inputs, &settings, &pool)?;
        let doubts = [(&old, &new), (&new, &old)].map(|(own, other)| {
            own.first_line
                .as_ref()
                .and_then(|line| line.doubt(other.has(&interner, line.id.as_bytes())))
        });
        let names = interner.into_ids();
        let pairs = (0..names.len() as u32).map(move |id| (old.name(id), new.name(id)));
        let comparison = pool.install(|| Comparison::new(pairs))?;
        for (file, doubt) in files.iter().zip(doubts).filter(|_| comparison.common > 0) {
            Report::of(file, settings.observer, settings.options.stance(), |report| {
                doubt.into_iter().for_each(|doubt| report.doubt_cells(doubt));
                Ok(())
            })?;
        }
        Report::of(&files[1], settings.observer, settings.options.stance(), |report| {
            if comparison.common == 0 && comparison.added + comparison.removed > 0 {
                let doubt = Message::new("no ID is in both tables, so the scores say nothing");
                report.doubt_cells(doubt.advise("see that they spell their IDs alike"));
            }
            Ok(Changes { names, comparison })
        })
    }
}

impl Output<'_> {
    /// Writes `old,new,ids`, a row for each move. A name is empty where the IDs are absent.
    pub fn write_changes(self, Changes { names, comparison }: &Changes) -> Result<(), Error> {
        let moves = &comparison.moves;
        let columns = [
            ("old", Values::SomeIds(names, &|row| moves[row].old)),
            ("new", Values::SomeIds(names, &|row| moves[row].new)),
            ("ids", Values::Counts(&|row| moves[row].ids)),
        ];
        self.write_table(moves.len(), &columns)
    }
}
