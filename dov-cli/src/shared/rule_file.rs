//! A file of rules: a name, a tab or spaces, and a pattern on each line.

use std::io;

use dov::{Pattern, Registry, RuleOptions};

use super::encoding::Encoding;
use super::lines::{Lines, Wait};

#[derive(Debug)]
pub struct RuleFile {
    pub path: String,
    pub rules: Vec<NamedRule>,
    pub mistakes: Vec<Mistake>,
}

#[derive(Debug)]
pub struct NamedRule {
    pub name: String,
    pub pattern: Pattern,
    /// Where the pattern starts.
    pub spot: Spot,
}

/// A character of a file, with the text of its line.
#[derive(Clone, Debug)]
pub struct Spot {
    pub line: u64,
    /// In characters, from 1.
    pub column: usize,
    pub text: String,
}

#[derive(Debug)]
pub struct Mistake {
    pub place: Place,
    pub message: String,
}

/// How exactly the place of a mistake is known.
#[derive(Debug)]
pub enum Place {
    File,
    Line(u64),
    Spot(Spot),
}

impl Mistake {
    /// Such as `rules.txt:3:14: message`.
    pub fn headline(&self, path: &str) -> String {
        let message = &self.message;
        match &self.place {
            Place::File => format!("{path}: {message}"),
            Place::Line(line) => format!("{path}:{line}: {message}"),
            Place::Spot(Spot { line, column, .. }) => format!("{path}:{line}:{column}: {message}"),
        }
    }
}

impl RuleFile {
    /// Reads every line, so that all mistakes are reported together.
    pub fn read(path: &str, lines: &mut Lines) -> io::Result<Self> {
        let mut file = Self { path: path.to_owned(), rules: Vec::new(), mistakes: Vec::new() };
        while let Some(line) = lines.next(Wait::Yes)? {
            match str::from_utf8(&lines.text()[line.range]) {
                Ok(text) if text.trim_ascii().is_empty() || text.trim_start().starts_with('#') => {}
                Ok(text) => match parse_rule(text, line.number) {
                    Ok(rule) => file.rules.push(rule),
                    Err(mistake) => file.mistakes.push(mistake),
                },
                Err(_) => {
                    let message = match lines.encoding() {
                        Encoding::Utf8 => "this line is not UTF-8",
                        Encoding::Utf16 => "this line is not valid UTF-16",
                    };
                    file.mistakes.push(Mistake { place: Place::Line(line.number), message: message.to_owned() });
                }
            }
        }
        if file.rules.is_empty() && file.mistakes.is_empty() {
            file.mistakes.push(Mistake { place: Place::File, message: "there are no rules in it".to_owned() });
        }
        Ok(file)
    }

    /// The item of each rule is its index in `rules`.
    pub fn registry(&self) -> Registry<usize> {
        let mut registry = Registry::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let line = u32::try_from(rule.spot.line).unwrap_or(u32::MAX);
            let options = RuleOptions::new().name(rule.name.clone()).place(self.path.clone(), line);
            registry.add_with(rule.pattern.clone(), index, options);
        }
        registry
    }
}

fn parse_rule(line: &str, number: u64) -> Result<NamedRule, Mistake> {
    let spot = |column: usize| Spot { line: number, column, text: line.to_owned() };
    let mistake =
        |column: usize, message: &str| Mistake { place: Place::Spot(spot(column)), message: message.to_owned() };
    let is_name = |(name, _): &(&str, &str)| !name.contains(['{', '[', '(', '"']);
    // Before a tab, a name may have spaces.
    let parts = line
        .trim()
        .split_once('\t')
        .filter(is_name)
        .or_else(|| line.trim().split_once(char::is_whitespace).filter(is_name));
    let (name, text) = parts.ok_or_else(|| mistake(1, "a rule is a name, a tab or spaces, and a pattern"))?;
    let columns_before = |end: &str| line.trim_end().chars().count() - end.chars().count();
    let pattern =
        Pattern::parse(text).map_err(|error| mistake(columns_before(text) + error.column(), error.message()))?;
    Ok(NamedRule { name: name.trim_end().to_owned(), pattern, spot: spot(columns_before(text.trim_start()) + 1) })
}
