//! Opening: from a file, a folder, a pipe or a table in memory to decompressed bytes, and from
//! those to chunks of UTF-8. Nothing here knows a format.

mod arrow;
mod blocks;
mod chunks;
mod compression;
mod converted;
mod decode;
mod device;
pub(crate) mod folder;
mod gzip;
mod head;
mod head_start;
mod input;
mod integrity;
mod mapped;
mod memory;
mod spool;
mod stretch;
mod text;

pub use arrow::ArrowStream;
pub(crate) use arrow::Fetch;
pub(crate) use chunks::{CHUNK_SIZE, Chunks};
pub(crate) use compression::{Compression, read_error};
pub(crate) use decode::Decoder;
pub(crate) use device::is_device;
pub(crate) use head::Head;
pub use input::Input;
pub(crate) use input::{Opened, in_turn};
pub(crate) use mapped::Bytes;
pub(crate) use memory::{can_hold, require_room};
pub(crate) use stretch::{Stretch, read_at};
pub(crate) use text::Text;
