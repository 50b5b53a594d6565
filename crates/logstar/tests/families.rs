//! Small families, gone through whole, with exact counts.

use std::collections::HashMap;

use logstar::hash::family::*;

/// The values of the keys `0..keys` under each function.
fn values(family: &impl Family, keys: u64) -> Vec<Vec<u64>> {
    let row = |function| (0..keys).map(|key| family.hash(&function, key).unwrap()).collect();
    family.functions().map(row).collect()
}

fn subsets(keys: usize, k: u32) -> impl Iterator<Item = Vec<usize>> {
    let masks = (0..1u32 << keys).filter(move |mask| mask.count_ones() == k);
    masks.map(move |mask| (0..keys).filter(|key| mask >> key & 1 == 1).collect())
}

/// For each pair of keys, how many functions make it collide.
fn collisions(values: &[Vec<u64>]) -> Vec<usize> {
    let pairs = (0..values[0].len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.map(|(a, b)| values.iter().filter(|row| row[a] == row[b]).count()).collect()
}

/// The most functions that give some k keys the same k values.
fn most_alike(values: &[Vec<u64>], k: u32) -> usize {
    let most = |keys: Vec<usize>| {
        let mut counts = HashMap::<Vec<u64>, usize>::new();
        values.iter().for_each(|row| {
            *counts.entry(keys.iter().map(|&key| row[key]).collect()).or_default() += 1
        });
        counts.into_values().max()
    };
    subsets(values[0].len(), k).filter_map(most).max().unwrap_or(0)
}

/// Whether a family does all that `guarantee` says, on its first keys.
fn keeps(family: &impl Family, guarantee: Guarantee) -> bool {
    let values = values(family, family.max_key().min(10) + 1);
    let (size, m) = (values.len() as f64, family.range() as f64);
    let universal = |c| collisions(&values).iter().all(|&count| count as f64 * m <= c * size);
    let independent =
        |(k, c)| (1..=k).all(|k| most_alike(&values, k) as f64 * m.powi(k as i32) <= c * size);
    values.iter().flatten().all(|&value| u128::from(value) < family.range())
        && guarantee.universality().is_none_or(universal)
        && guarantee.independence().is_none_or(independent)
}

#[test]
fn carter_wegman_pairs_collide_as_often_as_distinct_residues_agree() {
    for prime in [2, 3, 7, 13, 31] {
        for m in 1..=prime + 1 {
            let family = CarterWegman::with_prime(prime, m).unwrap();
            let values = values(&family, prime);
            let residues = (0..prime).flat_map(|r| (0..prime).map(move |s| (r, s)));
            let expected = residues.filter(|(r, s)| r != s && r % m == s % m).count();
            assert_eq!(values.len() as u64, prime * (prime - 1));
            assert!(collisions(&values).iter().all(|&count| count == expected));
            assert!(keeps(&family, family.guarantee()));
        }
    }
}

#[test]
fn exactly_one_polynomial_passes_through_any_k_points() {
    for (prime, k) in [(2, 2), (5, 1), (5, 3), (7, 4), (11, 2)] {
        let family = Polynomial::with_prime(prime, k).unwrap();
        let values = values(&family, prime);
        assert_eq!((values.len() as u64, most_alike(&values, k)), (prime.pow(k), 1));
        assert!(keeps(&family, family.guarantee()));
        assert_eq!(keeps(&family, Guarantee::independent(k + 1, 1.0)), u64::from(k) == prime);
    }
}

#[test]
fn multiply_shift_is_2_universal_and_no_better() {
    for value_bits in 1..=7 {
        let values = values(&MultiplyShift::new(7, value_bits).unwrap(), 128);
        let worst = collisions(&values).into_iter().max().unwrap();
        assert_eq!((values.len(), worst), (64, [64, 32, 16, 8, 4, 1, 0][value_bits as usize - 1]));
    }
}

#[test]
fn tabulation_is_3_independent_and_with_two_characters_not_4() {
    for (key_bits, character_bits, value_bits, entries) in
        [(3, 1, 2, 6), (3, 2, 2, 6), (4, 2, 1, 8), (2, 2, 2, 4)]
    {
        let family = Tabulation::new(key_bits, character_bits, value_bits).unwrap();
        let values = values(&family, 1 << key_bits);
        assert_eq!(values.len(), 1 << (value_bits * entries));
        assert_eq!(most_alike(&values, 3), values.len() >> (3 * value_bits));
        assert_eq!(keeps(&family, Guarantee::independent(4, 1.0)), character_bits == key_bits);
        let is_affine =
            |h: &Vec<u64>| (0..h.len()).all(|x| (0..x).all(|y| h[x ^ y] == h[x] ^ h[y] ^ h[0]));
        assert_eq!(values.iter().all(is_affine), character_bits == 1);
    }
}

#[test]
fn a_remainder_keeps_the_constants_that_are_worked_out_for_it() {
    let modulo = |k, m| Modulo::new(Polynomial::with_prime(13, k).unwrap(), m).unwrap();
    for (k, m) in (1..=3).flat_map(|k| (1..=13).map(move |m| (k, m))) {
        assert!(keeps(&modulo(k, m), modulo(k, m).guarantee()));
    }
    assert_eq!(modulo(3, 2).guarantee(), Guarantee::independent(3, 2.0));
    assert_eq!(modulo(3, 3).guarantee(), Guarantee::independent(2, 2.0));
    assert_eq!(modulo(3, 12).guarantee(), Guarantee::independent(2, 4.0).and_universal(2.0));
    assert!(!keeps(&modulo(2, 12), Guarantee::independent(2, 2.0)));
    assert!(Modulo::new(MultiplyShift::new(8, 8).unwrap(), 2).is_err());
    assert!(Modulo::new(modulo(2, 5), 6).is_err());
}

#[test]
fn constants_and_a_fixed_function_are_not_universal() {
    let (constants, remainder) = (Constants::new(5).unwrap(), Remainder::new(5).unwrap());
    assert!(keeps(&constants, constants.guarantee()));
    assert!(
        !keeps(&constants, Guarantee::universal(4.9))
            && !keeps(&remainder, Guarantee::universal(4.9))
    );
}

fn assert_slices_agree_and_strangers_are_refused(family: impl Family) {
    let mut coins = Coins::with_seed(1);
    let (function, max_key) = (family.draw(&mut coins), family.max_key());
    for len in [0, 1, 31, 32, 33, 500] {
        let mut keys: Vec<_> =
            (0..len).map(|_| coins.below(u128::from(max_key) + 1) as u64).collect();
        keys.iter_mut().step_by(9).for_each(|key| *key = max_key);
        let mut values = keys.clone();
        family.hash_all(&function, &mut values).unwrap();
        assert!(keys.iter().map(|&key| family.hash(&function, key).unwrap()).eq(values));

        let Some(stranger) = max_key.checked_add(1) else { continue };
        keys.push(stranger);
        let (before, error) = (keys.clone(), family.hash(&function, stranger).unwrap_err());
        assert_eq!((family.hash_all(&function, &mut keys), keys), (Err(error), before));
    }
}

#[test]
fn slices_hash_as_single_keys_do_and_no_key_is_folded_in() {
    assert_slices_agree_and_strangers_are_refused(CarterWegman::new(u64::MAX).unwrap());
    assert_slices_agree_and_strangers_are_refused(
        CarterWegman::with_prime(u64::MAX - 58, 9).unwrap(),
    );
    assert_slices_agree_and_strangers_are_refused(
        Modulo::new(Polynomial::new(3).unwrap(), 10).unwrap(),
    );
    for k in [1, 2, 40] {
        assert_slices_agree_and_strangers_are_refused(
            Polynomial::with_prime((1 << 61) - 1, k).unwrap(),
        );
    }
    for bits in [1, 33, 64] {
        assert_slices_agree_and_strangers_are_refused(
            MultiplyShift::new(bits, bits.min(20)).unwrap(),
        );
        assert_slices_agree_and_strangers_are_refused(Tabulation::new(bits, 11, 64).unwrap());
    }
}

#[test]
fn universes_ranges_and_seeds_are_as_asked() {
    let family = MultiplyShift::new(6, 3).unwrap();
    assert_eq!((family.max_key(), family.range()), (63, 8));
    assert_eq!(Constants::new(8).unwrap().max_key(), u64::MAX);
    assert_eq!(Remainder::new(7).unwrap().hash(&(), 19), Ok(5));
    let [first, again, other] = [1, 1, 2].map(|seed| Coins::with_seed(seed).below(1 << 100));
    assert!(first == again && first != other);
    assert_eq!(logstar::hash::StableHash::with_seed(7).seed(), 7);
}
