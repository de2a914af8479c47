//! [`Pattern`]: a checked pattern, from text or from constructors.

mod builder;
mod error;
mod example;
mod lexed;
mod literal;
mod parser;

use std::collections::HashSet;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use dov_base::{Allowance, DEFAULT_MEMORY_LIMIT, Elements, Strictness, sorting};
use dov_json::{Context, View};
use dov_pattern::{
    Checked, Form, MAX_TEXT_LEN, MOST_COMBINATIONS, Node, Token, check_for_loading, lower, too_long_expanded, wildcards,
};
use serde_core::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::Value;

pub use self::builder::PatternBuilder;
pub use self::error::PatternError;
pub use self::example::Example;
use self::lexed::LexedText;
pub(crate) use self::literal::{literal, value_of};
pub use self::parser::PatternParser;
use crate::matching::Evaluator;
use crate::rule::RuleOptions;

fn too_long() -> String {
    "this pattern is longer than the limit of 1 MiB of text".to_owned()
}

/// A checked pattern. It is cheap to clone.
///
/// It comes from the `pattern!` macro, from text, from serde (as a string), or from constructors
/// such as [`Pattern::object`]. `Display` writes text that parses back, unless the pattern holds a
/// test written in Rust.
///
/// ```
/// use dov::{Pattern, json};
///
/// let large = Pattern::parse(r#"{"total": 100.., "coupon": absent}"#)?;
/// assert!(large.matches(&json!({"id": 7, "total": 250})));
/// assert!(!large.matches(&json!({"total": "250"})));
/// # Ok::<(), dov::PatternError>(())
/// ```
#[derive(Clone)]
pub struct Pattern(Arc<PatternData>);

#[derive(Clone)]
struct PatternData {
    checked: Checked,
    /// The text as written, kept only when the printed form would be too long to parse back.
    long_source: Option<Box<str>>,
    /// Whether the printed text is known to parse. This is false for a macro's pattern, whose `eq(..)` values arrive
    /// after the check. It is also false for a pattern that uses named patterns, that was made with constructors, or
    /// whose printed text might pass the default limit on memory.
    is_known_to_parse: bool,
    /// Whether it was read under a limit above the default. Its owner will then read its text in the same way.
    has_raised_limit: bool,
    /// See [`Pattern::with_options`].
    options: Option<Box<RuleOptions>>,
}

impl PatternData {
    fn new(root: Node) -> Self {
        let checked = Checked::new(root, None);
        Self { checked, long_source: None, is_known_to_parse: false, has_raised_limit: false, options: None }
    }
}

impl Pattern {
    /// Reads a pattern from text, under the default limit of 128 MiB of memory. For text that others wrote, use a
    /// [`PatternParser`](crate::PatternParser) with a lower limit.
    ///
    /// # Errors
    ///
    /// The first mistake in the text, with its line and column.
    pub fn parse(text: &str) -> Result<Self, PatternError> {
        PatternParser::new().parse(text)
    }

    /// Reads an AWS EventBridge pattern, which is also what SNS and Lambda filter with. It gives the same as
    /// `eventbridge(..)` does, but the text can hold nothing else.
    ///
    /// It has the default limit of 128 MiB of memory. For text that others wrote, call
    /// [`PatternParser::eventbridge`](crate::PatternParser::eventbridge) with a lower limit.
    ///
    /// ```
    /// use dov::{Pattern, json};
    ///
    /// let large = Pattern::eventbridge(r#"{"detail": {"total": [{"numeric": [">", 100]}]}}"#)?;
    /// assert!(large.matches(&json!({"detail": [{"total": 20}, {"total": 250}]})));
    /// # Ok::<(), dov::PatternError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first mistake in the text, with its line and column.
    pub fn eventbridge(text: &str) -> Result<Self, PatternError> {
        PatternParser::new().eventbridge(text)
    }

    /// The same pattern, with the options that its rule gets when it is added without any.
    ///
    /// This gives a name, a place or a priority to a rule that is added by a dispatcher's `add_async` or
    /// `add_with_captures`. Call it last: the options are not compared or serialized, and a larger pattern that is
    /// built from this one does not have them.
    ///
    /// ```
    /// use dov::{Pattern, Registry, RuleOptions};
    ///
    /// let mut rules = Registry::new();
    /// let id = rules.add(Pattern::parse("int")?.with_options(RuleOptions::new().name("count")), ());
    /// assert_eq!(rules.rule(id).unwrap().name(), Some("count"));
    /// # Ok::<(), dov::PatternError>(())
    /// ```
    #[must_use]
    pub fn with_options(mut self, options: RuleOptions) -> Self {
        Arc::make_mut(&mut self.0).options = Some(Box::new(options));
        self
    }

    /// The options from [`with_options`](Self::with_options), or else `fallback`.
    pub(crate) fn options_or(&self, fallback: RuleOptions) -> RuleOptions {
        self.0.options.as_deref().cloned().unwrap_or(fallback)
    }

    /// Checks the `root` that was read from `lexed`. `wrapper` with the text in place of its `{}` is the same pattern
    /// in dov's syntax.
    fn read(root: Node, lexed: &LexedText<'_>, allowance: &Allowance, wrapper: &str) -> Result<Self, PatternError> {
        // Printing adds spaces, digits and escapes, but the printed text is at most this many times as long as `text`.
        const MOST_GROWTH: usize = 8;
        let LexedText { text, tokens, .. } = lexed;
        if let Some(fault) = check_for_loading(&root).iter().min_by_key(|fault| fault.place.first) {
            return Err(lexed.refusal(fault));
        }
        let uses_names = tokens.windows(2).any(|pair| matches!(pair, [Token::Name(_), Token::Mark('!')]));
        let may_be_long = uses_names || text.len() > MAX_TEXT_LEN / MOST_GROWTH;
        let prints_too_long = may_be_long && root.to_string().len() > MAX_TEXT_LEN;
        if prints_too_long && uses_names {
            return Err(PatternError::in_text(text, 0, too_long_expanded().to_owned()));
        }
        let long_source = prints_too_long.then(|| wrapper.replace("{}", text).into());
        // A tight limit compiles smaller regexes, so its count says little about the default limit.
        let is_small = !allowance.is_tight() && allowance.bytes_spent() <= DEFAULT_MEMORY_LIMIT / MOST_GROWTH;
        let (is_known_to_parse, has_raised_limit) = (is_small && !uses_names, allowance.is_raised());
        Ok(Self(Arc::new(PatternData { long_source, is_known_to_parse, has_raised_limit, ..PatternData::new(root) })))
    }

    /// Whether `value` matches. Objects may have keys that the pattern does not name.
    #[must_use]
    pub fn matches(&self, value: &Value) -> bool {
        matches(self, View::of_value(value), &Context::default())
    }

    /// Whether `value` matches with every object pattern taken as `exact`.
    #[must_use]
    pub fn matches_strict(&self, value: &Value) -> bool {
        matches(self, View::of_value(value), &Context::new(Strictness::Strict, Elements::All))
    }

    /// The names of its captures, each once, in the order in which they are written. Wildcards are not among them.
    ///
    /// ```
    /// let pattern = dov::Pattern::parse(r#"{"to": to @ str, "id": id @ int} | [id @ int, to @ str]"#)?;
    /// assert_eq!(pattern.capture_names(), ["to", "id"]);
    /// # Ok::<(), dov::PatternError>(())
    /// ```
    #[must_use]
    pub fn capture_names(&self) -> Vec<&str> {
        let mut captures: Vec<(u32, &str)> = Vec::new();
        for node in self.root().descendants() {
            if let Form::Capture(name, _) = &node.form {
                captures.push((node.place.first, name));
            }
        }
        // Sort by position, because `descendants` lists the `..` of an array after all its items. Nodes from
        // constructors have no position, so the sort must be stable.
        sorting::sort_by_key(&mut captures, |(token, _)| *token);
        let mut seen: HashSet<&str> = HashSet::new();
        captures.into_iter().map(|(_, name)| name).filter(|name| seen.insert(name)).collect()
    }

    #[inline]
    pub(crate) fn checked(&self) -> &Checked {
        &self.0.checked
    }

    pub(crate) fn root(&self) -> &Node {
        &self.0.checked.root
    }

    /// Whether the pattern has a capture or a wildcard, either of which `Captures` can read by name.
    pub(crate) fn has_captures(&self) -> bool {
        !wildcards::mentioned(self.root()).is_empty() || self.root().has_captures()
    }

    /// Whether a match can cost far more than the size of the pattern times the size of the value.
    pub(crate) fn has_too_many_combinations(&self) -> bool {
        self.root()
            .any(&|form| matches!(form, Form::EventBridge(pattern) if pattern.combinations() > MOST_COMBINATIONS))
    }
}

/// The pattern of a node that has passed `check`.
pub fn checked(root: Node) -> Pattern {
    Pattern(Arc::new(PatternData::new(root)))
}

/// Makes `pattern` the tests of a handler, whose whole pattern is `filling`.
pub fn filled_by(mut pattern: Pattern, filling: Node) -> Pattern {
    Arc::make_mut(&mut pattern.0).checked.filling = Some(Box::new(lower(&filling)));
    pattern
}

pub fn matches(pattern: &Pattern, view: View<'_>, context: &Context) -> bool {
    Evaluator::new(context).matches(pattern.checked().kept_lowered(), view)
}

/// The pattern as it was written.
pub fn root_of(pattern: &Pattern) -> &Node {
    pattern.root()
}

impl FromStr for Pattern {
    type Err = PatternError;

    fn from_str(text: &str) -> Result<Self, PatternError> {
        Self::parse(text)
    }
}

/// Two patterns are equal if they have the same structure. A test written in Rust equals only its own clones.
impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.root() == other.root()
    }
}

impl Eq for Pattern {}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.long_source {
            Some(source) => f.write_str(source),
            // Not `fmt(f)`: a width or a precision must not reach the numbers inside.
            None => write!(f, "{}", self.root()),
        }
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pattern({self})")
    }
}

/// Writes the pattern's text. It is an error if the text could not be read back: if the pattern has a test
/// written in Rust, or if [`Pattern::parse`] refuses the text, as it may after an `eq(..)`.
///
/// A pattern that was read under a raised [`memory_limit`](crate::PatternParser::memory_limit) is written whatever its
/// size. Read it back as a string, and give that to the same parser.
impl Serialize for Pattern {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.checked().has_guards() {
            return Err(ser::Error::custom(format!(
                "the pattern `{self}` cannot be stored, because it holds a test written in Rust"
            )));
        }
        let text = self.to_string();
        let limit = if self.0.has_raised_limit { usize::MAX } else { DEFAULT_MEMORY_LIMIT };
        if !self.0.is_known_to_parse
            && let Err(error) = PatternParser::new().memory_limit(limit).parse(&text)
        {
            let cause = error.message();
            let has_nothing = self.root().any(&|form| matches!(form, Form::Not(inner) if inner.form == Form::Any));
            let hint = " (an `eq(..)` whose value has no JSON form, such as NaN, matches nothing)";
            let hint = if has_nothing { hint } else { "" };
            return Err(ser::Error::custom(format!(
                "this pattern cannot be stored, because its text would not load: {cause}{hint}"
            )));
        }
        serializer.serialize_str(&text)
    }
}

impl<'de> Deserialize<'de> for Pattern {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(PatternVisitor)
    }
}

struct PatternVisitor;

impl de::Visitor<'_> for PatternVisitor {
    type Value = Pattern;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a pattern in a string")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Pattern, E> {
        Pattern::parse(text).map_err(|error| E::custom(format!("in this pattern, at {error}")))
    }
}
