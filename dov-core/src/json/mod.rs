//! Dispatch straight from bytes.
//!
//! One pass (`scan`) validates the whole text and notes where the paths that rules read begin
//! (`index`). Those places are then read in the text itself (`raw`), and parsed only if a guard or a
//! handler asks for a `Value`. When the scanner refuses a text, serde_json reads it again and has the
//! last word (`verdict`), so the errors are its own.

mod classify;
mod encoding;
mod error;
mod index;
mod lexeme;
mod raw;
mod scan;
mod scratch;
mod simd;
mod verdict;

use serde_json::Value;

pub use self::error::JsonError;
pub(crate) use self::lexeme::read_escape;
pub use self::raw::{Document, Raw, RawElements};
use self::scratch::Lease;
pub use self::simd::Backend;
use crate::tree::{PathId, Paths};

const MAX_INPUT_LEN: usize = 1 << 30;

/// What is known of an input that is valid JSON. It does not borrow the input.
#[derive(Debug)]
pub struct Scanned {
    scratch: Lease,
    /// The path at which the document stands, if any rule looks into it.
    path: Option<PathId>,
    /// The text, if the input was UTF-16.
    decoded: Option<Box<str>>,
    /// The document, if only serde_json's features make it valid or give it its meaning.
    parsed: Option<Box<Value>>,
}

impl Scanned {
    /// Validates `input` and finds `paths` in it. `argument` says which of several arguments it is.
    #[inline]
    pub fn new(input: &[u8], paths: &Paths, argument: Option<usize>) -> Result<Self, JsonError> {
        Self::with_backend(input, paths, argument, Backend::fastest())
    }

    /// As [`new`](Self::new), on the given instructions.
    pub fn with_backend(
        input: &[u8],
        paths: &Paths,
        argument: Option<usize>,
        backend: Backend,
    ) -> Result<Self, JsonError> {
        if input.len() > MAX_INPUT_LEN {
            return Err(JsonError::after(&[], "the input is longer than the limit of 1 GiB"));
        }
        let decoded = encoding::decode_utf16(input)?;
        let text = encoding::text(input, decoded.as_deref());
        let (mut scratch, path) = (Lease::new(), paths.of_argument(argument));
        let is_plain_json = backend.scan(text, scratch.index.start(text, paths, path));
        let parsed = if is_plain_json { None } else { Some(Box::new(verdict::parse(text)?)) };
        Ok(Self { scratch, path, decoded, parsed })
    }

    /// Whether the scanner took the text itself, without serde_json.
    pub fn is_indexed(&self) -> bool {
        self.parsed.is_none()
    }

    /// The document, given the same input and paths again.
    #[inline]
    pub fn document<'a>(&'a self, input: &'a [u8], paths: &'a Paths) -> Document<'a> {
        Document { text: encoding::text(input, self.decoded.as_deref()), paths, scanned: self }
    }
}
