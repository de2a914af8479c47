//! What the parser may still spend on one pattern.

use std::cell::Cell;

/// The limit on the memory of one pattern, unless a `PatternParser` sets another. It is enough for the tokens of any
/// text of 1 MiB, or for the largest regex.
pub(crate) const DEFAULT_MEMORY_LIMIT: usize = 128 << 20;

/// The limits of a `PatternParser`, and the memory that one pattern has been charged so far.
#[derive(Clone, Debug)]
pub(crate) struct Allowance {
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
    pub(crate) fn new(memory_limit: usize, allows_regex: bool) -> Self {
        Self { allows_regex, memory_limit: Some(memory_limit), spent: Cell::new(0) }
    }

    /// For the patterns that a program holds in its source.
    pub(crate) fn unlimited() -> Self {
        Self { memory_limit: None, ..Self::default() }
    }

    pub(crate) fn is_limited(&self) -> bool {
        self.memory_limit.is_some()
    }

    /// Whether the limit is below the default. Such a limit is meant for text that others wrote, so it also bounds what
    /// a pattern costs in a table and in a match.
    pub(crate) fn is_tight(&self) -> bool {
        self.memory_limit.is_some_and(|limit| limit < DEFAULT_MEMORY_LIMIT)
    }

    /// Whether the limit is above the default.
    pub(crate) fn is_raised(&self) -> bool {
        self.memory_limit.is_none_or(|limit| limit > DEFAULT_MEMORY_LIMIT)
    }

    pub(crate) fn bytes_spent(&self) -> usize {
        self.spent.get()
    }

    pub(crate) fn bytes_left(&self) -> usize {
        self.memory_limit.map_or(usize::MAX, |limit| limit.saturating_sub(self.spent.get()))
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.memory_limit.is_some_and(|limit| self.spent.get() > limit)
    }

    /// Charges `bytes`. Returns the error message if they exceed the limit.
    pub(crate) fn spend(&self, bytes: usize) -> Result<(), String> {
        let fits = bytes <= self.bytes_left();
        self.spent.set(self.spent.get().saturating_add(bytes));
        if fits { Ok(()) } else { Err(self.refusal()) }
    }

    pub(crate) fn refusal(&self) -> String {
        let limit = self.memory_limit.unwrap_or(usize::MAX);
        let remedy = if self.is_tight() { "make it smaller, or split it" } else { "split it, or raise the limit" };
        format!("this pattern needs more than the `memory_limit` of {limit} bytes: {remedy}")
    }
}
