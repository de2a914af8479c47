//! [`Pattern`]: a checked pattern, from text or from constructors.

mod builder;
mod check;
mod error;

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use serde_core::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::Value;

pub use self::builder::PatternBuilder;
pub use self::check::check;
pub use self::error::PatternError;
use crate::context::{Context, Elements, Strictness};
use crate::form::{Fault, Form, MAX_DEPTH, Node, Place, wildcards};
use crate::lowered::{Evaluator, Term, lower};
use crate::matcher::Matcher;
use crate::rule_options::RuleOptions;
use crate::syntax::{Token, eventbridge, lex, parse};
use crate::view::View;

const MAX_TEXT_LEN: usize = 1 << 20;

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
/// # use dov_core as dov;
/// use dov::{Pattern, json};
///
/// let large = Pattern::parse(r#"{"total": 100.., "coupon": absent}"#)?;
/// assert!(large.matches(&json!({"id": 7, "total": 250})));
/// assert!(!large.matches(&json!({"total": "250"})));
/// # Ok::<(), dov::PatternError>(())
/// ```
#[derive(Clone)]
pub struct Pattern(Arc<Checked>);

#[derive(Clone)]
struct Checked {
    root: Node,
    has_wildcards: bool,
    /// Kept only where it is needed for each dispatch. Most rules are decided by the tree, and never need it.
    lowered: OnceLock<Box<Term>>,
    /// The text as written, kept only when the printed form would be too long to parse back.
    long_source: Option<Box<str>>,
    /// False for a macro's pattern, which gets the values of its `eq(..)`s only after it was checked.
    is_known_to_parse: bool,
    /// See [`Pattern::with_options`].
    options: Option<Box<RuleOptions>>,
}

impl Checked {
    fn new(root: Node) -> Self {
        Self {
            has_wildcards: !wildcards::mentioned(&root).is_empty(),
            root,
            lowered: OnceLock::new(),
            long_source: None,
            is_known_to_parse: false,
            options: None,
        }
    }
}

impl Pattern {
    /// Reads a pattern from text.
    ///
    /// # Errors
    ///
    /// The first mistake in the text, with its line and column.
    pub fn parse(text: &str) -> Result<Self, PatternError> {
        Self::read(text, |tokens| parse(tokens, &[]).map_err(|mut faults| faults.swap_remove(0)), "{}")
    }

    /// Reads an AWS EventBridge pattern, which is also what SNS and Lambda filter with. It gives the same as
    /// `eventbridge(..)` does, but the text can hold nothing else, so it is safe for text that others wrote.
    ///
    /// ```
    /// # use dov_core as dov;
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
        let read_root = |tokens: &[Token<'_>]| match eventbridge::read(tokens, 0, MAX_DEPTH)? {
            (pattern, end) if end == tokens.len() => Ok(Form::EventBridge(Arc::new(pattern)).into()),
            (_, end) => {
                Err(Fault::new(Place { first: end as u32, last: end as u32 }, "expected the end of the pattern"))
            }
        };
        Self::read(text.trim_start_matches('\u{feff}'), read_root, "eventbridge({}\n)")
    }

    /// The same pattern, with the options that its rule gets when it is added without any.
    ///
    /// This gives a name, a place or a priority to a rule that is added by a dispatcher's `add_async` or
    /// `add_with_captures`. Call it last: the options are not compared or serialized, and a larger pattern that is
    /// built from this one does not have them.
    ///
    /// ```
    /// # use dov_core as dov;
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

    /// Those of [`with_options`](Self::with_options), or else `fallback`.
    pub(crate) fn options_or(&self, fallback: RuleOptions) -> RuleOptions {
        self.0.options.as_deref().cloned().unwrap_or(fallback)
    }

    /// `wrapper` makes pattern text of `text`, which takes the place of its `{}`.
    fn read(
        text: &str,
        read_root: impl FnOnce(&[Token<'_>]) -> Result<Node, Fault>,
        wrapper: &str,
    ) -> Result<Self, PatternError> {
        // Printing adds spaces, digits and escapes, but never this many for each byte.
        const MOST_GROWTH: usize = 8;
        if text.len() + wrapper.len() - "{}".len() > MAX_TEXT_LEN {
            return Err(PatternError::in_text(text, MAX_TEXT_LEN, too_long()));
        }
        let (tokens, offsets) = lex(text);
        let refuse = |fault: &Fault| {
            let offset = offsets.get(fault.place.first as usize).copied().unwrap_or(text.len());
            PatternError::in_text(text, offset, fault.message.clone())
        };
        let root = read_root(&tokens).map_err(|fault| refuse(&fault))?;
        if let Some(fault) = check(&root).iter().min_by_key(|fault| fault.place.first) {
            return Err(refuse(fault));
        }
        let prints_too_long = text.len() > MAX_TEXT_LEN / MOST_GROWTH && root.to_string().len() > MAX_TEXT_LEN;
        let long_source = prints_too_long.then(|| wrapper.replace("{}", text).into());
        Ok(Self(Arc::new(Checked { long_source, is_known_to_parse: true, ..Checked::new(root) })))
    }

    /// Whether `value` matches. Objects may have keys that the pattern does not name.
    #[must_use]
    pub fn matches(&self, value: &Value) -> bool {
        self.matches_naively(View::Value(value), &Context::default())
    }

    /// Whether `value` matches with every object pattern taken as `exact`.
    #[must_use]
    pub fn matches_strict(&self, value: &Value) -> bool {
        self.matches_naively(View::Value(value), &Context::new(Strictness::Strict, Elements::All))
    }

    /// The names of its captures, each once, in the order in which they are written. Wildcards are not among them.
    ///
    /// ```
    /// # use dov_core as dov;
    /// let pattern = dov::Pattern::parse(r#"{"to": to @ str, "id": id @ int} | [id @ int, to @ str]"#)?;
    /// assert_eq!(pattern.capture_names(), ["to", "id"]);
    /// # Ok::<(), dov::PatternError>(())
    /// ```
    #[must_use]
    pub fn capture_names(&self) -> Vec<&str> {
        let mut captures: Vec<(u32, &str)> = Vec::new();
        let mut unvisited: Vec<&Node> = vec![self.root()];
        while let Some(node) = unvisited.pop() {
            if let Form::Capture(name, _) = &node.form {
                captures.push((node.place.first, name));
            }
            let children: Vec<&Node> = node.children().collect();
            unvisited.extend(children.into_iter().rev());
        }
        // The `..` of an array is its last child. The sort is stable, because nodes from constructors have no place.
        captures.sort_by_key(|(token, _)| *token);
        let mut seen: HashSet<&str> = HashSet::new();
        captures.into_iter().map(|(_, name)| name).filter(|name| seen.insert(name)).collect()
    }

    fn matches_naively(&self, view: View<'_>, context: &Context) -> bool {
        Matcher::new(context, self.0.has_wildcards).matches_scope(self.root(), view)
    }

    /// Whether `view` matches, by the lowered form if it is kept. This never allocates to lower it.
    pub(crate) fn matches_in(&self, view: View<'_>, context: &Context) -> bool {
        match self.0.lowered.get() {
            Some(term) => Evaluator::new(context).matches(term, view),
            None => self.matches_naively(view, context),
        }
    }

    /// The lowered form, for one use.
    pub(crate) fn lowered(&self) -> Cow<'_, Term> {
        self.0.lowered.get().map_or_else(|| Cow::Owned(lower(self.root())), |term| Cow::Borrowed(&**term))
    }

    /// The lowered form, which is kept from now on.
    pub(crate) fn kept_lowered(&self) -> &Term {
        self.0.lowered.get_or_init(|| Box::new(lower(self.root())))
    }

    /// Keeps what [`lowered`](Self::lowered) gave.
    pub(crate) fn keep_lowered(&self, term: Cow<'_, Term>) {
        self.0.lowered.get_or_init(|| Box::new(term.into_owned()));
    }

    pub(crate) fn root(&self) -> &Node {
        &self.0.root
    }

    /// Whether a name can be read from a value that matches.
    pub(crate) fn has_captures(&self) -> bool {
        self.0.has_wildcards || self.root().has_captures()
    }

    pub(crate) fn has_guards(&self) -> bool {
        self.root().any(&|form| matches!(form, Form::Guard(_)))
    }
}

/// The pattern of a node that has passed `check`.
pub fn checked(root: Node) -> Pattern {
    Pattern(Arc::new(Checked::new(root)))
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
/// written in Rust, or if the value of an `eq(..)` has made it one that [`Pattern::parse`] refuses.
impl Serialize for Pattern {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.has_guards() {
            return Err(ser::Error::custom(format!(
                "the pattern `{self}` cannot be stored, because it holds a test written in Rust"
            )));
        }
        let text = self.to_string();
        if !self.0.is_known_to_parse
            && let Err(error) = Self::parse(&text)
        {
            let cause = error.message();
            let hint = "an `eq(..)` whose value has no JSON form, such as `u128::MAX`, matches nothing";
            return Err(ser::Error::custom(format!(
                "this pattern cannot be stored, because its text would not load: {cause} ({hint})"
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
