//! Globs: `*` is any run of characters, `?` is one, and `\` makes `*`, `?` or `\` plain.

/// One unit of a glob.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Run,
    One,
    Plain(char),
}

/// What is left of a glob.
#[derive(Clone, Debug)]
pub(crate) struct Pieces<'a>(std::str::Chars<'a>);

impl Iterator for Pieces<'_> {
    type Item = Piece;

    fn next(&mut self) -> Option<Piece> {
        Some(match self.0.next()? {
            '*' => Piece::Run,
            '?' => Piece::One,
            '\\' => Piece::Plain(self.0.next()?),
            plain => Piece::Plain(plain),
        })
    }
}

pub(crate) fn pieces(glob: &str) -> Pieces<'_> {
    Pieces(glob.chars())
}

/// The plain characters that come before the first `*` or `?`.
pub(crate) fn plain_start(pieces: impl Iterator<Item = Piece>) -> String {
    pieces.map_while(|piece| if let Piece::Plain(plain) = piece { Some(plain) } else { None }).collect()
}

pub(crate) fn check(glob: &str) -> Result<(), String> {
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
    let (mut glob, mut text) = (pieces(glob), text.chars());
    let mut latest_run = None;
    loop {
        let piece = glob.next();
        if piece == Some(Piece::Run) {
            if glob.0.as_str().is_empty() {
                return true;
            }
            latest_run = Some((glob.clone(), text.clone()));
            continue;
        }
        match (piece, text.next()) {
            (None, None) => return true,
            (Some(Piece::One), Some(_)) => {}
            (Some(Piece::Plain(wanted)), Some(found)) if wanted == found => {}
            _ => {
                let Some((after_run, run_end)) = &mut latest_run else { return false };
                if run_end.next().is_none() {
                    return false;
                }
                (glob, text) = (after_run.clone(), run_end.clone());
            }
        }
    }
}
