//! From text or tokens to a [`Node`](crate::form::Node).

pub(crate) mod eventbridge;
mod lex;
mod names;
mod parse;
mod token;

pub(crate) use self::lex::{is_in_name, lex};
pub use self::names::nearest;
pub use self::parse::parse;
pub(crate) use self::parse::parse_at_any_depth;
pub use self::token::Token;
