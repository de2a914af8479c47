//! What the parser may still spend on one pattern.

use std::cell::Cell;

/// The limits of a `PatternParser`, and the memory that one pattern has been charged so far.
#[derive(Clone, Debug)]
pub(crate) struct Allowance {
    pub(crate) allows_regex: bool,
    memory_limit: Option<usize>,
    spent: Cell<usize>,
}

impl Allowance {
    pub(crate) fn new(memory_limit: Option<usize>, allows_regex: bool) -> Self {
        Self { allows_regex, memory_limit, spent: Cell::new(0) }
    }

    pub(crate) fn unlimited() -> Self {
        Self::new(None, true)
    }

    pub(crate) fn is_limited(&self) -> bool {
        self.memory_limit.is_some()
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
        format!("this pattern needs more than the `memory_limit` of {limit} bytes: make it smaller, or split it")
    }
}
