//! What the macros and their generated code call. Users never name any of it.

mod answer;
mod arena;
mod assertion;
mod call;
mod fallible;
mod faults;
mod link;
mod read;
pub mod rebuild;
mod table;
mod ways;
pub mod write;

pub use self::answer::{Answer, Gives, IsFuture, IsResult, evaluate};
pub use self::arena::Arena;
pub use self::assertion::Assertion;
pub use self::call::{BoxFuture, Call, LocalBoxFuture, Replied, Reply};
pub use self::fallible::Fallible;
pub use self::faults::{unfilled, unmatched};
pub use self::link::{Global, Handler, Registration, link, register_handler};
pub use self::read::{
    Expected, Opaque, SerializedExpected, Slot, collect_between, in_text, passes, require, rule_after,
};
pub use self::table::{Round, Table, TablesByType, options_of, rule_options};
pub use self::ways::{Choose, MapType, Named, Referent, Unassumed};
