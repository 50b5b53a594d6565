//! The check of integers, modulo primes.
//!
//! A round draws r uniformly from a prime field, and a row that is wrong in that field
//! passes with probability 1/p. Without a modulus, each round also draws its prime from
//! the more than 2^57 between 2^63 and 2^64. An entry is off by less than 2^321, so at
//! most 5 of those divide its error, and the round misses with probability below 2^-54.

use std::ops::Range;

use num_bigint::BigInt;

use super::element::Modulus;
use super::error::filled;
use super::verdict::miss_in;
use super::{Assurance, CheckError, Integer, Matrix, Number, Verdict, Witness};
use crate::primes::is_prime;
use crate::random::{self, Generator, Rng};
use crate::{CapacityError, parallel};

/// Values converted at once, and rows summed at once.
const BLOCK: usize = 512;

/// A sum of products of words, which is reduced only at the end.
#[derive(Clone, Copy, Default)]
struct Sum {
    low: u128,
    carries: u64,
}

impl Sum {
    #[inline(always)]
    fn plus(self, x: u64, y: u64) -> Self {
        let (low, carry) = self.low.overflowing_add(u128::from(x) * u128::from(y));
        Self { low, carries: self.carries + u64::from(carry) }
    }

    fn reduce(self, modulus: Modulus) -> u64 {
        let prime = u128::from(modulus.prime);
        let high = (u128::from(self.carries) << 64 | self.low >> 64) % prime;
        ((high << 64 | u128::from(self.low as u64)) % prime) as u64
    }
}

/// A vector for each round.
type Vectors = Vec<Vec<u64>>;

fn zeros(rounds: usize, len: usize) -> Result<Vectors, CapacityError> {
    (0..rounds).map(|_| filled(0, len)).collect()
}

pub(super) fn verify(
    [a, b, c]: [&Matrix<'_>; 3],
    modulus: Option<u64>,
    bits: f64,
    generator: &mut Generator,
) -> Result<Verdict, CheckError> {
    // Rounded up, since a large prime is no float.
    let each = modulus.map_or(0.5f64.powi(54), |prime| (1.0 + 1e-15) / prime as f64).min(0.5);
    let rounds = (bits / -each.log2()).ceil() as usize;
    // The logarithm may have been rounded in our favour.
    let rounds = rounds + usize::from(miss_in(rounds, each) > (-bits).exp2());
    let mut draw_field = || Modulus::new(modulus.unwrap_or_else(|| large_prime(generator)));
    let fields: Vec<_> = (0..rounds).map(|_| draw_field()).collect();
    let mut r = zeros(rounds, b.shape[1])?;
    for (r, field) in r.iter_mut().zip(&fields) {
        r.fill_with(|| random::below(generator, field.prime));
    }

    let (left, right) = (times(a, &times(b, &r, &fields)?, &fields)?, times(c, &r, &fields)?);
    let differing = left
        .iter()
        .zip(&right)
        .filter_map(|(left, right)| left.iter().zip(right).position(|(left, right)| left != right));
    let Some(row) = differing.min() else {
        let miss_probability = miss_in(rounds, each);
        return Ok(Verdict::Equal(Assurance {
            miss_probability,
            tolerance: None,
            proved_tolerance: None,
            is_loose: false,
        }));
    };

    // An error that one prime divides shows under another.
    let distinct = if modulus.is_some() { &fields[..1] } else { &fields };
    let columns =
        parallel::map(distinct.to_vec(), |field| first_wrong_column([a, b, c], row, field));
    let columns: Vec<_> = columns.into_iter().collect::<Result<_, _>>()?;
    let column = columns.into_iter().flatten().min().expect("the row differs in some field");
    let (mut expected, found) = (entry_of_product(a, b, row, column), integer(c.get(row, column)));
    let narrowest = [a, b, c].iter().fold(32, |bits, matrix| matrix.kind.bits.min(bits));
    let wrapped_bits = wrapped_bits(&expected, &found, narrowest).filter(|_| modulus.is_none());
    if let Some(prime) = modulus {
        expected = (expected % prime + prime) % prime;
    }
    let [expected, found] = [expected, found].map(|value| Number::Integer(Integer(value)));
    Ok(Verdict::Wrong(Witness { row, column, expected, found, allowed: None, wrapped_bits }))
}

/// Uniform among those between 2^63 and 2^64.
fn large_prime(generator: &mut Generator) -> u64 {
    let mut words = std::iter::repeat_with(|| generator.next_u64() | 1 << 63);
    words.find(|&word| is_prime(word)).expect("endless")
}

/// The product with each round's vector, in one pass over `matrix`.
fn times(
    matrix: &Matrix<'_>,
    vectors: &Vectors,
    fields: &[Modulus],
) -> Result<Vectors, CapacityError> {
    let mut products = zeros(fields.len(), matrix.shape[0])?;
    let mut blocks: Vec<Vec<&mut [u64]>> = Vec::new();
    blocks.resize_with(matrix.shape[0].div_ceil(BLOCK), Vec::new);
    for product in &mut products {
        blocks.iter_mut().zip(product.chunks_mut(BLOCK)).for_each(|(block, part)| block.push(part));
    }
    parallel::map(blocks.into_iter().enumerate().collect(), |(block, parts)| {
        let rows = block * BLOCK..block * BLOCK + parts[0].len();
        for ((part, sums), &field) in
            parts.into_iter().zip(sums(matrix, rows, vectors, fields)).zip(fields)
        {
            part.iter_mut().zip(sums).for_each(|(out, sum)| *out = sum.reduce(field));
        }
    });
    Ok(products)
}

fn sums(
    matrix: &Matrix<'_>,
    rows: Range<usize>,
    vectors: &Vectors,
    fields: &[Modulus],
) -> Vec<Vec<Sum>> {
    let (mut sums, mut buffer) = (vec![vec![Sum::default(); rows.len()]; fields.len()], [0; BLOCK]);
    if let Some(columns) = matrix.by_columns() {
        for column in 0..matrix.shape[1] {
            let (run, values) =
                (columns.row(column).run.skip(rows.start), &mut buffer[..rows.len()]);
            for ((sums, vector), &field) in sums.iter_mut().zip(vectors).zip(fields) {
                matrix.values.residues(run, field, values);
                sums.iter_mut()
                    .zip(&*values)
                    .for_each(|(sum, &x)| *sum = sum.plus(x, vector[column]));
            }
        }
        return sums;
    }
    for (index, row) in rows.map(|row| matrix.row(row)).enumerate() {
        for start in (0..row.len).step_by(BLOCK) {
            let values = &mut buffer[..BLOCK.min(row.len - start)];
            for ((sums, vector), &field) in sums.iter_mut().zip(vectors).zip(fields) {
                matrix.values.residues(row.run.skip(start), field, values);
                let (values, sum) = (values.iter(), &mut sums[index]);
                *sum = match row.columns {
                    Some(all) => {
                        values.zip(&all[start..]).fold(*sum, |sum, (&x, &j)| sum.plus(x, vector[j]))
                    }
                    None => values.zip(&vector[start..]).fold(*sum, |sum, (&x, &y)| sum.plus(x, y)),
                };
            }
        }
    }
    sums
}

/// Recomputes a row in one field.
fn first_wrong_column(
    [a, b, c]: [&Matrix<'_>; 3],
    row: usize,
    field: Modulus,
) -> Result<Option<usize>, CapacityError> {
    let residues = |matrix: &Matrix<'_>, row| {
        let row = matrix.row(row);
        let mut values = vec![0; row.len];
        matrix.values.residues(row.run, field, &mut values);
        (0..row.len).map(|entry| row.column(entry)).zip(values).collect::<Vec<_>>()
    };
    let mut errors = filled(Sum::default(), c.shape[1])?;
    let terms = residues(a, row).into_iter().map(|(inner, x)| (residues(b, inner), x));
    for (values, factor) in terms.chain([(residues(c, row), field.prime - 1)]) {
        values.into_iter().for_each(|(column, y)| errors[column] = errors[column].plus(factor, y));
    }
    Ok(errors.iter().position(|error| error.reduce(field) != 0))
}

fn integer(entry: Option<Number>) -> BigInt {
    if let Some(Number::Integer(Integer(value))) = entry { value } else { BigInt::ZERO }
}

fn entry_of_product(a: &Matrix<'_>, b: &Matrix<'_>, row: usize, column: usize) -> BigInt {
    let row = a.row(row);
    let term = |entry| {
        let left = a.values.number(row.run.skip(entry).start);
        integer(Some(left)) * integer(b.get(row.column(entry), column))
    };
    (0..row.len).map(term).sum()
}

/// The widest machine integer, signed or not, in which `expected` wraps to `found`.
fn wrapped_bits(expected: &BigInt, found: &BigInt, narrowest: u32) -> Option<u32> {
    let alike = (expected - found).trailing_zeros()?;
    [128, 64, 32, 16, 8].into_iter().find(|&bits| {
        let half: BigInt = BigInt::from(1) << (bits - 1);
        let ranges = [-half.clone()..half.clone(), BigInt::ZERO..half * 2];
        bits >= narrowest
            && alike >= bits.into()
            && ranges.iter().any(|range| range.contains(found))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::freivalds::Check;

    #[test]
    fn every_prime_is_large() {
        assert!((0..64).all(|seed| large_prime(&mut random::seeded(seed)) > 1 << 63));
    }

    #[test]
    fn the_witness_is_first_even_if_the_first_prime_divides_its_error() {
        let rows = [&[1][..], &[0, 0], &[large_prime(&mut random::seeded(1)), 1]];
        let [a, b, c] = rows.map(|row| Matrix::row_major(row, [1, row.len()]).unwrap());
        let verdict = Check::new().seed(1).verify(&a, &b, &c).unwrap();
        assert!(matches!(verdict, Verdict::Wrong(Witness { column: 0, .. })), "{verdict}");
    }

    #[test]
    fn one_round_modulo_a_prime_just_below_2_to_the_61_is_too_few() {
        let one = Matrix::row_major(&[1], [1, 1]).unwrap();
        let verdict = Check::new().modulus((1 << 61) - 1).verify(&one, &one, &one).unwrap();
        assert!(
            matches!(verdict, Verdict::Equal(said) if said.miss_probability <= 0.5f64.powi(61))
        );
    }
}
