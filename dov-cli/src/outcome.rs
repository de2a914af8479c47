//! How a command ends.

use std::io;

/// The exit status, as in grep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// A match, or a clean check.
    Yes = 0,
    /// No match, or a finding.
    No = 1,
    Error = 2,
}

impl Status {
    pub fn of(is_yes: bool) -> Self {
        if is_yes { Self::Yes } else { Self::No }
    }
}

/// Why a command stopped early.
#[derive(Debug)]
pub enum Error {
    /// The whole text for standard error.
    Message(String),
    /// Standard output cannot be written.
    Output(io::Error),
}
