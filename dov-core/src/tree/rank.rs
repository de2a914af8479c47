//! A rule's place in the order of rules.

/// The lowest rank wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank(pub(crate) u128);

impl Rank {
    /// No rule comes before it.
    pub(crate) const FIRST: Self = Self(0);
    /// It comes after every rule.
    pub(crate) const LAST: Self = Self(u128::MAX);

    /// The next rank, or `None` for the last rank.
    #[inline]
    pub(crate) fn next(self) -> Option<Self> {
        self.0.checked_add(1).map(Self)
    }
}
