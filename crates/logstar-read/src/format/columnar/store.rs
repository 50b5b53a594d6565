//! [`Store`]: what Parquet and Arrow have in common as the source of a table.

use arrow_schema::SchemaRef;

use crate::detect::{self, Column, Schema};
use crate::format::source::{Identified, Selected, Source};
use crate::message::Result;
use crate::pieces::typed::{NextPart, TypedParts, UsedColumns};
use crate::pieces::{Body, CellUse, Wanted};

/// Where the columns of a table are kept.
pub(super) trait Store<'a> {
    /// The columns that hold UUIDs, though their Arrow type may not say so. They ascend.
    fn uuids(&self) -> Vec<usize> {
        Vec::new()
    }

    /// Has the parts come with the types that their writer gave them, and returns those.
    fn keep_types(&mut self) -> Result<SchemaRef>;

    /// Gives the rows in parts, with only the `used` columns, which ascend. If they are to be
    /// `short`, each is about one batch.
    fn parts(self, used: &[usize], short: bool) -> Result<NextPart<'a>>;
}

pub(super) fn open<'a>(
    store: impl Store<'a> + 'a,
    mut columns: Vec<Column>,
    is_frame: bool,
) -> Identified<'a> {
    detect::name_columns(&mut columns);
    Identified::new(
        Schema { columns, has_header: true, is_frame, ..Schema::default() },
        Columnar(store),
    )
}

struct Columnar<S>(S);

impl<'a, S: Store<'a>> Source<'a> for Columnar<S> {
    fn select(self: Box<Self>, wanted: &Wanted, table: Selected<'_>) -> Result<Body<'a>> {
        let mut store = self.0;
        let types =
            wanted.used_as(CellUse::Passed).next().map(|_| store.keep_types()).transpose()?;
        let mut places = Vec::from_iter(wanted.columns.iter().map(|it| it.0));
        // Some column has to count the rows.
        places.extend((places.is_empty() && !table.schema.columns.is_empty()).then_some(0));
        places.sort_unstable();
        places.dedup();
        let used = UsedColumns { places, uuids: store.uuids(), is_raw: table.schema.is_frame };
        let parts = store.parts(&used.places, table.is_preview)?;
        Ok(Body::Typed(TypedParts::new(parts, used), types))
    }
}
