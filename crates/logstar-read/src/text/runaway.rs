//! [`Runaways`]: in a file that quotes nothing, a cell that starts with `"` and a later one that ends
//! with it look like one quoted cell, which swallows the rows between them.

use memchr::memmem;

use super::field::Field;
use super::marks::Marks;
use super::rows::{RowPlace, Rows};
use crate::message::{Error, Flag, Result, phrase};
use crate::options::Delimiter;

/// What some rows show about their quotes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Runaways {
    /// The first line of the first row whose lines could each be a row.
    first: Option<u64>,
    /// Some row makes sense only if quotes enclose cells.
    are_ruled_out: bool,
}

impl Runaways {
    /// Looks at a `row` of `text`, which ends at `end`. `fits` says if a line's fields make a row.
    #[inline(always)]
    pub(crate) fn see(
        &mut self,
        (text, delimiter): (&[u8], Delimiter),
        (row, end): (RowPlace, usize),
        fields: &[Field],
        fits: impl Fn(&[u8], &[Field]) -> bool,
    ) {
        // CSV has a standard, which says what its quotes are.
        let is_csv = [Delimiter::COMMA, Delimiter::SEMICOLON].contains(&delimiter);
        let needs_quotes = |field: &Field| {
            let ends_cell = |byte| delimiter.bytes().contains(byte) || b"\"\n\r".contains(byte);
            field.is_quoted() && text[field.raw()].iter().any(ends_cell)
        };
        if is_csv || self.are_ruled_out || !fields.iter().any(needs_quotes) {
            return;
        }
        let is_indented = |field: &Field| memmem::find(&text[field.raw()], b"\n\t").is_some();
        let has_code = fields.iter().any(is_indented);
        let (text, mut marks, mut bare) = (&text[row.start..end], Marks::default(), Vec::new());
        let mut lines = Rows::new(text, marks.find_quoted(text, delimiter, false), delimiter);
        while let Ok(Some(_)) = lines.next(&mut bare) {
            self.are_ruled_out |= !fits(text, &bare) && !bare.iter().all(|it| it.is_empty(text));
        }
        if lines.lines() == 1 {
            self.are_ruled_out |= fields.iter().any(|field| field.has_doubled_quotes());
        } else if !has_code {
            self.first.get_or_insert(row.line);
        }
    }

    /// Adds those of the rows that follow `lines` lines.
    pub(crate) fn add(&mut self, next: Self, lines: u64) {
        self.first = self.first.or(next.first.map(|line| lines + line));
        self.are_ruled_out |= next.are_ruled_out;
    }

    /// Fails if all the rows could be read with their quotes as text too, and would then be more.
    pub(crate) fn refuse(self) -> Result<()> {
        let Some(line) = self.first.filter(|_| !self.are_ruled_out) else { return Ok(()) };
        let [enclose, text] = [Flag::QUOTES.on(), Flag::QUOTES.off()];
        Err(Error::invalid("a quote opens here, and closes below lines that could be rows")
            .advise(phrase!["if they are one cell pass ", enclose, ", or if they are rows ", text])
            .at_line(line))
    }
}
