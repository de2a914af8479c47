//! The rules that the user gives: a file in any format, or one pattern.

pub mod aws;
pub mod inline;
mod limit;
pub mod mistake;
mod options;
pub mod router;
mod rule_file;
pub mod slips;
pub mod table;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_unknowns;

use std::io::{self, Read};

use dov::PatternParser;
use encoding_rs::Encoding;

use self::aws::Syntax;
pub use self::limit::Limit;
use self::mistake::{FileText, Mistake};
pub use self::options::{Options, Parameters};
use self::table::{Format, MOST_MISTAKES, Rules};
use crate::input::source::{Source, text_of};
use crate::input::splitter::MAX_LEN;
use crate::outcome::Error;
use crate::terminal::{ERROR, Palette, complain, escape};

/// What a file means that holds nothing but white space.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blank {
    /// It is often the output of a command that failed.
    IsMistake,
    IsEmptyTable,
}

/// Reads a file of rules, which may have mistakes.
pub fn read(
    source: &Source,
    options: &Options,
    encoding: Option<&'static Encoding>,
    blank: Blank,
) -> Result<Rules, Error> {
    let path = source.name();
    let bytes = read_bytes(source, options.rules_encoding.or(encoding))
        .map_err(|error| Error::Message(format!("{ERROR}{path}:{ERROR:#} {error}")))?;
    let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n").replace('\r', "\n");
    // Concatenated files may have a byte-order mark at the start of each part.
    let file =
        FileText::new(&text.split_inclusive('\n').map(|line| line.trim_start_matches('\u{feff}')).collect::<String>());
    let only = |mistake: Mistake| Rules { mistakes: vec![mistake], ..Rules::default() };
    let not_utf8 = || {
        let message = "this text is not UTF-8: save the file as UTF-8, or name its encoding with --rules-encoding, which is --encoding for rules";
        only(file.mistake(file.as_str().find([char::REPLACEMENT_CHARACTER, '\0']).unwrap_or(0), message))
    };
    let mut rules = if str::from_utf8(&bytes).is_err() {
        not_utf8()
    } else if blank == Blank::IsMistake && file.as_str().trim().is_empty() {
        only(Mistake { spot: None, message: "it is empty".to_owned() })
    } else {
        parse(&file, &path, &options.limit.parser(), &options.parameters())
    };
    if !rules.mistakes.is_empty() && bytes.contains(&0) {
        rules = not_utf8();
    }
    if rules.mistakes.len() >= MOST_MISTAKES {
        rules.mistakes.truncate(MOST_MISTAKES);
        rules.notes.push(format!("only its first {MOST_MISTAKES} mistakes are shown"));
    }
    for ignored in rules.rules.extract_if(.., |rule| rule.doubt.is_some() && options.ignore.contains(&rule.name)) {
        rules.notes.push(format!("{} is left out, because of --ignore", ignored.name));
    }
    rules.notes.iter().for_each(|note| complain(&format!("{path}: note: {}", escape(note))));
    Ok(Rules { path, ..rules })
}

fn read_bytes(source: &Source, encoding: Option<&'static Encoding>) -> io::Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    text_of(source.open()?, encoding)?.take(MAX_LEN as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_LEN { Err(io::Error::other("a file of rules may be at most 1 GiB")) } else { Ok(bytes) }
}

fn parse(file: &FileText, path: &str, parser: &PatternParser, parameters: &Parameters<'_>) -> Rules {
    let read_aws = |syntax: Syntax| Rules { format: Format::Aws, ..aws::read(file, syntax, parser, parameters) };
    let text = file.as_str();
    if aws::starts_as_json(text) {
        return read_aws(Syntax::Json);
    }
    let table = rule_file::read(file, parser);
    // Read as a table, another format would get a mistake for each line.
    let is_remark = |line: &&str| line.is_empty() || ["//", "/*", "``"].iter().any(|start| line.starts_with(start));
    let first_line = text.lines().map(str::trim).find(|line| !is_remark(line)).unwrap_or_default();
    if table.mistakes.is_empty() && !table.rules.iter().any(|rule| aws::is_section(&rule.name)) {
        table
    } else if table.rules.is_empty() && aws::starts_as_json(first_line) {
        read_aws(Syntax::Json)
    } else if path.ends_with(".yaml") || path.ends_with(".yml") || aws::looks_like_yaml(text) {
        read_aws(Syntax::Yaml)
    } else {
        table
    }
}

/// Reads the rules for the events of `files`. Any mistake is an error, since a missing rule would misroute events.
pub fn load(source: &Source, files: &[Source], options: &Options) -> Result<Rules, Error> {
    check_standard_input(source, files)?;
    let rules = without_mistakes(read(source, options, None, Blank::IsMistake)?)?;
    options.check_parameters(&rules.known_parameters).map(|()| rules)
}

pub fn check_standard_input(source: &Source, files: &[Source]) -> Result<(), Error> {
    if *source == Source::StandardInput && files.contains(source) {
        return Err(Error::Message("the rules and the events cannot both come from standard input".to_owned()));
    }
    Ok(())
}

pub fn without_mistakes(rules: Rules) -> Result<Rules, Error> {
    let shown: Vec<String> =
        rules.mistakes.iter().map(|mistake| mistake.show(&rules.path, Palette::Coloured)).collect();
    if shown.is_empty() { Ok(rules) } else { Err(Error::Message(shown.join("\n"))) }
}
