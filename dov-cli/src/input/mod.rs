//! From the bytes of a file to its events.

pub mod documents;
pub mod each;
pub mod fault;
pub mod source;
pub mod spans;
