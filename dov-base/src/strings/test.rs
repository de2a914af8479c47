//! The tests on strings: `prefix`, `suffix`, `substring`, `glob`, `ignore_case`, `cidr`, `regex` and ranges.

use std::fmt;

use super::regex::Regex;
use super::{Anchor, Network, RequiredText, TextRange, either_case, folded, folded_glob_matches, glob};
use crate::support::{Allowance, Quoted, steps};

/// A string test with its argument.
#[derive(Debug)]
pub struct TextTest {
    pub operator: TextOperator,
    /// The argument as written.
    pub argument: Box<str>,
}

/// A string test, with whatever its argument was compiled to.
#[derive(Clone, Debug)]
pub enum TextOperator {
    Prefix,
    Suffix,
    Substring,
    Glob,
    /// A string, `prefix`, `suffix` or `substring` in any case, with the folded argument
    Folded(Anchor, Box<str>),
    /// `glob` in any case, with the folded argument
    FoldedGlob(Box<str>),
    /// EventBridge's `equals-ignore-case`, with the argument's ASCII letters in lower case
    EitherCase(Anchor, Box<str>),
    Cidr(Network),
    Regex(Regex),
    /// `"a".."b"`
    Range(TextRange),
}

impl TextOperator {
    fn folding(anchor: Anchor, argument: &str) -> Self {
        Self::Folded(anchor, folded(argument).into())
    }

    pub fn either_case(anchor: Anchor, argument: &str) -> Self {
        Self::EitherCase(anchor, argument.to_ascii_lowercase().into())
    }
}

impl TextTest {
    pub const NAMES: [&'static str; 7] = ["prefix", "suffix", "substring", "glob", "ignore_case", "cidr", "regex"];

    /// The test called `name`, or what is wrong with its argument.
    pub fn new(name: &str, argument: &str) -> Result<Self, String> {
        Self::within(name, argument, &Allowance::unlimited())
    }

    pub fn within(name: &str, argument: &str, allowance: &Allowance) -> Result<Self, String> {
        let operator = match name {
            "prefix" => TextOperator::Prefix,
            "suffix" => TextOperator::Suffix,
            "substring" => TextOperator::Substring,
            "glob" => glob::check_escapes(argument).map(|()| TextOperator::Glob)?,
            "ignore_case" => return Ok(Self::any_case_of(argument)),
            "cidr" => TextOperator::Cidr(Network::parse(argument)?),
            "regex" if !allowance.allows_regex => {
                return Err("`regex` is not allowed here: use `glob`, `prefix`, `suffix` or `substring`".to_owned());
            }
            "regex" => TextOperator::Regex(Regex::new(argument, allowance)?),
            _ => return Err(format!("`{name}` is not a string test")),
        };
        Ok(Self { operator, argument: argument.into() })
    }

    /// `ignore_case("..")`
    pub fn any_case_of(text: &str) -> Self {
        Self { operator: TextOperator::folding(Anchor::Whole, text), argument: text.into() }
    }

    /// The same test without regard to case, if there is one.
    pub fn ignoring_case(&self) -> Option<Self> {
        let operator = match self.operator {
            TextOperator::Prefix => TextOperator::folding(Anchor::Start, &self.argument),
            TextOperator::Suffix => TextOperator::folding(Anchor::End, &self.argument),
            TextOperator::Substring => TextOperator::folding(Anchor::Anywhere, &self.argument),
            TextOperator::Glob => TextOperator::FoldedGlob(folded(&self.argument).into()),
            TextOperator::Folded(..) | TextOperator::FoldedGlob(_) => self.operator.clone(),
            TextOperator::EitherCase(..) | TextOperator::Cidr(_) | TextOperator::Regex(_) | TextOperator::Range(_) => {
                return None;
            }
        };
        Some(Self { operator, argument: self.argument.clone() })
    }

    /// Whether this is a `substring` test, with or without `ignore_case`.
    pub fn is_substring(&self) -> bool {
        matches!(self.operator, TextOperator::Substring | TextOperator::Folded(Anchor::Anywhere, _))
    }

    /// The key by which tests are compared: a number below 17 for the operator, and the argument in a normalized form.
    #[inline]
    pub fn identity(&self) -> (u8, [u128; 2], &str) {
        match &self.operator {
            TextOperator::Prefix => (0, [0; 2], &self.argument),
            TextOperator::Suffix => (1, [0; 2], &self.argument),
            TextOperator::Substring => (2, [0; 2], &self.argument),
            TextOperator::Glob => (3, [0; 2], &self.argument),
            TextOperator::Regex(_) => (4, [0; 2], &self.argument),
            TextOperator::Folded(anchor, part) => (5 + *anchor as u8, [0; 2], part),
            TextOperator::FoldedGlob(glob) => (11, [0; 2], glob),
            TextOperator::Range(range) => (12, [range.start_len as u128, range.has_end.into()], &range.ends),
            TextOperator::EitherCase(anchor, part) => (13 + *anchor as u8, [0; 2], part),
            TextOperator::Cidr(network) => (9 + u8::from(network.is_v6), [network.first, network.last], ""),
        }
    }

    /// Whether an index can find the strings that pass. For any other test, it can find only the
    /// [`required`](Self::required) text.
    #[inline]
    pub fn can_be_looked_up(&self) -> bool {
        match &self.operator {
            TextOperator::Glob | TextOperator::FoldedGlob(_) | TextOperator::Regex(_) => false,
            TextOperator::EitherCase(_, part) => part.is_ascii(),
            _ => true,
        }
    }

    /// The literal text that every passing string contains. It is empty for a test that needs none to be looked up.
    pub fn required(&self) -> RequiredText {
        match &self.operator {
            TextOperator::Glob => RequiredText::of_glob(&self.argument),
            TextOperator::FoldedGlob(glob) => RequiredText { is_folded: true, ..RequiredText::of_glob(glob) },
            TextOperator::EitherCase(anchor, part) => {
                let runs = part.split(either_case::escapes_folding).map(folded).collect();
                RequiredText {
                    is_folded: true,
                    ..RequiredText::from_runs(runs, anchor.is_at_start(), anchor.is_at_end())
                }
            }
            TextOperator::Regex(regex) => regex.required(),
            _ => RequiredText::default(),
        }
    }

    pub fn passes(&self, text: &str) -> bool {
        steps::note(steps::for_text(text.as_bytes()));
        match &self.operator {
            TextOperator::Prefix => text.starts_with(&*self.argument),
            TextOperator::Suffix => text.ends_with(&*self.argument),
            TextOperator::Substring => text.contains(&*self.argument),
            TextOperator::Glob => glob::glob_matches(&self.argument, text),
            TextOperator::Folded(anchor, part) => anchor.holds(part, text),
            TextOperator::FoldedGlob(glob) => folded_glob_matches(glob, text),
            TextOperator::EitherCase(anchor, part) => anchor.holds_in_either_case(part, text),
            TextOperator::Cidr(network) => network.contains(text),
            TextOperator::Regex(regex) => regex.is_match(text),
            TextOperator::Range(range) => range.contains(text),
        }
    }
}

impl fmt::Display for TextTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (opener, closer) = match self.operator {
            TextOperator::Prefix => ("prefix(", ")"),
            TextOperator::Suffix => ("suffix(", ")"),
            TextOperator::Substring => ("substring(", ")"),
            TextOperator::Glob => ("glob(", ")"),
            TextOperator::Folded(Anchor::Whole, _) => ("ignore_case(", ")"),
            TextOperator::Folded(Anchor::Start, _) => ("ignore_case(prefix(", "))"),
            TextOperator::Folded(Anchor::End, _) => ("ignore_case(suffix(", "))"),
            TextOperator::Folded(Anchor::Anywhere, _) => ("ignore_case(substring(", "))"),
            TextOperator::FoldedGlob(_) => ("ignore_case(glob(", "))"),
            TextOperator::EitherCase(Anchor::Whole, _) => (r#"{"equals-ignore-case": "#, "}"),
            TextOperator::EitherCase(Anchor::Start, _) => (r#"{"prefix": {"equals-ignore-case": "#, "}}"),
            TextOperator::EitherCase(Anchor::End, _) => (r#"{"suffix": {"equals-ignore-case": "#, "}}"),
            TextOperator::EitherCase(Anchor::Anywhere, _) => (r#"{"substring": {"equals-ignore-case": "#, "}}"),
            TextOperator::Cidr(_) => ("cidr(", ")"),
            TextOperator::Regex(_) => ("regex(", ")"),
            TextOperator::Range(_) => return f.write_str(&self.argument),
        };
        write!(f, "{opener}{}{closer}", Quoted(&self.argument))
    }
}

impl PartialEq for TextTest {
    fn eq(&self, other: &Self) -> bool {
        self.identity().0 == other.identity().0 && self.argument == other.argument
    }
}
