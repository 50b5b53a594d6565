//! Opening: from a file, a folder, a pipe or a table in memory to decompressed bytes, and from
//! those to chunks of UTF-8. Nothing here knows a format.

mod arrow;
mod blocks;
mod chunks;
mod compression;
mod converted;
mod decode;
mod device;
pub mod folder;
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
pub use arrow::Fetch;
pub use chunks::Chunks;
pub use compression::Compression;
pub(crate) use compression::read_error;
pub use decode::Decoder;
pub use device::is_device;
pub use head::Head;
pub use input::Input;
pub use input::{Opened, in_turn};
pub use integrity::Integrity;
pub use mapped::Bytes;
pub(crate) use memory::can_hold;
pub use memory::{require_room, room};
pub(crate) use stretch::read_at;
pub use stretch::{Stretch, Stretches};
pub use text::Text;
