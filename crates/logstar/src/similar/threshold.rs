//! [`Threshold`]: how much two sets must share.

/// A decimal, exactly.
#[derive(Clone, Copy)]
pub(super) struct Threshold {
    numerator: u128,
    denominator: u128,
    /// The share of two sets' sizes together that they must have in common, in units of 2^-24, rounded down.
    share: u64,
}

impl Threshold {
    /// That which `value` prints as, from 0 to 1.
    pub(super) fn new(value: f64) -> Self {
        // No two sets have a smaller similarity, unless it is 0.
        let text = value.max(1e-10).to_string();
        let digits = text.split_once('.').map_or(0, |(_, digits)| digits.len());
        let (numerator, denominator): (u128, _) =
            (text.replace('.', "").parse().expect("digits"), 10u128.pow(digits as u32));
        Self {
            numerator,
            denominator,
            share: ((numerator << 24) / (numerator + denominator)) as u64,
        }
    }

    /// The least size of a set that is similar to one of this, and so the fewest items that they share.
    pub(super) fn least(self, size: u32) -> u32 {
        (self.numerator * u128::from(size)).div_ceil(self.denominator) as u32
    }

    /// The fewest items that similar sets share, if their sizes add up to `total`.
    pub(super) fn overlap(self, total: u64) -> u64 {
        (self.numerator * u128::from(total)).div_ceil(self.numerator + self.denominator) as u64
    }

    /// True of every `overlap` that is enough for that total, and of hardly any other.
    #[inline(always)]
    pub(super) fn may_reach(self, overlap: u64, total: u64) -> bool {
        overlap << 24 >= self.share * total
    }
}
