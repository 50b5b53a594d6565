//! T12 for the tuned forms of union-find: how long a path gets, and what a find leaves of it.

use super::Row;
use super::forests::{Unions, hostile};
use super::trials::{lg, most, new_seed};
use crate::UnionFind;
use crate::hash::family::Coins;
use crate::union_find::{ConcurrentUnionFind, ParallelUnionFind};

const N: usize = 1 << 16;

/// A form, and each of its calls that finds the root of an element.
struct Form<'a, S> {
    name: &'a str,
    new: &'a dyn Fn() -> S,
    union: fn(&mut S, u32, u32),
    depth: fn(&S, usize) -> usize,
    finds: &'a [fn(&mut S, u32)],
}

impl<S> Form<'_, S> {
    fn after(&self, unions: &Unions) -> (S, usize) {
        let mut sets = (self.new)();
        unions.iter().for_each(|&(x, y)| (self.union)(&mut sets, x as u32, y as u32));
        let deepest = (0..N).max_by_key(|&x| (self.depth)(&sets, x)).expect("some elements");
        (sets, deepest)
    }

    fn rows(&self, longest: f64) -> [Row; 2] {
        let (mut depths, mut shares) = (Vec::new(), Vec::new());
        for unions in hostile(N) {
            for find in self.finds {
                let (mut sets, deepest) = self.after(&unions);
                let before = (self.depth)(&sets, deepest);
                find(&mut sets, deepest as u32);
                depths.push(before as f64);
                shares.push((self.depth)(&sets, deepest) as f64 / before.div_ceil(2) as f64);
            }
        }
        let claim = |what| format!("{}, n = {N}: {what}", self.name);
        [
            Row::at_most(12, claim("longest path of a find"), longest, most(depths)),
            Row::at_most(12, claim("what a find leaves of it, over half"), 1.0, most(shares)),
        ]
    }
}

pub(super) fn rows(coins: &mut Coins) -> Vec<Row> {
    let plain = Form {
        name: "UnionFind",
        new: &|| UnionFind::new(N),
        union: |sets, x, y| _ = sets.union(x, y),
        depth: UnionFind::depth,
        finds: &[
            |sets, x| _ = sets.find(x),
            |sets, x| _ = sets.set_size(x),
            |sets, x| _ = sets.union(x, sets.root(x)),
            |sets, x| sets.union_all(&[(sets.root(x), x)]),
        ],
    };
    let parallel = Form {
        name: "ParallelUnionFind",
        new: &|| {
            let mut sets = ParallelUnionFind::default();
            sets.try_grow(N).expect("a little memory");
            sets
        },
        union: |sets, x, y| sets.union_all(&[(x, y)]),
        depth: ParallelUnionFind::depth,
        finds: &[|sets, x| {
            let root = (0..N).find(|&x| sets.depth(x) == 0).expect("a root");
            sets.union_all(&[(x, root as u32)]);
        }],
    };
    let seed = new_seed(coins);
    let concurrent = Form {
        name: "ConcurrentUnionFind",
        new: &|| ConcurrentUnionFind::with_seed(N, seed),
        union: |sets, x, y| _ = sets.union(x, y),
        depth: ConcurrentUnionFind::depth,
        finds: &[|sets, x| _ = sets.find(x)],
    };
    let [longest, left] = concurrent.rows(3.0 * lg(N));
    [plain.rows(lg(N)), parallel.rows(lg(N)), [longest.unproved(), left]].concat()
}
