//! Files in and out for [`logstar`]: bytes to rows to links, and results to
//! bytes. [`Links`] reads on all cores, and [`Output`] writes. [`IndexTable`]
//! and [`IndexFile`] store a table and look its rows up, and [`Product`] checks
//! matrices.
//!
//! ```
//! use logstar_io::{Input, Links, Output};
//!
//! let text = "source,target\nd,b\nb,c\n";
//! let links = Links::new([Input::reader("example", text.as_bytes())]);
//! let found = links.components()?;
//! assert_eq!(found.link_count, 2);
//!
//! let mut csv = Vec::new();
//! Output::writer("example", &mut csv).write_clustering(&found.clustering)?;
//! assert_eq!(csv, b"id,component\nd,b\nb,b\nc,b\n");
//! # Ok::<(), logstar_io::Error>(())
//! ```
//!
//! Whatever can fail gives an [`Error`]: for damaged or ambiguous input, options that do not
//! fit it, a limit, or a failure of the system. Writing takes time linear in the bytes written.
//! No stage has more than 64 threads. The first Parquet file, Arrow file or workbook that is read
//! wraps the process's panic hook, to keep quiet about its decoder's panics on damaged files.

mod format;
mod job;
mod layout;
mod message;
mod options;
mod output;
mod source;
mod text;
mod threads;

pub use crate::job::is_result;
pub use job::{
    Chain, Changes, Clusters, Contraction, Forest, Groups, IndexFile, IndexTable, InspectedColumn,
    Inspection, Keep, KeyCounts, LabelCounts, Labelling, Links, Product, Records, Refusal,
    Resolution, Rows, Rules, SharedValue, Stats,
};
pub use message::{Error, ErrorKind, Leftovers, Observer, Wording};
pub use options::{Condition, Decimal, Delimiter, Encoding, Format, ReadOptions};
pub use output::{Output, Together};
pub use source::{ArrowStream, Input};
pub use text::Escape;
#[doc(hidden)]
pub use threads::Pool;
