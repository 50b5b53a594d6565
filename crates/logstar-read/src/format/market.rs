//! [`Banner`]: the first line of Matrix Market, for a file of links or of a matrix to multiply.

use crate::source::Head;
use crate::text;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum EntryType {
    Integer,
    #[default]
    Real,
    Complex,
    Pattern,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Symmetry {
    #[default]
    General,
    Symmetric,
    Skew,
    Hermitian,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Banner {
    /// It has one index and one size, in place of two.
    pub(super) is_vector: bool,
    pub(super) is_array: bool,
    pub(super) field: EntryType,
    pub(super) symmetry: Symmetry,
    /// That does no harm to links, but may change what the entries of a matrix mean.
    pub(super) has_unknown_word: bool,
}

impl Banner {
    /// That of a text, with its line.
    pub(super) fn find(head: Head<'_>) -> Option<(Self, u64)> {
        let mut lines = text::lines(head.text).map(<[u8]>::trim_ascii).zip(head.lines_above + 1..);
        let (line, number) = lines.find(|(line, _)| !line.is_empty())?;
        Some((Self::parse(line).filter(|_| line.starts_with(b"%"))?, number))
    }

    pub(super) fn parse(line: &[u8]) -> Option<Self> {
        let line = String::from_utf8_lossy(line).to_ascii_lowercase();
        let words = line.trim_start_matches(['%', ' ', '\t']).strip_prefix("matrix")?;
        let mut banner = Self::default();
        for word in words.trim_start().strip_prefix("market")?.split_whitespace() {
            match word {
                "matrix" | "graph" | "coordinate" | "real" | "double" | "general" => {}
                "vector" => banner.is_vector = true,
                "array" => banner.is_array = true,
                "integer" | "unsigned-integer" => banner.field = EntryType::Integer,
                "complex" => banner.field = EntryType::Complex,
                "pattern" => banner.field = EntryType::Pattern,
                "symmetric" => banner.symmetry = Symmetry::Symmetric,
                "skew-symmetric" => banner.symmetry = Symmetry::Skew,
                "hermitian" => banner.symmetry = Symmetry::Hermitian,
                _ => banner.has_unknown_word = true,
            }
        }
        Some(banner)
    }

    pub(super) fn indices(self) -> usize {
        if self.is_vector { 1 } else { 2 }
    }

    /// The numbers of an entry, after its indices.
    pub(super) fn values(self) -> usize {
        match self.field {
            EntryType::Pattern => 0,
            EntryType::Integer | EntryType::Real => 1,
            EntryType::Complex => 2,
        }
    }
}
