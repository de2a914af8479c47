//! From text or tokens to a [`Node`](crate::form::Node).

mod definition;
mod entry;
pub(crate) mod eventbridge;
mod lex;
mod names;
mod parse;
mod token;

pub use self::definition::{Definition, Definitions, Draft};
pub(crate) use self::definition::{MAX_TEXT_LEN, too_long_expanded};
pub(crate) use self::lex::{Reach, is_in_name, lex, lex_as_far_as};
pub use self::names::nearest;
pub use self::parse::parse;
pub(crate) use self::parse::{Setting, parse_at_any_depth, parse_within};
pub use self::token::Token;
