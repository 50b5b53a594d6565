//! Minimal perfect hash functions, built on all cores.

use std::hash::Hash;
use std::hint::black_box;

use dsi_progress_logger::no_logs;
use logstar::perfect::{Key, Mphf};
use mem_dbg::{MemSize, SizeFlags};
use ph::GetSize;
use ptr_hash::hash::{KeyHasher, StrongerIntHash, Xxh3};
use ptr_hash::{CompactPtrHash, DefaultPtrHash, PtrHashParams};
use rand::prelude::*;
use sux::func::PHastR;
use sux::utils::ToSig;

use crate::table::Table;

fn sum<K>(keys: &[K], index: impl Fn(&K) -> usize) -> u64 {
    keys.iter().map(|key| index(key) as u64).sum()
}

fn compare<K, H>(title: &str, keys: &[K])
where
    K: Key + Hash + Clone + Send + std::fmt::Debug + ToSig<[u64; 1]>,
    H: KeyHasher<K>,
{
    let columns = [
        title,
        "`build`",
        "`build_compact`",
        "ptr_hash compact",
        "ptr_hash default",
        "PHast",
        "PHastR",
        "boomphf",
    ];
    let table = Table::new("Perfect hashing, ns a key", &columns, 3);
    let (mut ours, mut small, mut compact, mut default) = (None, None, None, None);
    let (mut phast, mut sux, mut boom) = (None, None, None);
    let built = |_: &dyn Sync| 0;
    table.row(
        "build",
        keys.len(),
        &mut [
            &mut || built(ours.insert(Mphf::build(keys).unwrap())),
            &mut || built(small.insert(Mphf::build_compact(keys).unwrap())),
            &mut || {
                built(
                    compact.insert(CompactPtrHash::<H, K>::new(
                        keys,
                        PtrHashParams::default_compact(),
                    )),
                )
            },
            &mut || {
                built(default.insert(DefaultPtrHash::<H, K>::new(keys, PtrHashParams::default())))
            },
            &mut || built(phast.insert(ph::phast::Function::from_slice_mt(keys))),
            &mut || built(sux.insert(PHastR::<K>::try_par_new(keys, no_logs![]).unwrap())),
            &mut || built(boom.insert(boomphf::Mphf::new_parallel(1.7, keys, None))),
        ],
    );
    let (ours, small, compact, default) =
        (ours.unwrap(), small.unwrap(), compact.unwrap(), default.unwrap());
    let (phast, sux, boom) = (phast.unwrap(), sux.unwrap(), boom.unwrap());

    let table = table.with_rounds(9);
    let mut phast_loop = || sum(keys, |key| phast.get(black_box(key)));
    let mut boom_loop = || sum(keys, |key| boom.hash(black_box(key)) as usize);
    table.row(
        "query",
        keys.len(),
        &mut [
            &mut || sum(keys, |key| ours.index(black_box(key))),
            &mut || sum(keys, |key| small.index(black_box(key))),
            &mut || sum(keys, |key| compact.index(black_box(key))),
            &mut || sum(keys, |key| default.index(black_box(key))),
            &mut phast_loop,
            &mut || sum(keys, |key| sux.get(black_box(key))),
            &mut boom_loop,
        ],
    );
    table.with_rounds(5).row(
        "query, in a batch where there is one",
        keys.len(),
        &mut [
            &mut || ours.index_batch(keys).sum::<usize>() as u64,
            &mut || small.index_batch(keys).sum::<usize>() as u64,
            &mut || compact.index_stream::<32, _>(keys).sum::<usize>() as u64,
            &mut || default.index_stream::<32, _>(keys).sum::<usize>() as u64,
            &mut phast_loop,
            &mut || {
                let (batches, rest) = keys.as_chunks::<32>();
                sum(batches, |batch| sux.get_batch(batch.each_ref()).iter().sum())
                    + sum(rest, |key| sux.get(key))
            },
            &mut boom_loop,
        ],
    );
    let of_bytes = |bytes: usize| bytes as f64 * 8.0 / keys.len() as f64;
    let [compact, default] =
        [compact.bits_per_element(), default.bits_per_element()].map(|(a, b)| a + b);
    let [ours, small, phast, sux] = [
        ours.size_in_bytes(),
        small.size_in_bytes(),
        phast.size_bytes(),
        sux.mem_size(SizeFlags::default()),
    ]
    .map(of_bytes);
    let bits = [ours, small, compact, default, phast, sux].map(|bits| format!("{bits:.2}"));
    println!("| bits a key | {} | not reported |", bits.join(" | "));
}

pub(crate) fn run() {
    let mut rng = StdRng::seed_from_u64(1);
    let numbers: Vec<u64> = (0..10_000_000).map(|_| rng.random()).collect();
    compare::<_, StrongerIntHash>("10M `u64`", &numbers);
    let strings: Vec<_> = numbers.iter().map(|number| format!("doc-{number}")).collect();
    compare::<_, Xxh3>("10M strings", &strings);
}
