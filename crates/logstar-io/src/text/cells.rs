//! [`Texts`]: part of a column, as text that outlives its rows.

/// Cells end to end.
#[derive(Clone, Default)]
pub(crate) struct Texts {
    bytes: Vec<u8>,
    /// Where each ends, above a bit that says whether it was in quotes.
    ends: Vec<usize>,
}

impl Texts {
    /// None yet, with room for about as many as `other` has.
    pub(crate) fn like(other: &Self) -> Self {
        let roomy = |len: usize| len + len / 8;
        Self {
            bytes: Vec::with_capacity(roomy(other.bytes.len())),
            ends: Vec::with_capacity(roomy(other.ends.len())),
        }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, cell: &[u8], is_quoted: bool) {
        self.bytes.extend_from_slice(cell);
        self.ends.push(self.bytes.len() << 1 | usize::from(is_quoted));
    }

    /// A cell, and whether it was in quotes.
    #[inline(always)]
    pub(crate) fn get(&self, row: usize) -> (&[u8], bool) {
        let (start, end) = (self.ends.get(row.wrapping_sub(1)).unwrap_or(&0), self.ends[row]);
        (&self.bytes[start >> 1..end >> 1], end & 1 == 1)
    }
}

impl<'a> FromIterator<(&'a [u8], bool)> for Texts {
    fn from_iter<I: IntoIterator<Item = (&'a [u8], bool)>>(given: I) -> Self {
        let mut cells = Self::default();
        given.into_iter().for_each(|(cell, is_quoted)| cells.push(cell, is_quoted));
        cells
    }
}

/// Appends 16 bytes as a UUID is spelt.
pub(crate) fn write_uuid(text: &mut Vec<u8>, bytes: &[u8]) {
    for (index, byte) in bytes.iter().enumerate() {
        text.extend([4, 6, 8, 10].contains(&index).then_some(b'-'));
        text.extend([byte >> 4, byte & 15].map(|half| b"0123456789abcdef"[usize::from(half)]));
    }
}
