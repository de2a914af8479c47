//! From the bytes of a file to its events.

pub mod batches;
mod brackets;
pub mod each;
pub mod fault;
mod gzip;
pub mod position;
pub mod prefixed;
pub mod source;
pub mod spans;
pub mod splitter;
pub mod value;
