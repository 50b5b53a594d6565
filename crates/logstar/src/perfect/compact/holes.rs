//! Ascending numbers in about 3.5 bits more than their gaps take, each read in O(1) at worst.
//!
//! Each 64 are a block in Elias and Fano's code, less the first of them. A block keeps as many
//! low bits of each as leave the rest at most 64, so those take exactly two words, in unary.

use crate::CapacityError;
use crate::error::try_push;

const BLOCK: usize = 64;
/// The most low bits that a block of 32-bit numbers keeps.
const MAX_WIDTH: usize = 26;

#[derive(Clone)]
pub(in crate::perfect) struct Holes {
    /// For each block, its first number and where its words start. One more ends the last.
    heads: Box<[[u32; 2]]>,
    /// For each block, the two words, and then a word for each low bit of a number.
    words: Box<[u64]>,
}

impl Holes {
    /// The last block is filled up with its last number, and there is always one.
    pub(in crate::perfect) fn new(
        mut numbers: impl Iterator<Item = u32>,
    ) -> Result<Self, CapacityError> {
        let (mut heads, mut words) = (Vec::new(), Vec::new());
        let mut next = numbers.next().or(Some(0));
        while let Some(first) = next {
            let mut block = [0; BLOCK];
            for place in 1..BLOCK {
                block[place] = numbers.next().map_or(block[place - 1], |number| number - first);
            }
            let width = (block[BLOCK - 1] / (BLOCK as u32 + 1))
                .checked_ilog2()
                .map_or(0, |bits| bits as usize + 1);
            let mut own = [0u64; 3 + MAX_WIDTH];
            for (place, number) in block.into_iter().enumerate() {
                let (high, at) = ((number >> width) as usize + place, place * width);
                let low = u128::from(number % (1 << width)) << (at % 64);
                own[high / 64] |= 1 << (high % 64);
                own[2 + at / 64] |= low as u64;
                own[3 + at / 64] |= (low >> 64) as u64;
            }
            try_push(&mut heads, [first, words.len() as u32])?;
            own[..2 + width].iter().try_for_each(|&word| try_push(&mut words, word))?;
            next = numbers.next();
        }
        try_push(&mut heads, [0, words.len() as u32])?;
        Ok(Self { heads: heads.into(), words: words.into() })
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.heads) + size_of_val(&*self.words)
    }

    #[inline]
    pub(in crate::perfect) fn get(&self, index: usize) -> u32 {
        let (block, place) = (index / BLOCK, index % BLOCK);
        let ([first, start], [_, end]) = (self.heads[block], self.heads[block + 1]);
        let (&[unary, more], lows) =
            self.words[start as usize..end as usize].split_first_chunk().expect("two words");
        let in_first = unary.count_ones() as usize;
        let (word, rank, before) =
            if place < in_first { (unary, place, 0) } else { (more, place - in_first, 64) };
        let (width, at) = (lows.len(), place * lows.len());
        let [low, high] =
            [0, 1].map(|next| u128::from(lows.get(at / 64 + next).copied().unwrap_or(0)));
        let low = ((high << 64 | low) >> (at % 64)) as u32 % (1 << width);
        first.wrapping_add(((before + select(word, rank) - place) as u32) << width | low)
    }
}

#[cfg(feature = "serde")]
impl Holes {
    pub(in crate::perfect) fn tables(&self) -> (&[[u32; 2]], &[u64]) {
        (&self.heads, &self.words)
    }

    /// None unless the tables hold `count` numbers, or one if that is 0, all below `bound`.
    pub(in crate::perfect) fn from_tables(
        heads: Box<[[u32; 2]]>,
        words: Box<[u64]>,
        count: usize,
        bound: usize,
    ) -> Option<Self> {
        let is_block = |pair: &[[u32; 2]]| {
            let own = words.get(pair[0][1] as usize..pair[1][1] as usize);
            matches!(own, Some([a, b, lows @ ..]) if a.count_ones() + b.count_ones() == 64 && lows.len() <= MAX_WIDTH)
        };
        let count = count.max(1);
        let is_sound = heads.len() == count.div_ceil(BLOCK) + 1 && heads.windows(2).all(is_block);
        Some(Self { heads, words })
            .filter(|holes| is_sound && (0..count).all(|index| (holes.get(index) as usize) < bound))
    }
}

/// The place of the set bit that has `rank` others below it. There is one.
#[inline]
fn select(word: u64, rank: usize) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    let pairs = word - ((word >> 1) & (0x55 * ONES));
    let nibbles = (pairs & (0x33 * ONES)) + ((pairs >> 2) & (0x33 * ONES));
    // In each byte, the set bits up to and with it.
    let sums = ((nibbles + (nibbles >> 4)) & (0x0f * ONES)).wrapping_mul(ONES);
    let passed = (((rank as u64 | 0x80) * ONES - sums) >> 7 & ONES).wrapping_mul(ONES) >> 56;
    let rank = rank - usize::from((sums << 8 >> (8 * passed)) as u8);
    8 * passed as usize + usize::from(IN_BYTE[usize::from((word >> (8 * passed)) as u8)][rank % 8])
}

/// The same for each byte.
const IN_BYTE: &[[u8; 8]; 256] = &{
    let (mut all, mut index) = ([[0; 8]; 256], 0);
    while index < 256 * 8 {
        let (byte, bit): (usize, usize) = (index / 8, index % 8);
        if byte >> bit & 1 == 1 {
            all[byte][(byte % (1 << bit)).count_ones() as usize] = bit as u8;
        }
        index += 1;
    }
    all
};

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn numbers_come_back_whatever_their_gaps() {
        let mut rng = StdRng::seed_from_u64(1);
        for (len, bits) in
            [1, 2, 63, 64, 65, 700].into_iter().flat_map(|len| (0..32).map(move |bits| (len, bits)))
        {
            let mut numbers: Vec<u32> = (0..len).map(|_| rng.random::<u32>() >> bits).collect();
            numbers.extend([0, u32::MAX].iter().filter(|_| bits % 5 == 0));
            numbers.sort_unstable();
            let holes = Holes::new(numbers.iter().copied()).unwrap();
            assert!((0..numbers.len()).map(|index| holes.get(index)).eq(numbers));
        }
        assert_eq!(Holes::new([].into_iter()).unwrap().get(0), 0);
    }
}
