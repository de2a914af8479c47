//! The two ways to validate a text and find its wanted keys, and the choice between them.

mod limits;
#[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
mod masks;
mod scalar;
mod skip;
mod tokens;

use std::sync::LazyLock;

#[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
use self::masks::Vectors;
#[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
pub(super) use self::masks::Workspace;
use super::index::Indexer;

/// Up to this length, a token at a time is faster.
const SHORT_TEXT: usize = 256;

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

    /// Whether `text` is JSON that needs no second opinion.
    #[inline]
    pub(super) fn scan(self, text: &[u8], workspace: &mut Workspace, indexer: &mut Indexer<'_>) -> bool {
        match self.0 {
            Some(vectors) => vectors.scan(text, workspace, indexer),
            None => tokens::scan(text, indexer),
        }
    }

    /// The offset just past the valid array or object that opens at `start`. `on_comma` gets the offset of each of
    /// the container's own commas.
    #[inline]
    pub(super) fn walk(self, text: &[u8], start: usize, on_comma: impl FnMut(usize)) -> usize {
        match self.0 {
            Some(vectors) => vectors.walk(text, start, on_comma),
            None => skip::walk(text, start, on_comma),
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

    fn scan(self, _: &[u8], _: &mut Workspace, _: &mut Indexer<'_>) -> bool {
        match self {}
    }

    fn walk(self, _: &[u8], _: usize, _: impl FnMut(usize)) -> usize {
        match self {}
    }
}
