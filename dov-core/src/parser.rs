//! [`PatternParser`]: reads the patterns that others wrote, within limits.
//!
//! Each stage charges an `Allowance` for what it is about to build. The lexer charges for each token, the reader of
//! EventBridge patterns for each object, and a regex for its compiled program. The last charge is for the pattern's
//! part of the tree. The charges are upper bounds, and `tests/cost` checks them against the allocator's count.

use crate::allowance::Allowance;
use crate::form::wildcards;
use crate::pattern::{Pattern, PatternError, define_in_text};
use crate::syntax::Definitions;
use crate::tree::Tree;

/// The memory that every rule takes in a table, apart from its name and its item.
const BYTES_FOR_A_RULE: usize = 1024;

/// Reads patterns within limits. Use it for text that others wrote, such as the filters of your customers.
///
/// With no setting, it does what [`Pattern::parse`] and [`Pattern::eventbridge`] do.
///
/// ```
/// # use dov_core as dov;
/// let parser = dov::PatternParser::new().memory_limit(64 << 10).regex(false);
/// assert!(parser.parse(r#"{"type": prefix("order."), "total": 100..}"#).is_ok());
///
/// let ids: Vec<String> = (0..10_000).map(|id| id.to_string()).collect();
/// let error = parser.parse(&ids.join(" | ")).unwrap_err();
/// assert!(error.message().contains("`memory_limit` of 65536 bytes"));
/// ```
#[derive(Clone, Debug)]
pub struct PatternParser {
    memory_limit: Option<usize>,
    allows_regex: bool,
    names: Definitions,
}

impl PatternParser {
    /// A parser with no limits of its own.
    #[must_use]
    pub fn new() -> Self {
        Self { memory_limit: None, allows_regex: true, names: Definitions::default() }
    }

    /// Refuses a pattern that could take more than `bytes`, with its regexes and its part of a table.
    ///
    /// The parser counts an upper bound, so most patterns take several times less than they are charged. It stops as
    /// soon as the count passes the limit. A regex is charged with the working memory of one thread, and each further
    /// thread that runs it takes up to as much again. Compiling one can take half a megabyte more, for a moment.
    ///
    /// Under any limit, the parser also refuses an EventBridge pattern for which a match may have to try more than
    /// 1,000 combinations of `$or`s. AWS has the same quota.
    #[must_use]
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Sets whether a pattern may hold `regex(..)`. By default it may, if dov's feature `regex` is on.
    #[must_use]
    pub fn regex(self, is_allowed: bool) -> Self {
        Self { allows_regex: is_allowed, ..self }
    }

    /// Adds a named pattern. The patterns and definitions that this parser reads afterwards may use the name.
    ///
    /// It is written as in the macro `define!`. The limits of the parser apply to each use, and not to the definition.
    /// To keep the parser after a mistake, call this on a clone. Clones share their definitions, so that is cheap.
    ///
    /// ```
    /// # use dov_core as dov;
    /// let parser = dov::PatternParser::new().define(r#"admin = "ada" | "grace""#)?;
    /// let parser = parser.define(r#"by(who) = {"by": who}"#)?;
    /// assert_eq!(parser.parse("by!(!admin!())")?.to_string(), r#"{"by": !("ada" | "grace")}"#);
    /// # Ok::<(), dov::PatternError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first mistake in the text, or that the name is taken, with a line and a column.
    pub fn define(mut self, text: &str) -> Result<Self, PatternError> {
        let (name, definition) = define_in_text(text, &self.names)?;
        self.names.insert(name, definition);
        Ok(self)
    }

    /// Reads a pattern from text.
    ///
    /// # Errors
    ///
    /// The first mistake in the text, or the limit that it passes, with a line and a column.
    pub fn parse(&self, text: &str) -> Result<Pattern, PatternError> {
        self.read(text, |text, allowance| Pattern::parse_within(text, &self.names, allowance))
    }

    /// Reads an AWS EventBridge pattern. The text can hold nothing else.
    ///
    /// # Errors
    ///
    /// The first mistake in the text, or the limit that it passes, with a line and a column.
    pub fn eventbridge(&self, text: &str) -> Result<Pattern, PatternError> {
        self.read(text, Pattern::eventbridge_within)
    }

    fn read(
        &self,
        text: &str,
        read: impl FnOnce(&str, &Allowance) -> Result<Pattern, PatternError>,
    ) -> Result<Pattern, PatternError> {
        let allowance = Allowance::new(self.memory_limit, self.allows_regex);
        // Comments and spaces count too, since a long text may be kept as it was written.
        let paid = allowance.spend(text.len());
        paid.map_err(|message| PatternError::in_text(text, self.memory_limit.unwrap_or(0), message))?;
        let left_before = allowance.bytes_left();
        let pattern = read(text, &allowance)?;
        if allowance.is_limited() {
            // Each wildcard has a `Finder`, which copies the paths to the places of that wildcard.
            let letter_count = wildcards::mentioned(pattern.root()).iter().count();
            let wildcard_bytes = letter_count.saturating_mul((left_before - allowance.bytes_left()) / 4);
            let paid = allowance.spend(BYTES_FOR_A_RULE.saturating_add(wildcard_bytes));
            let paid = paid.and_then(|()| allowance.spend(Tree::most_bytes_for(&pattern.lowered())));
            paid.map_err(|message| PatternError::in_text(text, 0, message))?;
        }
        Ok(pattern)
    }
}

impl Default for PatternParser {
    fn default() -> Self {
        Self::new()
    }
}
