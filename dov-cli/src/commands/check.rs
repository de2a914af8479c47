//! `dov check`

use std::io::ErrorKind;

use dov::Finding;

use crate::input::source::Source;
use crate::outcome::{Error, Status};
use crate::rules::{self, Format};
use crate::shared::rule_file::{Mistake, Place, RuleFile};
use crate::terminal::Palette;

const EXAMPLES: &str = "Examples:
  dov check rules.txt
  aws events list-rules | dov check -";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A file of rules, or the JSON that `aws events list-rules` prints
    #[arg(value_hint = clap::ValueHint::FilePath)]
    rules: Source,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let (file, format) = rules::read(&arguments.rules)?;
    let dead_rules = dead_rules(&file, format);
    let mut mistakes: Vec<&Mistake> = file.mistakes.iter().chain(&dead_rules).collect();
    mistakes.sort_by_key(|mistake| match &mistake.place {
        Place::File => 0,
        Place::Line(line) => *line,
        Place::Spot(spot) => spot.line,
    });
    let palette = Palette::of_output();
    let text: String = mistakes.iter().map(|mistake| rules::show(mistake, &file.path, palette) + "\n").collect();
    match palette.print(text.as_bytes()) {
        // A closed pipe must not turn a failed check into a clean one.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Error::Output(error)),
        _ => Ok(if mistakes.is_empty() { Status::Yes } else { Status::No }),
    }
}

fn dead_rules(file: &RuleFile, format: Format) -> Vec<Mistake> {
    let registry = file.registry();
    // EventBridge runs every rule that matches, so there no rule hides another.
    let counts = |finding: &Finding| format == Format::Table || matches!(finding, Finding::MatchesNothing { .. });
    let locate = |finding: Finding| {
        let rule = registry.item(finding.rule().id()).map(|index| &file.rules[*index]);
        Mistake { place: rule.map_or(Place::File, |rule| Place::Spot(rule.spot.clone())), message: finding.to_string() }
    };
    registry.lint().into_iter().filter(counts).map(locate).collect()
}
