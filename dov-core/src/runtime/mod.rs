//! What the macros and their generated code call. Users never name any of it.

mod call;
mod fallible;
mod link;
mod read;
pub mod rebuild;
mod table;

pub use self::call::{BoxFuture, Call, LocalBoxFuture, Reply};
pub use self::fallible::Fallible;
pub use self::link::{Handler, Registration, link, linked, register_handler};
pub use self::read::{Capture, Expected, SerializedExpected, Slot, deserialize, passes, require, rule_after};
pub use self::table::{Table, rule_options};
