//! The code that examples/route includes too. It may use only `std`, `memchr` and `dov`.

pub mod encoding;
pub mod lines;
pub mod rule_file;
mod wrapping;
