//! A rule: a pattern with its identity, name, place and priority.

mod options;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use dov_pattern::RuleSlot;

pub use self::options::{RuleOptions, RuleTraits, rule_options};
use crate::pattern::Pattern;

/// Names one rule, to look it up or remove it. No other rule of any registry ever has the same id,
/// but a clone of a registry keeps the ids of its rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId {
    serial: u64,
    /// Where the rule was put when it was added.
    pub(crate) slot: RuleSlot,
}

impl RuleId {
    pub(crate) fn new(slot: RuleSlot) -> Self {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);
        Self { serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed), slot }
    }
}

/// A rule of a registry or a dispatcher. `Display` writes its name and place: `add (src/rpc.rs:12)`.
#[derive(Clone, Debug)]
pub struct Rule {
    pub(crate) id: RuleId,
    pub(crate) pattern: Pattern,
    pub(crate) options: RuleOptions,
}

impl Rule {
    /// Its id.
    #[must_use]
    pub fn id(&self) -> RuleId {
        self.id
    }

    /// Its pattern. For a handler, this is the part that chooses it, so a key with a bare name is optional here.
    ///
    /// It does not include the rule's `if`. See [`condition`](Self::condition).
    #[inline]
    #[must_use]
    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// The source text of its `if`, such as `if n > 10`, or `None` if it has none.
    ///
    /// A rule with an `if` may refuse a value that its [`pattern`](Self::pattern) matches. The `if` of a `pattern!`
    /// is not reported here, because it is a part of the pattern.
    #[must_use]
    pub fn condition(&self) -> Option<&str> {
        self.options.condition
    }

    /// The name that it was added with, or the name of its function. An arm has a name only with `#[dov(name = "..")]`.
    #[must_use]
    pub fn name(&self) -> Option<&str> {
        self.options.name.as_deref()
    }

    /// The file in which it is written. By default this is empty for the rules of a registry made with `collect`.
    #[must_use]
    pub fn file(&self) -> &str {
        &self.options.file
    }

    /// The line on which it is written, from 1. It is 0 where there is no file.
    #[must_use]
    pub fn line(&self) -> u32 {
        self.options.line
    }

    /// Its priority.
    #[must_use]
    pub fn priority(&self) -> i32 {
        self.options.priority
    }

    /// Its name, or else its pattern.
    pub(crate) fn label(&self) -> String {
        self.name().map_or_else(|| format!("`{}`", self.pattern), str::to_owned)
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.file() {
            "" => f.write_str(&self.label()),
            file => write!(f, "{} ({file}:{})", self.label(), self.line()),
        }
    }
}
