//! Comparing strings without regard to case.

use smallvec::SmallVec;

use super::{Piece, glob, glob_matches};

/// Where in a string a text must occur.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    Whole,
    Start,
    End,
    Anywhere,
}

impl Anchor {
    pub fn is_at_start(self) -> bool {
        matches!(self, Self::Whole | Self::Start)
    }

    pub fn is_at_end(self) -> bool {
        matches!(self, Self::Whole | Self::End)
    }

    /// The glob for the strings that have `text` at this place.
    pub fn glob_of(self, text: &str) -> Vec<Piece> {
        glob::anchored(self.is_at_start(), text.chars().map(Piece::Plain), self.is_at_end())
    }

    /// Whether the folded form of `text` has `part`, which is folded already, at this place.
    pub fn holds(self, part: &str, text: &str) -> bool {
        let mut folded = SmallVec::new();
        folded_bytes(text.as_bytes(), &mut folded);
        match self {
            Self::Whole => *folded == *part.as_bytes(),
            Self::Start => folded.starts_with(part.as_bytes()),
            Self::End => folded.ends_with(part.as_bytes()),
            Self::Anywhere => str::from_utf8(&folded).is_ok_and(|folded| folded.contains(part)),
        }
    }
}

/// Whether `glob`, which is folded already, matches the whole of the folded form of `text`.
pub fn folded_glob_matches(glob: &str, text: &str) -> bool {
    let mut folded = SmallVec::new();
    folded_bytes(text.as_bytes(), &mut folded);
    str::from_utf8(&folded).is_ok_and(|folded| glob_matches(glob, folded))
}

/// The case-folded form of `text`. Two strings are equal ignoring case when their folded forms are equal.
pub fn folded(text: &str) -> String {
    if text.is_ascii() { text.to_ascii_lowercase() } else { fold_case(text).collect() }
}

/// The bytes of [`folded`], on the stack for a short text.
#[inline]
pub fn folded_bytes(text: &[u8], into: &mut SmallVec<[u8; 256]>) {
    if text.is_ascii() {
        into.extend_from_slice(text);
        into.make_ascii_lowercase();
        return;
    }
    fold_mixed(text, into);
}

/// Folds a string that is not all ASCII. Most of its characters usually are ASCII, and they need no Unicode tables.
#[inline(never)]
fn fold_mixed(text: &[u8], into: &mut SmallVec<[u8; 256]>) {
    for run in text.chunk_by(|left, right| left.is_ascii() == right.is_ascii()) {
        let start = into.len();
        if run[0].is_ascii() {
            into.extend_from_slice(run);
            into[start..].make_ascii_lowercase();
            continue;
        }
        for letter in fold_case(&String::from_utf8_lossy(run)) {
            into.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
}

/// Converting to upper case and back makes `ς` equal to `σ`, and `ß` equal to `ss`. It would also make the dotless `ı`
/// equal to `i`, but these are different letters, so `ı` is left unchanged.
fn fold_case(text: &str) -> impl Iterator<Item = char> {
    text.chars().flat_map(|letter| {
        let folded = letter.to_lowercase().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
        folded.map(move |folded| if letter == 'ı' { letter } else { folded })
    })
}
