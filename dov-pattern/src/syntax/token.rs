//! The tokens that the parser reads. Pattern text and Rust tokens are both converted to these tokens, so one grammar
//! serves both.

use std::borrow::Cow;

use dov_base::Number;

use crate::form::Node;

#[derive(PartialEq)]
pub enum Token<'a> {
    /// A name, or `_`.
    Name(Cow<'a, str>),
    /// A string, with escapes decoded.
    String(Cow<'a, str>),
    /// A number with its sign.
    Number(Numeral),
    Mark(char),
    Dots,
    DotsEquals,
    /// A pattern that the front end has read itself, such as a closure.
    Embedded(Box<Node>),
    /// Something that could not be read, and why.
    Invalid(String),
}

/// A number as it was read. dov's patterns refuse a number that `is_too_wide`, and EventBridge patterns refuse a number
/// that `is_too_small`.
#[derive(Clone, Copy, PartialEq)]
pub struct Numeral {
    pub(crate) value: Number,
    /// Whether it is an integer beyond 64 bits, so that `value` is only the nearest float.
    pub(super) is_too_wide: bool,
    /// Whether it is so small that `value` is zero, though the digits are not.
    pub(crate) is_too_small: bool,
}

impl Token<'_> {
    /// The token for a decimal number. `digits` includes the sign, the fraction and the exponent.
    pub fn number(digits: &str) -> Self {
        let integer = Number::from_integer_literal(digits);
        let value = match integer.map_or_else(|| Number::from_float_literal(digits), Ok) {
            Ok(value) => value,
            Err(message) => return Self::Invalid(message),
        };
        let mantissa = digits.split(['e', 'E']).next().unwrap_or_default();
        Self::Number(Numeral {
            value,
            is_too_wide: integer.is_none() && !digits.contains(['.', 'e', 'E']),
            is_too_small: value.nearest_float() == 0.0 && mantissa.contains(|digit| ('1'..='9').contains(&digit)),
        })
    }

    /// The invalid token for a string in single quotes.
    pub fn single_quoted(content: &str) -> Self {
        Self::Invalid(format!("strings take double quotes: write {content:?}"))
    }
}
