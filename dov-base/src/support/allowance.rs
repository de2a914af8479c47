//! What the parser may still spend on one pattern.

use std::cell::Cell;

/// The limit on the memory of one pattern, unless a `PatternParser` sets another. It is enough for the tokens of any
/// text of 1 MiB, or for the largest regex.
pub const DEFAULT_MEMORY_LIMIT: usize = 128 << 20;

/// The limits of a `PatternParser`, and the memory that one pattern has been charged so far.
pub struct Allowance {
    pub(crate) allows_regex: bool,
    memory_limit: Option<usize>,
    spent: Cell<usize>,
}

impl Default for Allowance {
    fn default() -> Self {
        Self::new(DEFAULT_MEMORY_LIMIT, true)
    }
}

impl Allowance {
    pub fn new(memory_limit: usize, allows_regex: bool) -> Self {
        Self { allows_regex, memory_limit: Some(memory_limit), spent: Cell::new(0) }
    }

    /// For the patterns that a program holds in its source.
    pub fn unlimited() -> Self {
        Self { memory_limit: None, ..Self::default() }
    }

    pub fn is_limited(&self) -> bool {
        self.memory_limit.is_some()
    }

    /// Whether the limit is below the default. Such a limit is meant for text that others wrote, so it also bounds what
    /// a pattern costs in a table and in a match.
    pub fn is_tight(&self) -> bool {
        self.memory_limit.is_some_and(|limit| limit < DEFAULT_MEMORY_LIMIT)
    }

    pub fn is_raised(&self) -> bool {
        self.memory_limit.is_none_or(|limit| limit > DEFAULT_MEMORY_LIMIT)
    }

    pub fn bytes_spent(&self) -> usize {
        self.spent.get()
    }

    pub fn bytes_left(&self) -> usize {
        self.memory_limit.map_or(usize::MAX, |limit| limit.saturating_sub(self.spent.get()))
    }

    pub fn is_spent(&self) -> bool {
        self.memory_limit.is_some_and(|limit| self.spent.get() > limit)
    }

    /// Charges `bytes`. Returns the error message if they exceed the limit.
    pub fn spend(&self, bytes: usize) -> Result<(), String> {
        let fits = bytes <= self.bytes_left();
        self.spent.set(self.spent.get().saturating_add(bytes));
        if fits { Ok(()) } else { Err(self.refusal()) }
    }

    pub fn refusal(&self) -> String {
        let limit = self.memory_limit.unwrap_or(usize::MAX);
        let remedy = if self.is_tight() { "make it smaller, or split it" } else { "split it, or raise the limit" };
        format!("this pattern needs more than the `memory_limit` of {limit} bytes: {remedy}")
    }
}

pub const MAX_DEPTH: usize = 128;

/// The error message for a pattern that nests too deep.
pub fn too_deep() -> String {
    format!("this pattern nests deeper than the limit of {MAX_DEPTH}")
}
