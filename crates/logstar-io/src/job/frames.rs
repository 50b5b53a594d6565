//! Choosing among the columns of a frame, so that only those need be converted.

use crate::format;
use crate::layout::{self, Roles};
use crate::message::{Error, Wording};
use crate::options::ReadOptions;
use crate::source::ArrowStream;

impl ArrowStream {
    /// The columns, from 0, that links would be read from: the two ends, and the weight if
    /// the links are `weighted`; and any warning. Like `id_column`, it is for the Python
    /// package, and no part of the stable interface.
    #[doc(hidden)]
    pub fn link_columns(
        &self,
        options: &ReadOptions,
        weighted: bool,
    ) -> Result<(Vec<usize>, Option<String>), Error> {
        let columns = format::stream_columns(self);
        let roles = Roles::choose(&columns, options, weighted)?;
        Ok((
            roles.ends.into_iter().chain(roles.weight).collect(),
            roles.doubt(&columns, options).map(|doubt| Error::from(doubt).worded(Wording::Flags)),
        ))
    }

    /// The column, from 0, that [`Links::nodes`](crate::Links::nodes) would read.
    #[doc(hidden)]
    pub fn id_column(&self) -> Result<usize, Error> {
        Ok(layout::id_column(&format::stream_columns(self), None)?.0)
    }
}
