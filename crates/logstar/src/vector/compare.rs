//! Compares all the tags of a bucket at once.
//!
//! A bucket is searched in a few instructions, which leaves no time to choose them. So each back
//! end uses only what every processor of its kind has, and is chosen when it is compiled.

/// What the tables ask of a processor.
pub(crate) trait Compare {
    /// How far apart the bits of [`bytes`](Self::bytes) are. It is at most 4.
    const STEP: u32;

    /// Bit `STEP * i` is set if `a[i] == b[i]`, and no other bit is.
    fn bytes(a: &[u8; 16], b: &[u8; 16]) -> u64;

    /// Bit `i` is set if `words[i] == word`.
    fn words(words: &[u32; 8], word: u32) -> u8;
}

cfg_select! {
    all(target_arch = "x86_64", target_feature = "sse2", not(logstar_portable)) => {
        pub(crate) use self::sse2::Sse2 as Baseline;
    }
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little", not(logstar_portable)) => {
        pub(crate) use self::neon::Neon as Baseline;
    }
    _ => {
        pub(crate) use self::Portable as Baseline;
    }
}

/// Eight bytes at a time, in ordinary registers.
#[allow(dead_code, reason = "where there are vectors, only tests use it")]
pub(crate) struct Portable;

impl Compare for Portable {
    const STEP: u32 = 1;

    #[inline(always)]
    fn bytes(a: &[u8; 16], b: &[u8; 16]) -> u64 {
        const LOW: u64 = u64::from_le_bytes([0x7f; 8]);
        let eight = |half: usize| {
            let [a, b] = [a, b].map(|bytes| u64::from_le_bytes(bytes.as_chunks().0[half]));
            let zeros = !((((a ^ b) & LOW) + LOW) | (a ^ b) | LOW);
            (zeros >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
        };
        eight(0) | eight(1) << 8
    }

    #[inline(always)]
    fn words(words: &[u32; 8], word: u32) -> u8 {
        (0..8).fold(0, |bits, lane| bits | u8::from(words[lane] == word) << lane)
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(logstar_portable)))]
#[allow(unsafe_code)]
mod sse2 {
    use core::arch::x86_64::*;

    pub(crate) struct Sse2;

    impl super::Compare for Sse2 {
        const STEP: u32 = 1;

        #[inline(always)]
        fn bytes(a: &[u8; 16], b: &[u8; 16]) -> u64 {
            // SAFETY: the target has SSE2, and each load is of an array of 16 bytes.
            unsafe {
                let [a, b] = [a, b].map(|bytes| _mm_loadu_si128(bytes.as_ptr().cast()));
                (_mm_movemask_epi8(_mm_cmpeq_epi8(a, b)) as u32).into()
            }
        }

        #[inline(always)]
        fn words(words: &[u32; 8], word: u32) -> u8 {
            // SAFETY: the target has SSE2, and each load is of one half of `words`.
            unsafe {
                let word = _mm_set1_epi32(word as i32);
                let [low, high] = [0, 4].map(|start| {
                    _mm_cmpeq_epi32(_mm_loadu_si128(words.as_ptr().add(start).cast()), word)
                });
                let lanes = _mm_packs_epi32(low, high);
                _mm_movemask_epi8(_mm_packs_epi16(lanes, lanes)) as u8
            }
        }
    }
}

#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little",
    not(logstar_portable)
))]
#[allow(unsafe_code)]
mod neon {
    use core::arch::aarch64::*;

    pub(crate) struct Neon;

    impl super::Compare for Neon {
        /// NEON cannot gather a bit from each byte, but one narrowing shift keeps four.
        const STEP: u32 = 4;

        #[inline(always)]
        fn bytes(a: &[u8; 16], b: &[u8; 16]) -> u64 {
            // SAFETY: the target has NEON, and each load is of an array of 16 bytes.
            unsafe {
                let equal = vceqq_u8(vld1q_u8(a.as_ptr()), vld1q_u8(b.as_ptr()));
                let nibbles = vshrn_n_u16::<4>(vreinterpretq_u16_u8(equal));
                vget_lane_u64::<0>(vreinterpret_u64_u8(nibbles)) & 0x1111_1111_1111_1111
            }
        }

        #[inline(always)]
        fn words(words: &[u32; 8], word: u32) -> u8 {
            const BITS: [u16; 8] = [1, 2, 4, 8, 16, 32, 64, 128];
            // SAFETY: the target has NEON, and the loads are of each half of `words`, and of `BITS`.
            unsafe {
                let [low, high] = [0, 4].map(|start| {
                    let equal = vceqq_u32(vld1q_u32(words.as_ptr().add(start)), vdupq_n_u32(word));
                    vreinterpretq_u16_u32(equal)
                });
                vaddvq_u16(vandq_u16(vuzp1q_u16(low, high), vld1q_u16(BITS.as_ptr()))) as u8
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each pattern of equal lanes, with the others differing in each single bit.
    fn finds_every_pattern<C: Compare>() {
        for pattern in 0..=u16::MAX {
            let differs = |lane: usize| pattern >> lane & 1 == 0;
            let a: [u8; 16] = core::array::from_fn(|lane| (usize::from(pattern) * lane) as u8);
            let expected = (0..16).filter(|&lane| !differs(lane as usize));
            let expected = expected.fold(0, |bits, lane| bits | 1 << (C::STEP * lane));
            for bit in 0..8 {
                let b = core::array::from_fn(|lane| a[lane] ^ u8::from(differs(lane)) << bit);
                assert_eq!(C::bytes(&a, &b), expected);
            }
            let (word, bit) =
                ([0, 7, 0x8000, u32::MAX][usize::from(pattern >> 13 & 3)], pattern >> 8 & 31);
            let words = core::array::from_fn(|lane| word ^ u32::from(differs(lane)) << bit);
            assert_eq!(C::words(&words, word), pattern as u8);
        }
    }

    #[test]
    fn both_back_ends_find_every_pattern() {
        finds_every_pattern::<Baseline>();
        finds_every_pattern::<Portable>();
    }
}
