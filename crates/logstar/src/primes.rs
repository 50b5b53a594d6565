//! Whether a word is prime.

/// Miller and Rabin's test, which with the first twelve primes as bases is exact
/// far beyond 2^64 (Sorenson and Webster, 2015).
pub(crate) fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n < 2 || BASES.iter().any(|&base| n.is_multiple_of(base)) {
        return BASES.contains(&n);
    }
    let times = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(n)) as u64;
    let twos = (n - 1).trailing_zeros();
    BASES.iter().all(|&base| {
        let odd_bits = (twos..64).rev().map(|bit| (n - 1) >> bit & 1 == 1);
        let power = odd_bits.fold(1, |x, set| times(times(x, x), if set { base } else { 1 }));
        let mut squares =
            core::iter::successors(Some(power), |&x| Some(times(x, x))).take(twos as usize);
        power == 1 || squares.any(|x| x == n - 1)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primes_are_told_from_composites_that_fool_fewer_bases() {
        for n in 0..20_000u64 {
            assert_eq!(is_prime(n), n > 1 && (2..=n.isqrt()).all(|d| !n.is_multiple_of(d)), "{n}");
        }
        assert!([(1 << 61) - 1, u64::MAX - 58].into_iter().all(is_prime));
        let composites = [3_215_031_751, 341_550_071_728_321, 3_825_123_056_546_413_051, u64::MAX];
        assert!(!composites.into_iter().any(is_prime));
    }
}
