//! [`Texts`]: part of a column, as text that outlives its rows.

/// Cells end to end.
#[derive(Clone, Default)]
pub(crate) struct Texts {
    bytes: Vec<u8>,
    /// Where each ends, above a bit that says whether it was in quotes.
    ends: Vec<usize>,
}

impl Texts {
    pub(crate) fn with_room(cells: usize) -> Self {
        Self { bytes: Vec::with_capacity(8 * cells), ends: Vec::with_capacity(cells) }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, cell: &[u8], is_quoted: bool) {
        self.bytes.extend_from_slice(cell);
        self.ends.push(self.bytes.len() << 1 | usize::from(is_quoted));
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        (0..self.ends.len()).map(|row| self.get(row).0)
    }

    /// Each cell is a line, and only the last may lack its ending.
    pub(super) fn write_lines(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        let is_open = self.bytes.last().is_some_and(|byte| !b"\r\n".contains(byte));
        out.write_all(&self.bytes).and_then(|()| out.write_all(&b"\n"[..usize::from(is_open)]))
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
