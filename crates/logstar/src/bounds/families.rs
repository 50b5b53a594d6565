//! T1 and T3 to T7: how often keys collide, or take given values.

use std::collections::BTreeMap;

use super::Row;
use super::keys::first;
use super::trials::most;
use crate::hash::family::{
    CarterWegman, Coins, Constants, Family, FamilyError, Modulo, MultiplyShift, Polynomial,
    Remainder, Tabulation,
};

/// Every function of a small family, on each of its first few keys.
struct Census {
    /// By key, then by function.
    values: Vec<Vec<u64>>,
    range: u64,
}

impl Census {
    fn of(family: Result<impl Family, FamilyError>) -> Self {
        let family = family.expect("sound parameters");
        let functions: Vec<_> = family.functions().collect();
        let values = |key| functions.iter().map(|f| family.hash(f, key).expect("a key")).collect();
        Self {
            values: (0..=family.max_key().min(63)).map(values).collect(),
            range: family.range() as u64,
        }
    }

    fn functions(&self) -> usize {
        self.values[0].len()
    }

    /// Every set of `k` keys.
    fn sets(&self, k: usize) -> Vec<Vec<usize>> {
        let grow = |set: Vec<usize>| {
            (set.last().map_or(0, |last| last + 1)..self.values.len())
                .map(move |key| [&set[..], &[key]].concat())
        };
        (0..k).fold(vec![Vec::new()], |sets, _| sets.into_iter().flat_map(grow).collect())
    }

    /// The least c for which the family is c-universal.
    fn universality(&self) -> f64 {
        let collisions = |pair: Vec<usize>| {
            self.values[pair[0]].iter().zip(&self.values[pair[1]]).filter(|(x, y)| x == y).count()
                as f64
        };
        most(self.sets(2).into_iter().map(collisions)) * self.range as f64 / self.functions() as f64
    }

    /// The least c for which it is (k, c)-independent.
    fn independence(&self, k: usize) -> f64 {
        let outcomes = self.range.pow(k as u32);
        let commonest = |keys: Vec<usize>| {
            let mut counts = vec![0.0; outcomes as usize];
            for function in 0..self.functions() {
                counts[keys
                    .iter()
                    .fold(0, |code, &key| code * self.range + self.values[key][function])
                    as usize] += 1.0;
            }
            most(counts)
        };
        most(self.sets(k).into_iter().map(commonest)) * outcomes as f64 / self.functions() as f64
    }
}

fn universal(theorem: u32, name: &str, c: f64, census: &Census) -> Row {
    Row::at_most(theorem, format!("{name}: m × P(a pair collides)"), c, census.universality())
}

fn independent(theorem: u32, name: &str, (k, c): (usize, f64), census: &Census) -> Row {
    Row::at_most(theorem, format!("{name}: m^{k} × P({k} given values)"), c, census.independence(k))
}

pub(super) fn exact_rows(_: &mut Coins) -> Vec<Row> {
    let polynomials = |prime, k| Polynomial::with_prime(prime, k);
    let reduced =
        |prime, k, m| Census::of(polynomials(prime, k).and_then(|family| Modulo::new(family, m)));
    let (quadratics, constants) = (Census::of(polynomials(7, 3)), Census::of(Constants::new(8)));
    let (lines, tables) = (reduced(31, 2, 20), Census::of(Tabulation::new(4, 2, 1)));
    vec![
        universal(
            1,
            "Carter-Wegman, p = 61, m = 8",
            1.0,
            &Census::of(CarterWegman::with_prime(61, 8)),
        ),
        independent(3, "a (3, 1) family, p = 7", (2, 1.0), &quadratics),
        universal(3, "a (3, 1) family, p = 7", 1.0, &quadratics),
        universal(3, "multiply-shift, 6 bits to 3", 2.0, &Census::of(MultiplyShift::new(6, 3))),
        independent(3, "constants, m = 8", (1, 1.0), &constants),
        Row::at_least(
            3,
            "constants are not universal: m × P(a pair collides)",
            8.0,
            constants.universality(),
        ),
        independent(4, "degree below 3, p = 7", (3, 1.0), &quadratics),
        independent(4, "degree below 4, p = 11", (4, 1.0), &Census::of(polynomials(11, 4))),
        universal(5, "lines, p = 31, mod 20", 2.0, &lines),
        independent(5, "lines, p = 31, mod 20", (2, 4.0), &lines),
        independent(5, "degree below 3, p = 19, mod 3", (3, 2.0), &reduced(19, 3, 3)),
        independent(6, "tabulation, 2 characters", (3, 1.0), &tables),
        Row::at_least(
            6,
            "tabulation fails on 4 keys: m^4 × P(4 given values)",
            2.0,
            tables.independence(4),
        ),
        Row::at_most(
            6,
            "one-bit characters: affine maps not drawn evenly, and others",
            0.0,
            uneven_affine_maps(),
        ),
        remainder(),
    ]
}

/// From 3 bits to 2, there are 4^4 affine maps.
fn uneven_affine_maps() -> f64 {
    let (census, mut counts) = (Census::of(Tabulation::new(3, 1, 2)), BTreeMap::new());
    for function in 0..census.functions() {
        *counts
            .entry(Vec::from_iter(census.values.iter().map(|values| values[function])))
            .or_insert(0) += 1;
    }
    let is_affine = |h: &[u64]| (0..8).all(|x| (0..8).all(|y| h[x] ^ h[y] ^ h[0] == h[x ^ y]));
    let fair =
        counts.iter().filter(|&(map, count)| is_affine(map) && count * 256 == census.functions());
    (counts.len().max(256) - fair.count()) as f64
}

/// The most keys with one value.
fn fullest(values: impl Iterator<Item = u64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_unstable();
    most(values.chunk_by(u64::eq).map(|run| run.len() as f64))
}

fn remainder() -> Row {
    let family = Remainder::new(1009).expect("a range");
    let values = (0..1000).map(|i| family.hash(&(), 1009 * i).expect("a key"));
    Row::at_least(
        7,
        "x mod m fails on 1000 multiples of m: keys in one slot",
        1000.0,
        fullest(values),
    )
}

/// m times the share of the pairs of `values` that are equal.
fn collisions(values: impl Iterator<Item = u64>, m: usize) -> f64 {
    let (mut counts, mut pairs, mut n) = (vec![0; m], 0, 0);
    for value in values {
        (pairs, n) = (pairs + counts[value as usize], n + 1);
        counts[value as usize] += 1;
    }
    (pairs * m) as f64 / (n * (n - 1) / 2) as f64
}

/// A family that is not universal may fail on a few draws and badly, so no trial is cut short:
/// m is the most that one can give.
pub(super) fn collision_row(
    theorem: u32,
    name: &str,
    m: usize,
    trials: usize,
    mut hash_all: impl FnMut(&[u64]) -> Vec<u64>,
) -> Row {
    Row::worst(|keys| {
        let keys = Vec::from_iter(first(24, keys));
        let trials =
            Vec::from_iter((0..trials).map(|_| collisions(hash_all(&keys).into_iter(), m)));
        Row::capped(theorem, format!("{name}: m × P(a pair collides)"), 1.0, m as f64, &trials)
    })
}

fn sampled(theorem: u32, name: &str, family: &impl Family, coins: &mut Coins) -> Row {
    collision_row(theorem, name, family.range() as usize, 20_000, |keys| {
        let function = family.draw(coins);
        keys.iter().map(|&key| family.hash(&function, key).expect("a key")).collect()
    })
}

pub(super) fn sampled_rows(coins: &mut Coins) -> Vec<Row> {
    let family = CarterWegman::new(64).expect("a range");
    vec![sampled(1, "Carter-Wegman, p = 2^89 - 1, m = 64", &family, coins)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hash::family::{Guarantee, Line};

    /// Carter-Wegman with a prime that is not above every key.
    struct Folded(CarterWegman);

    impl Family for Folded {
        type Function = Line;

        fn draw(&self, coins: &mut Coins) -> Line {
            self.0.draw(coins)
        }

        fn hash(&self, function: &Line, key: u64) -> Result<u64, FamilyError> {
            self.0.hash(function, key % (self.0.max_key() + 1))
        }

        fn max_key(&self) -> u64 {
            u64::MAX
        }

        fn range(&self) -> u128 {
            self.0.range()
        }

        fn guarantee(&self) -> Guarantee {
            self.0.guarantee()
        }
    }

    #[test]
    fn a_broken_family_turns_its_rows_red() {
        let broken = || CarterWegman::with_prime(61, 8).map(Folded);
        assert!(!universal(1, "", 1.0, &Census::of(broken())).holds);
        assert!(!independent(4, "", (3, 1.0), &Census::of(Polynomial::with_prime(7, 2))).holds);
        assert!(!sampled(1, "", &Remainder::new(64).unwrap(), &mut Coins::with_seed(1)).holds);
    }

    #[test]
    fn so_does_one_that_is_constant_on_one_draw_in_fifty() {
        let mut coins = Coins::with_seed(1);
        let row = collision_row(1, "", 64, 20_000, |keys| {
            let range = if coins.below(50) == 0 { 1 } else { 64 };
            keys.iter().map(|_| coins.below(range) as u64).collect()
        });
        assert!(!row.holds && row.measured > row.limit);
    }
}
