//! [`Tally`]: each distinct value of one part of a [`Log`], and who holds it.

use super::log::{Entry, Log};
use crate::CapacityError;
use crate::error::try_push;
use crate::graph::sieve::Sieve;
use crate::graph::tags::{TagKey, scale};
use crate::memory::same;
use crate::memory::scratch::emptied;

/// The place of an entry, its tag, and whether it is wanted whatever the others are.
type Sifted = (usize, u32, bool);

/// A chained hash table that is used for one part after another.
pub(super) struct Tally<'a> {
    hasher: &'a TagKey,
    limit: Option<usize>,
    /// Whether the values that only one entry shows are wanted too.
    wants_all: bool,
    entries: Vec<Sifted>,
    sieve: Vec<[u32; 2]>,
    /// A link is one more than an index of `values`.
    heads: Vec<u32>,
    values: Vec<Value<'a>>,
    /// Without a limit, each holder and the one before it.
    pub(super) links: Vec<(u32, u32)>,
    /// With one, the index of each value that has had several turns, above each of its holders.
    holders: Vec<u64>,
}

#[derive(Clone, Copy)]
struct Value<'a> {
    bytes: &'a [u8],
    tag: u32,
    next: u32,
    turns: u32,
    latest: u32,
}

/// A value, with its distinct holders if there is a limit and it has had several turns.
pub(super) struct Found<'a, 't> {
    value: Value<'a>,
    holders: &'t [u64],
    limit: Option<usize>,
}

impl<'a> Tally<'a> {
    pub(super) fn new(hasher: &'a TagKey, limit: Option<usize>, wants_all: bool) -> Self {
        let (entries, sieve, heads, values, links, holders) = Default::default();
        Self { hasher, limit, wants_all, entries, sieve, heads, values, links, holders }
    }

    /// Forgets the last part, and reads another.
    pub(super) fn read(&mut self, log: &'a Log, part: usize) -> Result<(), CapacityError> {
        let (entries, chains) = self.sift(log, part)?;
        if entries.len() >= u32::MAX as usize {
            return Err(CapacityError::TooMany { what: "like values", limit: u32::MAX.into() });
        }
        emptied(&mut self.heads, chains)?.resize(chains, 0);
        self.values.clear();
        self.links.clear();
        self.holders.clear();
        entries.iter().try_for_each(|&(place, tag, _)| self.add(log.entry(place), tag))?;
        self.entries = entries;
        self.holders.sort_unstable();
        self.holders.dedup();
        Ok(())
    }

    /// The entries that are wanted, and how many there were in all. Only that does not rest on their tags.
    #[inline(never)]
    fn sift(&mut self, log: &Log, part: usize) -> Result<(Vec<Sifted>, usize), CapacityError> {
        let (mut entries, hasher) = (std::mem::take(&mut self.entries), self.hasher);
        entries.clear();
        log.read(
            part,
            #[inline(always)]
            |entry, place| {
                try_push(&mut entries, (place, hasher.text(entry.value), entry.turns > 1))
            },
        )?;
        let count = entries.len();
        if !self.wants_all {
            let (mut sieve, mut len) = (Sieve::new(&mut self.sieve, entries.len())?, 0);
            entries.iter().for_each(|&(_, tag, _)| sieve.see(tag));
            // Whether one stays is a coin flip, so there is no branch on it.
            for index in 0..entries.len() {
                let entry @ (_, tag, is_wanted) = entries[index];
                entries[len] = entry;
                len += usize::from(is_wanted | !sieve.clears(tag));
            }
            entries.truncate(len);
        }
        Ok((entries, count))
    }

    #[inline(always)]
    fn add(&mut self, entry: Entry<'a>, tag: u32) -> Result<(), CapacityError> {
        let Entry { value: bytes, turns, records } = entry;
        let (chain, latest) =
            (scale(tag, self.heads.len()), u32::from_le_bytes(records[records.len() - 1]));
        let mut link = self.heads[chain];
        while let Some(value) = self.values.get((link as usize).wrapping_sub(1)) {
            if value.tag == tag && same(value.bytes, bytes) {
                return self.pass(link - 1, latest);
            }
            link = value.next;
        }
        // Only the first entry of a value can sum up several turns.
        let index = self.values.len() as u32;
        if turns > 1 && self.limit.is_some() {
            records.iter().try_for_each(|&record| self.hold(index, u32::from_le_bytes(record)))?;
        }
        let next = std::mem::replace(&mut self.heads[chain], index + 1);
        try_push(&mut self.values, Value { bytes, tag, next, turns, latest })
    }

    /// A known value goes to `record`.
    #[inline(always)]
    fn pass(&mut self, index: u32, record: u32) -> Result<(), CapacityError> {
        let value = &mut self.values[index as usize];
        let Value { turns, latest, .. } = *value;
        if latest == record {
            return Ok(());
        }
        (value.turns, value.latest) = (turns.saturating_add(1), record);
        if self.limit.is_none() {
            return try_push(&mut self.links, (latest, record));
        } else if turns == 1 {
            self.hold(index, latest)?;
        }
        self.hold(index, record)
    }

    #[inline(always)]
    fn hold(&mut self, index: u32, record: u32) -> Result<(), CapacityError> {
        try_push(&mut self.holders, u64::from(index) << 32 | u64::from(record))
    }

    /// Each wanted value of the part, and perhaps others.
    pub(super) fn iter(&self) -> impl Iterator<Item = Found<'a, '_>> {
        let mut lists = self.holders.chunk_by(|a, b| a >> 32 == b >> 32);
        self.values.iter().map(move |&value| {
            let holders = if value.turns > 1 { lists.next().unwrap_or_default() } else { &[] };
            Found { value, holders, limit: self.limit }
        })
    }
}

impl<'a> Found<'a, '_> {
    pub(super) fn bytes(&self) -> &'a [u8] {
        self.value.bytes
    }

    fn is_within_limit(&self) -> bool {
        self.limit.is_some_and(|limit| self.holders.len().max(1) <= limit)
    }

    /// Its holders if it is within a limit, and otherwise its turns.
    pub(super) fn count(&self) -> usize {
        if self.is_within_limit() { self.holders.len().max(1) } else { self.value.turns as usize }
    }

    /// Those that have waited for the limit to be known.
    pub(super) fn links(&self) -> impl Iterator<Item = (u32, u32)> {
        let holders = if self.is_within_limit() { self.holders } else { &[] };
        holders.windows(2).map(|pair| (pair[0] as u32, pair[1] as u32))
    }

    /// The one entry that stands for all of its own. One holder beyond a limit shows that it is passed.
    pub(super) fn sum_up<'r>(&self, records: &'r mut Vec<[u8; 4]>) -> Entry<'r>
    where
        'a: 'r,
    {
        let Value { bytes, turns, latest, .. } = self.value;
        let others = self.holders.iter().map(|&holder| holder as u32).filter(|&it| it != latest);
        records.clear();
        records.extend(others.take(self.limit.unwrap_or(0)).chain([latest]).map(u32::to_le_bytes));
        Entry { value: bytes, turns, records }
    }
}
