//! The tests on strings: `prefix`, `suffix`, `substring`, `glob`, `ignore_case`, `cidr`, `regex`.

use std::fmt;

use super::glob;
use super::network::Network;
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
            TextOperator::Cidr(_) => "cidr",
            TextOperator::Regex(_) => "regex",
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

/// Whether two strings are equal under Unicode case folding.
pub fn equal_ignoring_case(left: &str, right: &str) -> bool {
    if left.is_ascii() && right.is_ascii() {
        return left.eq_ignore_ascii_case(right);
    }
    fold_case(left).eq(fold_case(right))
}

/// Going through upper case joins `ς` with `σ` and `ß` with `ss`. It would also join the dotless
/// `ı` with `i`, which are different letters, so that one is marked.
fn fold_case(text: &str) -> impl Iterator<Item = (char, bool)> {
    text.chars().flat_map(|letter| {
        let folded = letter.to_lowercase().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
        folded.map(move |folded| (folded, letter == 'ı'))
    })
}

/// A compiled regular expression.
#[cfg(feature = "regex")]
#[derive(Clone, Debug)]
pub struct Regex(regex::Regex);

#[cfg(feature = "regex")]
impl Regex {
    fn new(source: &str) -> Result<Self, String> {
        regex::Regex::new(source).map(Self).map_err(|error| {
            // The last line is the cause; those above it redraw the source.
            let report = error.to_string();
            let cause = report.lines().last().unwrap_or_default();
            format!("this regex is not valid: {}", cause.trim_start_matches("error: "))
        })
    }

    fn is_match(&self, text: &str) -> bool {
        self.0.is_match(text)
    }
}

/// Without the `regex` feature there is none.
#[cfg(not(feature = "regex"))]
#[derive(Clone, Debug)]
pub enum Regex {}

#[cfg(not(feature = "regex"))]
impl Regex {
    fn new(_source: &str) -> Result<Self, String> {
        Err(r#"`regex` needs dov's feature of that name: add `features = ["regex"]` in Cargo.toml"#.to_owned())
    }

    fn is_match(&self, _text: &str) -> bool {
        match *self {}
    }
}
