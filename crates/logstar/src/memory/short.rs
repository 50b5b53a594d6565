//! Copying and comparing IDs, which are short.

/// `to.copy_from_slice(from)`. For the usual lengths it spares a call to `memcpy`.
///
/// It is public for `logstar-jobs`, and no part of the stable interface.
#[inline(always)]
pub fn copy_short(to: &mut [u8], from: &[u8]) {
    #[inline(always)]
    fn ends<const N: usize>(to: &mut [u8], from: &[u8]) {
        let last = from.len() - N;
        to[..N].copy_from_slice(&from[..N]);
        to[last..][..N].copy_from_slice(&from[last..][..N]);
    }
    match from.len() {
        4..8 => ends::<4>(to, from),
        8..16 => ends::<8>(to, from),
        16..=32 => ends::<16>(to, from),
        33..=64 => ends::<32>(to, from),
        _ => to.copy_from_slice(from),
    }
}

/// `a == b`. For the usual lengths it spares a call to `memcmp`, whose wide
/// loads also stray into cache lines that were not prefetched.
#[inline(always)]
pub(crate) fn same(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        (a.first_chunk::<N>() == b.first_chunk()) & (a.last_chunk::<N>() == b.last_chunk())
    }
    a.len() == b.len()
        && match a.len() {
            16..=32 => ends::<16>(a, b),
            8..16 => ends::<8>(a, b),
            4..8 => ends::<4>(a, b),
            33..=64 => ends::<32>(a, b),
            _ => a == b,
        }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_in_any_byte_is_seen() {
        for len in 0..80 {
            let zeros = vec![0; len];
            assert!(same(&zeros, &zeros) && !same(&zeros, &vec![0; len + 1]));
            for place in 0..len {
                let mut other = zeros.clone();
                other[place] = 1;
                assert!(!same(&zeros, &other));
            }
        }
    }
}
