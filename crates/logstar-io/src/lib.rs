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
//! No stage has more than 32 threads. The first Parquet file that is read wraps the process's
//! panic hook, to keep quiet about the decoder's panics on damaged files.

mod batch;
mod columnar;
mod detect;
mod error;
mod index;
mod input;
mod links;
mod mapped;
mod matrix;
mod memory;
mod observer;
mod options;
mod output;
mod pool;
mod report;
mod rows;
mod shape;
mod source;
mod span;
mod stream;
mod tally;
mod text;
mod turns;

pub use columnar::ArrowStream;
pub use error::{Error, ErrorKind};
pub use index::{IndexFile, IndexTable};
pub use input::Input;
pub use links::{Clusters, Contraction, Forest, Links};
pub use matrix::Product;
pub use observer::Observer;
pub use options::{Decimal, Delimiter, Encoding, Format, ReadOptions};
pub use output::Output;
#[doc(hidden)]
pub use pool::Pool;
pub use rows::Rows;
