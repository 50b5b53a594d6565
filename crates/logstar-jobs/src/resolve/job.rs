//! From inputs and rules to a [`Resolution`].

use std::sync::atomic::{AtomicBool, Ordering};

use logstar::CapacityError;
use logstar::graph::{Clustering, Ids, Order, guarded_kruskal};
use logstar::union_find::rules::{Agree, Apart, Distinct, MaxSize};
use logstar::union_find::{GuardedUnionFind, Outcome, ParallelUnionFind};
use rayon::prelude::*;

use super::apart;
use super::resolution::{Link, Refused, Resolution};
use super::rules::{self, Rule};
use super::values::RuleValues;
use crate::engine::plan::Plan;
use crate::engine::sink::{NumberedLinks, Sink};
use crate::job::Job;
use logstar_read::Pool;
use logstar_read::detect::Weights;
use logstar_read::message::{Error, Flag, Message, Result, excerpt, phrase};
use logstar_read::options::Options;
use logstar_read::source::Input;

/// All that has been read, by number.
#[derive(Default)]
struct ReadLinks {
    links: Vec<Link>,
    /// The links of earlier results.
    joined: Vec<(u32, u32)>,
    /// One for each of [`rules::keys`].
    columns: Vec<RuleValues>,
}

impl<'a> Job<'a> {
    /// Clusters that break no rule, by [`guarded_kruskal`], which tries the strongest links first, and
    /// ties in the order of IDs. It is greedy. No cluster has both ends of a link in `apart`. If it
    /// `lists_refused` links, they take 17 bytes each.
    ///
    /// An earlier `id,component` result among the inputs is joined before any link is tried. All
    /// links are held, at 16 bytes each and 3 more while they are sorted.
    ///
    /// # Errors
    ///
    /// As for any reading, or if an earlier result breaks a rule, or an ID has two values.
    pub fn resolve(mut self, apart: Vec<Input<'a>>, lists_refused: bool) -> Result<Resolution> {
        let keys = rules::keys(&self.options);
        if let (Some(key), []) = (keys.first(), &self.nodes[..]) {
            let fact = phrase![key.flag, " names a column of the nodes, and there are none"];
            return Err(Message::new(fact).advise(phrase!["pass ", Flag::NODES]).into());
        }
        let options = &mut self.options;
        options.datasets |= options.one_per_dataset && !options.bipartite;
        let (pool, nodes) =
            (Pool::new(options.threads)?, self.nodes.first().map(|it| it.name().to_owned()));
        apart.iter().try_for_each(|input| input.require_present())?;

        let mut held = ReadLinks {
            columns: keys.iter().map(|_| RuleValues::default()).collect(),
            ..ReadLinks::default()
        };
        let plan = Plan {
            makes_clusters: true,
            keys: keys.clone(),
            ..Plan::of_strengths(Weights::Needed, self.order())
        };
        let found = self.number(plan, Sink::Ordered(&mut |found| held.add(found)), &pool)?;
        for ((column, asked), key) in held.columns.iter().zip(&keys).zip(&found.keys) {
            let checked = column.check(asked, &key.parts[0], found.interner.ids(), found.linked);
            checked.map_err(|error| error.in_file(nodes.as_deref().unwrap_or_default()))?;
        }
        let mut pairs = Vec::new();
        for input in apart {
            pairs.extend(apart::read(input, &self, &found, &pool)?);
        }

        let (options, cancel, order) = (&self.options, self.cancel, found.order);
        let (sides, link_count) = (found.sides.get().cloned(), found.link_count);
        let ids = found.into_ids();
        pool.install(move || {
            let has_datasets = options.one_per_dataset;
            let datasets =
                || has_datasets.then(|| RuleValues::of_datasets(&ids, sides.as_ref())).transpose();
            let (datasets, ranks) = rayon::join(datasets, || Ranks::new(&ids));
            let mut judge =
                Judge::new(options, datasets?, std::mem::take(&mut held.columns), pairs, ranks?)?;
            judge.join_earlier(&held.joined, &ids)?;
            let tried = judge.try_links(held.links, order, lists_refused, cancel)?;
            let Tried { kept, refused, refused_count } = tried;
            Ok(Resolution {
                clustering: name(ids, &kept, &held.joined)?,
                link_count,
                kept,
                refused_count,
                refused,
            })
        })
    }
}

impl ReadLinks {
    fn add(&mut self, found: NumberedLinks<'_>) -> Result<()> {
        let (pairs, count) = (found.pairs, self.links.len() + found.pairs.len());
        if found.weights.is_empty() {
            reserve(&mut self.joined, pairs.len())?;
            self.joined.extend(pairs.iter().filter(|(a, b)| a != b));
        } else {
            reserve(&mut self.links, pairs.len()).map_err(|_| {
                let fact = format!("out of memory for {count} links, at 16 bytes each");
                Error::too_large(fact).advise(phrase!["drop the weak ones with ", Flag::MIN_WEIGHT])
            })?;
            self.links
                .extend(pairs.iter().zip(found.weights).map(|(&(a, b), &weight)| (a, b, weight)));
        }
        let mut columns = self.columns.iter_mut().enumerate();
        columns.try_for_each(|(key, column)| column.add(found.list.values(key), found.id_count))
    }
}

/// It grows by an eighth, and asks first: Linux grants what it cannot back, and kills later.
fn reserve<T>(items: &mut Vec<T>, additional: usize) -> Result<(), CapacityError> {
    if items.capacity() - items.len() >= additional {
        return Ok(());
    }
    let more = additional.max(items.len() / 8).max(1 << 10);
    logstar_read::source::require_room("", (more * size_of::<T>()) as u64)
        .map_err(|_| CapacityError::OutOfMemory)?;
    items.try_reserve_exact(more).map_err(|_| CapacityError::OutOfMemory)
}

/// Between the numbers of IDs and their places in the order of IDs.
struct Ranks {
    by_number: Vec<u32>,
    numbers: Vec<u32>,
}

impl Ranks {
    fn new(ids: &Ids) -> Result<Self> {
        // What sorting them takes, and these two.
        logstar_read::source::require_room("sorting the IDs", 24 * ids.len() as u64)?;
        let (numbers, mut by_number) = (ids.sorted(), vec![0; ids.len()]);
        numbers.iter().zip(0..).for_each(|(&number, rank)| by_number[number as usize] = rank);
        Ok(Self { by_number, numbers })
    }

    fn of(&self, (a, b): (u32, u32)) -> (u32, u32) {
        (self.by_number[a as usize], self.by_number[b as usize])
    }
}

fn renumber(links: &mut [Link], numbers: &[u32]) {
    let renumber =
        |link: &mut Link| (link.0, link.1) = (numbers[link.0 as usize], numbers[link.1 as usize]);
    links.par_chunks_mut(1 << 14).for_each(|links| links.iter_mut().for_each(renumber));
}

/// The clusters, by rank.
struct Judge {
    sets: GuardedUnionFind<'static>,
    /// That of each of its rules.
    kinds: Vec<Rule>,
    ranks: Ranks,
}

#[derive(Default)]
struct Tried {
    kept: Vec<Link>,
    refused: Refused,
    refused_count: u64,
}

impl Judge {
    fn new(
        options: &Options,
        datasets: Option<RuleValues>,
        columns: Vec<RuleValues>,
        apart: Vec<(u32, u32)>,
        ranks: Ranks,
    ) -> Result<Self> {
        let (len, mut kinds) = (ranks.numbers.len(), Vec::new());
        let mut sets = GuardedUnionFind::try_new(len)?;
        let of_columns =
            options.distinct.iter().map(|_| Rule::Distinct).chain(std::iter::repeat(Rule::Agree));
        for (kind, column) in
            datasets.map(|it| (Rule::OnePerDataset, it)).into_iter().chain(of_columns.zip(columns))
        {
            let values = ranks.numbers.iter().map(|&number| column.get(number));
            match kind {
                Rule::Agree => sets.add_rule(Agree::new(values)?),
                _ => sets.add_rule(Distinct::new(values)?),
            }
            kinds.push(kind);
        }
        if let Some(most) = options.max_size {
            sets.add_rule(MaxSize(most.get()));
            kinds.push(Rule::MaxSize);
        }
        if !apart.is_empty() {
            sets.add_rule(Apart::new(len, apart.into_iter().map(|pair| ranks.of(pair)))?);
            kinds.push(Rule::Apart);
        }
        Ok(Self { sets, kinds, ranks })
    }

    fn join_earlier(&mut self, joined: &[(u32, u32)], ids: &Ids) -> Result<()> {
        for &pair in joined {
            let (a, b) = self.ranks.of(pair);
            if let Outcome::Refused { rule } = self.sets.union(a, b)? {
                let [id, cluster] = [pair.0, pair.1].map(|number| excerpt(&ids[number]));
                let fact =
                    format!("an earlier result has {id} in the cluster {cluster}, which breaks ");
                let fault = Message::new(phrase![fact, self.kinds[rule].flag()]);
                return Err(fault
                    .advise("resolve all the links again, without that result")
                    .into());
            }
        }
        Ok(())
    }

    fn try_links(
        mut self,
        mut links: Vec<Link>,
        order: Order,
        lists: bool,
        cancel: Option<&AtomicBool>,
    ) -> Result<Tried> {
        let is_cancelled = || cancel.is_some_and(|flag| flag.load(Ordering::Relaxed));
        let (mut tried, kinds) = (Tried::default(), &self.kinds);
        renumber(&mut links, &std::mem::take(&mut self.ranks.by_number));
        guarded_kruskal(&mut self.sets, &mut links, order, |link, outcome| {
            match outcome {
                _ if is_cancelled() => return Err(Error::cancelled()),
                Outcome::Needless => {}
                Outcome::Joined => push(&mut tried.kept, link)?,
                Outcome::Refused { rule } => {
                    tried.refused_count += 1;
                    if lists {
                        push(&mut tried.refused.links, link)?;
                        push(&mut tried.refused.rules, kinds[rule])?;
                    }
                }
            }
            Ok(())
        })?;
        for links in [&mut tried.kept, &mut tried.refused.links] {
            renumber(links, &self.ranks.numbers);
        }
        Ok(tried)
    }
}

#[inline(always)]
fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), CapacityError> {
    reserve(items, 1).map(|()| items.push(item))
}

/// The clusters that the links make, by number.
fn name(ids: Ids, kept: &[Link], joined: &[(u32, u32)]) -> Result<Clustering> {
    let mut sets = ParallelUnionFind::default();
    sets.try_grow(ids.len())?;
    joined.par_chunks(1 << 14).for_each(|pairs| sets.union_all(pairs));
    kept.par_chunks(1 << 14).for_each(|links| {
        sets.union_all(&Vec::from_iter(links.iter().map(|link| (link.0, link.1))))
    });
    Ok(Clustering::from_parallel(ids, sets)?)
}
