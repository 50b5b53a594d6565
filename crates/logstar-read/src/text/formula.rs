//! Cells that a spreadsheet would run, and the `'` that keeps them text.
//!
//! An ID that already has such marks before a formula gets one more, so that taking one off always
//! gives the ID back.

/// Which cells of CSV and TSV get `'` in front.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Escape {
    /// Those that a spreadsheet would run: they start with `=`, or with `+`, `-` or `@` and hold a
    /// call, a `|` or a `!`.
    #[default]
    Formulas,
    /// All that start with one of those four signs, but for numbers.
    Signs,
    /// None.
    Nothing,
}

impl Escape {
    #[inline]
    pub fn applies_to(self, cell: &[u8], is_id: bool) -> bool {
        match (self, cell) {
            (Self::Nothing, _) => false,
            (_, [b'\'', ..]) => is_id && is_escaped(cell),
            (Self::Signs, _) => has_sign(cell),
            (Self::Formulas, _) => has_sign(cell) && would_run(cell.trim_ascii_start()),
        }
    }
}

#[inline]
fn has_sign(cell: &[u8]) -> bool {
    match cell.trim_ascii_start() {
        [b'=' | b'@', _, ..] => true,
        signed @ [b'+' | b'-', .., last] => {
            !(last.is_ascii_digit() && fast_float2::parse::<f64, _>(signed).is_ok())
        }
        _ => false,
    }
}

fn would_run(cell: &[u8]) -> bool {
    // Functions have names like `LOG10`, and in other languages like `СУММ`.
    let ends_in_name = |text: &[u8]| {
        let mut name = text.trim_ascii_end().iter().rev();
        let last = name.find(|byte| !byte.is_ascii_digit() && !b"._".contains(byte));
        last.is_some_and(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
    };
    cell[0] == b'='
        || memchr::memchr2(b'|', b'!', cell).is_some()
        || cell.split(|&byte| byte == b'(').rev().skip(1).any(ends_in_name)
}

fn is_escaped(cell: &[u8]) -> bool {
    let marks = cell.iter().take_while(|&&byte| byte == b'\'').count();
    marks > 0 && has_sign(&cell[marks..])
}

/// A cell of one of our results, as it was before any [`Escape`].
#[inline]
pub fn unescaped(cell: &[u8]) -> &[u8] {
    &cell[usize::from(is_escaped(cell))..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_would_run_is_escaped_by_default() {
        let runs = "=1+1; =A1;@SUM(A1);-LOG10 (2);+cmd|x;-2+Sheet!A1;+(1+СУММ(A1))";
        let stays = "@ann;-7;+15550100;+1 (555) 010-0;-x;=;'t Hooft;a=b(c)";
        for (cells, expected) in [(runs, true), (stays, false)] {
            for cell in cells.split(';') {
                assert_eq!(Escape::Formulas.applies_to(cell.as_bytes(), true), expected, "{cell}");
            }
        }
    }
}
