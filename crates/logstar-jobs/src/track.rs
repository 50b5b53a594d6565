//! Entities: names for clusters that last from one day to the next.

use std::path::Path;

use logstar::graph::{Id, Ids, Interner, succession};
use logstar_read::Pool;
use logstar_read::message::{Error, Flag, Message, Result, path_name, phrase};
use logstar_read::source::Input;
use rayon::prelude::*;
use sha2::{Digest, Sha256};

use crate::engine::cell_rules::no_entities;
use crate::inspect::{glance, is_result};
use crate::job::Job;
use crate::membership::Membership;
use crate::write::{Output, Values};

/// What happened to an ID.
#[derive(Clone, Copy, PartialEq)]
enum Event {
    Added,
    /// Its old entity is gone.
    Merged,
    /// Its old entity lives on elsewhere.
    Split,
    Removed,
    Kept,
}

const EVENTS: [&str; 5] = ["added", "merged", "split", "removed", "kept"];

/// What [`Job::track`] found. IDs and entities have one numbering.
pub struct Entities {
    ids: Ids,
    /// Each ID of the clusters, in their order, and its entity.
    rows: Vec<(u32, u32)>,
    /// Each ID whose entity changed, with the old and the new one.
    changes: Vec<(u32, [Option<u32>; 2], Event)>,
    pub entity_count: usize,
}

impl Entities {
    pub fn id_count(&self) -> usize {
        self.rows.len()
    }

    /// Fails if a file at `path` holds other entities, which these would replace for good. A retry of
    /// a first day gives the same, and any other first day gives none that is the same.
    pub fn refuse_to_replace(&self, path: &Path) -> Result<()> {
        let stored = glance(path).filter(|_| is_result(path, "entity"));
        let Some((_, entity, _)) = stored.and_then(|found| found.links.into_iter().next()) else {
            return Ok(());
        };
        if self.rows.iter().any(|row| &self.ids[row.1] == entity.as_bytes()) {
            return Ok(());
        }
        Err(Error::invalid("it has entities, and all would be lost")
            .advise("give it as --previous too, or to start afresh remove it")
            .in_file(&path_name(path)))
    }

    /// How many IDs had each event.
    pub fn summary(&self) -> [(&'static str, usize); 5] {
        let mut counts = EVENTS.map(|name| (name, 0));
        self.changes.iter().for_each(|change| counts[change.2 as usize].1 += 1);
        counts[Event::Kept as usize].1 =
            self.rows.len() + counts[Event::Removed as usize].1 - self.changes.len();
        counts
    }
}

/// The two tables, by number.
struct Days {
    new: Membership,
    old: Membership,
    /// A cluster is the number of its name, or for an ID that is alone, this plus its own.
    len: u32,
    /// Those of the texts that no entity is called.
    unfit: Vec<u32>,
}

impl Days {
    fn cluster(&self, id: u32) -> Option<u32> {
        self.new.name(id).or(self.new.has(id).then_some(self.len + id))
    }

    fn entity(&self, id: u32) -> Option<u32> {
        self.old.name(id).filter(|name| !self.unfit.contains(name))
    }
}

impl<'a> Job<'a> {
    /// Gives each cluster of the one input an entity: that of `previous` which it carries on, or else a new
    /// UUID. O(n lg n) beside reading them.
    pub fn track(mut self, previous: Option<Input<'a>>) -> Result<Entities> {
        let most = self.options.max_churn.unwrap_or(0.5);
        let Ok([clusters]) = <[_; 1]>::try_from(std::mem::take(&mut self.inputs)) else {
            return Err(Error::invalid("one table of clusters is tracked at a time"));
        };
        if !(0.0..=1.0).contains(&most) {
            return Err(Message::new(phrase![Flag::MAX_CHURN, " is a share, from 0 to 1"]).into());
        }
        let (pool, job) =
            (Pool::new(self.options.threads)?, self.beside([], self.options.clone().for_tables()));
        let (found, [new, old]) = match previous {
            Some(previous) => Membership::read([clusters, previous], &job, &pool)?,
            None => Membership::read([clusters], &job, &pool)
                .map(|(found, [new])| (found, [new, Membership::default()]))?,
        };
        let mut interner = found.interner;
        let unfit = no_entities().filter_map(|text| interner.get(text)).collect();
        let days = Days { new, old, len: Membership::checked_len(interner.ids())?, unfit };
        let (entities, lives_on, entity_count) = pool.install(|| assign(&days, &mut interner))?;

        let entity = |id| Some(entities[days.cluster(id)? as usize].expect("each cluster has one"));
        let rows = pool.install(|| {
            Vec::from_par_iter(
                days.new.rows.par_iter().map(|&id| (id, entity(id).expect("it is listed"))),
            )
        });
        let change = |(id, new): (u32, Option<u32>)| {
            let event = match (days.entity(id), new) {
                (old, new) if old == new => return None,
                (None, _) => Event::Added,
                (_, None) => Event::Removed,
                (Some(old), _) => {
                    if lives_on[old as usize] {
                        Event::Split
                    } else {
                        Event::Merged
                    }
                }
            };
            Some((id, [days.entity(id), new], event))
        };
        let gone = days.old.rows.par_iter().filter(|&&id| !days.new.has(id)).map(|&id| (id, None));
        let changes =
            rows.par_iter().map(|&(id, new)| (id, Some(new))).chain(gone).filter_map(change);
        let changes = pool.install(|| changes.collect());
        let found = Entities { ids: interner.into_ids(), rows, changes, entity_count };
        check_churn(&found, most).map(|()| found)
    }
}

/// The entity of each cluster, whether each old one lives on, and how many there are.
fn assign(days: &Days, interner: &mut Interner) -> Result<(Vec<Option<u32>>, Vec<bool>, usize)> {
    let ids = interner.ids();
    let own = |id: u32| [days.entity(id), days.cluster(id)];
    let by_number = Vec::from_par_iter((0..days.len).into_par_iter().map(own));
    let order = ids.sorted();
    let names = Vec::from_par_iter(order.par_iter().map(|&id| by_number[id as usize]));
    drop(by_number);
    let shared = names.iter().filter_map(|&[old, new]| old.zip(new));
    let (entities, inputs) =
        rayon::join(|| succession(shared, 2 * days.len as usize), || digest(ids, &order, &names));
    let mut entities = entities?;
    let mut lives_on = vec![false; days.len as usize];
    entities.iter().flatten().for_each(|&old| lives_on[old as usize] = true);

    let mut founders = Vec::new();
    for (&id, cluster) in order.iter().zip(&names).filter_map(|(id, names)| Some((id, names[1]?))) {
        entities[cluster as usize].get_or_insert_with(|| {
            founders.push((id, cluster));
            u32::MAX
        });
    }
    let count = founders.len() + lives_on.iter().filter(|&&it| it).count();
    for founders in founders.chunks(1 << 16) {
        let (ids, before, mut numbers) = (interner.ids(), interner.len(), Vec::new());
        let uuids: Vec<_> =
            founders.par_iter().map(|&(id, _)| new_uuid(&inputs, ids.id(id))).collect();
        interner.intern_all(uuids, &mut numbers)?;
        assert_eq!(interner.len(), before + founders.len(), "a hash of the inputs is among them");
        founders
            .iter()
            .zip(numbers)
            .for_each(|(&(_, cluster), number)| entities[cluster as usize] = Some(number));
    }
    Ok((entities, lives_on, count))
}

/// A hash of both tables: of every ID and name in their `order`, with the places there of its `names`.
fn digest(ids: &Ids, order: &[u32], names: &[[Option<u32>; 2]]) -> [u8; 32] {
    const BLOCK: usize = 1 << 12;
    let mut places = vec![0; order.len()];
    order.iter().zip(2u32..).for_each(|(&number, place)| places[number as usize] = place);
    let place =
        |name: &Option<u32>| name.map_or(0, |it| places.get(it as usize).copied().unwrap_or(1));
    let blocks = order.par_chunks(BLOCK).zip(names.par_chunks(BLOCK)).map(|(order, names)| {
        let mut text =
            Vec::from_iter(names.as_flattened().iter().flat_map(|it| place(it).to_le_bytes()));
        for id in ids.gather_ids(order) {
            let start = text.len();
            id.append_to(&mut text);
            text.extend(((text.len() - start) as u32).to_le_bytes());
        }
        Sha256::new().chain_update((order.len() as u32).to_le_bytes()).chain_update(text).finalize()
    });
    Sha256::digest(blocks.collect::<Vec<_>>().concat()).into()
}

fn new_uuid(inputs: &[u8; 32], smallest: Id<'_>) -> [u8; 36] {
    let (hash, mut text) =
        (Sha256::new().chain_update(inputs).chain_update(smallest.to_vec()).finalize(), [0; 36]);
    let bytes = *hash.first_chunk().expect("32 bytes");
    uuid::Builder::from_custom_bytes(bytes).into_uuid().hyphenated().encode_lower(&mut text);
    text
}

fn check_churn(found: &Entities, most: f64) -> Result<()> {
    let [_, (_, merged), (_, split), (_, removed), (_, kept)] = found.summary();
    let (moved, all) = (merged + split, merged + split + removed + kept);
    if all == 0 || (moved + removed) as f64 / all as f64 <= most {
        return Ok(());
    }
    let fact = format!(
        "of {all} previous IDs, {removed} would be removed and {moved} would change entity"
    );
    let advice = phrase![
        "see that the clusters are complete, and if they are, pass ",
        Flag::MAX_CHURN.real(1)
    ];
    Err(Message::new(phrase![fact, ", which is more than ", Flag::MAX_CHURN.real(most)])
        .advise(advice)
        .into())
}

impl Output<'_> {
    /// Writes `id,entity`.
    pub fn write_entities(self, Entities { ids, rows, .. }: &Entities) -> Result<()> {
        let columns = [
            ("id", Values::Ids(ids, &|row| rows[row].0)),
            ("entity", Values::Names(ids, &|row| Some(rows[row].1))),
        ];
        self.write_table(rows.len(), &columns)
    }

    /// Writes `id,old,new,event`.
    pub fn write_events(self, Entities { ids, changes, .. }: &Entities) -> Result<()> {
        let columns = [
            ("id", Values::Ids(ids, &|row| changes[row].0)),
            ("old", Values::Names(ids, &|row| changes[row].1[0])),
            ("new", Values::Names(ids, &|row| changes[row].1[1])),
            ("event", Values::Words(&|row| EVENTS[changes[row].2 as usize])),
        ];
        self.write_table(changes.len(), &columns)
    }
}
