//! What the parser reads and what it reports. Text and Rust tokens are both lexed into these, so
//! one grammar serves both.

use std::borrow::Cow;

use crate::form::Node;
use crate::number::Number;

/// One token of a pattern.
#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    /// A name, or `_`.
    Name(Cow<'a, str>),
    /// A string, with escapes decoded.
    String(Cow<'a, str>),
    /// A number with its sign.
    Number(Number),
    /// A bracket or another single mark.
    Mark(char),
    /// `..`
    Dots,
    /// `..=`
    DotsEquals,
    /// A pattern that the front end has read itself, such as a closure.
    Embedded(Box<Node>),
    /// Something that could not be read, and why.
    Invalid(String),
}

impl Token<'_> {
    /// What a string in single quotes is lexed to.
    pub fn single_quoted(content: &str) -> Self {
        Self::Invalid(format!("strings take double quotes: write {content:?}"))
    }
}
