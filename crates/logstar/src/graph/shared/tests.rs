//! Under test the log is small, so that its repeats are often taken out.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use super::*;
use crate::UnionFind;

type Pairs = [(Vec<u8>, u32)];

fn batch(pairs: &Pairs) -> impl Iterator<Item = (&[u8], u32)> + Clone + Send {
    pairs.iter().map(|(value, record)| (&value[..], *record))
}

#[test]
fn links_and_counts_are_those_of_a_plain_model_however_the_pairs_come() {
    let generator = &mut random::seeded(1);
    let mut below = |bound: usize| random::below(generator, bound as u64) as usize;
    for round in 0..300 {
        let (records, limit) =
            (1 + below(60), [None, Some(0), Some(1), Some(3), Some(9)][round % 5]);
        let kinds = 1 + below(200);
        let value = |kind: usize| vec![kind as u8; [kind % 9, 250 + kind % 9][kind % 20 / 19]];
        let pairs = (0..below(900)).map(|_| (value(below(kinds)), below(records) as u32));
        let pairs = Vec::from_iter(pairs);

        let (mut values, links) = (SharedValues::with_seed(round as u64), Mutex::new(Vec::new()));
        let link = |found: &[(u32, u32)]| links.lock().unwrap().extend_from_slice(found);
        values = limit.into_iter().fold(values, SharedValues::max_shared);
        for pairs in pairs.chunks(1 + round % 70) {
            values.add(pairs.chunks(30).map(batch), link).unwrap();
        }
        let few = values.clone().finish(3, |_| {}).unwrap();
        let all = values.finish(usize::MAX, link).unwrap();

        let mut turns = BTreeMap::<_, Vec<_>>::new();
        pairs.iter().for_each(|(value, record)| turns.entry(value).or_default().push(*record));
        let [mut found, mut expected] = [(); 2].map(|()| UnionFind::new(records));
        let (mut counts, mut link_count) = (Vec::new(), 0);
        for (value, mut turns) in turns {
            turns.dedup();
            let holders = BTreeSet::from_iter(&turns).len();
            let count =
                if limit.is_some_and(|most| holders <= most) { holders } else { turns.len() };
            counts.extend((count > 1).then(|| (value.clone(), count)));
            if limit.is_none_or(|most| holders <= most) {
                turns.iter().for_each(|&record| _ = expected.union(turns[0], record));
                link_count += count - 1;
            }
        }
        counts.sort_by_key(|&(_, count)| Reverse(count));
        let links = links.into_inner().unwrap();
        found.union_all(&links);
        assert_eq!((found.labels(), links.len()), (expected.labels(), link_count));
        assert_eq!((&all, &few[..]), (&counts, &counts[..counts.len().min(3)]));
    }
}

#[test]
fn memory_follows_the_distinct_values() {
    for limit in [None, Some(4)] {
        let mut values =
            limit.into_iter().fold(SharedValues::with_seed(1), SharedValues::max_shared);
        for round in 0..500u32 {
            let pairs = Vec::from_iter((0..200u32).map(|i| (i.to_le_bytes().to_vec(), round)));
            values.add([batch(&pairs)], |_| {}).unwrap();
            assert!(values.log.size() < 8 * 200 * 41, "{}", values.log.size());
        }
    }
}

#[test]
#[should_panic = "before the values"]
fn a_late_limit_is_refused() {
    let mut values = SharedValues::new();
    values.add([batch(&[(vec![1], 1)])], |_| {}).unwrap();
    _ = values.max_shared(2);
}
