//! `dov check`

use dov::Finding;

use crate::input::source::Source;
use crate::outcome::{Error, Status};
use crate::rules::{self, Format, Rules, slips};
use crate::shared::rule_file::{Mistake, Place};
use crate::terminal::{Palette, complain};

const EXAMPLES: &str = "Examples:
  dov check rules.txt
  dov check --all alerts/*.txt
  aws events list-rules | dov check -";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Files of rules, or JSON that holds EventBridge patterns
    #[arg(required = true, value_hint = clap::ValueHint::FilePath)]
    rules: Vec<Source>,

    /// The rules are meant to overlap, so one cannot hide another
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    limit: rules::Limit,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let mut status = Status::Yes;
    for source in &arguments.rules {
        status = status.max(match rules::read(source, &arguments.limit) {
            Ok(rules) => check(rules, arguments.all)?,
            Err(Error::Message(message)) => {
                complain(&message);
                Status::Error
            }
            Err(error) => return Err(error),
        });
    }
    Ok(status)
}

fn check(mut rules: Rules, runs_all: bool) -> Result<Status, Error> {
    let mut warnings = slips::warnings(&rules);
    warnings.append(&mut rules.warnings);
    let mut mistakes = std::mem::take(&mut rules.file.mistakes);
    let registry = rules.file.registry();
    let findings = if runs_all || rules.format == Format::Aws { registry.lint_all() } else { registry.lint() };
    for finding in findings {
        let rule = registry.item(finding.rule().id()).map(|index| &rules.file.rules[*index]);
        let found = Mistake {
            place: rule.map_or(Place::File, |rule| Place::Spot(rule.spot.clone())),
            message: finding.to_string(),
        };
        match finding {
            Finding::Costly { .. } => warnings.push(found),
            _ => mistakes.push(found),
        }
    }
    let status = Status::of(mistakes.is_empty());
    mistakes.extend(
        warnings.into_iter().map(|warning| Mistake { message: format!("warning: {}", warning.message), ..warning }),
    );
    mistakes.sort_by_key(Mistake::line);
    let palette = Palette::of_output();
    let text: String = mistakes.iter().map(|mistake| rules::show(mistake, &rules.file.path, palette) + "\n").collect();
    palette.print_result(&text).map(|()| status)
}
