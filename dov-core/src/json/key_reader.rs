//! From a key in the text to its path, for the index and for the tape.

use super::lexeme::{bytes_at, decoded_bytes, plain_string, string_end};
use crate::path::{KeyTable, PathId};

#[derive(Debug, Default)]
pub(super) struct KeyReader {
    /// Whether an object with wanted fields may have a key that starts with one of them and a dot.
    pub(super) has_dots: bool,
    decoded: Vec<u8>,
}

impl KeyReader {
    /// The path of the key that opens at `quote`, if it is among `keys`, and the offset just past the key.
    #[inline(always)]
    pub(super) fn read(&mut self, text: &[u8], quote: usize, keys: &KeyTable) -> (Option<PathId>, usize) {
        match bytes_at(text, quote + 1).and_then(|bytes| keys.get_spelled(bytes)) {
            Some((path, len)) => (Some(path), quote + 1 + len),
            None => {
                let (path, end) = self.look_up(text, quote, keys);
                (path.if_any(), end)
            }
        }
    }

    /// It gives [`PathId::NONE`] and not an `Option`, so that the result fits in two registers.
    #[inline(never)]
    fn look_up(&mut self, text: &[u8], quote: usize, keys: &KeyTable) -> (PathId, usize) {
        let Some(key) = plain_string(text, quote) else { return self.look_up_escaped(text, quote, keys) };
        (self.read_plain(key, keys).unwrap_or(PathId::NONE), quote + key.len() + 2)
    }

    /// The path of a key that has no escapes, if it is among `keys`.
    #[inline(always)]
    pub(super) fn read_plain(&mut self, key: &[u8], keys: &KeyTable) -> Option<PathId> {
        let path = keys.get(key);
        if (path.is_none() || keys.has_dotted_keys()) && keys.has_fields() {
            self.has_dots |= key.contains(&b'.');
        }
        path
    }

    #[cold]
    fn look_up_escaped(&mut self, text: &[u8], quote: usize, keys: &KeyTable) -> (PathId, usize) {
        self.has_dots |= keys.has_fields();
        self.decoded.clear();
        self.decoded.extend(decoded_bytes(text, quote).take(keys.longest() + 1));
        (keys.get(&self.decoded).unwrap_or(PathId::NONE), string_end(text, quote))
    }
}
