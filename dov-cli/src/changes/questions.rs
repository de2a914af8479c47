//! Asks the analysis for events, within a fixed amount of work.

use dov::{Example, Pattern, Value};

/// The most work for all questions together. One unit takes a few nanoseconds.
const MOST_WORK: usize = 1_000_000_000;

const WORK_OF_A_QUESTION: usize = 300;
const WORK_OF_A_PATTERN_BYTE: usize = 8;

/// An example is built, checked, printed, and routed through both files.
const WORK_OF_AN_EXAMPLE_BYTE: usize = 32;

/// The extra cost of a question that ends without an answer, since the analysis may have used up its whole budget.
const WORK_OF_AN_UNKNOWN: usize = 400_000;

/// A pattern, and the length of its text.
#[derive(Clone, Copy)]
pub(super) struct Measured<'p>(pub(super) &'p Pattern, usize);

impl<'p> Measured<'p> {
    pub(super) fn new(pattern: &'p Pattern) -> Self {
        Self(pattern, pattern.to_string().len())
    }
}

pub(super) enum Reply {
    /// An event, and its text.
    Found(Value, String),
    Impossible,
    Unknown,
}

#[derive(Default)]
pub(super) struct Questions {
    work: usize,
}

impl Questions {
    pub(super) fn spend(&mut self, work: usize) {
        self.work += work;
    }

    pub(super) fn is_spent(&self) -> bool {
        self.work > MOST_WORK
    }

    pub(super) fn ask(&mut self, matching: &[Measured<'_>], not_matching: &[Measured<'_>]) -> Reply {
        if self.is_spent() {
            return Reply::Unknown;
        }
        let text_len: usize = matching.iter().chain(not_matching).map(|measured| measured.1).sum();
        self.spend(WORK_OF_A_QUESTION + WORK_OF_A_PATTERN_BYTE * text_len);
        let [matching, not_matching] =
            [matching, not_matching].map(|side| Vec::from_iter(side.iter().map(|measured| measured.0)));
        match Example::of(&matching, &not_matching) {
            Example::Found(event) => {
                let text = event.to_string();
                self.spend(WORK_OF_AN_EXAMPLE_BYTE * text.len());
                Reply::Found(event, text)
            }
            Example::Impossible => Reply::Impossible,
            Example::Unknown => {
                self.spend(WORK_OF_AN_UNKNOWN);
                Reply::Unknown
            }
        }
    }

    /// Whether it is proven that `wide` matches all that `narrow` does.
    pub(super) fn covers(&mut self, wide: Measured<'_>, narrow: Measured<'_>) -> bool {
        wide.0 == narrow.0 || matches!(self.ask(&[narrow], &[wide]), Reply::Impossible)
    }
}
