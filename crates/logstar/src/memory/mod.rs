//! What the structures need from the machine to wait less for memory: huge
//! pages and prefetching.

#[cfg(not(target_os = "none"))]
mod ahead;
pub(crate) mod heap;
mod in_windows;
mod page_vec;
mod pages;
mod prefetch;
#[cfg(not(target_os = "none"))]
pub(crate) mod scratch;
mod short;
mod window;

#[cfg(not(target_os = "none"))]
pub(crate) use ahead::Ahead;
pub(crate) use in_windows::{BATCH, in_windows};
pub(crate) use page_vec::{HeapVec, PageVec, Zero};
pub(crate) use prefetch::{
    Cache, prefetch, prefetch_close, prefetch_into, prefetch_pointee, prefetch_to_write,
};
pub use short::copy_short;
pub(crate) use short::same;
pub(crate) use window::{WINDOW, Window, staggered, windows};
