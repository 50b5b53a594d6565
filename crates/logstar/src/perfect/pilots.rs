//! Finds the pilots of one part: largest buckets first, evicting smaller ones when a
//! bucket has no free pilot (as in PtrHash: Groot Koerkamp, 2025).
//!
//! Invariant: `taken` has the slots of the placed buckets, and `owners` says whose
//! each is.

use std::collections::BinaryHeap;

use super::layout::{MAX_SLOTS, Part, SHIFTS, SLOT_BITS, Salt, VARIANTS};
use super::sort;

/// Buckets placed so lately are not evicted, which breaks short cycles.
const RECENT: usize = 16;

/// A bit for each slot. The first few stand again after the last, so that a window
/// wraps round as a pilot's shift does.
struct Taken {
    bytes: Vec<u8>,
    slots: usize,
}

impl Taken {
    /// The bits of the 32 slots from `start`.
    #[inline(always)]
    fn window(&self, start: usize) -> u32 {
        let word = self.bytes[start / 8..].first_chunk().expect("padding");
        (u64::from_le_bytes(*word) >> (start % 8)) as u32
    }

    #[inline(always)]
    fn has(&self, slot: usize) -> bool {
        self.bytes[slot / 8] >> (slot % 8) & 1 == 1
    }

    #[inline(always)]
    fn flip(&mut self, slot: usize) {
        self.bytes[slot / 8] ^= 1 << (slot % 8);
        if slot < SHIFTS {
            self.bytes[(self.slots + slot) / 8] ^= 1 << ((self.slots + slot) % 8);
        }
    }
}

struct Search<'a> {
    part: Part,
    /// Bucket `b` is `hashes[starts[b]..starts[b + 1]]`.
    hashes: &'a [u64],
    starts: &'a [u16],
    pilots: &'a mut [u8],
    taken: Taken,
    owners: Vec<u16>,
    recent: [u16; RECENT],
}

/// Fills `pilots`, and returns the part and its remap table. None of them depends on the order of
/// the entries. It gives up after work in proportion to the entries and the buckets.
pub(super) fn find(
    entries: impl Iterator<Item = u64> + Clone,
    pilots: &mut [u8],
) -> Option<(Part, Vec<u16>)> {
    let keys = u16::try_from(entries.clone().count()).ok().filter(|&keys| keys < u16::MAX)?;
    let (mut starts, mut hashes) = (vec![0u16; pilots.len() + 1], vec![0; keys.into()]);
    let bucketed = entries.map(|entry| ((entry >> SLOT_BITS) as usize, entry));
    sort::by_bucket(bucketed, &mut starts, &mut hashes);

    let mut effort = Effort::for_keys(keys.into());
    for salt in 0..Salt::COUNT {
        // Every fourth salt gets more slots.
        let spare = (usize::from(keys) / 100 + 8) << (salt / 4);
        let slots = (usize::from(keys) + spare).clamp(SHIFTS, MAX_SLOTS) as u16;
        let part = Part { keys, slots, salt: Salt::new(salt), ..Part::default() };
        if let Some(remap) = Search::new(part, &hashes, &starts, pilots).run(&mut effort) {
            return Some((part, remap));
        }
        effort.spend(1 + (hashes.len() + pilots.len()) / 32)?;
        // No salt parts two equal entries. The bucket is in the high bits, so `starts` stays true.
        hashes.sort_unstable();
        if hashes.windows(2).any(|pair| pair[0] == pair[1]) {
            break;
        }
    }
    None
}

/// The work that a part may still cost, beyond one pass over its buckets. The unit is a key that
/// is placed by force, or evicted.
struct Effort(usize);

impl Effort {
    /// Random hashes need about a twelfth of their number.
    fn for_keys(keys: usize) -> Self {
        Self(keys / 5 + 1000)
    }

    /// None if there is not so much left, and from then on.
    fn spend(&mut self, work: usize) -> Option<()> {
        let left = self.0.checked_sub(work);
        self.0 = left.unwrap_or(0);
        left.map(drop)
    }
}

impl<'a> Search<'a> {
    fn new(part: Part, hashes: &'a [u64], starts: &'a [u16], pilots: &'a mut [u8]) -> Self {
        let slots = usize::from(part.slots);
        let taken = Taken { bytes: vec![0; slots / 8 + 9], slots };
        let (owners, recent) = (vec![0; slots], [u16::MAX; RECENT]);
        Self { part, hashes, starts, pilots, taken, owners, recent }
    }

    /// Places every bucket, and returns the remap table.
    fn run(mut self, effort: &mut Effort) -> Option<Vec<u16>> {
        let mut by_size: Vec<u16> = (0..self.pilots.len() as u16).collect();
        by_size.sort_by_key(|&bucket| u16::MAX - self.size(bucket));
        let (mut evicted, mut evictions) = (BinaryHeap::new(), 0);
        for bucket in by_size {
            let mut next = Some(bucket);
            while let Some(bucket) = next {
                if !self.place_freely(bucket) {
                    evictions += 1;
                    if evictions > self.hashes.len() / 2 + 100 {
                        return None;
                    }
                    let size = usize::from(self.size(bucket));
                    // It compares each pair of keys.
                    effort.spend(size * (1 + size / 32))?;
                    effort.spend(self.place_by_force(bucket, evictions, &mut evicted)?)?;
                }
                next = evicted.pop().map(|(_, bucket)| bucket);
            }
        }

        let is_taken = |slot: u16| self.taken.has(slot.into());
        let mut holes = (0..self.part.keys).filter(|&slot| !is_taken(slot));
        // A key that is absent may reach an entry that no key has.
        (self.part.keys..self.part.slots)
            .map(|slot| if is_taken(slot) { holes.next() } else { Some(0) })
            .collect()
    }

    #[inline(always)]
    fn keys(&self, bucket: u16) -> &'a [u64] {
        let bounds = &self.starts[bucket.into()..];
        &self.hashes[bounds[0].into()..bounds[1].into()]
    }

    #[inline(always)]
    fn size(&self, bucket: u16) -> u16 {
        self.keys(bucket).len() as u16
    }

    /// Places a bucket under a pilot whose slots are all free, if it has one.
    #[inline(always)]
    fn place_freely(&mut self, bucket: u16) -> bool {
        (0..VARIANTS).any(|variant| {
            let windows = self
                .keys(bucket)
                .iter()
                .map(|&key| self.taken.window(self.part.base(key, variant)));
            let shift =
                windows.fold(0, |blocked, window| blocked | window).trailing_ones() as usize;
            shift < SHIFTS && self.place(bucket, (variant * SHIFTS + shift) as u8)
        })
    }

    /// Takes a pilot's slots, which are free, unless two keys want the same.
    #[inline(always)]
    fn place(&mut self, bucket: u16, pilot: u8) -> bool {
        let keys = self.keys(bucket);
        for (done, &key) in keys.iter().enumerate() {
            let slot = self.part.slot(key, pilot);
            if self.taken.has(slot) {
                self.release(&keys[..done], pilot);
                return false;
            }
            self.taken.flip(slot);
            self.owners[slot] = bucket;
        }
        self.pilots[usize::from(bucket)] = pilot;
        true
    }

    fn release(&mut self, keys: &[u64], pilot: u8) {
        keys.iter().for_each(|&key| self.taken.flip(self.part.slot(key, pilot)));
    }

    /// Places a bucket under the pilot that does least harm, and adds those in its way
    /// to `evicted`. Returns how many keys they have. `turn` counts the calls.
    #[inline(never)]
    fn place_by_force(
        &mut self,
        bucket: u16,
        turn: usize,
        evicted: &mut BinaryHeap<(u16, u16)>,
    ) -> Option<usize> {
        // Evicting a large bucket late starts an avalanche, so two small victims may be
        // better than one. But most often a pilot with one small victim is quickly found.
        let small = u64::from(self.size(bucket)).pow(2).min(4);
        let quick = self.cheapest(bucket, turn, true).filter(|&(cost, _)| cost <= small);
        let (_, pilot) = quick.or_else(|| self.cheapest(bucket, turn, false))?;
        let mut moved = 0;
        for &key in self.keys(bucket) {
            let slot = self.part.slot(key, pilot);
            if self.taken.has(slot) {
                let owner = self.owners[slot];
                self.release(self.keys(owner), self.pilots[usize::from(owner)]);
                evicted.push((self.size(owner), owner));
                moved += usize::from(self.size(owner));
            }
        }
        self.recent[turn % RECENT] = bucket;
        self.place(bucket, pilot).then_some(moved)
    }

    /// The least cost and its pilot, among all or those with `one_victim`. Where the
    /// search starts varies with `turn`, so that ties fall differently.
    fn cheapest(&self, bucket: u16, turn: usize, one_victim: bool) -> Option<(u64, u8)> {
        let (keys, mut best) = (self.keys(bucket), None);
        let spin = (turn as u32).wrapping_mul(0x9e37_79b9) >> 16;
        for variant in (0..VARIANTS).map(|step| (step + spin as usize / SHIFTS) % VARIANTS) {
            let windows = keys.iter().map(|&key| self.taken.window(self.part.base(key, variant)));
            let (_, twice) = windows.fold((0, 0), |(once, twice), w| (once | w, twice | once & w));
            let mut shifts = if one_victim { !twice } else { u32::MAX }.rotate_right(spin);
            if shifts == 0 || self.has_twins(keys, variant) {
                continue;
            }
            while shifts != 0 {
                let pilot =
                    (variant * SHIFTS + (shifts.trailing_zeros() + spin) as usize % SHIFTS) as u8;
                shifts &= shifts - 1;
                let cost = self.cost(keys, pilot);
                if best.is_none_or(|(least, _)| cost < least) && !self.evicts_recent(keys, pilot) {
                    best = Some((cost, pilot));
                    if cost <= 1 {
                        return best;
                    }
                }
            }
        }
        best
    }

    fn victims(&self, keys: &[u64], pilot: u8) -> impl Iterator<Item = u16> {
        let slots = keys.iter().map(move |&key| self.part.slot(key, pilot));
        slots.filter(|&slot| self.taken.has(slot)).map(|slot| self.owners[slot])
    }

    fn cost(&self, keys: &[u64], pilot: u8) -> u64 {
        self.victims(keys, pilot).map(|owner| u64::from(self.size(owner)).pow(2)).sum()
    }

    fn evicts_recent(&self, keys: &[u64], pilot: u8) -> bool {
        self.victims(keys, pilot).any(|owner| self.recent.contains(&owner))
    }

    /// Whether two keys share a slot, which no shift can mend.
    fn has_twins(&self, keys: &[u64], variant: usize) -> bool {
        let base = |&key: &u64| self.part.base(key, variant);
        (1..keys.len())
            .any(|last| keys[..last].iter().map(base).any(|other| other == base(&keys[last])))
    }
}
