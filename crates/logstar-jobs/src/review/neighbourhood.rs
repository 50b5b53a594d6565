//! [`Neighbourhood`]: all that decides what verdicts will do to a cluster.
//!
//! No rule or linkage reaches across the components of the links. So where a cluster's component fits
//! in the page, the page gets the very clusters that `resolve` will.

use std::collections::HashMap;

use logstar::UnionFind;
use logstar::graph::{Ids, Order};
use logstar_read::options::Linkage;
use serde::Serialize;

use super::job::Review;
use crate::resolve::{Grounds, Link, Rule};

/// The most links of one, where the page merges by a plain loop or else by a fast one, and of all.
const MOST_TO_MERGE: usize = 2_000;
const MOST_TO_JOIN: usize = 400_000;
const MOST_IN_ALL: usize = 1_000_000;

/// What a cluster's neighbourhood has.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Scope {
    Component,
    Cluster,
    /// Only its shown records, so nothing can be worked out.
    Shown,
}

/// Its vertices are in the order of their IDs. `page/types.d.ts` describes each field.
#[derive(Default, Serialize)]
pub(super) struct Neighbourhood {
    size: usize,
    links: Vec<Link>,
    same: Vec<(u32, u32)>,
    apart: Vec<(u32, u32)>,
    distinct: Vec<Vec<Option<u32>>>,
    agree: Vec<Vec<Option<u32>>>,
    priorities: Vec<u32>,
    #[serde(skip)]
    pub(super) vertices: HashMap<u32, u32>,
}

/// The neighbourhoods, and for each doubtful cluster the place and the scope of its own.
pub(super) fn all(review: &Review) -> (Vec<Neighbourhood>, Vec<(usize, Scope)>) {
    let (grounds, ids, names) =
        (&review.grounds, review.clustering.ids(), review.clustering.representatives());
    let pairs = || grounds.links.iter().map(|link| (link.0, link.1)).chain(grounds.sure_pairs());
    let mut sets = UnionFind::new(names.len());
    pairs().for_each(|(a, b)| _ = sets.union(a, b));
    let components = sets.labels();
    let (mut in_component, mut in_cluster) = (vec![0; names.len()], vec![0; names.len()]);
    for (a, b) in pairs() {
        in_component[components[a as usize] as usize] += 1;
        in_cluster[names[a as usize] as usize] +=
            usize::from(names[a as usize] == names[b as usize]);
    }

    let merges = matches!(review.options.linkage, Some(Linkage::Average | Linkage::Complete));
    let (mut left, most) = (MOST_IN_ALL, if merges { MOST_TO_MERGE } else { MOST_TO_JOIN });
    let mut fits = |links: usize| {
        left.checked_sub(links).filter(|_| links <= most).map(|rest| left = rest).is_some()
    };
    let (mut members, mut of_components, mut chosen) = (Vec::new(), HashMap::new(), Vec::new());
    for doubt in &review.doubts {
        let component = components[doubt.name as usize];
        let (own, scope) = match of_components.get(&component) {
            Some(&place) => {
                chosen.push((place, Scope::Component));
                continue;
            }
            None if fits(in_component[component as usize]) => {
                of_components.insert(component, members.len());
                (Vec::new(), Scope::Component)
            }
            None if fits(in_cluster[doubt.name as usize]) => {
                (doubt.members.clone(), Scope::Cluster)
            }
            None => (doubt.shown.clone(), Scope::Shown),
        };
        chosen.push((members.len(), scope));
        members.push(own);
    }
    for (id, &place) in
        components.iter().zip(0..).filter_map(|(it, id)| Some((id, of_components.get(it)?)))
    {
        members[place].push(id);
    }
    (fill(members, grounds, ids), chosen)
}

/// No ID is a member of two.
fn fill(members: Vec<Vec<u32>>, grounds: &Grounds, ids: &Ids) -> Vec<Neighbourhood> {
    let mut homes = vec![None; ids.len()];
    let new = |(mut members, place): (Vec<u32>, u32)| {
        members.sort_unstable_by_key(|&id| ids.id(id));
        members
            .iter()
            .zip(0u32..)
            .for_each(|(&id, vertex)| homes[id as usize] = Some((place, vertex)));
        let values = |is_agree: bool| {
            let columns = grounds.values.iter().filter(|it| (it.0 == Rule::Agree) == is_agree);
            columns.map(|it| members.iter().map(|&id| it.1.get(id)).collect()).collect()
        };
        Neighbourhood {
            size: members.len(),
            distinct: values(false),
            agree: values(true),
            priorities: members
                .iter()
                .filter_map(|&id| grounds.priorities.get(id as usize).copied())
                .collect(),
            vertices: members.iter().copied().zip(0..).collect(),
            ..Neighbourhood::default()
        }
    };
    let mut all = Vec::from_iter(members.into_iter().zip(0..).map(new));
    let inside = |(a, b): (u32, u32)| {
        let ((place, a), (other, b)) = homes[a as usize].zip(homes[b as usize])?;
        (place == other && a != b).then_some((place as usize, (a.min(b), a.max(b))))
    };
    for (place, (a, b), weight) in grounds
        .links
        .iter()
        .filter_map(|it| inside((it.0, it.1)).map(|(place, ends)| (place, ends, it.2)))
    {
        all[place].links.push((a, b, finite(weight)));
    }
    grounds.sure_pairs().filter_map(inside).for_each(|(place, pair)| all[place].same.push(pair));
    grounds
        .verdicts
        .different
        .iter()
        .filter_map(|&pair| inside(pair))
        .for_each(|(place, pair)| all[place].apart.push(pair));
    let stronger = |a: &Link, b: &Link| {
        if grounds.order == Order::Heaviest { b.2.total_cmp(&a.2) } else { a.2.total_cmp(&b.2) }
    };
    for Neighbourhood { links, .. } in &mut all {
        links.sort_unstable_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then(stronger(a, b)));
        links.dedup_by_key(|link| (link.0, link.1));
        links.sort_by(stronger);
    }
    all
}

/// JSON has no infinity, and to a linkage -0 is 0.
pub(super) fn finite(weight: f64) -> f64 {
    weight.clamp(f64::MIN, f64::MAX) + 0.0
}
