//! What generated code calls if it needs patterns at run time. Users never name any of it.

mod assertion;
mod call;
mod link;
mod methods;
pub mod rebuild;
mod table;

pub use self::assertion::Assertion;
pub use self::call::{BoxFuture, Call, Ended, LocalBoxFuture, Reply};
pub use self::link::{Global, LinkedHandler, Registration, link};
pub use self::methods::{MethodRule, MethodTable, MethodTables};
pub use self::table::{Round, Table, options_of};
pub use dov_pattern::{Domain, KnownShape};
