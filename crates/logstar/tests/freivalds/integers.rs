use logstar::freivalds::{Check, Matrix, Number, Verdict};
use num_bigint::BigInt;
use rand::prelude::*;

use crate::{Grid, sizes, witness};

#[test]
fn an_error_that_a_fixed_modulus_would_hide_is_found_where_it_was_put() {
    let mut rng = StdRng::seed_from_u64(1);
    for error in
        [1, (1 << 61) - 1, 1 << 63, 1 << 64, i128::from(u64::MAX - 58), -1 << 100].repeat(8)
    {
        let [m, k, n] = sizes(&mut rng);
        let a = Grid::new([m, k], |_, _| rng.random::<i64>());
        let b = Grid::new([k, n], |_, _| u64::from(rng.random::<u32>()) << rng.random_range(0..20));
        let mut c = Grid::new([m, n], |i, j| {
            (0..k).map(|l| i128::from(a.at(i, l)) * i128::from(b.at(l, j))).sum::<i128>()
        });
        assert_eq!(witness(Check::new(), &a, &b, &c, &mut rng), None);

        let (row, column) = (rng.random_range(0..m), rng.random_range(0..n));
        let right = c.at(row, column);
        *c.at_mut(row, column) += error;
        *c.at_mut(m - 1, n - 1) -= 3;
        let found = witness(Check::new(), &a, &b, &c, &mut rng).unwrap();
        assert_eq!(
            (found.row, found.column, found.expected.to_string()),
            (row, column, right.to_string())
        );
    }
}

#[test]
fn a_product_that_wrapped_is_wrong_and_says_so() {
    let mut rng = StdRng::seed_from_u64(1);
    macro_rules! wraps {
        ($($integer:ty)+) => {$(
            let (x, y) = (<$integer>::MAX - 2, <$integer>::MIN + 5);
            let (a, b) = (Grid::new([1, 3], |_, _| x), Grid::new([3, 1], |_, _| y));
            let mut c = Grid::new([1, 1], |_, _| x.wrapping_mul(y).wrapping_mul(3));
            let found = witness(Check::new(), &a, &b, &c, &mut rng).unwrap();
            assert_eq!(found.wrapped_bits, Some(<$integer>::BITS));
            assert_eq!(found.expected.to_string(), (BigInt::from(x) * y * 3u8).to_string());
            *c.at_mut(0, 0) ^= 1;
            assert_eq!(witness(Check::new(), &a, &b, &c, &mut rng).unwrap().wrapped_bits, None);
        )+};
    }
    wraps!(i8 u8 i16 u16 i32 u32 i64 u64 i128 u128);
}

#[test]
fn a_modulus_compares_residues() {
    let mut rng = StdRng::seed_from_u64(1);
    for prime in [2, 3, 998_244_353, (1 << 61) - 1, u64::MAX - 58].repeat(4) {
        let ([m, k, n], check) = (sizes(&mut rng), Check::new().modulus(prime));
        let (a, b) = (
            Grid::new([m, k], |_, _| rng.random::<i64>()),
            Grid::new([k, n], |_, _| rng.random::<i64>()),
        );
        let term = |i, l, j| i128::from(a.at(i, l)) * i128::from(b.at(l, j)) % i128::from(prime);
        let mut c = Grid::new([m, n], |i, j| (0..k).map(|l| term(i, l, j)).sum::<i128>());
        assert_eq!(witness(check, &a, &b, &c, &mut rng), None);

        let right = c.at(m - 1, 0).rem_euclid(prime.into());
        *c.at_mut(m - 1, 0) += 1;
        let found = witness(check, &a, &b, &c, &mut rng).unwrap();
        let Number::Integer(expected) = found.expected else { panic!() };
        assert_eq!((found.row, found.column, expected.to_i128()), (m - 1, 0, Some(right)));
    }
}

/// With 4,000 trials the count is within 5 deviations, but for one seed in a million.
#[test]
fn misses_are_as_common_as_is_said() {
    let [one, zero] = [&[1], &[0]].map(|value| Matrix::row_major(value, [1, 1]).unwrap());
    let check = Check::new().modulus(2).miss_probability(0.25);
    let verdicts = (0..4000).map(|seed| check.seed(seed).verify(&one, &one, &zero).unwrap());
    let misses = verdicts
        .filter(|verdict| matches!(verdict, Verdict::Equal(said) if said.miss_probability == 0.25));
    assert!(misses.count().abs_diff(1000) < 137);

    for check in [Check::new(), Check::new().modulus(2), Check::new().modulus((1 << 61) - 1)] {
        let Ok(Verdict::Equal(said)) = check.verify(&one, &one, &one) else { panic!() };
        assert!(said.miss_probability < 0.5f64.powi(60));
    }
}

#[test]
fn repeats_are_added_up() {
    let a = Matrix::sparse([(1, 0, 2), (0, 0, 1), (1, 1, 7), (1, 0, 3)], [2, 2]).unwrap();
    let square = Matrix::row_major(&[1, 0, 40, 49], [2, 2]).unwrap();
    assert!(Check::new().verify(&a, &a, &square).unwrap().is_equal());
}
