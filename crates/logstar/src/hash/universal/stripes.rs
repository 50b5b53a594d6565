//! The two sums of a block: NH on 32-bit halves, 64 bytes at a time.

pub(super) const STRIPE: usize = 64;
pub(super) const STRIPES: usize = 8;

/// For each stripe of a block, for each of the two sums, for each 8 bytes.
pub(super) type StripeKeys = [[[u64; STRIPE / 8]; 2]; STRIPES];

/// Takes a block's leading stripes and its last, which always has the last keys.
/// The first sum is the low half of the result.
pub(super) type Sums = fn(&StripeKeys, &[[u8; STRIPE]], &[u8; STRIPE]) -> u128;

/// Those that this processor can run, best first.
pub(super) fn back_ends() -> impl Iterator<Item = Sums> {
    let vectors = cfg_select! {
        logstar_portable => [].into_iter(),
        all(target_arch = "x86_64", not(target_os = "none")) => x86::back_ends(),
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little") => {
            [arm::neon as Sums].into_iter()
        }
        _ => [].into_iter(),
    };
    vectors.chain([portably as Sums])
}

/// The algorithm, over vectors of `N` bytes and `LANES` words. `add` adds the
/// products of one vector to a sum, lane by lane, and `total` adds up its lanes.
#[inline(always)]
fn sums<V: Copy, const N: usize, const LANES: usize>(
    [keys @ .., last_keys]: &StripeKeys,
    (leading, last): (&[[u8; STRIPE]], &[u8; STRIPE]),
    zero: V,
    add: impl Fn(V, &[u8; N], &[u64; LANES]) -> V,
    total: impl Fn(V) -> u64,
) -> u128 {
    let mut sums = [zero; 2];
    let mut absorb = |stripe: &[u8; STRIPE], keys: &[[u64; STRIPE / 8]; 2]| {
        for (sum, keys) in sums.iter_mut().zip(keys) {
            for (bytes, keys) in stripe.as_chunks().0.iter().zip(keys.as_chunks().0) {
                *sum = add(*sum, bytes, keys);
            }
        }
    };
    absorb(last, last_keys);
    for (stripe, keys) in leading.iter().zip(keys) {
        absorb(stripe, keys);
    }
    u128::from(total(sums[0])) | u128::from(total(sums[1])) << 64
}

fn portably(keys: &StripeKeys, leading: &[[u8; STRIPE]], last: &[u8; STRIPE]) -> u128 {
    let add = |sum: u64, bytes: &[u8; 8], &[key]: &[u64; 1]| {
        let keyed = u64::from_le_bytes(*bytes).wrapping_add(key);
        sum.wrapping_add((keyed & 0xffff_ffff) * (keyed >> 32))
    };
    sums(keys, (leading, last), 0, add, |sum| sum)
}

#[cfg(all(target_arch = "x86_64", not(any(logstar_portable, target_os = "none"))))]
#[allow(unsafe_code)]
mod x86 {
    use core::arch::x86_64::*;

    use super::{STRIPE, StripeKeys, Sums, sums};

    pub(super) fn back_ends() -> impl Iterator<Item = Sums> {
        // SAFETY: it is handed out only if its feature is present.
        let wide: Sums = |keys, leading, last| unsafe { avx512(keys, leading, last) };
        // SAFETY: likewise.
        let narrow: Sums = |keys, leading, last| unsafe { avx2(keys, leading, last) };
        let wide = is_x86_feature_detected!("avx512f").then_some(wide);
        wide.into_iter().chain(is_x86_feature_detected!("avx2").then_some(narrow))
    }

    #[target_feature(enable = "avx512f")]
    fn avx512(keys: &StripeKeys, leading: &[[u8; STRIPE]], last: &[u8; STRIPE]) -> u128 {
        let add = |sum, bytes: &[u8; 64], keys: &[u64; 8]| {
            // SAFETY: unaligned loads of two arrays of 64 bytes.
            let (bytes, keys) = unsafe {
                (
                    _mm512_loadu_si512(bytes.as_ptr().cast()),
                    _mm512_loadu_si512(keys.as_ptr().cast()),
                )
            };
            let keyed = _mm512_add_epi64(bytes, keys);
            _mm512_add_epi64(sum, _mm512_mul_epu32(keyed, _mm512_srli_epi64::<32>(keyed)))
        };
        let total = |sum| _mm512_reduce_add_epi64(sum) as u64;
        sums(keys, (leading, last), _mm512_setzero_si512(), add, total)
    }

    #[target_feature(enable = "avx2")]
    fn avx2(keys: &StripeKeys, leading: &[[u8; STRIPE]], last: &[u8; STRIPE]) -> u128 {
        let add = |sum, bytes: &[u8; 32], keys: &[u64; 4]| {
            // SAFETY: unaligned loads of two arrays of 32 bytes.
            let (bytes, keys) = unsafe {
                (
                    _mm256_loadu_si256(bytes.as_ptr().cast()),
                    _mm256_loadu_si256(keys.as_ptr().cast()),
                )
            };
            let keyed = _mm256_add_epi64(bytes, keys);
            _mm256_add_epi64(sum, _mm256_mul_epu32(keyed, _mm256_srli_epi64::<32>(keyed)))
        };
        let total = |sum| {
            let two =
                _mm_add_epi64(_mm256_castsi256_si128(sum), _mm256_extracti128_si256::<1>(sum));
            _mm_cvtsi128_si64(_mm_add_epi64(two, _mm_unpackhi_epi64(two, two))) as u64
        };
        sums(keys, (leading, last), _mm256_setzero_si256(), add, total)
    }
}

#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little",
    not(logstar_portable)
))]
#[allow(unsafe_code)]
mod arm {
    use core::arch::aarch64::*;

    use super::{STRIPE, StripeKeys, sums};

    /// Two vectors at a time, whose low halves fill one and whose high halves another.
    pub(super) fn neon(keys: &StripeKeys, leading: &[[u8; STRIPE]], last: &[u8; STRIPE]) -> u128 {
        // SAFETY: the target has NEON, and the loads are of two arrays of 32 bytes.
        unsafe {
            let add = |[first, second]: [uint64x2_t; 2], bytes: &[u8; 32], keys: &[u64; 4]| {
                let (bytes, keys) = (vld1q_u8_x2(bytes.as_ptr()), vld1q_u64_x2(keys.as_ptr()));
                let [a, b] = [(bytes.0, keys.0), (bytes.1, keys.1)].map(|(bytes, keys)| {
                    vreinterpretq_u32_u64(vaddq_u64(vreinterpretq_u64_u8(bytes), keys))
                });
                let (low, high) = (vuzp1q_u32(a, b), vuzp2q_u32(a, b));
                [
                    vmlal_u32(first, vget_low_u32(low), vget_low_u32(high)),
                    vmlal_high_u32(second, low, high),
                ]
            };
            let total = |[first, second]: [_; 2]| vaddvq_u64(vaddq_u64(first, second));
            sums(keys, (leading, last), [vdupq_n_u64(0); 2], add, total)
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn every_back_end_gives_the_same_sums() {
        let mut rng = StdRng::seed_from_u64(1);
        for round in 0..400 {
            let (keys, stripes): (StripeKeys, [[u8; STRIPE]; STRIPES]) = rng.random();
            let (leading, last) = (&stripes[..round % STRIPES], &stripes[STRIPES - 1]);
            assert!(
                back_ends()
                    .all(|sums| sums(&keys, leading, last) == portably(&keys, leading, last))
            );
        }
    }
}
