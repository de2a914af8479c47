//! Strings: their escapes, and the tests on them.

mod escape;
pub(crate) mod glob;
mod network;
mod test;

pub(crate) use self::escape::read_escape;
pub use self::network::Network;
pub use self::test::{TextOperator, TextTest, equal_ignoring_case};
