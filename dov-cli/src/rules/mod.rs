//! The rules that the user gives: a file in either format, or one pattern.

mod aws;
pub mod inline;
mod limit;
pub mod slips;
mod spots;
#[cfg(test)]
mod tests;

use std::io;

use dov::PatternParser;

pub use self::limit::Limit;
use crate::input::source::{Source, unpacked};
use crate::outcome::Error;
use crate::shared::lines::Lines;
use crate::shared::rule_file::{Mistake, Place, RuleFile};
use crate::terminal::{ERROR, Palette, caret, complain, escape};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A name and a pattern for each rule.
    Table,
    /// JSON with EventBridge patterns. EventBridge runs every rule that matches.
    Aws,
}

pub struct Rules {
    pub file: RuleFile,
    pub format: Format,
    /// The warnings that were found while the file was read. `dov check` shows them.
    pub warnings: Vec<Mistake>,
}

/// Reads a file of rules, which may have mistakes.
pub fn read(source: &Source, limit: &Limit) -> Result<Rules, Error> {
    read_either(source, &limit.parser())
        .map_err(|error| Error::Message(format!("{ERROR}{}:{ERROR:#} {error}", source.name())))
}

fn read_either(source: &Source, parser: &PatternParser) -> io::Result<Rules> {
    let path = source.name();
    let mut lines = Lines::new(unpacked(source.open()?)?)?;
    let text = lines.read_all()?;
    if !aws::is_json(&text) {
        let file = RuleFile::parse(&path, &text, lines.encoding(), parser);
        if !file.rules.is_empty() || !is_json_after_a_remark(&text) {
            return Ok(Rules { file, format: Format::Table, warnings: Vec::new() });
        }
    }
    let listing = aws::read(&path, text.trim_ascii_end(), lines.encoding(), parser);
    for note in &listing.notes {
        complain(&format!("{path}: note: {}", escape(note)));
    }
    Ok(Rules { file: listing.file, format: Format::Aws, warnings: listing.warnings })
}

/// Whether JSON follows a comment or a Markdown fence. Read as a table, such a file would get an error for each line.
fn is_json_after_a_remark(text: &[u8]) -> bool {
    let is_remark = |line: &[u8]| [b"//", b"/*", b"``"].iter().any(|start| line.trim_ascii_start().starts_with(*start));
    let mut lines = text.split(|byte| *byte == b'\n').filter(|line| !line.trim_ascii().is_empty());
    lines.find(|line| !is_remark(line)).is_some_and(aws::is_json)
}

/// Reads the rules for the events of `files`. Any mistake is an error, since a missing rule would misroute events.
pub fn load(source: &Source, files: &[Source], limit: &Limit) -> Result<Rules, Error> {
    if *source == Source::StandardInput && files.contains(source) {
        return Err(Error::Message("the rules and the events cannot both come from standard input".to_owned()));
    }
    let rules = read(source, limit)?;
    let RuleFile { path, mistakes, .. } = &rules.file;
    if mistakes.is_empty() {
        return Ok(rules);
    }
    let shown: Vec<String> = mistakes.iter().map(|mistake| show(mistake, path, Palette::Coloured)).collect();
    Err(Error::Message(shown.join("\n")))
}

/// The place and the message of `mistake`, and then its line with a caret.
pub fn show(mistake: &Mistake, path: &str, palette: Palette) -> String {
    let headline = escape(&limit::with_option_name(&mistake.headline(path)));
    match &mistake.place {
        Place::Spot(spot) => format!("{headline}\n{}", caret(&spot.text, spot.offset, palette)),
        Place::File | Place::Line(_) => headline,
    }
}
