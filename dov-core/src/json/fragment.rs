//! Values in validated text, read with no index. serde's types are built from these.

use smallvec::SmallVec;

use super::lexeme::{byte_at, decode_into, number_at, plain_string, skip_space, value_end};
use super::scratch::Scratch;
use crate::kind::Kind;
use crate::number::Number;

/// One value of a valid JSON text. Unlike a [`Raw`](super::Raw), it borrows the text and not the document.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fragment<'a> {
    pub(super) text: &'a [u8],
    pub(super) start: usize,
    /// Keeps the strings whose escapes had to be decoded.
    pub(super) scratch: &'a Scratch,
}

/// The elements of an array.
pub(crate) struct FragmentElements<'a> {
    array: Fragment<'a>,
    /// The offset of the bracket or comma before each element.
    separators: SmallVec<[u32; 16]>,
    given_count: usize,
}

impl<'a> Fragment<'a> {
    /// Its kind, with [`Kind::Int`] for every number, so that none has to be read.
    #[inline]
    pub(crate) fn rough_kind(self) -> Kind {
        const KINDS: [Kind; 256] = {
            let mut kinds = [Kind::Int; 256];
            kinds[b'"' as usize] = Kind::String;
            kinds[b'{' as usize] = Kind::Object;
            kinds[b'[' as usize] = Kind::Array;
            kinds[b't' as usize] = Kind::Bool;
            kinds[b'f' as usize] = Kind::Bool;
            kinds[b'n' as usize] = Kind::Null;
            kinds
        };
        KINDS[usize::from(byte_at(self.text, self.start))]
    }

    #[inline]
    pub(crate) fn is_true(self) -> bool {
        byte_at(self.text, self.start) == b't'
    }

    pub(crate) fn as_number(self) -> Option<Number> {
        (self.rough_kind() == Kind::Int).then(|| number_at(self.text, self.start)).flatten()
    }

    pub(crate) fn as_str(self) -> Option<&'a str> {
        simdutf8::basic::from_utf8((self.rough_kind() == Kind::String).then(|| self.string_content())?).ok()
    }

    /// The content of the string that it must be, with escapes decoded.
    #[inline(always)]
    pub(super) fn string_content(self) -> &'a [u8] {
        plain_string(self.text, self.start).unwrap_or_else(|| self.decoded_content())
    }

    #[cold]
    fn decoded_content(self) -> &'a [u8] {
        self.scratch.string(self.start, |string| decode_into(self.text, self.start, string))
    }

    /// Its text, as it was sent.
    pub(crate) fn source(self) -> Option<&'a str> {
        simdutf8::basic::from_utf8(self.text.get(self.start..value_end(self.text, self.start))?).ok()
    }

    /// The first value from `offset` on.
    #[inline]
    pub(super) fn value_from(self, offset: usize) -> Self {
        Self { start: skip_space(self.text, offset), ..self }
    }

    /// Gives `note` the offset of the bracket or comma before each member of this container. Returns its end.
    #[inline(always)]
    pub(super) fn each_separator(self, mut note: impl FnMut(usize)) -> usize {
        let first = skip_space(self.text, self.start + 1);
        if matches!(byte_at(self.text, first), b']' | b'}') {
            return first + 1;
        }
        note(self.start);
        self.scratch.index.landmarks.walk(self.text, self.start, note)
    }

    /// The elements of the array that it must be.
    pub(crate) fn elements(self) -> FragmentElements<'a> {
        let mut separators = SmallVec::new();
        self.each_separator(|offset| separators.push(offset as u32));
        FragmentElements { array: self, separators, given_count: 0 }
    }
}

impl<'a> Iterator for FragmentElements<'a> {
    type Item = Fragment<'a>;

    #[inline]
    fn next(&mut self) -> Option<Fragment<'a>> {
        let separator = *self.separators.get(self.given_count)?;
        self.given_count += 1;
        Some(self.array.value_from(separator as usize + 1))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.separators.len() - self.given_count;
        (len, Some(len))
    }
}

impl ExactSizeIterator for FragmentElements<'_> {}
