//! Strings: their escapes, and the tests on them.

mod case;
mod escape;
pub(crate) mod glob;
mod network;
mod regex;
mod required;
mod test;

pub(crate) use self::case::folded_bytes;
pub use self::case::{equal_ignoring_case, folded};
pub(crate) use self::escape::read_escape;
pub use self::network::Network;
pub(crate) use self::network::read_address;
pub(crate) use self::required::Required;
pub use self::test::{TextOperator, TextTest};
