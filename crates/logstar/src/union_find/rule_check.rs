//! [`counterexample`]: a rule, held to a plain statement of itself.

use alloc::vec;
use alloc::vec::Vec;

use super::guarded::{GuardedUnionFind, Outcome};
use super::rules::Rule;
use crate::random;

/// Tests a rule on `len` elements, by 100 series of random unions. `new` makes the rule afresh, and
/// `is_allowed` says whether one set may have just these members, which ascend.
///
/// If the two ever disagree, it returns the shortest series in which they did, at its last union. The
/// series are the same at every call. It takes O(`len`²) and `len` is best kept small.
///
/// ```
/// use logstar::union_find::{counterexample, rules::MaxSize};
///
/// assert_eq!(counterexample(8, || MaxSize(3), |members| members.len() <= 3), None);
/// assert!(counterexample(8, || MaxSize(3), |members| members.len() < 3).is_some());
/// ```
///
/// # Panics
///
/// If memory runs out.
pub fn counterexample<R: Rule + Send + Sync>(
    len: u32,
    mut new: impl FnMut() -> R,
    mut is_allowed: impl FnMut(&[u32]) -> bool,
) -> Option<Vec<(u32, u32)>> {
    let generator = &mut random::seeded(0);
    let series = |_| {
        let (mut sets, mut unions) = (GuardedUnionFind::new(len as usize), vec![]);
        sets.add_rule(new());
        for _ in 0..3 * u64::from(len) {
            let [a, b] = [(); 2].map(|()| random::below(generator, len.into()) as u32);
            let roots = [sets.find(a), sets.find(b)];
            let members = Vec::from_iter((0..len).filter(|&it| roots.contains(&sets.find(it))));
            unions.push((a, b));
            let outcome = crate::error::or_panic(sets.union(a, b));
            if outcome != Outcome::Needless && (outcome == Outcome::Joined) != is_allowed(&members)
            {
                return Some(unions);
            }
        }
        None
    };
    (0..100).filter_map(series).min_by_key(Vec::len)
}
