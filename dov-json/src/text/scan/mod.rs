//! The two ways to validate a text and fill its record, and the choice between them.

mod limits;
#[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
mod masks;
mod scalar;
mod tokens;

use std::sync::LazyLock;

use dov_base::Wanted;

use super::lexeme::skip_space;
use super::record::Record;

#[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
use self::masks::Vectors;
#[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
pub(super) use self::masks::Workspace;

/// Up to this many bytes, the `tokens` scanner is faster than the `masks` scanner.
pub(super) const SHORT_TEXT: usize = 768;

/// A way to scan that this processor can run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Backend(Option<Vectors>);

impl Backend {
    /// Every backend that can run here, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Vectors::available().map(Some).chain([None]).map(Self)
    }

    #[inline]
    pub(super) fn fastest_for(len: usize) -> Self {
        static FASTEST: LazyLock<Option<Vectors>> = LazyLock::new(|| Vectors::available().next());
        Self(if len > SHORT_TEXT { *FASTEST } else { None })
    }

    /// Fills `record`, and returns whether `text` is certainly valid JSON. If the result is false, serde_json must
    /// decide.
    #[inline]
    pub(super) fn scan(self, text: &[u8], wanted: &Wanted, record: &mut Record, workspace: &mut Workspace) -> bool {
        let start = skip_space(text, 0);
        record.begin(start);
        match self.0 {
            Some(vectors) => vectors.scan(text, wanted, record, workspace),
            None => tokens::scan(text, start, wanted, record),
        }
    }
}

impl std::fmt::Debug for Backend {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0 {
            Some(vectors) => f.write_str(vectors.name()),
            None => f.write_str("portable"),
        }
    }
}

#[cfg(not(any(target_arch = "aarch64", target_arch = "x86_64")))]
pub(super) type Workspace = ();

/// There is no vector code for this processor.
#[cfg(not(any(target_arch = "aarch64", target_arch = "x86_64")))]
#[derive(Clone, Copy, PartialEq, Eq)]
enum Vectors {}

#[cfg(not(any(target_arch = "aarch64", target_arch = "x86_64")))]
impl Vectors {
    fn available() -> impl Iterator<Item = Self> {
        std::iter::empty()
    }

    fn name(self) -> &'static str {
        match self {}
    }

    fn scan(self, _: &[u8], _: &Wanted, _: &mut Record, _: &mut Workspace) -> bool {
        match self {}
    }
}
