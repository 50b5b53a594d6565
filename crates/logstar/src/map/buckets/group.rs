//! The 16 control bytes of a bucket: a tag for each of 15 slots, and a spill mark.

use crate::vector::{Baseline, Compare};

pub(in crate::map) const SLOTS: usize = 15;
/// A place is 16 times a bucket, plus a slot.
pub(in crate::map) const STRIDE: usize = 16;
/// A slot's bit in [`Slots`] is this many places above that of the slot before.
const STEP: u32 = Baseline::STEP;
const ALL_SLOTS: u64 = ((1 << (STEP * SLOTS as u32)) - 1) / ((1 << STEP) - 1);

/// A byte of a hash, never 0, as the group to compare with: it is in every slot, and
/// the last byte is its bit of the spill mark, with `NEVER_MARKED`.
#[derive(Clone, Copy)]
pub(in crate::map) struct Tag(&'static Group);

/// Set in no spill mark, so the last byte of a tag never matches.
const NEVER_MARKED: u8 = 0x80;

impl Tag {
    /// A table, where SSE2 would need a comparison and four shuffles.
    #[inline(always)]
    pub(in crate::map) fn new(byte: u8) -> Self {
        const TAGS: &[Group; 256] = &{
            let (mut tags, mut index) = ([Group::EMPTY; 256], 0);
            while index < 256 {
                let byte = if index == 0 { 1 } else { index as u8 };
                tags[index] = Group { tags: [byte; SLOTS], spills: NEVER_MARKED | 1 << (byte % 7) };
                index += 1;
            }
            tags
        };
        Self(&TAGS[usize::from(byte)])
    }

    #[inline(always)]
    pub(in crate::map) fn byte(self) -> u8 {
        self.0.tags[0]
    }
}

#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub(in crate::map) struct Group {
    /// 0 for an empty slot.
    tags: [u8; SLOTS],
    /// A bit for each class of tag that has had to live away from this bucket.
    /// Never `NEVER_MARKED`, which `Buckets` relies on to stay within the slots.
    spills: u8,
}

/// Slots of a bucket, lowest first.
#[derive(Clone, Copy, Default)]
pub(in crate::map) struct Slots(u64);

impl Slots {
    #[inline(always)]
    pub(super) fn add_if(&mut self, wanted: bool, slot: usize) {
        self.0 |= u64::from(wanted) << (STEP * slot as u32);
    }
}

impl Iterator for Slots {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lowest = core::num::NonZero::new(self.0)?.trailing_zeros();
        self.0 &= self.0 - 1;
        Some((lowest / STEP) as usize)
    }
}

impl Group {
    pub(in crate::map) const EMPTY: Self = Self { tags: [0; SLOTS], spills: 0 };

    /// The slots with this tag, all of which are full.
    #[inline(always)]
    pub(in crate::map) fn matching(&self, tag: Tag) -> Slots {
        Slots(self.compare(tag.0))
    }

    #[inline(always)]
    pub(in crate::map) fn first_empty(&self) -> Option<usize> {
        Slots(self.compare(&Self::EMPTY) & ALL_SLOTS).next()
    }

    #[inline(always)]
    pub(in crate::map) fn full(&self) -> Slots {
        Slots(!self.compare(&Self::EMPTY) & ALL_SLOTS)
    }

    /// The tag of a slot, if there is such a slot and it is full.
    #[inline(always)]
    pub(in crate::map) fn tag(&self, slot: usize) -> Option<Tag> {
        self.tags.get(slot).filter(|&&byte| byte != 0).map(|&byte| Tag::new(byte))
    }

    #[inline(always)]
    pub(in crate::map) fn set_tag(&mut self, slot: usize, tag: Option<Tag>) {
        self.tags[slot] = tag.map_or(0, Tag::byte);
    }

    /// False only if every key with this tag and this first bucket is in it.
    #[inline(always)]
    pub(in crate::map) fn may_have_spilled(&self, tag: Tag) -> bool {
        // SAFETY: a reference is valid to read. Plain reads would be served from the
        // vectors that `matching` loaded, through the stack, on hits as well as misses.
        #[allow(unsafe_code)]
        let [marked, own] =
            [self, tag.0].map(|group| unsafe { core::ptr::read_volatile(&group.spills) });
        marked & own != 0
    }

    #[inline(always)]
    pub(in crate::map) fn mark_spilled(&mut self, tag: Tag) {
        self.spills |= tag.0.spills & !NEVER_MARKED;
    }

    /// A bit for each byte that is the same in both.
    #[inline(always)]
    fn compare(&self, other: &Self) -> u64 {
        // SAFETY: a group is 16 bytes, with no padding.
        #[allow(unsafe_code)]
        let [a, b] = [self, other].map(|group| unsafe { &*core::ptr::from_ref(group).cast() });
        Baseline::bytes(a, b)
    }
}
