//! The JSON that `aws events list-rules` prints.
//!
//! ```json
//! {"Rules": [{"Name": "orders", "State": "ENABLED", "EventPattern": "{\"source\": [\"shop\"]}"}]}
//! ```

use dov::{Pattern, PatternError};

use crate::input::fault::{self, Fault};
use crate::input::spans;
use crate::shared::encoding::Encoding;
use crate::shared::rule_file::{Mistake, NamedRule, Place, RuleFile, Spot};

pub struct Listing {
    pub file: RuleFile,
    /// What was left out, and why.
    pub notes: Vec<String>,
}

/// No name of a rule starts with `{`, so this takes no valid file of the other format.
pub fn is_listing(text: &[u8]) -> bool {
    text.trim_ascii_start().starts_with(b"{") && memchr::memmem::find(text, br#""Rules""#).is_some()
}

pub fn read(path: &str, text: &[u8], encoding: Encoding) -> Listing {
    let file = RuleFile { path: path.to_owned(), rules: Vec::new(), mistakes: Vec::new() };
    let mut listing = Listing { file, notes: Vec::new() };
    if let Err(fault) = fault::validate(text, encoding).and_then(|()| listing.read_rules(text)) {
        listing.file.mistakes.push(mistake(text, fault));
    }
    if listing.file.rules.is_empty() && listing.file.mistakes.is_empty() {
        let message = "there are no enabled rules with an event pattern in it".to_owned();
        listing.file.mistakes.push(Mistake { place: Place::File, message });
    }
    listing
}

impl Listing {
    fn read_rules(&mut self, text: &[u8]) -> Result<(), Fault> {
        let root = spans::value_start(text, 0);
        let rules = spans::member(text, root, "Rules")
            .and_then(|start| spans::elements(text, start))
            .ok_or_else(|| Fault { offset: root, message: r#"expected an array under the key "Rules""#.to_owned() })?;
        for rule in rules {
            if let Err(fault) = self.read_rule(text, rule.start) {
                self.file.mistakes.push(mistake(text, fault));
            }
        }
        if string(text, root, "NextToken")?.is_some() {
            self.notes.push("it has a NextToken, so it holds only some of the rules".to_owned());
        }
        Ok(())
    }

    fn read_rule(&mut self, text: &[u8], start: usize) -> Result<(), Fault> {
        let Some(Quoted { value: name, .. }) = string(text, start, "Name")? else {
            return Err(Fault { offset: start, message: r#"this rule has no "Name""#.to_owned() });
        };
        let Some(source) = string(text, start, "EventPattern")? else {
            self.notes.push(format!("{name} is left out, because it has no event pattern"));
            return Ok(());
        };
        let pattern = Pattern::eventbridge(&source.value).map_err(|error| Fault {
            offset: source.offset_of(text, &error),
            message: format!("in the pattern of {name}: {}", error.message()),
        })?;
        if string(text, start, "State")?.is_some_and(|state| state.value == "DISABLED") {
            self.notes.push(format!("{name} is left out, because it is disabled"));
        } else {
            self.file.rules.push(NamedRule { name, pattern, spot: spot(text, source.start) });
        }
        Ok(())
    }
}

/// A JSON string of the file.
struct Quoted {
    value: String,
    /// The offset of the first byte after its opening quote.
    start: usize,
}

impl Quoted {
    /// Where in the file an `error` in the value stands. In the file, a character may be written as an escape.
    fn offset_of(&self, text: &[u8], error: &PatternError) -> usize {
        let lines_before = self.value.split_inclusive('\n').take(error.line().saturating_sub(1));
        let count = lines_before.flat_map(str::chars).count() + error.column().saturating_sub(1);
        self.value.chars().take(count).fold(self.start, |offset, character| match text[offset..] {
            [b'\\', b'u', ..] => offset + r"\u0000".len() * character.len_utf16(),
            [b'\\', ..] => offset + 2,
            _ => offset + character.len_utf8(),
        })
    }
}

/// The string under `key` in the object at `object`. It is `None` if the key is missing or `null`.
fn string(text: &[u8], object: usize, key: &str) -> Result<Option<Quoted>, Fault> {
    let Some(offset) = spans::member(text, object, key) else { return Ok(None) };
    match spans::read::<Option<String>>(text, offset) {
        Some((value, _)) => Ok(value.map(|value| Quoted { value, start: offset + 1 })),
        None => Err(Fault { offset, message: format!(r#""{key}" must be a string"#) }),
    }
}

fn mistake(text: &[u8], fault: Fault) -> Mistake {
    Mistake { place: Place::Spot(spot(text, fault.offset)), message: fault.message }
}

fn spot(text: &[u8], offset: usize) -> Spot {
    Spot {
        line: spans::count_line_ends(&text[..offset]) + 1,
        column: spans::column(text, offset),
        text: String::from_utf8_lossy(&text[spans::line_around(text, offset)]).into_owned(),
    }
}
