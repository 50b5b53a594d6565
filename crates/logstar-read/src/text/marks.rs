//! Finds the bytes that can end a field, 64 at a time, so that the row parser
//! steps from one to the next and never looks at the bytes between.

use crate::options::Delimiter;

const BLOCK: usize = 64;

/// The bytes to find.
type Needles = [u8; 5];

/// A reusable list of the places of delimiters, quotes and line breaks.
#[derive(Default)]
pub struct Marks {
    places: Vec<u32>,
}

impl Marks {
    /// The places in `text`, ascending. `text` is shorter than 4 GiB.
    pub fn find(&mut self, text: &[u8], delimiter: Delimiter) -> &[u32] {
        self.find_quoted(text, delimiter, true)
    }

    /// Likewise. Unless `has_quotes`, a quote is text like any other.
    pub(crate) fn find_quoted(
        &mut self,
        text: &[u8],
        delimiter: Delimiter,
        has_quotes: bool,
    ) -> &[u32] {
        let [first, second] = delimiter.bytes();
        let needles = [first, second, if has_quotes { b'"' } else { first }, b'\n', b'\r'];
        let count = match vector::back_ends().next() {
            Some(find) => find(text, needles, &mut self.places),
            None => find_portably(text, needles, &mut self.places),
        };
        &self.places[..count]
    }
}

fn find_portably(text: &[u8], needles: Needles, places: &mut Vec<u32>) -> usize {
    const LOW: u64 = u64::from_le_bytes([0x7f; 8]);
    find_with(text, needles, places, |block| {
        block.as_chunks().0.iter().rev().fold(0, |bits, word| {
            // A byte's top bit survives if the byte differs from every needle.
            let differs = needles.iter().fold(!0, |differs, &needle| {
                let x = u64::from_le_bytes(*word) ^ u64::from_le_bytes([needle; 8]);
                differs & (((x & LOW) + LOW) | x)
            });
            bits << 8 | (!(differs | LOW) >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56
        })
    })
}

/// Writes the places to the front of `places`, and returns their count.
/// `matches` gives a bit for each byte of a block that is a needle.
#[inline(always)]
fn find_with(
    text: &[u8],
    needles: Needles,
    places: &mut Vec<u32>,
    matches: impl Fn(&[u8; BLOCK]) -> u64,
) -> usize {
    let (blocks, tail) = text.as_chunks();
    let (mut count, mut start) = (0, 0);
    // About the most that a block has.
    let top = &text[..text.len().min(16 * BLOCK)];
    let least = top.iter().filter(|byte| needles.contains(byte)).count() * 5 / 64;
    for block in blocks {
        if places.len() < count + BLOCK {
            places.resize(2 * count + BLOCK, 0);
        }
        let mut bits = matches(block);
        let found = bits.count_ones() as usize;
        // Four at a time, past the last if need be: a loop over exactly the
        // set bits would end at a different count each time, and mispredict.
        for (four, group) in places[count..count + BLOCK].chunks_exact_mut(4).zip(1..) {
            for place in four {
                *place = start + bits.trailing_zeros();
                bits &= bits.wrapping_sub(1);
            }
            if found.max(least) <= 4 * group {
                break;
            }
        }
        count += found;
        start += BLOCK as u32;
    }
    if places.len() < count + BLOCK {
        places.resize(count + BLOCK, 0);
    }
    for (_, place) in tail.iter().zip(start..).filter(|(byte, _)| needles.contains(byte)) {
        places[count] = place;
        count += 1;
    }
    count
}

type Find = fn(&[u8], Needles, &mut Vec<u32>) -> usize;

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod vector {
    use std::arch::x86_64::*;

    use super::{Find, Needles, find_with};

    /// Those that this processor can run, best first.
    pub(super) fn back_ends() -> impl Iterator<Item = Find> {
        let avx2 = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("popcnt");
        // SAFETY: the function is handed out only if its features are present.
        let find: Find = |text, needles, places| unsafe { find_avx2(text, needles, places) };
        avx2.then_some(find).into_iter()
    }

    #[target_feature(enable = "avx2,bmi1,popcnt")]
    fn find_avx2(text: &[u8], needles: Needles, places: &mut Vec<u32>) -> usize {
        let splats = needles.map(|needle| _mm256_set1_epi8(needle as i8));
        find_with(text, needles, places, |block| {
            let mut bits = 0;
            for (half, shift) in block.as_chunks::<32>().0.iter().zip([0, 32]) {
                // SAFETY: an unaligned load of an array of 32 bytes.
                let bytes = unsafe { _mm256_loadu_si256(half.as_ptr().cast()) };
                let mut any = _mm256_setzero_si256();
                for splat in splats {
                    any = _mm256_or_si256(any, _mm256_cmpeq_epi8(bytes, splat));
                }
                bits |= u64::from(_mm256_movemask_epi8(any) as u32) << shift;
            }
            bits
        })
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[allow(unsafe_code)]
mod vector {
    use std::arch::aarch64::*;

    use super::{Find, Needles, find_with};

    pub(super) fn back_ends() -> impl Iterator<Item = Find> {
        std::iter::once(find_neon as Find)
    }

    fn find_neon(text: &[u8], needles: Needles, places: &mut Vec<u32>) -> usize {
        // SAFETY: the target has NEON, and the load is of an array of 64 bytes.
        find_with(text, needles, places, |block| unsafe {
            // It deals the bytes to four vectors, so the same lane of each holds four neighbours.
            let uint8x16x4_t(a, b, c, d) = vld4q_u8(block.as_ptr());
            let [a, b, c, d] = [a, b, c, d].map(|bytes| {
                let equal = needles.map(|needle| vceqq_u8(bytes, vdupq_n_u8(needle)));
                equal.into_iter().fold(vdupq_n_u8(0), |any, equal| vorrq_u8(any, equal))
            });
            // Those become the four bits of each half of the lane, and a narrowing shift keeps one half.
            let four = vsriq_n_u8::<2>(vsriq_n_u8::<1>(d, c), vsriq_n_u8::<1>(b, a));
            let halves = vshrn_n_u16::<4>(vreinterpretq_u16_u8(vsriq_n_u8::<4>(four, four)));
            vget_lane_u64::<0>(vreinterpret_u64_u8(halves))
        })
    }
}

#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little")
)))]
mod vector {
    pub(super) fn back_ends() -> impl Iterator<Item = super::Find> {
        std::iter::empty()
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn every_back_end_finds_what_a_plain_loop_finds() {
        let mut rng = StdRng::seed_from_u64(1);
        for len in 0..600 {
            let needles = [rng.random_range(0..128), b'\t', b'"', b'\n', b'\r'];
            let density = [0.0, 0.1, 0.5, 1.0][len % 4];
            let mut byte = |_| match rng.random_bool(density) {
                true => *needles.choose(&mut rng).unwrap(),
                false => rng.random(),
            };
            let text: Vec<u8> = (0..len).map(&mut byte).collect();
            let expected = (0..len as u32).filter(|&i| needles.contains(&text[i as usize]));
            for find in vector::back_ends().chain([find_portably as Find]) {
                let mut places = Vec::new();
                let count = find(&text, needles, &mut places);
                assert!(places[..count].iter().copied().eq(expected.clone()));
            }
        }
    }
}
