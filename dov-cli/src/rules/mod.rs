//! The rules that the user gives: a file in either format, or one pattern.

mod aws;
pub mod inline;

use std::io;

use crate::input::source::Source;
use crate::outcome::Error;
use crate::shared::lines::{Lines, Wait};
use crate::shared::rule_file::{Mistake, Place, RuleFile};
use crate::terminal::{ERROR, Palette, caret, complain, escape};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A name and a pattern on each line.
    Table,
    /// What `aws events list-rules` prints.
    Aws,
}

/// Reads a file of rules, which may have mistakes.
pub fn read(source: &Source) -> Result<(RuleFile, Format), Error> {
    read_either(source).map_err(|error| Error::Message(format!("{ERROR}{}:{ERROR:#} {error}", source.name())))
}

fn read_either(source: &Source) -> io::Result<(RuleFile, Format)> {
    let path = source.name();
    let mut lines = Lines::new(source.open()?)?;
    let start = lines.bookmark();
    let mut text: Vec<u8> = Vec::new();
    while let Some(line) = lines.next(Wait::Yes)? {
        text.extend_from_slice(&lines.text()[line.range]);
        text.push(b'\n');
    }
    if !aws::is_listing(&text) {
        lines.go_to(start);
        return Ok((RuleFile::read(&path, &mut lines)?, Format::Table));
    }
    let listing = aws::read(&path, text.trim_ascii_end(), lines.encoding());
    for note in &listing.notes {
        complain(&format!("{path}: note: {}", escape(note)));
    }
    Ok((listing.file, Format::Aws))
}

/// Reads the rules for the events of `files`. Any mistake is an error, since a missing rule would misroute events.
pub fn load(source: &Source, files: &[Source]) -> Result<RuleFile, Error> {
    if *source == Source::StandardInput && files.contains(source) {
        return Err(Error::Message("the rules and the events cannot both come from standard input".to_owned()));
    }
    let (file, _) = read(source)?;
    if file.mistakes.is_empty() {
        return Ok(file);
    }
    let shown: Vec<String> = file.mistakes.iter().map(|mistake| show(mistake, &file.path, Palette::Coloured)).collect();
    Err(Error::Message(shown.join("\n")))
}

/// The place and the message of `mistake`, and then its line with a caret.
pub fn show(mistake: &Mistake, path: &str, palette: Palette) -> String {
    let headline = escape(&mistake.headline(path));
    match &mistake.place {
        Place::Spot(spot) => format!("{headline}\n{}", caret(&spot.text, spot.column, palette)),
        Place::File | Place::Line(_) => headline,
    }
}
