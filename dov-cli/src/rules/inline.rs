//! A pattern on the command line.

use dov::{Pattern, Value};

use super::Limit;
use super::mistake::{FileText, offset_of};
use super::table::{Rule, Rules};
use crate::outcome::Error;
use crate::terminal::Palette;

/// The language of the pattern.
#[derive(Debug, clap::Args)]
pub struct Language {
    /// Read PATTERN as an event pattern of AWS EventBridge
    #[arg(long)]
    pub eventbridge: bool,
}

impl Language {
    pub fn parse(&self, text: &str, limit: &Limit) -> Result<Pattern, Error> {
        let parser = limit.parser();
        let parsed = if self.eventbridge { parser.eventbridge(text) } else { parser.parse(text) };
        parsed.map_err(|error| {
            let advice = advice_for(text.trim(), error.message()).filter(|_| !self.eventbridge);
            let message = advice.unwrap_or_else(|| error.message().to_owned());
            let mistake = FileText::new(text).mistake(offset_of(text, &error), message);
            Error::Message(mistake.show("<pattern>", Palette::Coloured))
        })
    }
}

/// A better message for a `text` that was meant for jq or for grep. `message` is what the parser says.
fn advice_for(text: &str, message: &str) -> Option<String> {
    let is_filter = text.starts_with("select(") || (text.starts_with('.') && !text.starts_with(".."));
    let is_words = text.starts_with(char::is_alphanumeric)
        && !text.contains("..")
        && text.chars().all(|character| character.is_alphanumeric() || " _-./:@".contains(character));
    let quoted = Value::from(text);
    let search = format!(
        "to find this string at any depth, write `anywhere({quoted})`, or `anywhere(substring({quoted}))` for a part of a string"
    );
    if is_filter {
        Some(r#"this is a filter of jq, but a pattern has the shape of the event: for `.user.name == "ada"`, write `{"user"."name": "ada"}`"#.to_owned())
    } else if is_words && text.chars().all(char::is_alphabetic) {
        // The word may be a misspelt pattern, of which the parser knows.
        Some(format!("{message}; {search}"))
    } else {
        is_words.then(|| format!("this is not a pattern: {search}"))
    }
}

/// A table whose only rule is `pattern`.
pub fn rules(pattern: Pattern) -> Rules {
    let mut spot = FileText::new("").spot(0);
    // A rule on line 0 is shown without a place.
    spot.line = 0;
    Rules { rules: vec![Rule::new("the pattern".to_owned(), pattern, spot)], ..Rules::default() }
}
