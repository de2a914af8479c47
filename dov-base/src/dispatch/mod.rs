//! What native branches and the match tree share about a dispatch: its options, its turns, and what it scans for.

mod turns;
mod wanted;

pub use self::turns::{Tests, Turns};
pub use self::wanted::{ScanStep, Wanted};

/// How much of a collection `list[p]` and `dict[k, p]` look at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Elements {
    /// Every element.
    #[default]
    All,
    /// The first element, or the entry with the least key. An empty collection matches. A `list` or
    /// `dict` that captures still looks at every element.
    First,
}

/// Whether an object may have keys that its pattern does not name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strictness {
    /// Other keys are allowed, unless the pattern is `exact`.
    #[default]
    Open,
    /// Other keys are not allowed: every object pattern counts as `exact`.
    Strict,
}

/// Which of the matching rules run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Run {
    #[default]
    First,
    All,
    /// All of them in order, until one gives a result.
    UntilSome,
}

/// Which of several matching rules of one priority wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// The one added first.
    #[default]
    First,
    /// A new rule is inserted just before the first rule that is strictly more general, so `list[int]` beats `list`
    /// whichever was added first. If neither of two rules is more general, the earlier rule stays ahead.
    Specific,
}

impl Elements {
    /// How many members are looked at, at most.
    #[doc(hidden)]
    #[inline]
    pub fn limit(self) -> usize {
        if self == Self::First { 1 } else { usize::MAX }
    }
}
