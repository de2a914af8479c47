//! The literal text that a string must hold to pass a glob or a regex. The tree looks rules up by it.

use std::cmp::Reverse;

use super::glob::{self, Piece};

/// More of them seldom tell more rules apart.
const MOST_SUBSTRINGS: usize = 4;

/// For `glob("logs/*/a/*.gz")`, the prefix `logs/`, the suffix `.gz` and the substring `/a/`.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Required {
    pub(crate) prefix: String,
    pub(crate) suffix: String,
    /// All of these. None is empty.
    pub(crate) substrings: Vec<String>,
    /// One of these, if there are any.
    pub(crate) one_of: Vec<String>,
}

impl Required {
    pub(super) fn of_glob(glob: &str) -> Self {
        let pieces: Vec<Piece> = glob::pieces(glob).collect();
        let runs = pieces.split(|piece| !matches!(piece, Piece::Plain(_)));
        Self::from_runs(runs.map(|run| glob::plain_start(run.iter().copied())).collect(), true, true)
    }

    /// From the runs of literal text in order, and whether the first and the last touch the string's ends.
    pub(super) fn from_runs(mut runs: Vec<String>, is_at_start: bool, is_at_end: bool) -> Self {
        let prefix = runs.first().filter(|_| is_at_start).cloned().unwrap_or_default();
        let suffix = runs.pop_if(|_| is_at_end).unwrap_or_default();
        let mut substrings: Vec<String> =
            runs.into_iter().skip(is_at_start.into()).filter(|run| !run.is_empty()).collect();
        substrings.sort_by(|left, right| (Reverse(left.len()), left).cmp(&(Reverse(right.len()), right)));
        substrings.dedup();
        substrings.truncate(MOST_SUBSTRINGS);
        Self { prefix, suffix, substrings, one_of: Vec::new() }
    }

    /// A glob whose every string holds all that is required.
    pub(crate) fn as_glob(&self) -> Vec<Piece> {
        let runs = [&self.prefix].into_iter().chain(&self.substrings).chain(self.one_of.first()).chain([&self.suffix]);
        let runs: Vec<Vec<Piece>> = runs.map(|run| run.chars().map(Piece::Plain).collect()).collect();
        runs.join(&Piece::Run)
    }
}
