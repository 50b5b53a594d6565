//! [`Distinct`]: bit masks for few values, and for many, lists of members beside a hash set.
//! `docs/guarantees.md` has the proof of the bound.

use alloc::boxed::Box;
use core::ops::{BitAnd, BitOr};

use super::rule::{NONE, Root, Rule, pair, stored};
use crate::memory::{HeapVec, prefetch_close};
use crate::{CapacityError, CuckooMap, CuckooSet};

/// No set holds one value twice. With each element's dataset as its value, a set has at most one
/// element of each.
///
/// If all values are below 64, a union takes O(1). Otherwise the smaller set's values are looked
/// up among the larger's, and what was found of two large sets is remembered. Then for n elements,
/// m unions expect O(n lg n + m) if those that are refused are between a bounded number of pairs of
/// sets, or have a small set at one end, and O(m + n √(m lg n) + n lg n) whatever they are. It
/// then takes O(n) memory, and up to about 100 bytes for each pair of large sets that it has judged.
///
/// ```
/// use logstar::union_find::{GuardedUnionFind, Outcome, rules::Distinct};
///
/// let mut sets = GuardedUnionFind::new(3);
/// sets.add_rule(Distinct::new([Some(0), Some(1), Some(0)])?);
/// assert_eq!([sets.union(0, 1)?, sets.union(1, 2)?], [Outcome::Joined, Outcome::Refused { rule: 0 }]);
/// # Ok::<(), logstar::CapacityError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Distinct(Form);

#[derive(Clone, Debug)]
enum Form {
    Bytes(Masks<u8>),
    Words(Masks<u64>),
    Lists(Box<Lists>),
}

macro_rules! any_form {
    ($form:expr, $rule:ident => $body:expr) => {
        match $form {
            Form::Bytes($rule) => $body,
            Form::Words($rule) => $body,
            Form::Lists($rule) => $body,
        }
    };
}

impl Distinct {
    /// For elements with these values, one item for each. O(n).
    ///
    /// # Errors
    ///
    /// If memory runs out.
    ///
    /// # Panics
    ///
    /// If a value is `u32::MAX`.
    pub fn new(values: impl IntoIterator<Item = Option<u32>>) -> Result<Self, CapacityError> {
        let values = stored(values)?;
        Ok(Self(match values.iter().map(|value| value.wrapping_add(1)).max().unwrap_or(0) {
            ..=8 => Form::Bytes(Masks::new(&values, |value| 1u8.unbounded_shl(value))?),
            9..=64 => Form::Words(Masks::new(&values, |value| 1u64.unbounded_shl(value))?),
            _ => Form::Lists(Lists::new(&values)?.into()),
        }))
    }
}

impl Rule for Distinct {
    fn allows(&mut self, large: Root, small: Root) -> bool {
        any_form!(&mut self.0, rule => rule.allows(large, small))
    }

    fn merge(&mut self, large: Root, small: Root) -> Result<(), CapacityError> {
        any_form!(&mut self.0, rule => rule.merge(large, small))
    }

    fn prefetch(&self, roots: &[u32]) {
        any_form!(&self.0, rule => rule.prefetch(roots));
    }
}

/// For each root, a bit for each value in its set.
#[derive(Clone, Debug)]
struct Masks<M: Copy>(HeapVec<M>);

impl<M: Copy> Masks<M> {
    fn new(values: &[u32], mask: impl Fn(u32) -> M) -> Result<Self, CapacityError> {
        let mut masks = HeapVec::new();
        masks.reserve(values.len())?;
        values.iter().try_for_each(|&value| masks.push(mask(value))).map(|()| Self(masks))
    }
}

impl<M: Copy + Default + PartialEq + BitAnd<Output = M> + BitOr<Output = M>> Rule for Masks<M> {
    fn allows(&mut self, large: Root, small: Root) -> bool {
        self.0[large.element as usize] & self.0[small.element as usize] == M::default()
    }

    fn merge(&mut self, large: Root, small: Root) -> Result<(), CapacityError> {
        self.0[large.element as usize] =
            self.0[large.element as usize] | self.0[small.element as usize];
        Ok(())
    }

    fn prefetch(&self, roots: &[u32]) {
        roots.iter().for_each(|&root| prefetch_close(&self.0, root as usize));
    }
}

/// Sets up to this size are looked through afresh each time.
const SMALL: usize = 8;

/// The members of a set are a list from its root, which only ever grows at its end.
#[derive(Clone, Debug)]
struct Lists {
    members: HeapVec<Member>,
    /// The root and the value of each member of a set that is not small.
    held: CuckooSet<u64>,
    /// By two roots, the lower first.
    findings: CuckooMap<u64, Finding>,
}

#[derive(Clone, Copy, Debug)]
struct Member {
    value: u32,
    next: u32,
    /// In a root, the last member of its set.
    last: u32,
}

#[derive(Clone, Copy, Debug)]
enum Finding {
    /// Two sets share a value, as they always will.
    Clash,
    /// They shared none when each had this size and this last member.
    Clear([(u32, u32); 2]),
}

impl Lists {
    fn new(values: &[u32]) -> Result<Self, CapacityError> {
        let mut members = HeapVec::new();
        members.reserve(values.len())?;
        values
            .iter()
            .zip(0..)
            .try_for_each(|(&value, last)| members.push(Member { value, next: NONE, last }))?;
        Ok(Self { members, held: CuckooSet::new(), findings: CuckooMap::new() })
    }

    /// Those of the members from `first` on.
    fn values(members: &[Member], first: u32) -> impl Iterator<Item = u32> {
        let members = core::iter::successors(members.get(first as usize), |member| {
            members.get(member.next as usize)
        });
        members.map(|member| member.value).filter(|&value| value != NONE)
    }

    /// Whether `set` has the value of any member from `first` on.
    fn has_any(&self, set: Root, first: u32) -> bool {
        Self::values(&self.members, first).any(|value| match set.size {
            ..=SMALL => Self::values(&self.members, set.element).any(|own| own == value),
            _ => self.held.contains(&pair(set.element, value)),
        })
    }
}

impl Rule for Lists {
    fn allows(&mut self, large: Root, small: Root) -> bool {
        if small.size <= SMALL {
            return !self.has_any(large, small.element);
        }
        let sets = if large.element < small.element { [large, small] } else { [small, large] };
        let key = pair(sets[0].element, sets[1].element);
        let gained =
            |before: [(u32, u32); 2], side: usize| sets[side].size - before[side].0 as usize;
        let clash = match self.findings.get(&key) {
            Some(Finding::Clash) => return false,
            Some(&Finding::Clear(before)) if gained(before, 0) + gained(before, 1) < small.size => {
                (0..2).any(|side| {
                    let first_new = self.members[before[side].1 as usize].next;
                    self.has_any(sets[1 - side], first_new)
                })
            }
            _ => self.has_any(large, small.element),
        };
        let now = sets.map(|set| (set.size as u32, self.members[set.element as usize].last));
        // Without memory for it, the answer is only slower next time.
        if self.findings.try_reserve(1).is_ok() {
            self.findings.insert(key, if clash { Finding::Clash } else { Finding::Clear(now) });
        }
        !clash
    }

    fn merge(&mut self, large: Root, small: Root) -> Result<(), CapacityError> {
        let Self { members, held, .. } = self;
        if large.size + small.size > SMALL {
            held.try_reserve(small.size + SMALL).map_err(|_| CapacityError::OutOfMemory)?;
            let own = if large.size <= SMALL { large.element } else { NONE };
            for value in Self::values(members, own).chain(Self::values(members, small.element)) {
                if small.size > SMALL {
                    held.remove(&pair(small.element, value));
                }
                held.insert(pair(large.element, value));
            }
        }
        let last = members[small.element as usize].last;
        let before = core::mem::replace(&mut members[large.element as usize].last, last);
        members[before as usize].next = small.element;
        Ok(())
    }

    fn prefetch(&self, roots: &[u32]) {
        roots.iter().for_each(|&root| prefetch_close(&self.members, root as usize));
    }
}
