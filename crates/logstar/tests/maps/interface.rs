//! The corners of std's interface, for each kind of table.

macro_rules! suite {
    ($module:ident, $Map:ident, $Set:ident) => {
        mod $module {
            use std::collections::{BTreeSet, HashSet};
            use std::rc::Rc;

            use logstar::{$Map, $Set};

            #[test]
            fn borrowed_lookups_and_the_usual_traits() {
                let mut map = $Map::from([(String::from("a"), 1)]);
                *map.entry("b".into()).or_insert_with_key(|key| key.len()) += 1;
                assert_eq!((map["b"], map.get_key_value("a")), (2, Some((&"a".into(), &1))));
                assert!(map.get_batch(["b", "c"]).eq([Some(&2), None]));
                assert_eq!(map.remove_entry("a"), Some(("a".into(), 1)));
                assert_eq!(format!("{map:?} {:?}", $Set::from([1])), r#"{"b": 2} {1}"#);
                let mut set = $Set::from([1]);
                assert_eq!(
                    format!("{:?} {:?}", map.keys(), map.clone().iter_mut()),
                    r#"["b"] [("b", 2)]"#
                );
                assert_eq!(format!("{:?} {:?}", set.clone().into_iter(), set.drain()), "[1] [1]");
                assert!(map != $Map::default() && map != $Map::from([("b".into(), 3)]));

                fn shorten<'a>(map: &'a $Map<&'static str, u8>) -> &'a (impl Send + Sync + 'a) {
                    let covariant: &'a $Map<&'a str, u8> = map;
                    covariant
                }
                shorten(&$Map::new());
            }

            #[test]
            fn a_batch_matches_a_loop_on_a_table_too_large_for_a_cache() {
                fn check<S: std::hash::BuildHasher>(mut map: $Map<u64, [u64; 1024], S>) {
                    map.extend((0..1700).map(|key| (3 * key, [key; 1024])));
                    for len in [0, 15, 16, 64, 65, 6000] {
                        let keys = Vec::from_iter(0..len);
                        let expected = keys.iter().map(|key| map.get(key).map(|value| value[0]));
                        assert!(map.get_batch(&keys).map(|value| Some(value?[0])).eq(expected));
                    }
                }
                check($Map::new());
                check($Map::with_hasher(crate::FEW_VALUES));
            }

            #[test]
            fn insert_keeps_the_old_key_and_replace_does_not() {
                let (old, new) = (Rc::new(1), Rc::new(1));
                let mut set = $Set::from([old.clone()]);
                assert!(!set.insert(new.clone()) && Rc::ptr_eq(set.get(&1).unwrap(), &old));
                assert!(Rc::ptr_eq(set.union(&$Set::from([new.clone()])).next().unwrap(), &old));
                assert!(Rc::ptr_eq(&set.replace(new.clone()).unwrap(), &old));
                assert!(Rc::ptr_eq(&set.take(&1).unwrap(), &new) && set.is_empty());
            }

            #[test]
            fn zero_sized_and_overaligned_types() {
                let mut map = $Map::new();
                assert_eq!((map.insert((), ()), map.insert((), ())), (None, Some(())));
                assert_eq!(
                    (map.clone().iter_mut().count(), map.drain().count(), map.len()),
                    (1, 1, 0)
                );

                #[derive(Default)]
                #[repr(align(8192))]
                struct Aligned(u8);
                let mut map: $Map<u32, Aligned> = $Map::new();
                (0..300).for_each(|key| map.entry(key).or_default().0 += 1);
                assert!(map.values().all(|v| v.0 == 1 && std::ptr::from_ref(v).is_aligned()));
            }

            #[test]
            fn an_empty_map_has_no_memory_and_answers_everything() {
                let mut map: $Map<u8, u8> = $Map::new();
                assert!(map.get_batch(&[1]).eq([None]) && map.remove(&1).is_none());
                assert_eq!(map.drain().count() + map.iter_mut().count() + map.capacity(), 0);
                map.extend([(&1, &2)]);
                assert!(map.try_reserve(usize::MAX).is_err() && map[&1] == 2);
                _ = map.extract_if(|_, _| true);
                map.remove(&1);
                map.shrink_to_fit();
                assert_eq!(map.capacity(), 0);
            }

            #[test]
            #[should_panic = "duplicate keys"]
            fn one_value_is_never_lent_twice() {
                let mut map = $Map::from([(1, 1), (2, 2)]);
                assert_eq!(map.get_disjoint_mut([&3, &2, &3]), [None, Some(&mut 2), None]);
                map.get_disjoint_mut([&1, &2, &1]);
            }

            #[test]
            fn set_algebra_matches_std() {
                let ranges = [0..0, 0..5, 0..40, 30..45, 50..52];
                for (a, b) in ranges.iter().flat_map(|a| ranges.iter().map(move |b| (a, b))) {
                    let [x, y] = [a, b].map(|range| range.clone().collect::<$Set<u8>>());
                    let [p, q] = [a, b].map(|range| range.clone().collect::<HashSet<u8>>());
                    assert_eq!(
                        [&x | &y, &x & &y, &x - &y, &x ^ &y].map(BTreeSet::from_iter),
                        [&p | &q, &p & &q, &p - &q, &p ^ &q].map(BTreeSet::from_iter)
                    );
                    assert_eq!(x.union(&y).count(), p.union(&q).count());
                    assert_eq!(
                        [x.is_subset(&y), x.is_superset(&y), x.is_disjoint(&y), x == y],
                        [p.is_subset(&q), p.is_superset(&q), p.is_disjoint(&q), p == q]
                    );
                }
                let mut set: $Set<u8> = (0..9).collect();
                set.retain(|key| key % 2 == 0);
                assert_eq!(set.extract_if(|&key| key > 2).sum::<u8>(), 18);
                assert!(set.get_batch(&[2, 4]).eq([Some(&2), None]) && set.drain().len() == 2);
            }

            #[test]
            #[cfg(feature = "serde")]
            fn serde_forms_are_those_of_std() {
                let text = r#"{"a":[7]}"#;
                let map: $Map<String, $Set<u8>> = serde_json::from_str(text).unwrap();
                assert_eq!(map, $Map::from([("a".into(), $Set::from([7]))]));
                assert_eq!(serde_json::to_string(&map).unwrap(), text);
                assert!(serde_json::from_str::<$Set<u8>>("[1, 300]").is_err());
            }
        }
    };
}

suite!(chained, ChainedMap, ChainedSet);
suite!(cuckoo, CuckooMap, CuckooSet);
