//! [`Block`]: as many sets as memory allows, with a list for each token of their prefixes.
//!
//! Similar sets share a token in their prefixes. A *probe* walks the lists of a set's prefix, and so meets
//! each other set first at the first token that they share. Three bounds on their overlap then turn most
//! away: the tokens that are left, and two *sketches*, in which each token flips one bit.

use std::borrow::Cow;
use std::io;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::sets::{Sets, Token, value};
use super::spill::io_error;
use super::threshold::Threshold;
use crate::memory::{PageVec, Zero, prefetch};
use crate::{parallel, vector};

/// The bytes that a block takes for a token of a prefix, and for a set.
pub(super) const ENTRY_BYTES: usize = 60;
pub(super) const SET_BYTES: usize = 128;

/// A set, ready to be compared.
pub(super) struct Loaded<'a> {
    pub(super) number: u32,
    pub(super) size: u32,
    pub(super) tokens: Cow<'a, [Token]>,
    sketch: [u64; 8],
    prefix: usize,
}

impl<'a> Loaded<'a> {
    pub(super) fn new(sets: &'a Sets, number: u32) -> io::Result<Self> {
        let (mut room, mut sketch) = (Vec::new(), [0; 8]);
        let tokens = match sets.held(number) {
            Some(tokens) => Cow::Borrowed(tokens),
            None => sets.tokens(number, &mut room).map(drop).map(|()| Cow::Owned(room))?,
        };
        for bit in tokens.iter().map(|token| value(token).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 55)
        {
            sketch[bit as usize / 64] ^= 1 << (bit % 64);
        }
        Ok(Self {
            number,
            size: sets.all[number as usize].size,
            tokens,
            sketch,
            prefix: sets.prefix(number),
        })
    }

    fn entry(&self, member: u32, place: usize) -> Entry {
        let (len, sketch) =
            (self.tokens.len() as u32, self.sketch.iter().fold(0, |all, word| all ^ word));
        Entry { sketch, member, size: self.size, len, left: len - place as u32 }
    }
}

/// A set in the list of one of its tokens.
#[derive(Clone, Copy)]
struct Entry {
    sketch: u64,
    /// Its place in the block.
    member: u32,
    size: u32,
    len: u32,
    /// Its tokens from that one on.
    left: u32,
}

// SAFETY: it is made of integers.
#[allow(unsafe_code)]
unsafe impl Zero for Entry {}

/// What a probe is to do with the sets that it meets.
pub(super) trait Visitor {
    /// The cluster of a set, if the probe is known to be in that already.
    fn joined(&self, _set: u32) -> Option<u32> {
        None
    }

    /// The probe is similar to `set`, with so many items in both and in either.
    fn found(&mut self, set: u32, both: u64, either: u64);
}

pub(super) struct Block<'a> {
    pub(super) members: Vec<Loaded<'a>>,
    threshold: Threshold,
    /// No set is larger than one before it, here or in a probe.
    is_by_size: bool,
    /// The token of each list, ascending, and where its entries start and end. They come in the order of
    /// the members.
    tokens: PageVec<u64>,
    lists: PageVec<[u32; 2]>,
    entries: PageVec<Entry>,
    /// For each entry, how many of those just before it are known to be of its cluster.
    runs: PageVec<AtomicU32>,
    /// The list of each token of each member's prefix, and where each member's start.
    own_lists: PageVec<u32>,
    starts: Vec<usize>,
}

/// One thread's marks on the members that its probe has met.
#[derive(Default)]
pub(super) struct Marks {
    marks: Vec<u32>,
    probe: u32,
}

impl<'a> Block<'a> {
    /// With room for the sets of these `numbers`, whose prefixes have fewer than 2^32 tokens. None is listed yet.
    pub(super) fn new(sets: &'a Sets, numbers: &[u32], is_by_size: bool) -> io::Result<Self> {
        let load = |numbers: &[u32]| {
            numbers.iter().map(|&it| Loaded::new(sets, it)).collect::<io::Result<Vec<_>>>()
        };
        let (mut members, mut starts, mut all) = (Vec::new(), vec![0], PageVec::new());
        members.try_reserve_exact(numbers.len()).map_err(|_| io::ErrorKind::OutOfMemory)?;
        for loaded in parallel::map(numbers.chunks(256).collect(), load) {
            members.extend(loaded?);
        }
        for member in &members {
            for token in &member.tokens[..member.prefix] {
                all.push((value(token), all.len() as u32)).map_err(io_error)?;
            }
            starts.push(all.len());
        }
        parallel::sort_by_key(&mut all, |it| it.0);
        let (mut tokens, mut lists, mut start) = (PageVec::new(), PageVec::new(), 0);
        let mut own_lists = PageVec::zeroed(all.len()).map_err(io_error)?;
        for holders in all.chunk_by(|a, b| a.0 == b.0) {
            holders.iter().for_each(|holder| own_lists[holder.1 as usize] = lists.len() as u32);
            tokens.push(holders[0].0).and(lists.push([start; 2])).map_err(io_error)?;
            start += holders.len() as u32;
        }
        drop(all);
        let entries = PageVec::zeroed(own_lists.len()).map_err(io_error)?;
        let runs = PageVec::zeroed(own_lists.len()).map_err(io_error)?;
        Ok(Self {
            members,
            threshold: sets.threshold,
            is_by_size,
            tokens,
            lists,
            entries,
            runs,
            own_lists,
            starts,
        })
    }

    fn lists_of(&self, member: usize) -> &[u32] {
        &self.own_lists[self.starts[member]..self.starts[member + 1]]
    }

    /// For each member, about how many entries its probe will look at if all before it are listed.
    pub(super) fn costs(&self) -> Vec<u64> {
        let mut lens = vec![0u32; self.lists.len()];
        let mut cost = |&list: &u32| {
            lens[list as usize] += 1;
            u64::from(lens[list as usize])
        };
        (0..self.members.len())
            .map(|member| self.lists_of(member).iter().map(&mut cost).sum())
            .collect()
    }

    /// Puts a member in its lists, after all the earlier ones that are to be.
    pub(super) fn list(&mut self, member: usize) {
        let entry = self.members[member].entry(member as u32, 0);
        for (&list, place) in
            self.own_lists[self.starts[member]..self.starts[member + 1]].iter().zip(0..)
        {
            let [_, end] = &mut self.lists[list as usize];
            self.entries[*end as usize] = Entry { left: entry.left - place, ..entry };
            *end += 1;
        }
    }

    /// Shows `visitor` the listed members from `first` on that are similar to one of the block.
    pub(super) fn probe_member(
        &self,
        member: usize,
        first: usize,
        marks: &mut Marks,
        visitor: &mut impl Visitor,
    ) {
        let lists = self.lists_of(member);
        lists.iter().for_each(|&list| prefetch(&self.lists, list as usize));
        lists.iter().for_each(|&list| {
            prefetch(&self.entries, (self.lists[list as usize][1] as usize).wrapping_sub(1))
        });
        self.probe(
            &self.members[member],
            |place| Some(lists[place] as usize),
            first as u32,
            marks,
            visitor,
        );
    }

    /// Likewise all that are similar to a set from outside it.
    pub(super) fn probe_other(
        &self,
        set: &Loaded<'_>,
        marks: &mut Marks,
        visitor: &mut impl Visitor,
    ) {
        self.probe(
            set,
            |place| self.tokens.binary_search(&value(&set.tokens[place])).ok(),
            0,
            marks,
            visitor,
        );
    }

    #[inline(always)]
    fn probe(
        &self,
        set: &Loaded<'_>,
        list: impl Fn(usize) -> Option<usize>,
        first: u32,
        marks: &mut Marks,
        visitor: &mut impl Visitor,
    ) {
        let (threshold, own, size) = (self.threshold, set.entry(0, 0), u64::from(set.size));
        marks.begin(self.members.len());
        vector::modern(
            #[inline(always)]
            || {
                for (place, left) in
                    (0..set.prefix).map(|place| (place, u64::from(own.left) - place as u64))
                {
                    if self.is_by_size && !threshold.may_reach(left, 2 * size) {
                        return;
                    }
                    let [start, mut end] =
                        list(place).map_or([0; 2], |list| self.lists[list].map(|it| it as usize));
                    while end > start
                        && let entry = &self.entries[end - 1]
                        && entry.member >= first
                    {
                        let total = size + u64::from(entry.size);
                        let flips = u64::from((own.sketch ^ entry.sketch).count_ones());
                        let most = ((u64::from(own.len) + u64::from(entry.len) - flips) / 2)
                            .min(entry.left.into());
                        end -= 1;
                        if threshold.may_reach(most.min(left), total) {
                            end = self.visit((set, place), start..end, marks, visitor);
                        } else if self.is_by_size && !threshold.may_reach(left, total) {
                            break;
                        }
                    }
                }
            },
        );
    }

    /// Takes the entry just after those that are `left` of a list, and returns where they now end.
    #[inline(always)]
    fn visit(
        &self,
        (set, place): (&Loaded<'_>, usize),
        left: std::ops::Range<usize>,
        marks: &mut Marks,
        visitor: &mut impl Visitor,
    ) -> usize {
        let (entry, number) = (self.entries[left.end], |index: usize| {
            self.members[self.entries[index].member as usize].number
        });
        let other = &self.members[entry.member as usize];
        if let Some(cluster) = visitor.joined(other.number) {
            // A cluster only grows, so whatever another thread stores here is true as well.
            let run = |index: usize| index - self.runs[index].load(Relaxed) as usize;
            let mut start = run(left.end);
            while start > left.start && visitor.joined(number(start - 1)) == Some(cluster) {
                start = run(start - 1);
            }
            self.runs[left.end].store((left.end - start) as u32, Relaxed);
            return start;
        } else if std::mem::replace(&mut marks.marks[entry.member as usize], marks.probe)
            != marks.probe
        {
            let flips: u32 =
                set.sketch.iter().zip(other.sketch).map(|(a, b)| (a ^ b).count_ones()).sum();
            let total = u64::from(set.size) + u64::from(other.size);
            let rests = [&set.tokens[place..], &other.tokens[(entry.len - entry.left) as usize..]];
            if self.threshold.may_reach(
                (set.tokens.len() as u64 + u64::from(entry.len) - u64::from(flips)) / 2,
                total,
            ) && let Some(both) = overlap(rests, self.threshold.overlap(total))
            {
                visitor.found(other.number, both, total - both);
            }
        }
        left.end
    }
}

impl Marks {
    fn begin(&mut self, members: usize) {
        self.probe = self.probe.wrapping_add(1);
        if self.probe == 0 {
            (self.marks, self.probe) = (Vec::new(), 1);
        }
        self.marks.resize(members.max(self.marks.len()), 0);
    }
}

/// The tokens that two lists share, unless they are fewer than `needed`.
fn overlap([mut a, mut b]: [&[Token]; 2], needed: u64) -> Option<u64> {
    let mut both = 0;
    while both + a.len().min(b.len()) as u64 >= needed {
        if a.is_empty() || b.is_empty() {
            return Some(both);
        }
        // Lists that get this far are mostly alike.
        if let (Some(some), Some(others)) = (a.first_chunk::<8>(), b.first_chunk())
            && some == others
        {
            (a, b, both) = (&a[8..], &b[8..], both + 8);
            continue;
        }
        for _ in 0..8.min(a.len()).min(b.len()) {
            let (x, y) = (value(&a[0]), value(&b[0]));
            (a, b, both) =
                (&a[usize::from(x <= y)..], &b[usize::from(y <= x)..], both + u64::from(x == y));
        }
    }
    None
}
