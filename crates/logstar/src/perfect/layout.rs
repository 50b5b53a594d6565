//! The arithmetic that takes a key's hash to its index. The builder, [`Mphf`](super::Mphf)
//! and the stored [`Index`](super::Index) share it, so it can never change.
//!
//! A hash picks a *part*, and a *bucket* in it. Each bucket has a one-byte *pilot*,
//! chosen so that its keys land on free *slots* of the part. A part has 1% more slots
//! than keys, and the few keys beyond the end are sent to the holes by a *remap* table.
//!
//! A part whose pilots were not found has no slots, and a [`Fallback`] in the remap table.

/// A key's hash, in two words that may be the same one.
#[derive(Clone, Copy)]
#[allow(unreachable_pub, missing_debug_implementations)]
pub struct Hash {
    /// Its high bits pick the part and the bucket.
    pub(super) place: u64,
    /// Its low 48 bits pick the slot.
    pub(super) slot: u64,
}

pub(super) const SLOT_BITS: u32 = 48;
/// A pilot's low 5 bits shift all the slots of its bucket alike. So the builder can
/// try 32 pilots at once, on one word of a bit set for each key.
pub(super) const SHIFTS: usize = 32;
/// Its high 3 bits pick a multiplier.
pub(super) const VARIANTS: usize = 256 / SHIFTS;
/// A slot, a bucket and a remap entry each fit 16 bits.
pub(super) const MAX_SLOTS: usize = u16::MAX as usize;

/// One for each salt and variant: the outputs of SplitMix64 from 0, made odd, and shifted so that
/// only the low bits of a hash count.
const MULTIPLIERS: &[u64; 256] = &{
    let (mut all, mut index) = ([0; 256], 0);
    while index < all.len() {
        let z = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let z = (z ^ z >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        all[index] = ((z ^ z >> 31) | 1) << (64 - SLOT_BITS);
        index += 1;
    }
    all
};

/// `fraction` / 2^64 of `range`.
#[inline(always)]
pub(super) fn scale(fraction: u64, range: u64) -> u64 {
    ((u128::from(fraction) * u128::from(range)) >> 64) as u64
}

/// How many parts there are, and how many buckets each has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) parts: u64,
    pub(super) buckets: u64,
}

impl Shape {
    pub(super) fn for_keys(len: usize) -> Self {
        /// A part's keys and slots fit a core's own cache.
        const PART_LEN: u64 = 40_000;
        let parts = (len as u64).div_ceil(PART_LEN).max(1);
        // 3.6 keys a bucket. A small set gets more buckets, or its first would be so large
        // that two keys always shared a slot.
        let keys = (len as u64).div_ceil(parts);
        Self { parts, buckets: (keys * 5 / 18).max(keys.min(2048)) + 1 }
    }

    /// The part of a key, and its bucket there.
    ///
    /// Early buckets get many keys and late ones few, since large ones are placed while
    /// there is room, and only small ones can fill the last holes.
    #[inline(always)]
    pub(super) fn locate(self, hash: Hash) -> (usize, usize) {
        let scaled = u128::from(hash.place) * u128::from(self.parts);
        let x = scaled as u64;
        // 31/32 of x², and 1/32 of x so that the first bucket is not huge.
        let skewed = scale(x, x - x / 32 + u64::MAX / 32);
        ((scaled >> 64) as usize, scale(skewed, self.buckets) as usize)
    }
}

/// Changed each time that building a part fails. It holds where its multipliers start.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Salt(u8);

impl Salt {
    pub(super) const COUNT: u32 = 32;

    pub(super) fn new(number: u32) -> Self {
        Self((number % Self::COUNT) as u8 * VARIANTS as u8)
    }

    pub(super) fn number(self) -> u32 {
        u32::from(self.0) / VARIANTS as u32
    }
}

/// One part: a minimal perfect hash function of its own.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Part {
    /// The keys of the parts before.
    pub(super) first_index: u64,
    /// Their remap entries.
    pub(super) first_remap: u64,
    pub(super) keys: u16,
    /// At least `SHIFTS`, and more than `keys`; but in `FALLBACK`, both are 0.
    pub(super) slots: u16,
    pub(super) salt: Salt,
}

impl Part {
    pub(super) const FALLBACK: Self =
        Self { first_index: 0, first_remap: 0, keys: 0, slots: 0, salt: Salt(0) };

    #[inline(always)]
    pub(super) fn is_fallback(self) -> bool {
        self.slots == 0
    }

    /// The slot under the first of the pilots whose three high bits are `variant`.
    #[inline(always)]
    pub(super) fn base(self, slot_hash: u64, variant: usize) -> usize {
        let multiplier = MULTIPLIERS[usize::from(self.salt.0) | variant];
        scale(slot_hash.wrapping_mul(multiplier), self.slots.into()) as usize
    }

    #[inline(always)]
    pub(super) fn slot(self, slot_hash: u64, pilot: u8) -> usize {
        self.wrap(self.unwrapped_slot(slot_hash, pilot))
    }

    #[inline(always)]
    fn unwrapped_slot(self, slot_hash: u64, pilot: u8) -> usize {
        self.base(slot_hash, usize::from(pilot) / SHIFTS) + usize::from(pilot) % SHIFTS
    }

    #[inline(always)]
    fn wrap(self, slot: usize) -> usize {
        slot.checked_sub(self.slots.into()).unwrap_or(slot)
    }
}

pub(super) const GROUPS_PER_KEY: usize = 4;

/// The words at the head of a [`fallback`](super::fallback): the number of keys, and then a
/// 128-bit multiplier and addend for the group and for the start. The displacements follow.
#[derive(Clone, Copy)]
pub(super) struct Fallback(pub(super) [u64; Self::HEAD]);

impl Fallback {
    pub(super) const HEAD: usize = 9;

    /// The group of a hash, and its start.
    pub(super) fn split(self, hash: u64) -> (u64, u64) {
        let [len, key @ ..] = self.0;
        let wide = |at: usize| u128::from(key[at]) | u128::from(key[at + 1]) << 64;
        let top = |at| (wide(at).wrapping_mul(hash.into()).wrapping_add(wide(at + 2)) >> 64) as u64;
        (scale(top(0), len.wrapping_mul(GROUPS_PER_KEY as u64)), scale(top(4), len))
    }

    /// The slot of `hash` in the fallback that starts at `entry` of the remap table.
    #[cold]
    #[inline(never)]
    fn slot<T: Tables>(tables: &T, entry: u64, hash: u64) -> Result<u64, T::Error> {
        let word = |index: u64| {
            (0..4).try_rfold(0, |high: u64, quarter| {
                let entry = entry.wrapping_add(index.wrapping_mul(4)).wrapping_add(quarter);
                Ok(high << 16 | u64::from(tables.remap(entry)?))
            })
        };
        let mut head = [0; Self::HEAD];
        for (index, own) in (0..).zip(&mut head) {
            *own = word(index)?;
        }
        let (group, start) = Self(head).split(hash);
        let slot = start.wrapping_add(word(group.wrapping_add(Self::HEAD as u64))?);
        Ok(slot.checked_sub(head[0]).unwrap_or(slot))
    }
}

/// Where a function's three tables are kept.
pub(super) trait Tables {
    type Error;

    fn part(&self, part: usize) -> Result<Part, Self::Error>;

    fn pilot(&self, bucket: u64) -> Result<u8, Self::Error>;

    fn remap(&self, entry: u64) -> Result<u16, Self::Error>;
}

impl Shape {
    /// The first half of a query, which reads no table. Stored tables may hold anything,
    /// so sums wrap, here and below.
    #[inline(always)]
    pub(super) fn query(self, hash: Hash) -> Query {
        let (part, bucket) = self.locate(hash);
        let pilot = (part as u64).wrapping_mul(self.buckets).wrapping_add(bucket as u64);
        Query { part, pilot, slot_hash: hash.slot }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Query {
    part: usize,
    /// Where the pilot is.
    pub(super) pilot: u64,
    slot_hash: u64,
}

impl Query {
    #[inline(always)]
    pub(super) fn index<T: Tables>(self, tables: &T) -> Result<u64, T::Error> {
        let part = tables.part(self.part)?;
        let mut slot = part.unwrapped_slot(self.slot_hash, tables.pilot(self.pilot)?);
        if slot >= part.keys.into() {
            std::hint::cold_path();
            if part.is_fallback() {
                let slot = Fallback::slot(tables, part.first_remap, self.slot_hash)?;
                return Ok(part.first_index.wrapping_add(slot));
            }
            slot = part.wrap(slot);
            if let Some(beyond) = slot.checked_sub(part.keys.into()) {
                slot = tables.remap(part.first_remap.wrapping_add(beyond as u64))?.into();
            }
        }
        Ok(part.first_index.wrapping_add(slot as u64))
    }
}
