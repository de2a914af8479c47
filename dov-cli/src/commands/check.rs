//! `dov check`

use std::collections::BTreeSet;

use dov::Finding;

use crate::events::EncodingChoice;
use crate::input::source::Source;
use crate::outcome::{Error, Status};
use crate::rules::mistake::Mistake;
use crate::rules::table::{Cause, Format, MOST_MISTAKES, Rules, shown_name};
use crate::rules::{self, Blank, slips};
use crate::terminal::{Palette, complain, escape};

const EXAMPLES: &str = "Examples:
  dov check rules.txt
  dov check --all alerts/*.txt
  dov check template.yaml
  aws events list-rules | dov check -";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Files of rules, or templates, plans or lists of rules from AWS
    #[arg(required = true, value_hint = clap::ValueHint::FilePath)]
    rules: Vec<Source>,

    /// The rules are meant to overlap, so one cannot hide another
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    encoding: EncodingChoice,

    #[command(flatten)]
    options: rules::Options,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let (mut status, mut known_parameters) = (Status::Yes, BTreeSet::new());
    for source in &arguments.rules {
        status =
            status.max(match rules::read(source, &arguments.options, arguments.encoding.label, Blank::IsMistake) {
                Ok(mut rules) => {
                    known_parameters.append(&mut rules.known_parameters);
                    check(rules, arguments.all)?
                }
                Err(Error::Message(message)) => {
                    complain(&message);
                    Status::Error
                }
                Err(error) => return Err(error),
            });
    }
    // A file with a mistake may not have been read as far as its parameters.
    if status == Status::Yes {
        arguments.options.check_parameters(&known_parameters)?;
    }
    Ok(status)
}

fn check(mut rules: Rules, runs_all: bool) -> Result<Status, Error> {
    let mut warnings = slips::warnings(&rules);
    warnings.append(&mut rules.warnings);
    let mut mistakes = std::mem::take(&mut rules.mistakes);
    for (rule, doubt) in rules.rules.iter().filter_map(|rule| Some((rule, rule.doubt.as_ref()?))) {
        let (name, causes) = (shown_name(&rule.name), Cause::in_words(&doubt.causes));
        if doubt.is_unread {
            mistakes.push(Mistake { spot: Some(rule.spot.clone()), message: format!("cannot check {name}: {causes}") });
        } else {
            complain(&format!(
                "{}:{}: note: {name} is checked as far as it is known: {}",
                rules.path,
                rule.spot.line,
                escape(&causes)
            ));
        }
    }
    let registry = rules.registry(|rule| &rule.written);
    let findings = if runs_all || rules.format == Format::Aws { registry.lint_all() } else { registry.lint() };
    for finding in findings {
        let spot = registry.item(finding.rule().id()).map(|index| rules.rules[*index].spot.clone());
        let found = Mistake { spot, message: finding.to_string() };
        match finding {
            Finding::Costly { .. } => warnings.push(found),
            _ => mistakes.push(found),
        }
    }
    let status = Status::of(mistakes.is_empty());
    if warnings.len() > MOST_MISTAKES {
        warnings.truncate(MOST_MISTAKES);
        complain(&format!("{}: note: only {MOST_MISTAKES} of its warnings are shown", rules.path));
    }
    mistakes.extend(
        warnings.into_iter().map(|warning| Mistake { message: format!("warning: {}", warning.message), ..warning }),
    );
    mistakes.sort_by_key(Mistake::offset);
    let palette = Palette::of_output();
    let text: String = mistakes.iter().map(|mistake| mistake.show(&rules.path, palette) + "\n").collect();
    palette.print_result(&text).map(|()| status)
}
