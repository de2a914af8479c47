//! Lets serde_json read a text with lone surrogate escapes, which it would refuse.

use dov_base::read_escape;
use serde_core::de::DeserializeOwned;

/// It is as long as the escape that it replaces, so an error keeps its line and column.
const REPLACEMENT: &[u8] = br"\ufffd";

/// As `serde_json::from_slice`, but reads each lone surrogate escape as U+FFFD.
pub(crate) fn from_slice<T: DeserializeOwned>(text: &[u8]) -> Result<T, serde_json::Error> {
    serde_json::from_slice(text).or_else(|error| serde_json::from_slice(&mended(text).ok_or(error)?))
}

/// A copy of `text` with its lone surrogate escapes replaced, or `None` if it has none.
#[cold]
fn mended(text: &[u8]) -> Option<Vec<u8>> {
    let mut copy: Option<Vec<u8>> = None;
    let mut offset = 0;
    while let Some(distance) = memchr::memchr(b'\\', &text[offset..]) {
        let start = offset + distance;
        // serde_json stops at a bad escape, so the text after it does not matter.
        let Some((character, len)) = read_escape(&text[start..]) else { break };
        offset = start + len;
        if character == char::REPLACEMENT_CHARACTER {
            copy.get_or_insert_with(|| text.to_vec())[start..offset].copy_from_slice(REPLACEMENT);
        }
    }
    copy
}
