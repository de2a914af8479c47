//! From text or tokens to a [`Node`](crate::form::Node).

mod definition;
mod entry;

mod lex;
mod names;
mod parse;
mod token;

pub use self::definition::{Definition, Definitions, MAX_TEXT_LEN, define, too_long_expanded};
pub(crate) use self::lex::is_in_name;
pub use self::lex::{Reach, lex, lex_as_far_as};
pub use self::names::nearest;
pub use self::parse::{Setting, parse, parse_at_any_depth, parse_within};
pub use self::token::Token;
