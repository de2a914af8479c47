//! [`PatternParser`]: reads the patterns that others wrote, within limits.
//!
//! Each stage charges an `Allowance` for what it is about to build. The lexer charges for each token, the reader of
//! EventBridge patterns for each object, and a regex for its compiled program. Under a tight limit, the last charge
//! is for the pattern's part of the tree. The charges are upper bounds, and `tests/cost` checks them against the
//! allocator's count.

use std::sync::Arc;

use dov_base::{Allowance, DEFAULT_MEMORY_LIMIT, MAX_DEPTH};
use dov_pattern::{
    Definitions, Fault, Form, MAX_TEXT_LEN, Place, Reach, Setting, Token, check_for_loading, define, parse_within,
    read_eventbridge, wildcards,
};

use super::lexed::{LexedText, check_len};
use super::{Pattern, PatternError};
use crate::tree::Tree;

/// The memory that every rule takes in a table, apart from its name and its item.
const BYTES_FOR_A_RULE: usize = 1024;

/// Reads patterns within limits. Use it for text that others wrote, such as the filters of your customers.
///
/// With no setting, it does what [`Pattern::parse`] and [`Pattern::eventbridge`] do.
///
/// ```
/// let parser = dov::PatternParser::new().memory_limit(64 << 10).regex(false);
/// assert!(parser.parse(r#"{"type": prefix("order."), "total": 100..}"#).is_ok());
///
/// let ids: Vec<String> = (0..10_000).map(|id| id.to_string()).collect();
/// let error = parser.parse(&ids.join(" | ")).unwrap_err();
/// assert!(error.message().contains("`memory_limit` of 65536 bytes"));
/// ```
#[derive(Clone, Debug)]
pub struct PatternParser {
    memory_limit: usize,
    allows_regex: bool,
    names: Definitions,
}

impl PatternParser {
    /// A parser with the default limit of 128 MiB of memory for each pattern.
    #[must_use]
    pub fn new() -> Self {
        Self { memory_limit: DEFAULT_MEMORY_LIMIT, allows_regex: true, names: Definitions::default() }
    }

    /// Refuses a pattern or a definition that could take more than `bytes`, with its regexes. The default is 128 MiB.
    ///
    /// The parser counts an upper bound, so most patterns take several times less than they are charged. It stops as
    /// soon as the count passes the limit. For a moment, parsing can take about four times the limit, plus half a
    /// megabyte.
    ///
    /// A limit below the default is meant for text that others wrote, and bounds the use of the pattern too:
    ///
    /// - The pattern's part of a table is counted.
    /// - A regex gets a small cache, which is counted. Each further thread that runs it takes up to as much again.
    /// - An EventBridge pattern is refused if a match may have to try more than 1,000 combinations of `$or`s. AWS has
    ///   the same quota.
    #[must_use]
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Sets whether a pattern may hold `regex(..)`. By default it may, if dov's feature `regex` is on.
    #[must_use]
    pub fn regex(self, is_allowed: bool) -> Self {
        Self { allows_regex: is_allowed, ..self }
    }

    /// Adds a named pattern. The patterns and definitions that this parser reads afterwards may use the name.
    ///
    /// It is written as in the macro `define!`. The limit on memory applies to the definition, and again to each use.
    /// To keep the parser after a mistake, call this on a clone. Clones share their definitions, so that is cheap.
    ///
    /// ```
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
        self.define_as_far_as(text, Reach::Whole).map(|_| self)
    }

    /// As [`define`](Self::define), for the definition that starts `text`. It gives the text after that definition, as
    /// [`parse_entry`](Self::parse_entry) does.
    ///
    /// # Errors
    ///
    /// The first mistake in the definition, or that the name is taken. The parser is then unchanged.
    pub fn define_entry<'t>(&mut self, text: &'t str) -> Result<&'t str, PatternError> {
        self.define_as_far_as(text, Reach::Entry)
    }

    fn define_as_far_as<'t>(&mut self, text: &'t str, reach: Reach) -> Result<&'t str, PatternError> {
        let allowance = &Allowance::new(self.memory_limit, true);
        let lexed = LexedText::new(text, reach, allowance)?;
        let tokens = lexed.tokens.strip_suffix(&[Token::Mark(';')]).unwrap_or(&lexed.tokens);
        let defined = define(tokens, &self.names, allowance, check_for_loading);
        let (name, definition) = defined.map_err(|faults| lexed.refusal(&faults[0]))?;
        if self.names.contains(&name) {
            let fault = Fault::new(Place::default(), format!("`{name}` is defined already: choose another name"));
            return Err(lexed.refusal(&fault));
        }
        self.names.insert(name, definition);
        Ok(&text[lexed.text.len()..])
    }

    /// Reads a pattern from text.
    ///
    /// # Errors
    ///
    /// The first mistake in the text, or the limit that it passes, with a line and a column.
    pub fn parse(&self, text: &str) -> Result<Pattern, PatternError> {
        self.parse_as_far_as(text, Reach::Whole).map(|(pattern, _)| pattern)
    }

    /// Reads the pattern that starts `text`, which is the rest of a file, and gives the text after it.
    ///
    /// The pattern ends with its line. It goes on in the next line while a bracket is open, after a last `&` or `|`,
    /// and if that line starts with `&` or `|`. Here `#` starts a comment, as `//` does.
    ///
    /// ```
    /// let (pattern, rest) = dov::PatternParser::new().parse_entry("int  # a count\n& 1..\nnext str")?;
    /// assert_eq!((pattern.to_string().as_str(), rest), ("int & 1..", "\nnext str"));
    /// # Ok::<(), dov::PatternError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The first mistake in the pattern, or the limit that it passes, with a line and a column.
    pub fn parse_entry<'t>(&self, text: &'t str) -> Result<(Pattern, &'t str), PatternError> {
        self.parse_as_far_as(text, Reach::Entry)
    }

    fn parse_as_far_as<'t>(&self, text: &'t str, reach: Reach) -> Result<(Pattern, &'t str), PatternError> {
        let allowance = &Allowance::new(self.memory_limit, self.allows_regex);
        let lexed = LexedText::new(text, reach, allowance)?;
        let parsed = parse_within(&lexed.tokens, 0, MAX_DEPTH, Setting::new(&self.names, allowance));
        let pattern = Pattern::read(parsed.map_err(|faults| lexed.refusal(&faults[0]))?, &lexed, allowance, "{}")?;
        Ok((charged_for_use(pattern, lexed.text, allowance)?, &text[lexed.text.len()..]))
    }

    /// Reads an AWS EventBridge pattern. The text can hold nothing else.
    ///
    /// # Errors
    ///
    /// The first mistake in the text, or the limit that it passes, with a line and a column.
    pub fn eventbridge(&self, text: &str) -> Result<Pattern, PatternError> {
        const WRAPPER: &str = "eventbridge({}\n)";
        let allowance = &Allowance::new(self.memory_limit, self.allows_regex);
        let lexed = LexedText::new(text.trim_start_matches('\u{feff}'), Reach::Whole, allowance)?;
        check_len(lexed.text, MAX_TEXT_LEN + "{}".len() - WRAPPER.len())?;
        let (pattern, end) =
            read_eventbridge(&lexed.tokens, 0, MAX_DEPTH, allowance).map_err(|fault| lexed.refusal(&fault))?;
        if end < lexed.tokens.len() {
            return Err(lexed.refusal(&Fault::new(Place::of_token(end), "expected the end of the pattern")));
        }
        let root = Form::EventBridge(Arc::new(pattern)).into();
        charged_for_use(Pattern::read(root, &lexed, allowance, WRAPPER)?, text, allowance)
    }
}

/// Under a tight limit, charges for what `pattern` takes in a table.
fn charged_for_use(pattern: Pattern, text: &str, allowance: &Allowance) -> Result<Pattern, PatternError> {
    if allowance.is_tight() {
        // Each wildcard has a `Finder`, which copies the paths to the places of that wildcard.
        let letter_count = wildcards::mentioned(pattern.root()).iter().count();
        let wildcard_bytes = letter_count.saturating_mul(allowance.bytes_spent().saturating_sub(text.len()) / 4);
        let paid = allowance.spend(BYTES_FOR_A_RULE.saturating_add(wildcard_bytes));
        let paid = paid.and_then(|()| allowance.spend(Tree::most_bytes_for(&pattern.checked().lowered())));
        paid.map_err(|message| PatternError::in_text(text, 0, message))?;
    }
    Ok(pattern)
}

impl Default for PatternParser {
    fn default() -> Self {
        Self::new()
    }
}
