//! T14: how often a wrong product passes.

use super::Row;
use super::trials::{mean, most, new_seed};
use crate::freivalds::{Check, Element, Matrix};
use crate::hash::family::Coins;
use crate::textbook::freivalds;

const A: [[i64; 3]; 2] = [[1, -2, 3], [0, 5, 1]];
const B: [[i64; 3]; 3] = [[2, 0, 1], [1, 1, 0], [-3, 4, 2]];
const C: [[i64; 3]; 2] = [[-9, 10, 7], [2, 9, 2]];

/// The share of all the ways that the coins can fall in which `c` passes.
fn passes(c: &[[i64; 3]], set: &[i64], rounds: u32) -> f64 {
    let outcomes = Coins::every_outcome(|coins| freivalds(&A, &B, c, set, rounds, coins));
    mean(outcomes.map(|trial| usize::from(!trial.is_wrong)))
}

/// The worst of all errors of -1, 0 or 1 in the entries of the first row.
fn missed(set: &[i64], rounds: u32) -> Row {
    let wrong = (0..27)
        .map(|error| [[0, 1, 2].map(|j| C[0][j] + error / 3i64.pow(j as u32) % 3 - 1), C[1]]);
    let worst = most(wrong.filter(|c| *c != C).map(|c| passes(&c, set, rounds)));
    let claim = format!("|S| = {}, t = {rounds}: P(a wrong product passes)", set.len());
    Row::at_most(14, claim, (set.len() as f64).powi(-(rounds as i32)), worst)
}

pub(super) fn rows(coins: &mut Coins) -> Vec<Row> {
    let wrong = [[C[0][0] + 1, C[0][1] - 1, C[0][2]], C[1]];
    let [a, b, c] = [&A[..], &B, &wrong]
        .map(|rows| Matrix::row_major(rows.as_flattened(), [rows.len(), 3]).expect("its shape"));
    let trial = |_| {
        let check = Check::new().modulus(2).miss_probability(0.5).seed(new_seed(coins));
        f64::from(check.verify(&a, &b, &c).expect("sound matrices").is_equal())
    };
    vec![
        missed(&[0, 1], 1),
        missed(&[0, 1], 4),
        missed(&[-2, -1, 0, 1, 2], 2),
        Row::at_most(
            14,
            "|S| = 5, t = 2: P(a right product is called wrong)",
            0.0,
            1.0 - passes(&C, &[-2, -1, 0, 1, 2], 2),
        ),
        Row::sampled(
            14,
            "verify, one round mod 2: P(a wrong product passes)",
            0.5,
            &Vec::from_iter((0..10_000).map(trial)),
        ),
    ]
}

/// What is added to two neighbours in a row, which cancels under an even vector, or to one entry.
const ERRORS: [[i8; 2]; 4] = [[1, 0], [0, -1], [1, -1], [1, 1]];

/// How many wrong products pass `verify` with its defaults, out of how many, and how many right
/// ones do not. The entries are small integers, so every type holds the product exactly.
fn verdicts<T: Element + From<i16>>(coins: &mut Coins) -> [usize; 3] {
    const N: usize = 12;
    let (mut passed, mut wrong, mut refused) = (0, 0, 0);
    for place in 0..N * N - 1 {
        let [a, b] =
            [(); 2].map(|()| Vec::from_iter((0..N * N).map(|_| coins.below(9) as i16 - 4)));
        let entry = |at: usize| (0..N).map(|k| a[at / N * N + k] * b[k * N + at % N]).sum();
        let right: Vec<i16> = (0..N * N).map(entry).collect();
        for error in ERRORS.into_iter().chain([[0, 0]]) {
            let mut c = right.clone();
            c[place..].iter_mut().zip(error).for_each(|(entry, error)| *entry += i16::from(error));
            let all = [&a, &b, &c].map(|values| Vec::from_iter(values.iter().map(|&x| T::from(x))));
            let [a, b, c] = all.each_ref().map(|values| {
                let entries = values.iter().zip(0..).map(|(&value, at)| (at / N, at % N, value));
                let shape = [N; 2];
                if place % 2 == 0 {
                    Matrix::row_major(values, shape)
                } else {
                    Matrix::sparse(entries, shape)
                }
                .expect("its shape")
            });
            let verdict = Check::new().seed(new_seed(coins)).verify(&a, &b, &c);
            let is_equal = verdict.expect("sound matrices").is_equal();
            wrong += usize::from(error != [0, 0]);
            passed += usize::from(error != [0, 0] && is_equal);
            refused += usize::from(error == [0, 0] && !is_equal);
        }
    }
    [passed, wrong, refused]
}

pub(super) fn tuned_rows(coins: &mut Coins) -> Vec<Row> {
    let kinds = [
        ("integers", 108, verdicts::<i64>(coins)),
        ("f32", 24, verdicts::<f32>(coins)),
        ("f64", 24, verdicts::<f64>(coins)),
    ];
    let refused = kinds.iter().map(|(.., [.., refused])| refused).sum::<usize>() as f64;
    let missed = kinds.map(|(kind, bits, [passed, wrong, _])| {
        let claim = format!("verify, {kind}: wrong products that pass, of {wrong}");
        Row::rare(14, claim, wrong as f64 * 0.5f64.powi(bits), passed)
    });
    missed
        .into_iter()
        .chain([Row::at_most(14, "verify: right products called wrong", 0.0, refused)])
        .collect()
}
