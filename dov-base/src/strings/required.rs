//! The literal text that a string must contain to pass a glob or a regex. The tree uses this text to look up the rule.

use std::cmp::Reverse;

use super::{Piece, glob};
use crate::support::sorting;

/// The maximum number of required substrings. Keeping more would seldom tell more rules apart.
const MOST_SUBSTRINGS: usize = 4;

/// For `glob("logs/*/a/*.gz")`, the prefix `logs/`, the suffix `.gz` and the substring `/a/`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RequiredText {
    pub prefix: String,
    pub suffix: String,
    /// The string must contain all of these substrings. None of them is empty.
    pub substrings: Vec<String>,
    /// The string must contain at least one of these substrings, unless the list is empty.
    pub one_of: Vec<String>,
    /// Whether the texts are case-folded, and must occur in the folded form of the string.
    pub is_folded: bool,
}

impl RequiredText {
    pub(super) fn of_glob(glob: &str) -> Self {
        let pieces: Vec<Piece> = glob::pieces(glob).collect();
        let runs = pieces.split(|piece| !matches!(piece, Piece::Plain(_)));
        Self::from_runs(runs.map(|run| glob::plain_start(run.iter().copied())).collect(), true, true)
    }

    /// `runs` are the pieces of literal text, in order. `is_at_start` says that the first run is a prefix of the
    /// string, and `is_at_end` that the last run is a suffix.
    pub(super) fn from_runs(mut runs: Vec<String>, is_at_start: bool, is_at_end: bool) -> Self {
        let prefix = runs.first().filter(|_| is_at_start).cloned().unwrap_or_default();
        let suffix = runs.pop_if(|_| is_at_end).unwrap_or_default();
        let mut substrings: Vec<String> =
            runs.into_iter().skip(is_at_start.into()).filter(|run| !run.is_empty()).collect();
        sorting::sort_by(&mut substrings, |left, right| {
            (Reverse(left.len()), left).cmp(&(Reverse(right.len()), right))
        });
        substrings.dedup();
        substrings.truncate(MOST_SUBSTRINGS);
        Self { prefix, suffix, substrings, ..Self::default() }
    }

    #[cfg(feature = "regex")]
    pub(super) fn bytes(&self) -> usize {
        let texts = [&self.prefix, &self.suffix].into_iter().chain(&self.substrings).chain(&self.one_of);
        let slot_count = self.substrings.capacity() + self.one_of.capacity();
        slot_count * size_of::<String>() + texts.map(String::capacity).sum::<usize>()
    }
}
