//! The interner's two hash tables, one for exact tags and one for the rest, in shards that
//! threads can change at once.
//!
//! The top bits of a tag pick its shard, and the others its home there. All shards of a table
//! have as many homes, so together they chain just as one table would.

use super::shard::Shard;
use crate::CapacityError;
use crate::graph::tags::Tagged;

/// Entries per home beyond which a table grows. About 1 in 50 then lies outside its home.
const MAX_LOAD: usize = 4;

#[derive(Clone)]
pub(super) struct Tables {
    /// Those for hashed tags, and then those for exact ones.
    pub(super) shards: Vec<Shard>,
    /// Each table has 2^bits shards.
    bits: u32,
    /// For each table, its entries, and the homes that each of its shards is to have.
    pub(super) lens: [usize; 2],
    homes: [usize; 2],
    /// The IDs that there may come to be.
    pub(super) expected: usize,
}

/// The index of a tag's shard, among 2^`bits` for each table, and the tag as that shard has it.
#[inline(always)]
pub(super) fn locate(bits: u32, tag: u32, is_exact: bool) -> (usize, u32) {
    let both = (u64::from(is_exact) << 32 | u64::from(tag)) << bits;
    ((both >> 32) as usize, both as u32)
}

impl Tables {
    pub(super) fn new(bits: u32) -> Self {
        Self {
            shards: vec![Shard::default(); 2 << bits],
            bits,
            lens: [0; 2],
            homes: [0; 2],
            expected: 0,
        }
    }

    #[inline(always)]
    pub(super) fn bits(&self) -> u32 {
        self.bits
    }

    #[inline(always)]
    pub(super) fn shard(&self, id: &Tagged<'_>) -> (&Shard, u32) {
        let (index, tag) = locate(self.bits, id.tag, id.is_exact);
        (&self.shards[index], tag)
    }

    /// The homes that each shard of a table needs, to take `additional` more entries in all.
    #[inline]
    pub(super) fn homes_for(&self, table: usize, additional: usize) -> usize {
        let (len, homes) = (self.lens[table] + additional, self.homes[table]);
        if len <= (homes * MAX_LOAD) << self.bits {
            return homes;
        }
        let share = len as f64 / (self.lens[0] + self.lens[1] + additional) as f64;
        let roomy = ((self.expected as f64 * share) as usize).min(len.saturating_mul(3)).max(len);
        roomy
            .div_ceil(MAX_LOAD << self.bits)
            .max(homes + homes / if self.expected > len { 4 } else { 2 })
    }

    /// Notes that every shard of a table has grown so.
    pub(super) fn set_homes(&mut self, table: usize, homes: usize) {
        self.homes[table] = homes;
    }

    /// Makes sure that one insert of `id` cannot fail.
    #[inline]
    pub(super) fn reserve_one(&mut self, id: &Tagged<'_>) -> Result<(), CapacityError> {
        let table = usize::from(id.is_exact);
        let homes = self.homes_for(table, 1);
        if homes > self.homes[table] {
            let shards = &mut self.shards[table << self.bits..][..1 << self.bits];
            shards.iter_mut().try_for_each(|shard| shard.reserve(homes, 0))?;
            self.homes[table] = homes;
        }
        self.shards[locate(self.bits, id.tag, id.is_exact).0].reserve(homes, 1)
    }

    #[inline]
    pub(super) fn insert(&mut self, id: &Tagged<'_>, number: u32) {
        let (index, tag) = locate(self.bits, id.tag, id.is_exact);
        self.shards[index].insert((tag, number));
        self.lens[usize::from(id.is_exact)] += 1;
    }

    /// Has each table in at least 2^`bits` shards. Failure changes nothing.
    pub(super) fn split(&mut self, bits: u32) -> Result<(), CapacityError> {
        let Some(more @ 1..) = bits.checked_sub(self.bits) else { return Ok(()) };
        let homes = self.homes.map(|homes| homes.div_ceil(1 << more));
        let mut shards = vec![Shard::default(); 2 << bits];
        for (index, (old, new)) in self.shards.iter().zip(shards.chunks_mut(1 << more)).enumerate()
        {
            let homes = homes[index >> self.bits];
            new.iter_mut().try_for_each(|shard| shard.reserve(homes, 0))?;
            for (tag, number) in old.entries() {
                let (place, tag) = locate(more, tag, false);
                new[place].reserve(homes, 1)?;
                new[place].insert((tag, number));
            }
        }
        *self = Self { shards, bits, homes, ..*self };
        Ok(())
    }
}
