//! Comparing strings without regard to case.

use smallvec::SmallVec;

/// Whether two strings are equal under Unicode case folding.
pub fn equal_ignoring_case(left: &str, right: &str) -> bool {
    if left.is_ascii() && right.is_ascii() {
        return left.eq_ignore_ascii_case(right);
    }
    fold_case(left).eq(fold_case(right))
}

/// The folded form of `text`. Two strings are equal ignoring case when these are equal.
pub fn folded(text: &str) -> String {
    if text.is_ascii() { text.to_ascii_lowercase() } else { fold_case(text).collect() }
}

/// The bytes of [`folded`], on the stack for a short text.
#[inline]
pub(crate) fn folded_bytes(text: &[u8], into: &mut SmallVec<[u8; 128]>) {
    if text.is_ascii() {
        into.extend_from_slice(text);
        into.make_ascii_lowercase();
        return;
    }
    for letter in fold_case(&String::from_utf8_lossy(text)) {
        into.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes());
    }
}

/// Going through upper case joins `ς` with `σ` and `ß` with `ss`. It would also join the dotless
/// `ı` with `i`, which are different letters, so that one is kept.
fn fold_case(text: &str) -> impl Iterator<Item = char> {
    text.chars().flat_map(|letter| {
        let folded = letter.to_lowercase().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
        folded.map(move |folded| if letter == 'ı' { letter } else { folded })
    })
}
