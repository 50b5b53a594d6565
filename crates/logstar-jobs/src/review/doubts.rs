//! [`Doubt`]: a cluster in which many pairs have no link.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use crate::resolve::{Grounds, Link, Resolution};

/// Of one cluster, so many links are asked about, and so many records are shown.
const MOST_QUESTIONS: usize = 200;
const MOST_SHOWN: usize = 2 * MOST_QUESTIONS;

/// IDs are by number.
#[derive(Default)]
pub(super) struct Doubt {
    pub(super) name: u32,
    pub(super) members: Vec<u32>,
    /// Its pairs of IDs with no link.
    pub(super) unlinked: u64,
    /// The links that joined it and have no verdict, last first, and how many more there are.
    pub(super) questions: Vec<Link>,
    pub(super) unasked: usize,
    /// Some members, with the ends of every question among them, each after one that it was joined to.
    pub(super) shown: Vec<u32>,
}

/// The `top` clusters that have a link to ask about. It runs on the current pool.
pub(super) fn pick(found: &Resolution, grounds: &Grounds, top: usize) -> Vec<Doubt> {
    let (ids, names) = (found.clustering.ids(), found.clustering.representatives());
    let (name, (sure, joins)) =
        (|id: u32| names[id as usize], found.kept.split_at(found.sure_count));
    let mut sizes = vec![0u32; names.len()];
    names.iter().for_each(|&name| sizes[name as usize] += 1);
    let mut unlinked =
        Vec::from_iter(sizes.iter().map(|&it| u64::from(it) * u64::from(it.max(1) - 1) / 2));
    let pairs = grounds
        .links
        .iter()
        .chain(sure)
        .map(|link| (link.0, link.1))
        .chain(grounds.verdicts.same.iter().copied());
    let mut pairs = Vec::from_iter(
        pairs.filter(|&(a, b)| a != b && name(a) == name(b)).map(|(a, b)| (a.min(b), a.max(b))),
    );
    pairs.par_sort_unstable();
    pairs.dedup();
    pairs.into_iter().for_each(|(a, _)| unlinked[name(a) as usize] -= 1);

    let mut open = Vec::from_iter(joins.iter().map(|link| name(link.0)));
    open.par_sort_unstable();
    open.dedup();
    let doubt =
        |&name: &u32| (Reverse((unlinked[name as usize], sizes[name as usize])), ids.id(name));
    if top < open.len() {
        open.select_nth_unstable_by_key(top, doubt);
        open.truncate(top);
    }
    open.sort_unstable_by_key(doubt);

    let places: HashMap<u32, usize> = open.iter().copied().zip(0..).collect();
    let new = |&name: &u32| Doubt { name, unlinked: unlinked[name as usize], ..Doubt::default() };
    let (mut doubts, mut trees) =
        (Vec::from_iter(open.iter().map(new)), vec![Vec::new(); open.len()]);
    for (id, &place) in names.iter().zip(0..).filter_map(|(name, id)| Some((id, places.get(name)?)))
    {
        doubts[place].members.push(id);
    }
    for (turn, &link) in found.kept.iter().enumerate().rev() {
        let Some(&place) = places.get(&name(link.0)) else { continue };
        trees[place].push((link.0, link.1));
        match &mut doubts[place] {
            _ if turn < found.sure_count => {}
            doubt if doubt.questions.len() < MOST_QUESTIONS => doubt.questions.push(link),
            doubt => doubt.unasked += 1,
        }
    }
    doubts.iter_mut().zip(trees).for_each(|(doubt, tree)| doubt.shown = in_preorder(doubt, &tree));
    doubts
}

/// In that order no two links of the `tree` cross, and each side of one is a run of rows.
fn in_preorder(doubt: &Doubt, tree: &[(u32, u32)]) -> Vec<u32> {
    let ends = doubt.questions.iter().flat_map(|link| [link.0, link.1]);
    let (mut neighbours, mut roots) = (HashMap::<u32, Vec<u32>>::new(), Vec::new());
    for id in ends.chain(doubt.members.iter().copied()) {
        if neighbours.len() < MOST_SHOWN && neighbours.insert(id, Vec::new()).is_none() {
            roots.push(id);
        }
    }
    for (a, b) in tree.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        if let (true, Some(own)) = (neighbours.contains_key(&b), neighbours.get_mut(&a)) {
            own.push(b);
        }
    }
    let (mut seen, mut order) = (HashSet::new(), Vec::new());
    roots.reverse();
    while let Some(id) = roots.pop() {
        if seen.insert(id) {
            order.push(id);
            roots.extend(&neighbours[&id]);
        }
    }
    order
}
