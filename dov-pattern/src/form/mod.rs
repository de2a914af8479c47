//! The model of a pattern as it was written: a tree of [`Form`]s.

mod fault;
mod guard;
mod node;
mod print;
mod same_tests;
mod type_name;
pub mod wildcards;

pub use self::fault::Fault;
pub(crate) use self::fault::MISPLACED_OPTION;
pub use self::guard::{Guard, GuardTest, KnownShape};
pub use self::node::{Array, Field, Form, Node, Object, Place, Rest, Role};
pub use self::print::Tightness;
pub use self::type_name::TypeName;
pub use self::wildcards::{Letter, Letters};
