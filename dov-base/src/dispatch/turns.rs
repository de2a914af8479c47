//! The turn that a rule gives to later rules when one of its keys is missing.
//!
//! Tests choose a rule. If a key that it needs is missing, the rule *waits*, and the search goes on among the later
//! rules that have all its tests. If none of them takes the value, the waiting rule gets a *last turn*, in which it
//! reports the missing key. Take these rules, and the value `{"op": "cut"}`:
//!
//! ```text
//! {"op": "cut", only}    is chosen, but `only` is missing, so it waits
//! {"op": op}             is skipped, because it does not have the test `"op": "cut"`
//! {"op": "cut"}          runs; without this rule, the first would report that `only` is missing
//! ```
//!
//! A later rule may lack a key too. If it has more tests than the waiting rule, it takes that rule's place.

/// The tests that a waiting rule has passed. `R` stands for a rule.
pub trait Tests<R> {
    fn are_in(&self, rule: R) -> bool;
}

pub struct Turns<R, T> {
    waiting: Option<(R, T)>,
    is_last: bool,
}

impl<R: Copy, T: Tests<R>> Turns<R, T> {
    pub const NEW: Self = Self { waiting: None, is_last: false };

    #[inline]
    pub fn admits(&self, rule: R) -> bool {
        self.waiting.as_ref().is_none_or(|(_, tests)| tests.are_in(rule))
    }

    /// Gives the turn of `rule` to the later rules that have its `tests`. It returns `false` in a last turn.
    #[inline]
    pub fn give_up(&mut self, rule: R, tests: T) -> bool {
        if !self.is_last && self.waiting.as_ref().is_none_or(|(waiting, _)| !tests.are_in(*waiting)) {
            self.waiting = Some((rule, tests));
        }
        !self.is_last
    }

    /// Starts the last turn of the waiting rule, if there is one.
    #[inline]
    pub fn begin_last(&mut self) -> Option<R> {
        let (rule, _) = self.waiting.take()?;
        self.is_last = true;
        Some(rule)
    }

    #[inline]
    pub fn is_last(&self) -> bool {
        self.is_last
    }

    pub fn has_waiting(&self) -> bool {
        self.waiting.is_some()
    }
}

/// Generated code knows a rule by its number, and has compared the tests at compile time.
impl Tests<usize> for fn(usize) -> bool {
    #[inline]
    fn are_in(&self, rule: usize) -> bool {
        self(rule)
    }
}
