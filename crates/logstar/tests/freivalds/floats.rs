use std::ops::{Add, Mul};

use logstar::freivalds::{Check, CheckError, Matrix, Number, Operand, Verdict};
use rand::prelude::*;

use crate::{Grid, sizes, witness};

/// A dot product in one of the orders that kernels use.
fn dot<T: Copy + Default + Add<Output = T> + Mul<Output = T>>(terms: &[(T, T)], order: u32) -> T {
    let add = |sum: T, &(x, y): &(T, T)| sum + x * y;
    match (order, terms.len()) {
        (0, _) | (_, 0..2) => terms.iter().fold(T::default(), add),
        (1, _) => terms.iter().rfold(T::default(), add),
        (2, len) => dot(&terms[..len / 2], 2) + dot(&terms[len / 2..], 2),
        _ => terms.chunks(8).fold(T::default(), |sum, block| sum + dot(block, 0)),
    }
}

/// Entries of one sign or both, some zero, and a scale for each line.
fn entries(rng: &mut StdRng, lines: usize, exponents: i32) -> impl FnMut(usize) -> f64 + use<> {
    let scale = |_| match rng.random_range(0..8) {
        0 => 0.0,
        1..4 => 1.0,
        _ => 2f64.powi(rng.random_range(-exponents..=exponents)),
    };
    let scales: Vec<_> = (0..lines).map(scale).collect();
    let (least, mut rng) = (*[-1.0, 0.0, 0.999].choose(rng).unwrap(), StdRng::from_rng(rng));
    move |line| scales[line] * rng.random_range(least..1.0) * f64::from(rng.random_range(0..9) > 0)
}

/// Without overflow or underflow.
fn norm(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::hypot)
}

macro_rules! properties {
    ($name:ident, $float:ty, $exponents:expr) => {
        #[test]
        fn $name() {
            let (mut rng, mut injected) = (StdRng::seed_from_u64(1), 0);
            for trial in 0..240 {
                let ([m, k, n], parts) = (sizes(&mut rng), 1 + trial % 3 / 2);
                let [left, right] =
                    [[0, 0], [$exponents / 2; 2], [$exponents, 0], [0, $exponents]][trial % 4];
                // Far enough down that products underflow.
                let sunk = if trial % 5 == 0 { 2f64.powi(-$exponents / 2 - 20) } else { 1.0 };
                let (mut left, mut right) =
                    (entries(&mut rng, m, left), entries(&mut rng, n, right));
                let number = |entry: &mut dyn FnMut() -> f64| {
                    [0, 1].map(|part| if part < parts { (entry() * sunk) as $float } else { 0.0 })
                };
                let a = Grid::new([m, k], |i, _| number(&mut || left(i)));
                let b = Grid::new([k, n], |_, j| number(&mut || right(j)));
                let order = rng.random_range(0..4);
                let mut c = Grid::new([m, n], |i, j| {
                    let pairs = || (0..k).map(|l| (a.at(i, l), b.at(l, j)));
                    let real: Vec<_> = pairs()
                        .flat_map(|(x, y)| [(x[0], y[0]), (-x[1], y[1])].into_iter().take(parts))
                        .collect();
                    let imaginary: Vec<_> =
                        pairs().flat_map(|(x, y)| [(x[0], y[1]), (x[1], y[0])]).collect();
                    [dot(&real, order), dot(&imaginary, order)]
                });
                let real =
                    |grid: &Grid<[$float; 2]>| Grid::new(grid.shape, |i, j| grid.at(i, j)[0]);
                // So small a product meets the screen only if its tolerance is given.
                let roundoff = (k * parts).max(2) as f64 * f64::from(<$float>::EPSILON / 2.0);
                let checks = [Check::new(), Check::new().tolerance(roundoff / (1.0 - roundoff))];
                let check = |c: &Grid<_>, rng: &mut StdRng| {
                    let [recomputed, screened] = checks.map(|check| {
                        match parts {
                            1 => witness(check, &real(&a), &real(&b), &real(c), rng),
                            _ => witness(check, &a, &b, c, rng),
                        }
                        .map(|witness| (witness.row, witness.column))
                    });
                    assert_eq!(recomputed, screened, "trial {trial}");
                    screened
                };
                assert_eq!(check(&c, &mut rng), None, "trial {trial}");

                let (row, column) = (rng.random_range(0..m), rng.random_range(0..n));
                let norms = norm((0..k).flat_map(|l| a.at(row, l)).map(f64::from))
                    * norm((0..k).flat_map(|l| b.at(l, column)).map(f64::from));
                let terms = (k * parts) as f64;
                // The product's own error, and the rounding of this one, may each take 1 back.
                let error = 3.5 * terms * f64::from(<$float>::EPSILON / 2.0) * norms;
                let error = error.max(8.0 * terms * f64::from(<$float>::from_bits(1)));
                if norms > 0.0 && f64::is_normal(norms) {
                    c.at_mut(row, column)[trial % parts] += error as $float;
                    assert_eq!(check(&c, &mut rng), Some((row, column)), "trial {trial}");
                    injected += 1;
                }
            }
            assert!(injected > 120);
        }
    };
}
properties!(honest_f32_products_pass_and_errors_are_found_where_they_were_put, f32, 110);
properties!(honest_f64_products_pass_and_errors_are_found_where_they_were_put, f64, 1010);

#[test]
fn the_tolerance_is_sharp() {
    let mut rng = StdRng::seed_from_u64(1);
    let (a, b) = (Grid::new([300, 400], |_, _| 0.5), Grid::new([400, 270], |_, _| 2i8));
    for (tolerance, check) in
        [(1e-3, Check::new().tolerance(1e-3)), (200.0 * f64::EPSILON, Check::new())]
    {
        for (factor, wrong) in [(0.98, false), (1.02, true)] {
            let mut c = Grid::new([300, 270], |_, _| 400.0);
            *c.at_mut(299, 260) -= factor * tolerance * 400.0;
            let found = witness(check, &a, &b, &c, &mut rng);
            assert_eq!(found.map(|witness| witness.expected), wrong.then_some(Number::Real(400.0)));
        }
    }
}

#[test]
fn an_entry_is_held_to_its_own_terms_however_the_inner_side_is_scaled() {
    let rng = &mut StdRng::seed_from_u64(1);
    for scale in [1e5, 1e9, 1e140] {
        // No scaling of the inner side evens out both rows. The larger is too large to be
        // recomputed for its size alone.
        for n in [2, 170] {
            let entry =
                |x: usize, y: usize| if (x + y).is_multiple_of(2) { scale } else { 1.0 / scale };
            let (a, b) = (Grid::new([n, n], entry), Grid::new([n, n], |l, j| entry(l + 1, j)));
            let mut c =
                Grid::new([n, n], |i, j| (0..n).map(|l| a.at(i, l) * b.at(l, j)).sum::<f64>());
            assert_eq!(witness(Check::new(), &a, &b, &c, rng), None);
            for factor in [50.0, 0.0, 1.000_001] {
                *c.at_mut(1, 1) = n as f64 * factor;
                let found = witness(Check::new(), &a, &b, &c, rng).unwrap();
                assert_eq!((found.row, found.column), (1, 1));
                assert!(found.allowed.unwrap() < 1e-6 * n as f64);
            }
        }
    }

    let [a, b] = [[1e9, 0.0], [0.0, 1e9]];
    let (a, b) = (Grid::new([1, 2], |_, l| a[l]), Grid::new([2, 1], |l, _| b[l]));
    let c = Grid::new([1, 1], |_, _| 100.0);
    assert!(witness(Check::new(), &a, &b, &c, rng).is_some());
    assert!(witness(Check::new().tolerance(1e-15), &a, &b, &c, rng).is_none());
}

#[test]
fn the_default_tolerance_gives_no_verdict_of_equal_where_it_rivals_the_entries() {
    let k = 100_000;
    let ones = vec![1f32; k];
    let signs: Vec<_> = (0..k).map(|l| if l < k / 2 + 100 { 1f32 } else { -1.0 }).collect();
    let verdict = |check: Check, a: &Matrix<'_>, c: f32| {
        let b = Matrix::row_major(&ones, [k, 1]).unwrap();
        check.verify(a, &b, &Matrix::row_major(&[c], [1, 1]).unwrap()).map(|said| said.is_equal())
    };
    let [positive, signed] = [&ones, &signs].map(|a| Matrix::row_major(a, [1, k]).unwrap());
    assert_eq!(verdict(Check::new(), &signed, 0.0), Err(CheckError::NoDefaultTolerance));
    assert_eq!(verdict(Check::new(), &signed, 1e4), Ok(false));
    assert_eq!(verdict(Check::new().tolerance(1e-6), &signed, 0.0), Ok(false));
    assert_eq!(verdict(Check::new().tolerance(1e-6), &signed, 200.0), Ok(true));
    assert_eq!(verdict(Check::new(), &positive, 1e5), Ok(true));

    // One large entry does not speak for its row.
    let columns = [&ones[..], &signs, &signs].concat();
    let (b, c) = (Matrix::column_major(&columns, [k, 3]).unwrap(), [1e5f32, 0.0, 0.0]);
    let said = Check::new().verify(&positive, &b, &Matrix::row_major(&c, [1, 3]).unwrap());
    assert_eq!(said, Err(CheckError::NoDefaultTolerance));

    let sparse = Matrix::sparse([(0, 7, 1f32), (0, 9, -1.0)], [1, k]).unwrap();
    assert_eq!([0.0, 0.5].map(|c| verdict(Check::new(), &sparse, c)), [Ok(true), Ok(false)]);
}

#[test]
fn a_row_or_column_of_zeros_allows_only_zeros() {
    let mut rng = StdRng::seed_from_u64(1);
    for size in [1.0, 1e150, 1e-150].repeat(10) {
        let a = Grid::new([2, 64], |i, _| i as f64 * size);
        let b = Grid::new([64, 2], |_, j| j as f64 * size);
        for (row, column) in [(0, 0), (0, 1), (1, 0)] {
            let mut c = Grid::new([2, 2], |i, j| (i * j * 64) as f64 * size * size);
            *c.at_mut(row, column) = 1e-140 * size;
            let found = witness(Check::new().tolerance(1e-14), &a, &b, &c, &mut rng).unwrap();
            assert_eq!((found.row, found.column, found.expected), (row, column, Number::Real(0.0)));
        }
    }
}

#[test]
fn what_is_not_finite_is_wrong_in_c_and_an_error_in_a_factor() {
    let mut rng = StdRng::seed_from_u64(1);
    for (bad, size) in
        [(f64::NAN, 1.0), (f64::INFINITY, 0.0), (f64::NAN, 1e-300), (1.0, 1e-300)].repeat(8)
    {
        let (a, mut c) =
            (Grid::new([40, 40], |_, _| size), Grid::new([40, 40], |_, _| 40.0 * size * size));
        *c.at_mut(7, 33) = bad;
        let found = witness(Check::new(), &a, &a, &c, &mut rng).unwrap();
        assert_eq!((found.row, found.column), (7, 33));

        let mut rooms = (Vec::new(), Vec::new());
        let (a, c) = (a.view(&mut rooms.0, &mut rng), c.view(&mut rooms.1, &mut rng));
        for (operand, verdict) in [
            (Operand::A, Check::new().verify(&c, &a, &a)),
            (Operand::B, Check::new().verify(&a, &c, &a)),
        ] {
            let named = matches!(verdict, Err(CheckError::NotFinite { operand: o, position: [7, 33], .. }) if o == operand);
            assert_eq!(named, !bad.is_finite());
        }
    }
}

#[test]
fn mixed_types_get_the_precision_that_the_product_may_have_had() {
    let tolerance = |a: Result<Matrix<'_>, _>,
                     b: Result<Matrix<'_>, _>,
                     c: Result<Matrix<'_>, CheckError>| {
        let Ok(Verdict::Equal(said)) = Check::new().verify(&a.unwrap(), &b.unwrap(), &c.unwrap())
        else {
            panic!()
        };
        assert!(said.miss_probability <= 0.5f64.powi(20) && said.proved_tolerance > said.tolerance);
        said.tolerance.unwrap().log2().round()
    };
    let (single, double) =
        (|| Matrix::row_major(&[1f32], [1, 1]), || Matrix::row_major(&[1f64], [1, 1]));
    assert_eq!(tolerance(single(), single(), double()), -23.0);
    assert_eq!(tolerance(single(), double(), double()), -52.0);
    assert_eq!(tolerance(double(), double(), single()), -22.0);
    assert_eq!(
        tolerance(
            Matrix::row_major(&[[1f64, 0.0]], [1, 1]),
            double(),
            Matrix::row_major(&[1u8], [1, 1])
        ),
        -52.0
    );
}

#[test]
fn a_lone_product_may_be_rounded_twice() {
    let values = [[1.1408476151270135], [0.8765412547132051], [1.0]];
    let [a, b, c] = values.each_ref().map(|value| Matrix::row_major(value, [1, 1]).unwrap());
    assert!(Check::new().verify(&a, &b, &c).unwrap().is_equal());
}

#[test]
fn a_loose_tolerance_is_pointed_out_and_recomputing_can_be_cancelled() {
    let one = Matrix::row_major(&[1.0], [1, 1]).unwrap();
    let says = |g| Check::new().tolerance(g).verify(&one, &one, &one).unwrap().to_string();
    assert!(says(0.2).contains("typical entry") && !says(0.05).contains("typical entry"));
    let cancelled = Check::new().tolerance(0.0).verify_or_cancel(&one, &one, &one, &true.into());
    assert_eq!(cancelled, Err(logstar::freivalds::CheckError::Cancelled));
}

/// A search of the row for each entry would take minutes.
#[test]
fn a_long_sparse_row_that_is_not_finite_or_dwarfs_the_product_takes_one_pass() {
    let n = 400_000;
    let row = |value: f64, from: usize| {
        Matrix::sparse((from..n).rev().map(|column| (0, column, value)), [1, n]).unwrap()
    };
    for (factor, found) in [(1.0, f64::NAN), (1.0, f64::INFINITY), (1e-300, 1.0)] {
        let a = Matrix::sparse([(0, 0, factor)], [1, 1]).unwrap();
        let verdict = Check::new().verify(&a, &row(factor, 3), &row(found, 3)).unwrap();
        assert!(matches!(&verdict, Verdict::Wrong(witness) if witness.column == 3), "{verdict}");
    }
}
