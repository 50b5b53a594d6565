//! Numbering new IDs on all threads, just as one thread would.
//!
//! The misses of all the [`Pending`]s are taken as one list. Equal IDs have one tag, and so one
//! shard. Then:
//!
//! 1. Each shard finds which of its misses repeat an earlier one, and makes room for the others.
//! 2. A bit is set for each repeat. An ID's number is now the interner's length, plus the clear
//!    bits before its first miss.
//! 3. Each shard inserts its new IDs, and each `Pending` stores its own and fills in its numbers.
//!
//! Only step 2 is on one thread, and it costs a word for 64 misses and a bit for each repeat.
//! No two threads write the same memory, so nothing is locked, and nothing depends on their timing.

use super::bucket::Entry;
use super::pending::Pending;
use super::shard::Shard;
use super::table::Tables;
use crate::graph::ids::Room;
use crate::graph::sieve::Sieve;
use crate::graph::tags::scale;
use crate::graph::{Id, Ids};
use crate::memory::prefetch;
use crate::memory::scratch::emptied;
use crate::{CapacityError, parallel, vector};

/// What one shard makes of its misses. Each is known by its place in the list of all.
#[derive(Clone, Default)]
#[repr(align(128))]
pub(super) struct Sorted {
    /// The tag and the place of the first miss of each ID.
    firsts: Vec<Entry>,
    /// The place of each other miss, ascending, and that of its first.
    repeats: Vec<(u32, u32)>,
    sieve: Vec<[u32; 2]>,
    /// The misses that the sieve does not clear.
    suspects: Vec<Suspect>,
    /// Chains of those that are firsts. A link is one more than an index.
    heads: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Suspect {
    tag: u32,
    /// Its `Pending`, and its index among the misses there.
    owner: u32,
    index: u32,
    next: u32,
}

/// The misses of some `Pending`s, as one list.
struct Misses<'a> {
    pendings: &'a [Pending],
    /// Where those of each start, and where the last end.
    starts: &'a [u32],
}

impl<'a> Misses<'a> {
    fn get(&self, place: u32) -> Id<'a> {
        let owner = self.starts.partition_point(|&start| start <= place) - 1;
        self.pendings[owner].miss((place - self.starts[owner]) as usize).id
    }

    fn count_in(&self, shard: usize) -> usize {
        self.pendings.iter().map(|pending| pending.by_shard[shard].len()).sum()
    }

    /// `chains` is the same for every shard, as the bound on their length needs.
    #[inline(always)]
    fn sort(
        &self,
        shard: usize,
        is_exact: bool,
        chains: usize,
        sorted: &mut Sorted,
    ) -> Result<(), CapacityError> {
        let Sorted { firsts, repeats, sieve, suspects, heads } = sorted;
        let lists = || self.pendings.iter().map(|pending| &pending.by_shard[shard]);
        let count = self.count_in(shard);
        let mut sieve = Sieve::new(sieve, count)?;
        for list in lists() {
            list.iter().for_each(|&(tag, _)| sieve.see(tag));
        }

        emptied(firsts, count)?;
        emptied(suspects, count)?;
        for ((list, &start), owner) in lists().zip(self.starts).zip(0..) {
            for &(tag, index) in list {
                if sieve.clears(tag) {
                    firsts.push((tag, start + index));
                } else {
                    suspects.push(Suspect { tag, owner, index, next: 0 });
                }
            }
        }

        emptied(repeats, suspects.len())?;
        emptied(heads, chains)?.resize(chains, 0);
        let pending = |suspect: &Suspect| &self.pendings[suspect.owner as usize];
        let id = |suspect: &Suspect| pending(suspect).miss(suspect.index as usize).id;
        let place = |suspect: &Suspect| self.starts[suspect.owner as usize] + suspect.index;
        for index in 0..suspects.len() {
            if !is_exact {
                let [near, far] = [8, 16].map(|ahead| suspects.get(index + ahead));
                far.inspect(|far| prefetch(&pending(far).misses, far.index as usize));
                near.and_then(|near| id(near).as_text()).inspect(|text| prefetch(text, 0));
            }
            let (own, link) =
                (suspects[index], |next: u32| suspects.get((next as usize).wrapping_sub(1)));
            let head = &mut heads[scale(own.tag, chains)];
            let mut others = std::iter::successors(link(*head), |other| link(other.next));
            if let Some(first) =
                others.find(|other| other.tag == own.tag && (is_exact || id(other) == id(&own)))
            {
                repeats.push((place(&own), place(first)));
            } else {
                suspects[index].next = std::mem::replace(head, index as u32 + 1);
                firsts.push((own.tag, place(&own)));
            }
        }
        Ok(())
    }
}

/// The numbers of the misses that are the first of their IDs.
struct Numbering {
    /// For each 64 misses, a bit for each repeat, and the next number before them.
    words: Vec<(u64, u32)>,
}

impl Numbering {
    fn new(first_number: u32, misses: u32, sorted: &[Sorted]) -> Self {
        let mut words = vec![(0u64, 0); misses as usize / 64 + 1];
        for &(place, _) in sorted.iter().flat_map(|sorted| &sorted.repeats) {
            words[place as usize / 64].0 |= 1 << (place % 64);
        }
        let mut next = first_number;
        for (repeats, number) in &mut words {
            (*number, next) = (next, next.wrapping_add(repeats.count_zeros()));
        }
        Self { words }
    }

    #[inline(always)]
    fn is_repeat(&self, place: u32) -> bool {
        self.words[place as usize / 64].0 >> (place % 64) & 1 == 1
    }

    /// That of the first such miss from `place` on.
    #[inline(always)]
    fn number(&self, place: u32) -> u32 {
        let (repeats, number) = self.words[place as usize / 64];
        number.wrapping_add((!repeats & ((1 << (place % 64)) - 1)).count_ones())
    }
}

enum Task<'a> {
    Insert(&'a mut Shard, &'a mut Vec<Entry>),
    Store(&'a mut Pending, u32, Room<'a>),
}

/// No miss is in `tables` yet, and there are fewer than 2^32. Failure adds no ID.
pub(super) fn settle(
    tables: &mut Tables,
    ids: &mut Ids,
    sorted: &mut Vec<Sorted>,
    pendings: &mut [Pending],
) -> Result<(), CapacityError> {
    let (bits, mut starts) = (tables.bits(), vec![0]);
    for pending in &mut *pendings {
        pending.sort_into_shards(bits);
        starts.push(starts[starts.len() - 1] + pending.misses.len() as u32);
    }
    let (misses, total) = (Misses { pendings, starts: &starts }, starts[pendings.len()]);
    let has_wide_integer = pendings.iter().any(|pending| pending.has_wide_integer);
    ids.fit(total as usize, has_wide_integer, |place| misses.get(place as u32))?;

    sorted.resize_with(2 << bits, Sorted::default);
    let count = |table: usize| {
        (table << bits..(table + 1) << bits).map(|shard| misses.count_in(shard)).sum::<usize>()
    };
    let counts = [0, 1].map(count);
    let homes = [0, 1].map(|table| tables.homes_for(table, counts[table]));
    let shards = tables.shards.iter_mut().zip(&mut *sorted).enumerate();
    let sort = |(index, (shard, sorted)): (usize, (&mut Shard, &mut Sorted))| {
        vector::modern(
            #[inline(always)]
            || misses.sort(index, index >> bits == 1, (counts[index >> bits] >> bits) + 1, sorted),
        )?;
        shard.reserve(homes[index >> bits], sorted.firsts.len())
    };
    parallel::each(shards.collect(), sort).into_iter().collect::<Result<(), _>>()?;
    [0, 1].into_iter().for_each(|table| tables.set_homes(table, homes[table]));

    let numbering = Numbering::new(ids.len() as u32, total, sorted);
    let spills = spills(ids, pendings, &starts, &numbering);
    let (count, spill) =
        (sorted.iter().map(|sorted| sorted.firsts.len()).sum(), spills.iter().sum());
    let mut room = ids.room(count, spill)?;

    let (mut tasks, mut repeats) = (Vec::new(), Vec::new());
    for (index, (shard, sorted)) in tables.shards.iter_mut().zip(sorted).enumerate() {
        tables.lens[index >> bits] += sorted.firsts.len();
        repeats.extend(Some(&sorted.repeats[..]).filter(|repeats| !repeats.is_empty()));
        tasks.extend(
            (!sorted.firsts.is_empty()).then_some((index, Task::Insert(shard, &mut sorted.firsts))),
        );
    }
    for ((pending, bounds), spill) in pendings.iter_mut().zip(starts.windows(2)).zip(spills) {
        let count = numbering.number(bounds[1]) - numbering.number(bounds[0]);
        tasks.push((
            pending.thread,
            Task::Store(pending, bounds[0], room.split_off(count as usize, spill)),
        ));
    }
    parallel::each_at_home(tasks, |task| {
        vector::modern(
            #[inline(always)]
            || match task {
                Task::Insert(shard, entries) => {
                    entries.iter_mut().for_each(|entry| entry.1 = numbering.number(entry.1));
                    shard.insert_all(entries);
                }
                Task::Store(pending, start, room) => {
                    store(pending, start, room, &numbering, &repeats)
                }
            },
        )
    });
    ids.commit(count, spill);
    ids.plan(count, spill);
    Ok(())
}

/// The bytes that the new IDs of each `Pending` take in the arena.
fn spills(ids: &Ids, pendings: &[Pending], starts: &[u32], numbering: &Numbering) -> Vec<usize> {
    if !pendings.iter().any(|pending| ids.spills(pending.longest)) {
        return vec![0; pendings.len()];
    }
    parallel::each(pendings.iter().zip(starts).collect(), |(pending, &start)| {
        let firsts =
            (0..pending.misses.len()).filter(|&index| !numbering.is_repeat(start + index as u32));
        firsts.map(|index| ids.spill(pending.miss(index).id)).sum()
    })
}

/// `start` is the place of the first miss of `pending`, and `repeats` are those of each shard.
#[inline(always)]
fn store(
    pending: &mut Pending,
    start: u32,
    mut room: Room<'_>,
    numbering: &Numbering,
    repeats: &[&[(u32, u32)]],
) {
    let Pending { numbers, misses, text, .. } = pending;
    let (mut next, end) = (numbering.number(start), start + misses.len() as u32);
    let (numbers, text) = (&mut numbers[..], &text[..]);
    for (index, miss) in misses.iter().enumerate() {
        if !numbering.is_repeat(start + index as u32) {
            room.push(miss.tagged(text).id);
            numbers[miss.place as usize] = next;
            next += 1;
        }
    }
    for repeats in repeats {
        let own = &repeats[repeats.partition_point(|repeat| repeat.0 < start)..];
        for &(place, first) in own.iter().take_while(|repeat| repeat.0 < end) {
            numbers[misses[(place - start) as usize].place as usize] = numbering.number(first);
        }
    }
    pending.finish();
}
