//! From tables of texts to [`Duplicates`], and how those are written.

use std::io;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use logstar::graph::{Clustering, Ids};
use logstar::similar::{SetCollector, Shingler, SimilarSets};
use logstar_read::Pool;
use logstar_read::message::{Error, Flag, Message, Observer, Result, phrase};
use logstar_read::options::{Linkage, Options};
use logstar_read::source::{self, Input};

use super::corpus::{Corpus, Shingles};
use super::unique::SecondReading;
use crate::engine::id_checks::check_forms;
use crate::job::Job;
use crate::temporary;
use crate::write::{Output, Values};

/// What will be written beside the result.
#[derive(Clone, Copy, Default)]
pub struct SimilarOutputs {
    pub links: bool,
    pub unique: bool,
}

/// What [`Job::similar`] found. The rows are numbered from 0.
pub struct Duplicates {
    pub alike: Alike,
    /// Every similar pair, if they were asked for or are the result.
    pub links: Vec<(u32, u32, f64)>,
}

pub enum Alike {
    Clusters(Box<Clustering>),
    /// The IDs of the links' sources, and of their targets.
    Across(Box<[Ids; 2]>),
}

impl Duplicates {
    /// For each row, whether it names its cluster, or is like nothing on the other side.
    pub fn are_unique(&self) -> Vec<bool> {
        match &self.alike {
            Alike::Clusters(all) => {
                all.representatives().iter().zip(0..).map(|(&name, own)| name == own).collect()
            }
            Alike::Across(ids) => {
                let mut all = vec![true; ids[0].len()];
                self.links.iter().for_each(|link| all[link.0 as usize] = false);
                all
            }
        }
    }
}

impl<'a> Job<'a> {
    /// Takes the inputs as tables of texts, and finds those that are alike, or only those that are like
    /// one `against` them. The second reading is there if the unique rows are to be written.
    pub fn similar(
        mut self,
        against: Option<Input<'a>>,
        outputs: SimilarOutputs,
    ) -> Result<(Duplicates, Option<SecondReading<'a>>)> {
        let threshold = check_options(&self.options, against.is_some())?;
        let (mut inputs, mut again) = (std::mem::take(&mut self.inputs), Vec::new());
        inputs.iter().chain(&against).try_for_each(Input::require_present)?;
        if outputs.unique {
            let both = inputs.into_iter().map(|input| input.twice().map(<(_, _)>::from));
            (inputs, again) = both.collect::<Result<_>>()?;
        }
        let text = self.options.text.as_deref().unwrap_or_default();
        let preferred = self.options.prefer.iter().map(|it| it.column.as_str());
        self.options.values =
            text.split('+').chain([text]).chain(preferred).map(String::from).collect();

        let pool = Pool::new(self.options.threads)?;
        let shingles = new_shingles(&self.options, &pool);
        let mut corpus = Corpus::read(inputs, 0, &self, (&shingles, &pool))?;
        let split = corpus.ids.len() as u32;
        let other = against
            .map(|input| Corpus::read(vec![input], split, &self, (&shingles, &pool)))
            .transpose()?;
        let tables = std::mem::take(&mut corpus.tables);
        let found = pool.install(|| {
            for side in other.iter().chain([&corpus]).filter(|_| !self.options.verbatim) {
                check_forms(&side.ids)?;
            }
            let progress = JoinProgress { observer: self.observer, cancel: self.cancel };
            progress.tell(0.0).map_err(failure)?;
            let sets = shingles.collector.finish(threshold).map_err(failure)?;
            match other {
                Some(other) => across(&sets, [corpus, other], progress),
                None => within(&sets, corpus, (&self.options, outputs.links), progress),
            }
        });
        let found = found?;
        let second = outputs.unique.then(|| SecondReading {
            job: self.beside(again, self.options.clone()),
            tables,
            keeps: found.are_unique(),
        });
        Ok((found, second))
    }
}

#[derive(Clone, Copy)]
struct JoinProgress<'a> {
    observer: &'a dyn Observer,
    cancel: Option<&'a AtomicBool>,
}

impl JoinProgress<'_> {
    fn tell(self, share: f64) -> io::Result<()> {
        self.observer.worked("comparing", share);
        let is_cancelled = self.cancel.is_some_and(|flag| flag.load(Relaxed));
        if is_cancelled { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
    }
}

fn failure(error: io::Error) -> Error {
    if error.kind() == io::ErrorKind::Interrupted {
        Error::cancelled()
    } else {
        temporary::failure(error)
    }
}

/// Returns the threshold.
fn check_options(options: &Options, has_sides: bool) -> Result<f64> {
    let threshold = options.threshold.unwrap_or(0.8);
    let of_clusters = [
        (options.linkage.is_some(), Flag::LINKAGE),
        (options.prefer.is_some(), Flag::PREFER),
        (options.sort, Flag::SORT),
    ];
    let fault = match options.linkage {
        _ if options.text.is_none() => phrase![Flag::TEXT, " must name the column of texts"],
        _ if threshold <= 0.0 || threshold > 1.0 => {
            phrase![Flag::THRESHOLD, " is above 0 and at most 1, as 0.8 is"]
        }
        _ if let Some(&(_, flag)) = of_clusters.iter().find(|it| it.0 && has_sides) => {
            phrase![flag, " is about clusters, and ", Flag::AGAINST, " gives links"]
        }
        Some(Linkage::Average | Linkage::Complete) => {
            phrase![
                "the linkage of texts is representative or single; for another, resolve their ",
                Flag::LINKS
            ]
        }
        Some(Linkage::Single) if options.prefer.is_some() => {
            phrase![Flag::PREFER, " is only for ", Flag::LINKAGE.text("representative")]
        }
        _ => return Ok(threshold),
    };
    Err(Message::new(fault).into())
}

fn new_shingles(options: &Options, pool: &Pool) -> Shingles {
    let kind = options.shingle.unwrap_or_default();
    let (shingler, collector) = match options.seed {
        Some(seed) => (Shingler::with_seed(kind.width(), seed), SetCollector::with_seed(seed)),
        None => (Shingler::new(kind.width()), SetCollector::new()),
    };
    // The rest is for the IDs, for what each set takes, and for the pieces that are being read.
    // The sets are read again for each block that fits, so with less it is better to run out of memory.
    const LEAST: usize = 32 << 20;
    let free = || source::room().saturating_sub(pool.workers() << 25);
    let bytes = options.chunk_size.unwrap_or_else(|| (free() / 3).max(LEAST));
    Shingles { kind, shingler, collector: collector.spilling(bytes, tempfile::tempfile) }
}

fn across(
    sets: &SimilarSets,
    sides: [Corpus; 2],
    progress: JoinProgress<'_>,
) -> Result<Duplicates> {
    let split = sides[0].ids.len() as u32;
    let mut links = sets.pairs_across(split, |share| progress.tell(share)).map_err(failure)?;
    links.iter_mut().for_each(|link| link.1 -= split);
    Ok(Duplicates { alike: Alike::Across(sides.map(|side| side.ids.into_ids()).into()), links })
}

fn within(
    sets: &SimilarSets,
    mut corpus: Corpus,
    (options, lists_links): (&Options, bool),
    progress: JoinProgress<'_>,
) -> Result<Duplicates> {
    let (priorities, ids) = (corpus.priorities(options)?, corpus.ids.into_ids());
    let joins = if lists_links { 2.0 } else { 1.0 };
    let tell = |before: f64| move |share: f64| progress.tell((before + share) / joins);
    let clustering = if options.linkage == Some(Linkage::Single) {
        Clustering::new(ids, sets.components(tell(0.0)).map_err(failure)?)?
    } else {
        let priority = |row: u32| priorities.get(row as usize).copied();
        let chosen =
            sets.representatives(priority, |row| ids.id(row), tell(0.0)).map_err(failure)?;
        Clustering::from_representatives(ids, &chosen)?
    };
    let links = lists_links.then(|| sets.pairs(tell(1.0))).transpose().map_err(failure)?;
    Ok(Duplicates { alike: Alike::Clusters(clustering.into()), links: links.unwrap_or_default() })
}

impl Output<'_> {
    /// Writes `source,target,weight`, a row for each similar pair.
    pub fn write_similar_pairs(self, Duplicates { alike, links }: &Duplicates) -> Result<()> {
        let [sources, targets] = match alike {
            Alike::Clusters(clustering) => [clustering.ids(); 2],
            Alike::Across(sides) => sides.each_ref(),
        };
        let columns = [
            ("source", Values::Ids(sources, &|row| links[row].0)),
            ("target", Values::Ids(targets, &|row| links[row].1)),
            ("weight", Values::Floats(&|row| links[row].2)),
        ];
        self.write_table(links.len(), &columns)
    }
}
