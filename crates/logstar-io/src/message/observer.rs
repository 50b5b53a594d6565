//! How a caller hears of progress. This crate prints nothing.

use super::flag::Wording;

/// Hears how reading and writing go. Every method does nothing by default, and
/// may be called from any thread.
///
/// ```
/// use logstar_io::{Input, Links, Observer};
///
/// struct Print;
///
/// impl Observer for Print {
///     fn understood(&self, name: &str, description: &str) {
///         println!("{name}: {description}");
///     }
/// }
///
/// Links::new([Input::reader("pair", &b"a,b\n"[..])]).observer(&Print).components()?;
/// # Ok::<(), logstar_io::Error>(())
/// ```
#[allow(unused_variables)]
pub trait Observer: Sync {
    /// An input is about to be read. `size` is in bytes as stored, if known.
    fn opened(&self, name: &str, size: Option<u64>) {}

    /// This many more stored bytes of the input have been read.
    fn advanced(&self, bytes: u64) {}

    /// Reading an input has ended, perhaps with an error. The description is
    /// one line, for people, of how it was understood.
    fn understood(&self, name: &str, description: &str) {}

    /// The work goes on, but someone should look at this.
    fn warn(&self, name: &str, warning: &str) {}

    /// An input has been read. These columns, from 0, held its IDs and their datasets. It is no part of
    /// the stable interface.
    #[doc(hidden)]
    fn chose(&self, ids: &[usize], datasets: &[usize]) {}

    /// How to spell the options that descriptions and warnings name. It is no part of the stable
    /// interface.
    #[doc(hidden)]
    fn wording(&self) -> Wording {
        Wording::Flags
    }
}

/// The observer of a caller who gave none.
pub(crate) struct Nobody;

impl Observer for Nobody {}
