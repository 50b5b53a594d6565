//! Both ends of a link as integers, in one pass over their digits.

use std::ops::Range;

use logstar::graph::Id;

/// The values of two fields of `text`, if each is just as a `u64` prints.
#[inline(always)]
pub(crate) fn naturals(text: &[u8], fields: [Range<usize>; 2]) -> Option<[u64; 2]> {
    if let Some(values) = together(text, fields.clone()) {
        return Some(values);
    }
    one_by_one(text, fields)
}

/// It declines a 0, more than 16 digits, and a field that ends in the first 15 bytes.
#[inline(always)]
fn together(text: &[u8], [first, second]: [Range<usize>; 2]) -> Option<[u64; 2]> {
    convert(window(text, first)?, window(text, second)?)
}

/// The 16 bytes that end with a field, and the mask for its own.
type Window<'a> = [&'a [u8; 16]; 2];

#[inline(always)]
fn window(text: &[u8], field: Range<usize>) -> Option<Window<'_>> {
    /// The 16 bytes from `len` on keep the last `len` of a vector.
    static MASKS: [[u8; 16]; 2] = [[0; 16], [!0; 16]];
    let (bytes, len) = (text.get(..field.end)?.last_chunk::<16>()?, field.end - field.start);
    let first = *bytes.get(16usize.wrapping_sub(len))?;
    (first != b'0').then_some([bytes, MASKS.as_flattened().get(len..)?.first_chunk()?])
}

/// Neighbouring digits are combined into pairs, fours, eights and then the whole.
#[inline(always)]
#[allow(unsafe_code)]
fn convert(first: Window<'_>, second: Window<'_>) -> Option<[u64; 2]> {
    cfg_select! {
        // SAFETY: SSE2 is part of x86-64.
        target_arch = "x86_64" => unsafe { with_sse2(first, second) },
        all(target_arch = "aarch64", target_feature = "neon", target_endian = "little") => {
            // SAFETY: the target has NEON.
            unsafe { with_neon(first, second) }
        }
        _ => {
            _ = (first, second);
            None
        }
    }
}

#[inline(always)]
fn one_by_one(text: &[u8], [first, second]: [Range<usize>; 2]) -> Option<[u64; 2]> {
    #[inline(never)]
    fn natural(digits: &[u8]) -> Option<u64> {
        Id::new(digits).as_u64()
    }
    Some([natural(text.get(first)?)?, natural(text.get(second)?)?])
}

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "sse2")]
#[allow(unsafe_code)]
fn with_sse2(first: Window<'_>, second: Window<'_>) -> Option<[u64; 2]> {
    use std::arch::x86_64::*;
    // SAFETY: an unaligned load of an array of 16 bytes.
    let load = |bytes: &[u8; 16]| unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) };
    let digits = |[bytes, mask]: [_; 2]| {
        _mm_and_si128(_mm_xor_si128(load(bytes), _mm_set1_epi8(b'0' as i8)), load(mask))
    };
    let (first, second) = (digits(first), digits(second));
    if _mm_movemask_epi8(_mm_adds_epu8(_mm_max_epu8(first, second), _mm_set1_epi8(118))) != 0 {
        return None;
    }
    let fours = |digits| {
        let pairs = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)), 8);
        _mm_madd_epi16(pairs, _mm_set1_epi32(1 << 16 | 100))
    };
    let fours = _mm_packs_epi32(fours(first), fours(second));
    let eights = _mm_madd_epi16(fours, _mm_set1_epi32(1 << 16 | 10_000));
    let high = _mm_mul_epu32(eights, _mm_set1_epi64x(100_000_000));
    let both = _mm_add_epi64(high, _mm_srli_epi64(eights, 32));
    Some([both, _mm_unpackhi_epi64(both, both)].map(|lane| _mm_cvtsi128_si64(lane) as u64))
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[inline]
#[target_feature(enable = "neon")]
#[allow(unsafe_code)]
fn with_neon(first: Window<'_>, second: Window<'_>) -> Option<[u64; 2]> {
    use std::arch::aarch64::*;
    // SAFETY: a load of an array of 16 bytes.
    let load = |bytes: &[u8; 16]| unsafe { vld1q_u8(bytes.as_ptr()) };
    let digits =
        |[bytes, mask]: [_; 2]| vandq_u8(veorq_u8(load(bytes), vdupq_n_u8(b'0')), load(mask));
    let (first, second) = (digits(first), digits(second));
    if vmaxvq_u8(vmaxq_u8(first, second)) > 9 {
        return None;
    }
    let pairs = vmlaq_u8(vuzp2q_u8(first, second), vuzp1q_u8(first, second), vdupq_n_u8(10));
    let pairs = vreinterpretq_u16_u8(pairs);
    let fours = vmlal_u8(vshrq_n_u16::<8>(pairs), vmovn_u16(pairs), vdup_n_u8(100));
    let fours = vreinterpretq_u32_u16(fours);
    let eights = vmlal_n_u16(vshrq_n_u32::<16>(fours), vmovn_u32(fours), 10_000);
    let eights = vreinterpretq_u64_u32(eights);
    let both = vmlal_n_u32(vshrq_n_u64::<32>(eights), vmovn_u64(eights), 100_000_000);
    Some([vgetq_lane_u64::<0>(both), vgetq_lane_u64::<1>(both)])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Declining everything would pass the other test.
    #[test]
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    fn usual_numbers_are_converted_together() {
        let text = b"9876543210987654,1203";
        assert_eq!(together(text, [0..16, 17..21]), Some([9876543210987654, 1203]));
    }

    #[test]
    fn any_byte_anywhere_gives_what_std_gives() {
        let plain = |digits: &[u8]| {
            let text = str::from_utf8(digits).ok()?;
            text.parse::<u64>().ok().filter(|value| value.to_string() == text)
        };
        for row in [b"98765432109876543210987,12345678901234567890123", &[b'9'; 47]] {
            for (len, place) in (0..23).flat_map(|len| (0..=len).map(move |place| (len, place))) {
                for (byte, start) in (0..=255).flat_map(|byte| [(byte, 0), (byte, 24)]) {
                    let mut text = *row;
                    text[start + place] = byte;
                    let (own, other) = (start..start + len, 47 - start - 5..47 - start);
                    for fields in [[own.clone(), other.clone()], [other, own]] {
                        let [a, b] = fields.clone().map(|field| plain(&text[field]));
                        let expected = a.zip(b).map(<[u64; 2]>::from);
                        assert_eq!(naturals(&text, fields.clone()), expected);
                        assert_eq!(one_by_one(&text, fields), expected);
                    }
                }
            }
        }
    }
}
