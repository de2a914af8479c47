//! The tests on strings: `prefix`, `suffix`, `substring`, `glob`, `ignore_case`, `cidr`, `regex`.

use std::fmt;

use super::network::Network;
use super::regex::Regex;
use super::{Required, equal_ignoring_case, folded, glob};
use crate::words::Quoted;

/// A string test with its argument.
#[derive(Clone, Debug)]
pub struct TextTest {
    /// Which test it is.
    pub operator: TextOperator,
    /// The argument as written.
    pub argument: Box<str>,
}

/// A string test, with whatever its argument was compiled to.
#[derive(Clone, Debug)]
pub enum TextOperator {
    /// `prefix`
    Prefix,
    /// `suffix`
    Suffix,
    /// `substring`
    Substring,
    /// `glob`
    Glob,
    /// `ignore_case`
    IgnoreCase,
    /// EventBridge's `prefix` of `equals-ignore-case`
    PrefixIgnoringCase,
    /// The same for `suffix`
    SuffixIgnoringCase,
    /// `cidr`
    Cidr(Network),
    /// `regex`
    Regex(Regex),
}

impl TextTest {
    pub(crate) const NAMES: [&'static str; 7] =
        ["prefix", "suffix", "substring", "glob", "ignore_case", "cidr", "regex"];

    /// The test called `name`, or what is wrong with its argument.
    pub fn new(name: &str, argument: &str) -> Result<Self, String> {
        let operator = match name {
            "prefix" => TextOperator::Prefix,
            "suffix" => TextOperator::Suffix,
            "substring" => TextOperator::Substring,
            "glob" => glob::check(argument).map(|()| TextOperator::Glob)?,
            "ignore_case" => TextOperator::IgnoreCase,
            "cidr" => TextOperator::Cidr(Network::parse(argument)?),
            "regex" => TextOperator::Regex(Regex::new(argument)?),
            _ => return Err(format!("`{name}` is not a string test")),
        };
        Ok(Self { operator, argument: argument.into() })
    }

    /// The name that it is called by.
    pub fn name(&self) -> &'static str {
        match self.operator {
            TextOperator::Prefix => "prefix",
            TextOperator::Suffix => "suffix",
            TextOperator::Substring => "substring",
            TextOperator::Glob => "glob",
            TextOperator::IgnoreCase => "ignore_case",
            TextOperator::PrefixIgnoringCase => "prefix_ignoring_case",
            TextOperator::SuffixIgnoringCase => "suffix_ignoring_case",
            TextOperator::Cidr(_) => "cidr",
            TextOperator::Regex(_) => "regex",
        }
    }

    /// For a glob or a regex, the literal text in every string that passes. For any other test, none.
    pub(crate) fn required(&self) -> Required {
        match &self.operator {
            TextOperator::Glob => Required::of_glob(&self.argument),
            TextOperator::Regex(regex) => regex.required(),
            _ => Required::default(),
        }
    }

    /// Whether `text` passes.
    pub fn passes(&self, text: &str) -> bool {
        match &self.operator {
            TextOperator::Prefix => text.starts_with(&*self.argument),
            TextOperator::Suffix => text.ends_with(&*self.argument),
            TextOperator::Substring => text.contains(&*self.argument),
            TextOperator::Glob => glob::glob_matches(&self.argument, text),
            TextOperator::IgnoreCase => equal_ignoring_case(&self.argument, text),
            TextOperator::PrefixIgnoringCase => folded(text).starts_with(&folded(&self.argument)),
            TextOperator::SuffixIgnoringCase => folded(text).ends_with(&folded(&self.argument)),
            TextOperator::Cidr(network) => network.contains(text),
            TextOperator::Regex(regex) => regex.is_match(text),
        }
    }
}

impl fmt::Display for TextTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.name(), Quoted(&self.argument))
    }
}

impl PartialEq for TextTest {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name() && self.argument == other.argument
    }
}
