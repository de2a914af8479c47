//! A pattern on the command line.

use dov::{Pattern, PatternError, Registry, RuleOptions};

use super::Limit;
use crate::outcome::Error;
use crate::shared::rule_file::{Mistake, Place, Spot};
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
        parsed.map_err(|error| Error::Message(super::show(&mistake(text, &error), "<pattern>", Palette::Coloured)))
    }
}

/// A registry whose only rule is `pattern`.
pub fn registry(pattern: Pattern) -> Registry<usize> {
    let mut registry = Registry::new();
    registry.add_with(pattern, 0, RuleOptions::new().name("the pattern").place("", 0));
    registry
}

fn mistake(text: &str, error: &PatternError) -> Mistake {
    let line = error.line().max(1);
    let text = text.lines().nth(line - 1).unwrap_or_default().into();
    let spot = Spot::new(line as u64, error.column().max(1), text);
    Mistake { place: Place::Spot(spot), message: error.message().to_owned() }
}
