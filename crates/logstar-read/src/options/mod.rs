//! [`Options`]: all that a caller may say. Each is declared once, in `table`.

mod condition;
mod declaration;
mod dialect;
mod format;
mod keep;
mod shingle;
mod table;

pub use condition::Condition;
pub use declaration::{Arity, Declaration, number};
pub use dialect::{Decimal, Delimiter, Encoding};
pub use format::Format;
pub use keep::{Keep, Linkage, Preference};
pub use shingle::Shingle;
pub use table::Options;

use crate::message::{Error, Flag, Result, Setting};

impl Options {
    /// Sets an option by its name on the command line, or adds to it if it is repeatable. A switch
    /// takes `true` or `false`.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let unknown = || Error::invalid(format_args!("there is no option {name}"));
        (Self::DECLARED.iter().find(|it| it.flag.name() == name).ok_or_else(unknown)?.set)(
            self, value,
        )
    }

    /// Each worker takes about this many bytes at a time. With all that is made of it, the usual
    /// size suits a core's own cache.
    pub fn chunk_size(&self) -> usize {
        self.chunk_size.unwrap_or(256 << 10).clamp(1, 16 << 20)
    }

    pub fn has_datasets(&self) -> bool {
        self.datasets || self.source_dataset.is_some() || self.target_dataset.is_some()
    }

    /// The columns that are asked for by name, so that a row with one is the header.
    pub(crate) fn column_names(&self) -> impl Iterator<Item = &String> {
        let Self { source, target, weight, id, key, source_dataset, target_dataset, .. } = self;
        let asked = [source, target, weight, id, key, source_dataset, target_dataset];
        let asked = asked.into_iter().chain([&self.member, &self.cluster]).flatten();
        let tested = self.conditions.iter().map(|condition| &condition.column);
        asked.chain(tested).chain(&self.values).filter(|asked| asked.parse::<usize>().is_err())
    }

    /// Only those that are about the cells of any input, whatever its layout, or about the work.
    pub fn about_cells(&self) -> Self {
        let Self { verbatim, strict, threads, seed, chunk_size, .. } = *self;
        Self {
            null: self.null.clone(),
            verbatim,
            strict,
            threads,
            seed,
            chunk_size,
            ..Self::default()
        }
    }

    /// Those that would follow, for a file beside the links, from how the same person saves files
    /// and names things.
    pub fn for_other_files(&self) -> Self {
        let Self { encoding, no_comments, quotes, .. } = *self;
        Self { encoding, no_comments, quotes, ..self.about_cells() }
    }

    /// Without those that only links have.
    pub fn for_tables(self) -> Self {
        Self {
            source: None,
            target: None,
            weight: None,
            bipartite: false,
            conditions: Vec::new(),
            source_dataset: None,
            target_dataset: None,
            min_weight: None,
            max_weight: None,
            only_nodes: false,
            ..self
        }
    }

    /// Those that were given, and that no reading would repeat of itself.
    pub fn settings(&self) -> Vec<Setting> {
        let decimal =
            self.decimal.map(|mark| if mark == Decimal::Comma { "comma" } else { "point" });
        let single = [
            self.encoding.map(|encoding| Flag::ENCODING.text(encoding)),
            decimal.map(|mark| Flag::DECIMAL.text(mark)),
            self.no_comments.then(|| Flag::NO_COMMENTS.on()),
            self.quotes.map(|are_on| if are_on { Flag::QUOTES.on() } else { Flag::QUOTES.off() }),
            self.bipartite.then(|| Flag::BIPARTITE.on()),
            self.verbatim.then(|| Flag::VERBATIM.on()),
        ];
        let null = self.null.iter().map(|text| Flag::NULL.text(text));
        let conditions = self.conditions.iter().map(|condition| Flag::WHERE.text(condition));
        single.into_iter().flatten().chain(null).chain(conditions).collect()
    }

    /// The one that is given, or that the format implies.
    pub(crate) fn stated_delimiter(&self) -> Option<Delimiter> {
        self.delimiter.or(match self.format {
            Some(Format::Csv) => Some(Delimiter::COMMA),
            Some(Format::Tsv) => Some(Delimiter::TAB),
            _ => None,
        })
    }

    /// Both ends are given by position, so rows may differ in what else they have.
    pub(crate) fn allows_ragged_rows(&self) -> bool {
        let is_position = |end: &String| end.parse::<usize>().is_ok();
        [&self.source, &self.target].iter().all(|end| end.as_ref().is_some_and(is_position))
    }
}
