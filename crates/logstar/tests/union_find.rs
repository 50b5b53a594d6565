//! `UnionFind` against a model that relabels every element on each union.

use std::panic::{AssertUnwindSafe, catch_unwind};

use logstar::{CapacityError, UnionFind};
use rand::prelude::*;

struct Model(Vec<u32>);

impl Model {
    fn union(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.0[a as usize], self.0[b as usize]);
        self.0.iter_mut().filter(|label| **label == a.max(b)).for_each(|label| *label = a.min(b));
        a != b
    }

    fn members(&self, element: u32) -> Vec<u32> {
        let label = self.0[element as usize];
        (0..self.0.len() as u32).filter(|&x| self.0[x as usize] == label).collect()
    }

    fn sets(&self) -> Vec<Vec<u32>> {
        let firsts = (0..self.0.len() as u32).filter(|&x| self.0[x as usize] == x);
        firsts.map(|first| self.members(first)).collect()
    }
}

#[test]
fn random_operations_match_the_model() {
    for seed in 0..60 {
        let mut rng = StdRng::seed_from_u64(seed);
        let len = rng.random_range(1..900);
        let (mut sets, mut model) = (UnionFind::new(len), Model((0..len as u32).collect()));
        for _ in 0..80 {
            let len = sets.len() as u32;
            let (a, b) = (rng.random_range(0..len), rng.random_range(0..len));
            match rng.random_range(0..20) {
                0 => {
                    let pairs: Vec<_> = (0..rng.random_range(0..150))
                        .map(|_| (rng.random_range(0..len), rng.random_range(0..len)))
                        .collect();
                    sets.union_all(&pairs);
                    pairs.iter().for_each(|&(a, b)| _ = model.union(a, b));
                }
                1 => model.0.push(sets.push()),
                2 => {
                    sets.grow(a as usize * 5 / 4);
                    model.0.extend(len..a * 5 / 4);
                }
                _ => assert_eq!(sets.union(a, b), model.union(a, b)),
            }
            let members = model.members(a);
            assert!(members.contains(&sets.root(a)));
            assert_eq!(sets.root(a), sets.find(members[0]));
            assert_eq!(sets.set_size(a), members.len());
            assert_eq!(sets.same_set(a, b), members.contains(&b));
        }
        let (expected, labels) = (model.sets(), sets.labels());
        assert!(sets.sets().iter().eq(expected.iter().map(Vec::as_slice)));
        assert_eq!(sets.set_count(), expected.len());
        assert_eq!(Some(sets.largest_set_size()), expected.iter().map(Vec::len).max());
        for (label, members) in expected.iter().enumerate() {
            assert!(members.iter().all(|&x| labels[x as usize] as usize == label));
        }
    }
}

#[test]
fn no_elements() {
    let mut sets = UnionFind::default();
    sets.union_all(&[]);
    assert!(sets.is_empty() && sets.sets().is_empty() && sets.labels().is_empty());
    assert_eq!((sets.set_count(), sets.largest_set_size(), sets.sets().get(0)), (0, 0, None));
}

#[test]
fn an_element_out_of_range_panics_and_changes_nothing() {
    let mut sets = UnionFind::new(3);
    assert!(catch_unwind(AssertUnwindSafe(|| sets.union(0, 3))).is_err());
    assert!(catch_unwind(AssertUnwindSafe(|| sets.union_all(&[(0, 1), (1, 3)]))).is_err());
    assert_eq!((sets.set_count(), sets.labels()), (3, vec![0, 1, 2]));
}

#[test]
fn too_many_elements_are_refused() {
    let mut sets = UnionFind::new(3);
    assert!(matches!(sets.try_grow(UnionFind::MAX_LEN + 1), Err(CapacityError::TooMany { .. })));
    assert_eq!(sets.len(), 3);
}

/// The text is format 1, which must load for good.
#[test]
#[cfg(feature = "serde")]
fn sets_are_stored_by_their_labels() {
    let load = |text| serde_json::from_str::<UnionFind>(text).map_err(|error| error.to_string());
    let mut sets = load("[1,[0,1,0,2,1]]").unwrap();
    assert!(sets.same_set(1, 4) && sets.set_count() == 3 && sets.union(4, 3));
    assert_eq!(serde_json::to_string(&sets).unwrap(), "[1,[0,1,0,1,1]]");
    assert!(
        load("[1,[0,2]]").unwrap_err().contains("damaged")
            && load("[2,[]]").unwrap_err().contains("format 2")
    );
}
