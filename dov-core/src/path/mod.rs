//! Paths: the places in a value that rules look at.

mod filter;
mod keys;
mod links;
mod listed;
mod step;
mod trie;

#[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
pub(crate) use self::filter::ByteSet;
pub(crate) use self::filter::KeyFilter;
pub(crate) use self::keys::{KeyTable, gate};
pub(crate) use self::links::{Link, Links};
pub use self::listed::ScanStep;
pub use self::step::{Position, Step};
pub use self::trie::Paths;
pub(crate) use self::trie::{PathEntry, PathId};
