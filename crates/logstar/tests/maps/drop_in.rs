//! Programs that were written for std's maps, with one import changed.

use std::hint::black_box;
use std::marker::PhantomPinned;

use crate::counting::BYTES;

/// Runs a future that never waits, on another thread.
fn elsewhere<T: Send>(future: impl Future<Output = T> + Send) -> T {
    use std::task::{Context, Poll, Waker};
    let run = || match std::pin::pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => panic!("it waited"),
    };
    std::thread::scope(|scope| scope.spawn(run).join().unwrap())
}

/// The bytes of the allocator that `make`'s result holds.
fn held<T>(make: impl FnOnce() -> T) -> usize {
    let before = BYTES.get();
    let made = black_box(make());
    let held = BYTES.get() - before;
    drop(made);
    assert_eq!(BYTES.get(), before);
    held as usize
}

macro_rules! count {
    ($($items:expr),+) => {
        [$({
            let mut count = 0;
            for _item in $items {
                std::future::ready(()).await;
                count += 1;
            }
            count
        }),+]
    };
}

macro_rules! shorten {
    ($i:lifetime, $a:lifetime: $($items:expr => $long:ty, $short:ty;)+) => {$({
        fn shorten<$i, $a>(items: $long, _: &$i &$a str) -> $short {
            items
        }
        assert_eq!(shorten($items, &&*String::new()).count(), 1);
    })+};
}

macro_rules! suite {
    ($module:ident, $maps:path, $Map:ident, $sets:path, $Set:ident) => {
        mod $module {
            use std::panic::{UnwindSafe, catch_unwind};

            use {$maps as hash_map, $sets as hash_set};

            use self::hash_map::{$Map as HashMap, Entry, OccupiedEntry, VacantEntry};
            use self::hash_set::$Set as HashSet;
            use super::*;

            #[test]
            fn keys_with_lifetimes_are_iterated_across_an_await() {
                async fn count_all(word: &str) -> ([u8; 10], [u8; 7]) {
                    let mut map: HashMap<&'static str, &str> = HashMap::from([("a", word)]);
                    let (mut set, none) = (HashSet::from([word]), HashSet::new());
                    let of_map = count!(
                        &map, &mut map, map.keys(), map.values(), map.values_mut(), map.clone(),
                        map.clone().into_keys(), map.clone().into_values(), map.clone().drain(),
                        map.extract_if(|_, _| true)
                    );
                    let entry = map.entry("b");
                    std::future::ready(()).await;
                    entry.or_insert(word);
                    let of_set = count!(
                        &set, set.clone(), set.union(&none), set.difference(&none),
                        set.intersection(&set), set.symmetric_difference(&none), set.drain()
                    );
                    (of_map, of_set)
                }
                assert_eq!(elsewhere(count_all(&String::from("b"))), ([1; 10], [1; 7]));
            }

            #[test]
            fn adapters_and_generic_code_hold_iterators_across_an_await() {
                async fn each(items: impl IntoIterator) -> u8 {
                    count!(items.into_iter().peekable())[0]
                }
                let counts = elsewhere(async {
                    let (mut map, mut set) = (HashMap::from([("a", vec!["b"])]), HashSet::from(["a"]));
                    [
                        count!(map.values().flatten())[0],
                        count!(map.clone().into_values().flatten())[0],
                        each(&map).await,
                        each(&mut map).await,
                        each(map.keys()).await,
                        each(map.clone()).await,
                        each(map.drain()).await,
                        each(&set).await,
                        each(set.clone()).await,
                        each(set.drain()).await,
                    ]
                });
                assert_eq!(counts, [1; 10]);
            }

            #[test]
            fn an_iterator_implies_that_its_entries_outlive_it() {
                fn erase<'a, K, V>(items: hash_map::Drain<'a, K, V>) -> Box<dyn Iterator<Item = (K, V)> + 'a> {
                    Box::new(items)
                }
                let mut map: HashMap<u8, u8, hash_map::RandomState> = HashMap::from([(1, 2)]);
                assert!(erase(map.drain()).eq([(1, 2)]));
            }

            #[test]
            fn entries_and_iterators_are_named_with_the_parameters_of_std() {
                fn fill(entry: VacantEntry<'_, u8, u8>) -> u8 {
                    *entry.insert(7)
                }
                fn empty(entry: OccupiedEntry<'_, u8, u8>) -> u8 {
                    entry.remove() + 1
                }
                fn toggle(entry: Entry<'_, u8, u8>) -> u8 {
                    match entry {
                        Entry::Occupied(entry) => empty(entry),
                        Entry::Vacant(entry) => fill(entry),
                    }
                }
                struct Wrapper<'a, K, V>(hash_map::Iter<'a, K, V>, hash_set::Iter<'a, K>);

                let mut map = HashMap::new();
                assert_eq!([(); 3].map(|()| toggle(map.entry(1))), [7, 8, 7]);
                let set = HashSet::from([1, 2]);
                let wrapper = Wrapper(map.iter(), set.iter());
                assert_eq!((wrapper.0.len(), wrapper.1.len()), (1, 2));
            }

            #[test]
            fn iterators_are_covariant() {
                type Long = &'static str;
                let (mut map, mut set) = (HashMap::from([("a", "b")]), HashSet::from(["a"]));
                shorten! {
                    'i, 'a:
                    map.iter() => hash_map::Iter<'i, Long, Long>, hash_map::Iter<'i, &'a str, &'a str>;
                    map.keys() => hash_map::Keys<'i, Long, Long>, hash_map::Keys<'i, &'a str, &'a str>;
                    map.values() => hash_map::Values<'i, Long, Long>, hash_map::Values<'i, &'a str, &'a str>;
                    map.clone().into_iter() => hash_map::IntoIter<Long, Long>, hash_map::IntoIter<&'a str, &'a str>;
                    map.drain() => hash_map::Drain<'i, Long, Long>, hash_map::Drain<'i, &'a str, &'a str>;
                    set.iter() => hash_set::Iter<'i, Long>, hash_set::Iter<'i, &'a str>;
                    set.drain() => hash_set::Drain<'i, Long>, hash_set::Drain<'i, &'a str>;
                }
                assert!(map.is_empty() && set.is_empty());
            }

            #[test]
            fn a_drain_may_unwind() {
                fn abandon(mut items: impl Iterator + UnwindSafe) -> bool {
                    catch_unwind(move || items.next().map(|_| panic!("abandoned"))).is_err()
                }
                let (mut map, mut set) = (HashMap::from([(1, 1), (2, 2)]), HashSet::from([1, 2]));
                assert!(abandon(map.drain()) && abandon(set.drain()));
                assert!(map.is_empty() && set.is_empty());
            }

            #[test]
            #[allow(unsafe_code)]
            fn disjoint_values_without_the_check() {
                let mut map = HashMap::from([(1, 10), (2, 20)]);
                // SAFETY: the keys differ.
                let [a, none, b] = unsafe { map.get_disjoint_unchecked_mut([&1, &3, &2]) };
                std::mem::swap(a.unwrap(), b.unwrap());
                assert!(none.is_none() && map == HashMap::from([(1, 20), (2, 10)]));
            }

            #[test]
            fn a_large_table_comes_from_the_allocator() {
                let bytes = held(|| HashMap::<u64, u64>::from_iter((0..300_000).map(|key| (key, key))));
                assert!((300_000 * 16..300_000 * 64).contains(&bytes), "{bytes}");
            }
        }
    };
}

suite!(control, std::collections::hash_map, HashMap, std::collections::hash_set, HashSet);
suite!(chained, logstar::chained_map, ChainedMap, logstar::chained_set, ChainedSet);
suite!(cuckoo, logstar::cuckoo_map, CuckooMap, logstar::cuckoo_set, CuckooSet);

#[test]
fn a_batch_is_iterated_across_an_await() {
    let found = elsewhere(async {
        let (map, mut found) = (logstar::CuckooMap::from([("a", 1)]), Vec::new());
        for value in map.get_batch(&["b", "a"]) {
            found.push(std::future::ready(value.copied()).await);
        }
        found
    });
    assert_eq!(found, [None, Some(1)]);
}

#[test]
fn code_for_either_table_names_iterators_and_imports_variants() {
    use logstar::cuckoo_map::Entry::{Occupied, Vacant};
    use logstar::map::{Keys, Map, Table};

    fn erase<'a, K, V>(keys: Keys<'a, K, V>) -> impl Iterator<Item = &'a K> + 'a {
        keys
    }
    fn pairs<K: Copy, V: Copy, S, T: Table<(K, V)>>(map: Map<K, V, S, T>) -> [Vec<(K, V)>; 2] {
        let borrowed: logstar::map::Iter<'_, K, V> = (&map).into_iter();
        [borrowed.map(|(&key, &value)| (key, value)).collect(), map.into_iter().collect()]
    }
    let mut map = logstar::CuckooMap::from([(1, 2)]);
    assert!(matches!(map.entry(1), Occupied(_)) && matches!(map.entry(2), Vacant(_)));
    assert!(erase(map.keys()).eq(&[1]));
    assert_eq!(pairs(map), [[(1, 2)]; 2]);
}

#[test]
fn an_empty_cuckoo_map_is_small() {
    assert!(size_of::<logstar::CuckooMap<String, String>>() <= 96);
    logstar::CuckooMap::<u8, u8>::new();
    assert_eq!(held(logstar::CuckooMap::<String, String>::new), 0);
}

#[test]
fn a_skip_map_is_unpin_whatever_it_holds() {
    let mut map = logstar::SkipMap::new();
    std::pin::Pin::new(&mut map).insert(PhantomPinned, PhantomPinned);
    assert_eq!(std::pin::Pin::new(&mut map.into_iter()).len(), 1);
    assert!(std::pin::Pin::new(&logstar::SkipSet::<PhantomPinned>::new()).is_empty());
}

#[test]
fn other_large_containers_come_from_the_allocator() {
    assert!(held(|| logstar::UnionFind::new(1 << 20)) >= 4 << 20);
}
