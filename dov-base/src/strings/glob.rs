//! Globs: `*` matches any run of characters, `?` matches one character, and `\` escapes a `*`, `?` or `\`.

use crate::support::steps;

/// One unit of a glob.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    Run,
    One,
    Plain(char),
}

pub fn pieces(glob: &str) -> impl Iterator<Item = Piece> {
    let mut characters = glob.chars();
    std::iter::from_fn(move || match characters.next()? {
        '*' => Some(Piece::Run),
        '?' => Some(Piece::One),
        '\\' => characters.next().map(Piece::Plain),
        plain => Some(Piece::Plain(plain)),
    })
}

/// The glob of `middle`, with a `*` at each end to which it is not anchored.
pub fn anchored(is_at_start: bool, middle: impl Iterator<Item = Piece>, is_at_end: bool) -> Vec<Piece> {
    let mut glob = if is_at_start { Vec::new() } else { vec![Piece::Run] };
    glob.extend(middle);
    glob.extend((!is_at_end).then_some(Piece::Run));
    glob
}

/// The plain characters that come before the first `*` or `?`.
pub fn plain_start(pieces: impl Iterator<Item = Piece>) -> String {
    pieces.map_while(|piece| if let Piece::Plain(plain) = piece { Some(plain) } else { None }).collect()
}

pub(super) fn check_escapes(glob: &str) -> Result<(), String> {
    let mut characters = glob.chars();
    while let Some(character) = characters.next() {
        if character == '\\' && !matches!(characters.next(), Some('*' | '?' | '\\')) {
            return Err(r"in a glob, a backslash must be followed by `*`, `?` or another backslash".to_owned());
        }
    }
    Ok(())
}

/// Whether `glob` matches the whole of `text`.
///
/// Only the latest `*` is ever retried, so the time is at most the product of the two lengths.
pub fn glob_matches(glob: &str, text: &str) -> bool {
    // Plain characters are compared by their bytes. `?` and `*` move by whole characters.
    let after_character = |at: usize| (at < text.len()).then(|| text.ceil_char_boundary(at + 1));
    let glob = glob.as_bytes();
    let mut in_glob = 0;
    let mut in_text = 0;
    // For backtracking: the offset in the glob after the latest `*`, and the offset in the text where its match ends.
    let mut latest_run: Option<(usize, usize)> = None;
    loop {
        steps::note(1);
        let next = match glob[in_glob..] {
            [b'*'] => return true,
            [b'*', ..] => {
                latest_run = Some((in_glob + 1, in_text));
                Some((1, in_text))
            }
            [] if in_text == text.len() => return true,
            [] => None,
            [b'?', ..] => after_character(in_text).map(|after| (1, after)),
            [b'\\', plain, ..] => (text.as_bytes().get(in_text) == Some(&plain)).then_some((2, in_text + 1)),
            [plain, ..] => (text.as_bytes().get(in_text) == Some(&plain)).then_some((1, in_text + 1)),
        };
        if let Some((read_len, after)) = next {
            in_glob += read_len;
            in_text = after;
            continue;
        }
        let Some((after_run, run_end)) = latest_run else { return false };
        let Some(longer_run_end) = after_character(run_end) else { return false };
        latest_run = Some((after_run, longer_run_end));
        in_glob = after_run;
        in_text = longer_run_end;
    }
}

#[cfg(test)]
mod tests {
    use super::{Piece, glob_matches, pieces};
    use crate::strings::all_of;

    fn naive(glob: &[Piece], text: &[char]) -> bool {
        match (glob, text) {
            ([], _) => text.is_empty(),
            ([Piece::Run, rest @ ..], _) => (0..=text.len()).any(|len| naive(rest, &text[len..])),
            (_, []) => false,
            ([Piece::One, rest @ ..], [_, after @ ..]) => naive(rest, after),
            ([Piece::Plain(wanted), rest @ ..], [found, after @ ..]) => wanted == found && naive(rest, after),
        }
    }

    #[test]
    fn every_short_glob_matches_as_its_pieces_say() {
        // The two letters share their first byte.
        let texts = all_of(&["é", "è", "*"], 4);
        for glob in all_of(&["é", "*", "?", r"\*"], 4) {
            for text in &texts {
                let expected = naive(&pieces(&glob).collect::<Vec<_>>(), &text.chars().collect::<Vec<_>>());
                assert_eq!(glob_matches(&glob, text), expected, "{glob} on {text}");
            }
        }
    }
}
