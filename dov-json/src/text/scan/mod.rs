//! The two ways to validate a text and fill its record, and the choice between them.
//!
//! Both start with vector instructions. `masks` goes on with them, which has a fixed cost, and records only what is
//! wanted. So it takes the long texts. `tokens` goes on with a plain loop, and records all of a short text.

mod classify;
mod limits;
mod masks;
mod scalar;
mod simd;
mod stops;
mod tokens;
mod wide;

use std::fmt;
use std::sync::LazyLock;

use dov_base::Wanted;

use self::masks::MaskScan;
pub(super) use self::masks::Workspace;
use self::simd::Instructions;
use self::stops::StopScan;
use super::record::Record;

/// Up to this many bytes, the `tokens` scanner is faster than the `masks` scanner.
const SHORT_TEXT: usize = 2048;

/// A way to scan that this processor can run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Backend {
    instructions: Instructions,
    /// If it is false, `masks` takes the short texts too, so that tests can reach it with small cases.
    has_tokens: bool,
}

impl Backend {
    /// Every backend that can run here, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Instructions::available().map(|instructions| Self { instructions, has_tokens: true })
    }

    #[must_use]
    pub fn with_masks_only(self) -> Self {
        Self { has_tokens: false, ..self }
    }

    #[inline]
    pub(super) fn fastest() -> Self {
        static FASTEST: LazyLock<Instructions> =
            LazyLock::new(|| Instructions::available().next().unwrap_or(Instructions::PORTABLE));
        Self { instructions: *FASTEST, has_tokens: true }
    }

    /// Fills `record`, and returns whether `text` is certainly valid JSON, in UTF-8. If the result is false, serde_json
    /// must decide.
    #[inline]
    pub(super) fn scan(self, text: &[u8], wanted: &Wanted, record: &mut Record, workspace: &mut Workspace) -> bool {
        if text.len() > SHORT_TEXT || !self.has_tokens {
            return self.instructions.run(MaskScan { text, wanted, record, workspace });
        }
        let listed = self.instructions.run(StopScan { text, room: &mut workspace.listed });
        listed.is_some() && tokens::scan(text, &workspace.listed, record)
    }
}

impl fmt::Debug for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.instructions.name(), if self.has_tokens { "" } else { ", masks only" })
    }
}
