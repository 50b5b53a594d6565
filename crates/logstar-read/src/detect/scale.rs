//! [`Scale`]: whether weights are fractions or percentages.

/// What the first rows show of the scale of a column of numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    /// They are at most 1.
    Fractions,
    /// They are similarities above 1, and at most this power of ten.
    Parts(u8),
}

impl Scale {
    pub(crate) fn of_range(
        [least, most]: [f64; 2],
        has_fractions: bool,
        is_similarity: bool,
    ) -> Option<Self> {
        match most {
            ..=1.0 if has_fractions => Some(Self::Fractions),
            50.0..=100.0 if least > 1.0 && is_similarity || least >= 50.0 => Some(Self::Parts(2)),
            500.0..=1000.0 if least > 1.0 && is_similarity => Some(Self::Parts(3)),
            _ => None,
        }
    }
}
