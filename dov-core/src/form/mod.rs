//! The model of a pattern as it was written: a tree of [`Form`]s.

pub mod eventbridge;
mod fault;
mod guard;
mod literal;
mod node;
mod print;
mod same_tests;
mod type_name;
pub mod wildcards;

pub(crate) use self::fault::MISPLACED_OPTION;
pub use self::fault::{Fault, MAX_DEPTH, too_deep};
pub use self::guard::{Guard, GuardFn, GuardTest, KnownShape};
pub(crate) use self::literal::literal;
pub use self::node::{Array, Field, Form, Node, Object, Place, Rest, Role};
pub(crate) use self::print::Tightness;
pub use self::type_name::TypeName;
