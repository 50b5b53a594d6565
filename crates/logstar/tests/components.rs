//! The interner against std's map, and clusterings against breadth-first search.

use std::collections::{HashMap, VecDeque};

use logstar::graph::{Components, Id, Interner, Pending, compare_ids};
use rand::prelude::*;

/// Distinct IDs of every kind that is stored or ordered in its own way.
fn name(vertex: usize) -> Vec<u8> {
    let n = vertex / 9;
    match vertex % 9 {
        0 => format!("{n}").into(),
        1 => format!("0{n}").into(),
        2 if n.is_multiple_of(2) => format!("-{}", n + 1).into(),
        2 => format!("{}", i128::from(i64::MIN) - 50 + n as i128).into(),
        3 => format!("{}", (1u64 << 32) - 50 + n as u64).into(),
        4 => format!("{}", (1u64 << 63) - 50 + n as u64).into(),
        5 => format!("https://example.org/a/long/common/prefix/{n}").into(),
        6 => format!("{}{n}", "x".repeat(250 + n % 9)).into(),
        7 => [&b"\xff"[..], &n.to_le_bytes()].concat(),
        _ if n < 40 => vec![0; n],
        _ => format!("doc-{n}").into(),
    }
}

#[test]
fn numbers_match_a_map_one_at_a_time_and_in_batches() {
    let mut rng = StdRng::seed_from_u64(1);
    let (mut interner, mut model) = (Interner::with_seed(1), HashMap::new());
    for round in 0..80 {
        let len = [0, 1, 63, 64, 65, 4096, 9000][round % 7];
        let ids: Vec<_> = (0..len).map(|_| name(rng.random_range(0..100_000))).collect();
        assert!(ids.iter().all(|id| interner.get(id) == model.get(id).copied()));

        let mut numbers = Vec::new();
        match round % 2 {
            0 => numbers.extend(ids.iter().map(|id| interner.intern(id).unwrap())),
            _ => interner.intern_all(&ids, &mut numbers).unwrap(),
        }
        assert!(interner.ids().gather(&numbers).eq(ids.iter().map(Vec::as_slice)));
        for (id, number) in ids.into_iter().zip(numbers) {
            let next = model.len() as u32;
            assert_eq!(number, *model.entry(id).or_insert(next));
        }
    }
    assert_eq!(interner.len(), model.len());
    assert_eq!(interner.ids().get(model.len() as u32), None);
}

/// On this many threads, or on one in a build without them.
fn on_threads(threads: usize, work: impl FnOnce() + Send) {
    #[cfg(feature = "rayon")]
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work);
    #[cfg(not(feature = "rayon"))]
    (threads, work).1();
}

#[test]
fn pending_ids_get_the_numbers_that_one_thread_gives() {
    let mut rng = StdRng::seed_from_u64(2);
    let (mut interner, mut model) = (Interner::with_seed(1), HashMap::new());
    for round in 0..40 {
        // Small integers first, so that the cells have to widen.
        let step = if round < 3 { 9 } else { 1 };
        let ids: Vec<_> = (0..[20_000, 300][round % 5 / 4])
            .map(|_| name(step * rng.random_range(0..4000 * (round + 1))))
            .collect();
        let mut pendings = vec![Pending::default(); 7];
        for (ids, place) in ids.chunks(ids.len() / 12).zip(0..) {
            interner.look_up(ids.iter().map(Id::new), &mut pendings[place / 2]).unwrap();
        }
        if round % 7 == 6 {
            interner.intern(&ids[0]).unwrap();
        }
        interner.hint_len([0, 1000, usize::MAX][round % 3]);
        on_threads([2, 1, 3, 2, 9, 40][round / 7], || interner.settle(&mut pendings).unwrap());
        let numbers: Vec<_> = pendings.iter().flat_map(Pending::numbers).copied().collect();
        assert!(interner.ids().gather(&numbers).eq(ids.iter().map(Vec::as_slice)));
        for (id, number) in ids.into_iter().zip(numbers) {
            let next = model.len() as u32;
            assert_eq!(number, *model.entry(id).or_insert(next));
        }
    }
    assert!(model.iter().all(|(id, &number)| interner.get(id) == Some(number)));
}

#[test]
#[should_panic(expected = "another interner")]
fn a_clone_does_not_settle_what_the_original_looked_up() {
    let (interner, mut pending) = (Interner::new(), Pending::default());
    interner.look_up([Id::new("a")], &mut pending).unwrap();
    _ = interner.clone().settle(&mut [pending]);
}

#[test]
fn links_added_on_many_threads_give_the_same_clustering() {
    let mut rng = StdRng::seed_from_u64(3);
    let random: Vec<_> = (0..150_000)
        .map(|_| (rng.random_range(0..250_000), rng.random_range(0..250_000)))
        .collect();
    let path = (0..100_000).map(|i| (i, i + 1)).collect();
    let crowded = (0..200_000).map(|i| (i % 4096 * 2 + i / 4096 % 2, (i * 7 + 1) % 8192)).collect();
    for links in [random, path, crowded] {
        let named: Vec<_> = links.iter().map(|&(a, b)| (name(a), name(b))).collect();
        let expected = breadth_first(&links);
        for threads in [2, 7] {
            on_threads(threads, || {
                let mut components = Components::new();
                components.par_add_links(&named).unwrap();
                let clustering = components.clone().finish().unwrap();
                assert!(
                    clustering.iter().eq(expected.iter().map(|(id, name)| (&id[..], &name[..])))
                );
            });
        }
    }
}

/// Each vertex in order of first appearance, with the smallest name it reaches.
fn breadth_first(links: &[(usize, usize)]) -> Vec<(Vec<u8>, Vec<u8>)> {
    let (mut order, mut neighbours) = (Vec::new(), HashMap::<_, Vec<_>>::new());
    for (from, to) in links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
        order.extend((!neighbours.contains_key(&from)).then_some(from));
        neighbours.entry(from).or_default().push(to);
    }
    let mut labels = HashMap::new();
    for &start in &order {
        let (mut queue, mut reached) = (VecDeque::from([start]), Vec::new());
        while let Some(vertex) = queue.pop_front() {
            if let Some(next) = neighbours.remove(&vertex) {
                reached.push(vertex);
                queue.extend(next);
            }
        }
        let smallest = reached.iter().map(|&vertex| name(vertex)).min_by(|a, b| compare_ids(a, b));
        labels.extend(reached.into_iter().map(|vertex| (vertex, smallest.clone().unwrap())));
    }
    order.into_iter().map(|vertex| (name(vertex), labels[&vertex].clone())).collect()
}

fn assert_matches_search(links: &[(usize, usize)]) {
    let mut components = Components::new();
    let (singly, batched) = links.split_at(links.len() / 10);
    singly.iter().for_each(|&(a, b)| components.add_link(name(a), name(b)).unwrap());
    components.add_links(batched.iter().map(|&(a, b)| (name(a), name(b)))).unwrap();
    let clustering = components.finish().unwrap();

    let mut expected = breadth_first(links);
    assert!(clustering.iter().eq(expected.iter().map(|(id, label)| (&id[..], &label[..]))));

    expected.sort_by(|a, b| compare_ids(&a.1, &b.1).then_with(|| compare_ids(&a.0, &b.0)));
    assert!(
        clustering.ids().gather(&clustering.sorted()).eq(expected.iter().map(|row| &row.0[..]))
    );
    let sizes: Vec<_> = expected.chunk_by(|a, b| a.1 == b.1).map(<[_]>::len).collect();
    assert_eq!(clustering.component_count(), sizes.len());
    assert_eq!(clustering.largest_component_size(), sizes.into_iter().max().unwrap_or(0));
}

#[test]
fn random_graphs_match_breadth_first_search() {
    let mut rng = StdRng::seed_from_u64(2);
    for vertices in [1, 2, 10, 300, 20_000] {
        for links in [0, vertices / 4, vertices / 2, 2 * vertices] {
            let mut end = || rng.random_range(0..vertices);
            assert_matches_search(&(0..links).map(|_| (end(), end())).collect::<Vec<_>>());
        }
    }
}

#[test]
fn long_paths_and_stars_match_breadth_first_search() {
    let mut path: Vec<_> = (0..50_000).map(|vertex| (vertex, vertex + 1)).collect();
    assert_matches_search(&path);
    path.reverse();
    assert_matches_search(&path);
    path.shuffle(&mut StdRng::seed_from_u64(3));
    assert_matches_search(&path);
    assert_matches_search(&(3..50_000).map(|leaf| (leaf, leaf % 3)).collect::<Vec<_>>());
}

#[cfg(feature = "rayon")]
#[test]
fn threads_share_the_naming_of_many_components_or_of_one() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(5).build().unwrap();
    let pairs: Vec<_> = (0..90_001).map(|i| (2 * i + 1, 2 * i)).collect();
    let star: Vec<_> = (0..140_000).map(|leaf| (leaf, 7)).collect();
    pool.install(|| [pairs, star].iter().for_each(|links| assert_matches_search(links)));
}

#[test]
fn a_pending_has_its_numbers_once_it_is_settled() {
    let (mut interner, mut pending) = (Interner::new(), [Pending::default()]);
    assert!(interner.is_empty() && pending[0].is_empty());
    interner.look_up(["b", "a", "b"], &mut pending[0]).unwrap();
    interner.settle(&mut pending).unwrap();
    assert!(!interner.is_empty() && !pending[0].is_empty());
    assert_eq!(pending[0].numbers(), [0, 1, 0]);
}
