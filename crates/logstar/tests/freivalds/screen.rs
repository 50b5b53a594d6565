//! What the check of floats flags, how exactly it recomputes that, and what it says of itself.

use std::sync::atomic::AtomicBool;

use logstar::freivalds::{Assurance, Check, CheckError, Matrix, Number, Verdict, Witness};
use rand::prelude::*;

use crate::{Grid, witness};

fn flags_a_row(check: Check, [a, b, c]: [&Matrix<'_>; 3]) -> bool {
    matches!(check.verify_or_cancel(a, b, c, &AtomicBool::new(true)), Err(CheckError::Cancelled))
}

fn assurance(check: Check, [a, b, c]: [&Matrix<'_>; 3]) -> Assurance {
    match check.verify(a, b, c).unwrap() {
        Verdict::Equal(assurance) => assurance,
        wrong => panic!("{wrong}"),
    }
}

/// Exact products of several blocks, with rows and columns that must be scaled.
#[test]
fn no_row_of_an_exact_product_is_recomputed_and_a_scaled_error_is_given_unscaled() {
    let (rng, [m, k, n]) = (&mut StdRng::seed_from_u64(1), [270, 280, 3]);
    let scale = |line: usize| 2f64.powi([0, 350, -400][line % 3]);
    let mut entry = |line| [(); 2].map(|()| f64::from(rng.random_range(-4..5)) * scale(line));
    let a = Grid::new([m, k], |i, _| entry(i));
    let b = Grid::new([k, n], |_, j| entry(j + 1));
    let mut c = Grid::new([m, n], |i, j| {
        (0..k)
            .map(|t| (a.at(i, t), b.at(t, j)))
            .fold([0.0; 2], |[re, im], ([p, q], [r, s])| [re + p * r - q * s, im + p * s + q * r])
    });
    for seed in 0..12 {
        let mut rooms = [(); 3].map(|()| Vec::new());
        let [x, y, z] = &mut rooms;
        let all = [&a.view(x, rng), &b.view(y, rng), &c.view(z, rng)];
        assert!(!flags_a_row(Check::new().tolerance(1e-13).seed(seed), all));
    }

    let (row, column) = (268, 1);
    let right = c.at(row, column);
    c.at_mut(row, column)[0] += scale(row) * scale(column + 1);
    let Witness { expected, allowed, .. } =
        witness(Check::new().tolerance(1e-9), &a, &b, &c, rng).unwrap();
    let norm = |cells: &mut dyn Iterator<Item = [f64; 2]>| {
        cells.flatten().map(|x| x * x).sum::<f64>().sqrt()
    };
    let norms =
        norm(&mut (0..k).map(|t| a.at(row, t))) * norm(&mut (0..k).map(|t| b.at(t, column)));
    assert_eq!(expected, Number::Complex(right));
    assert!((allowed.unwrap() / (1e-9 * norms) - 1.0).abs() < 1e-9);
}

#[test]
fn no_row_of_an_evenly_scaled_product_is_recomputed() {
    let (rng, n) = (&mut StdRng::seed_from_u64(1), 200);
    let mut entry = |_, _| rng.random_range(-30..30) as f32;
    let (a, b) = (Grid::new([n, n], &mut entry), Grid::new([n, n], &mut entry));
    let c = Grid::new([n, n], |i, j| (0..n).map(|l| a.at(i, l) * b.at(l, j)).sum::<f32>());
    let [x, y, z] = &mut [(); 3].map(|()| Vec::new());
    assert!(!flags_a_row(Check::new(), [&a.view(x, rng), &b.view(y, rng), &c.view(z, rng)]));
}

#[test]
fn a_row_is_recomputed_in_twice_the_precision() {
    let near = |exponent| 1.0 + 2f64.powi(exponent);
    for (a, b, product) in [
        ([1e16, 1.0, -1e16], [1.0; 3], 1.0),
        ([1.0, 1e16, -1e16], [1.0; 3], 1.0),
        ([near(-30), -1.0, 0.0], [near(-30), near(-29), 0.0], 2f64.powi(-60)),
    ] {
        let (a, b) =
            (Matrix::row_major(&a, [1, 3]).unwrap(), Matrix::row_major(&b, [3, 1]).unwrap());
        let verdict = |c: f64| {
            Check::new()
                .tolerance(0.0)
                .verify(&a, &b, &Matrix::row_major(&[c], [1, 1]).unwrap())
                .unwrap()
        };
        assert!(verdict(product).is_equal());
        assert!(
            matches!(verdict(0.0), Verdict::Wrong(found) if found.expected == Number::Real(product))
        );
    }
}

/// Scaled as the factors are, each of these is infinite.
#[test]
fn an_entry_that_dwarfs_the_product_is_judged_by_its_own_size() {
    let [a, b] = [1, 3].map(|n| Matrix::sparse((0..n).map(|j| (0, j, 1e-300)), [1, n]).unwrap());
    let wrong = |values: [f32; 3]| {
        let sparse = Matrix::sparse([2, 0, 1].map(|j| (0, j, values[j])), [1, 3]).unwrap();
        [sparse, Matrix::row_major(&values, [1, 3]).unwrap()].map(|c| {
            match Check::new().verify(&a, &b, &c).unwrap() {
                Verdict::Wrong(witness) => Some((witness.column, witness.allowed.unwrap())),
                _ => None,
            }
        })
    };
    // Underflow is allowed for four roundings.
    let (least, allowed) = (f32::from_bits(1), f32::from_bits(4).into());
    assert_eq!(wrong([least; 3]), [None; 2]);
    assert_eq!(wrong([least, least, 1e-30]), [Some((2, allowed)); 2]);
    assert_eq!(wrong([least, 1e-30, least]), [Some((1, allowed)); 2]);
}

#[test]
fn the_assurance_is_what_the_manual_derives() {
    let n = 4096;
    let [a, b] = [1, n].map(|rows| Matrix::strided(&[1.0], [rows, n], 0, [0, 0]).unwrap());
    let c = Matrix::strided(&[4096.0], [1, n], 0, [0, 0]).unwrap();
    assert_eq!(
        Check::new().verify(&a, &b, &c).unwrap().to_string(),
        "equal within a tolerance of 4.5e-13, with a miss probability of at most 2^-24 for an error beyond 2.3e-9"
    );

    let one = Matrix::sparse([(0, 0, 1.0)], [1, 1]).unwrap();
    let said = assurance(Check::new().tolerance(1e-13).miss_probability(1e-12), [&one; 3]);
    assert_eq!(said.miss_probability, 0.5f64.powi(48));
    // Five sums of depth 2, doubled, and 8 more.
    assert_eq!(((said.proved_tolerance.unwrap() - 1e-13) * 2f64.powi(53)).round(), 28.0);

    let is_loose = |tolerance| assurance(Check::new().tolerance(tolerance), [&a, &b, &c]).is_loose;
    assert_eq!([0.09 / 64.0, 0.11 / 64.0].map(is_loose), [false, true]);

    let is_screened =
        |exponent| !flags_a_row(Check::new().tolerance(2f64.powi(exponent)), [&one; 3]);
    assert_eq!([-48, -49].map(is_screened), [true, false]);
}
