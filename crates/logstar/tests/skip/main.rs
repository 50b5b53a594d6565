//! The skip list, against std's B-trees and a sorted vector.

mod concurrent;
#[path = "../common/counting.rs"]
mod counting;
#[path = "../common/fuse.rs"]
mod fuse;
mod interface;
mod model;
mod panics;
mod resources;
