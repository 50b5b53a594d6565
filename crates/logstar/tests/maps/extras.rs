//! What hashbrown has beyond std.

use logstar::Equivalent;

use crate::counting::ALLOCATIONS;

#[derive(Hash)]
struct Name<'a>(&'a str, u8);

impl Equivalent<(String, u8)> for Name<'_> {
    fn equivalent(&self, (text, number): &(String, u8)) -> bool {
        self.0 == text && self.1 == *number
    }
}

macro_rules! suite {
    ($module:ident, $Map:ident, $Set:ident) => {
        mod $module {
            use logstar::$module::EntryRef;
            use logstar::{$Map, $Set};

            use super::*;

            #[test]
            fn an_equivalent_key_finds_changes_and_removes() {
                let (key, other) = (Name("a", 1), Name("a", 2));
                let mut map = $Map::from([((String::from("a"), 1), 5)]);
                let mut set: $Set<_> = map.keys().cloned().collect();
                *map.get_mut_equivalent(&key).unwrap() += 1;
                assert_eq!([&key, &other].map(|key| map.get_equivalent(key)), [Some(&6), None]);
                assert!(map.contains_key_equivalent(&key) && !set.contains_equivalent(&other));
                assert_eq!(set.get_equivalent(&key), map.keys().next());
                assert!(map.remove_equivalent(&key) == Some(6) && set.remove_equivalent(&key));
                assert!(map.is_empty() && set.is_empty());
            }

            #[test]
            fn entry_ref_allocates_only_for_a_new_key() {
                let mut counts: $Map<String, u32> = $Map::with_capacity(4);
                let allocations = ["to", "be", "to", "to"].map(|word| {
                    ALLOCATIONS.set(0);
                    *counts.entry_ref(word).or_insert(0) += 1;
                    ALLOCATIONS.get()
                });
                assert_eq!((allocations, counts["to"], counts["be"]), ([1, 1, 0, 0], 3, 1));
                assert!(matches!(counts.entry_ref("or"), EntryRef::Vacant(it) if it.key() == "or"));
                assert_eq!(counts.len(), 2);
            }

            #[test]
            fn assignment_operators_match_the_plain_ones() {
                let sets = [0..0, 0..5, 0..400, 3..45, 500..502].map($Set::<u32>::from_iter);
                for (a, b) in sets.iter().flat_map(|a| sets.iter().map(move |b| (a, b))) {
                    let mut changed = [a; 4].map($Set::clone);
                    changed[0] |= b;
                    changed[1] &= b;
                    changed[2] -= b;
                    changed[3] ^= b;
                    assert_eq!(changed, [a | b, a & b, a - b, a ^ b]);
                }
            }

            #[test]
            #[cfg(feature = "rayon")]
            fn parallel_iterators_meet_each_entry_once() {
                use rayon::prelude::*;

                for len in [0, 1, 14, 16, 5000u64] {
                    let mut map: $Map<u64, u64> = (0..len).into_par_iter().map(|x| (x, x)).collect();
                    map.par_iter_mut().for_each(|(key, value)| *value += key);
                    map.par_values_mut().for_each(|value| *value += 1);
                    assert!(map.len() as u64 == len && map.iter().all(|(k, &v)| v == 2 * k + 1));
                    assert!(map.par_iter().collect::<Vec<_>>().into_iter().eq(&map));
                    assert_eq!(map.par_values().sum::<u64>(), len * len);

                    let mut set: $Set<u64> = map.par_keys().copied().collect();
                    set.par_extend(0..2 * len);
                    assert_eq!(set.par_iter().count() as u64, 2 * len);
                    assert_eq!(set.into_par_iter().max(), (0..2 * len).last());
                    assert_eq!(map.par_drain().count() as u64, len);
                    assert!(map.is_empty());
                }
                // The last value of a key stays, as in a sequential `collect`.
                let last: $Map<u32, u32> = (0..9000).into_par_iter().map(|x| (x % 2, x)).collect();
                assert_eq!(last, $Map::from([(0, 8998), (1, 8999)]));

                let mut crowded = $Map::with_hasher(crate::FEW_VALUES);
                crowded.extend((0..400u64).map(|key| (key, 0)));
                crowded.par_values_mut().for_each(|value| *value += 1);
                assert!(crowded.values().eq(&[1; 400]));
                assert!(crowded.par_keys().collect::<Vec<_>>().into_iter().eq(crowded.keys()));
            }
        }
    };
}

suite!(chained_map, ChainedMap, ChainedSet);
suite!(cuckoo_map, CuckooMap, CuckooSet);
