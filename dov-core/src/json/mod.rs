//! Dispatch straight from bytes.
//!
//! One pass (`scan`) validates the whole text and notes where the paths that rules read begin
//! (`index`). Arrays that rules read get a second pass (`tape`), which jumps over what no rule reads (`landmarks`).
//! Those places are then read in the text itself (`raw`), and parsed only if a guard or a handler asks for a `Value`.
//! When the scanner refuses a text, serde_json reads it again and decides (`verdict`), so the errors are its own.

mod elements;
mod encoding;
mod entries;
mod error;
mod fragment;
mod index;
mod key_reader;
mod landmarks;
mod lexeme;
mod marks;
mod raw;
mod scan;
mod scratch;
mod tape;
mod verdict;

pub use self::elements::RawElements;
pub(crate) use self::entries::FragmentEntries;
pub use self::error::JsonError;
pub(crate) use self::fragment::{Fragment, FragmentElements};
pub use self::raw::{Document, Raw};
pub use self::scan::Backend;
use self::scratch::{Lease, Scratch};
use crate::path::Paths;

/// Up to this length, the arrays of a text are read before any rule asks for them.
const SHORT_INPUT: usize = 256;

const MAX_INPUT_LEN: usize = 1 << 30;

/// What is known of an input that is valid JSON. It does not borrow the input.
#[derive(Debug)]
pub struct Scanned(Lease);

impl Scanned {
    /// Validates `input` and finds `paths` in it. `argument` says which of several arguments it is.
    #[inline]
    pub fn new(input: &[u8], paths: &Paths, argument: Option<usize>) -> Result<Self, JsonError> {
        Self::with_backend(input, paths, argument, Backend::fastest_for(input.len()))
    }

    /// As [`new`](Self::new), on the given instructions.
    #[inline]
    pub fn with_backend(
        input: &[u8],
        paths: &Paths,
        argument: Option<usize>,
        backend: Backend,
    ) -> Result<Self, JsonError> {
        if input.len() > MAX_INPUT_LEN {
            return Err(JsonError::after(&[], "the input is longer than the limit of 1 GiB"));
        }
        let mut lease = Lease::new();
        let Scratch { index, workspace, path, decoded, parsed, .. } = &mut *lease;
        let root = paths.of_argument(argument);
        *decoded = encoding::decode_utf16(input)?;
        *path = root.if_any();
        let text = encoding::text(input, decoded.as_deref());
        if !backend.scan(text, workspace, &mut index.start(text, paths, root)) {
            *parsed = Some(Box::new(verdict::parse(text)?));
        } else if index.has_arrays && input.len() <= SHORT_INPUT {
            lease.record_tape(input, paths);
        }
        Ok(Self(lease))
    }

    /// Whether the scanner took the text itself, without serde_json.
    pub fn is_indexed(&self) -> bool {
        self.0.parsed.is_none()
    }

    /// The document, given the same input and paths again.
    #[inline]
    pub fn document<'a>(&'a self, input: &'a [u8], paths: &'a Paths) -> Document<'a> {
        Document { text: encoding::text(input, self.0.decoded.as_deref()), paths, scratch: &self.0 }
    }
}
