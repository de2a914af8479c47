//! `dov diff`

use std::cmp::Reverse;
use std::collections::BTreeSet;

use dov::JsonError;

use crate::changes::{self, Change, Comparison, Findings};
use crate::events::EventFormat;
use crate::input::each::Pointer;
use crate::input::source::Source;
use crate::input::spans;
use crate::job::{Event, Job, Verdict};
use crate::outcome::{Error, Status};
use crate::progress::Output;
use crate::report::{Changed, Report, Tally};
use crate::rules::{self, Blank};
use crate::terminal::{Palette, counted, escape, escape_json};

const EXAMPLES: &str = "Without a FILE, it makes up an event for each change, or proves that there is none.

Examples:
  git show main:rules.txt | dov diff - rules.txt
  git show main:template.yaml | dov diff - template.yaml
  dov diff old.txt rules.txt events.jsonl";

/// The output names at most this many undecided rules.
const MOST_NAMED: usize = 20;

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The rules before the change
    #[arg(value_hint = clap::ValueHint::FilePath)]
    old: Source,

    /// The rules after it
    #[arg(value_hint = clap::ValueHint::FilePath)]
    new: Source,

    /// Files of JSON events, which may be gzip, or folders of them; `-` is standard input
    #[arg(value_name = "FILE", value_hint = clap::ValueHint::AnyPath)]
    files: Vec<Source>,

    /// Compare every rule that matches, and not only the first; this is the default for rules from AWS
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    format: EventFormat,

    #[command(flatten)]
    options: rules::Options,
}

pub fn run(Arguments { old, new, files, all, format, options }: &Arguments) -> Result<Status, Error> {
    if *old == Source::StandardInput && old == new {
        return Err(Error::Message("the two files of rules cannot both come from standard input".to_owned()));
    }
    let load = |source: &Source, blank: Blank| {
        rules::check_standard_input(source, files)?;
        rules::without_mistakes(rules::read(
            source,
            options,
            format.encoding.label.filter(|_| files.is_empty()),
            blank,
        )?)
    };
    // The old file is empty in the commit that adds the rules.
    let (old, new) = (load(old, Blank::IsEmptyTable)?, load(new, Blank::IsMistake)?);
    options.check_parameters(&(&old.known_parameters | &new.known_parameters))?;
    let defaults = defaults_in_words(&old.defaults, &new.defaults);
    let (text, status) = if files.is_empty() {
        let findings = changes::search(old, new, *all);
        (made_up(&findings), Status::of(findings.changes.is_empty() && findings.undecided.is_empty()))
    } else {
        let comparison = Comparison::for_events(old, new, *all, &options.parameters());
        let totals = format.run(files, &comparison, Output::Summary)?;
        (observed(&totals.tally), totals.status(totals.tally.matched == 0))
    };
    Palette::Plain.print_result(&(text + &defaults)).map(|()| status)
}

/// The last line of the output, if the verdict holds only for the defaults of some parameters.
fn defaults_in_words(old: &BTreeSet<String>, new: &BTreeSet<String>) -> String {
    let marked = |default: &String| match (old.contains(default), new.contains(default)) {
        (true, false) => format!("{default} (old)"),
        (false, true) => format!("{default} (new)"),
        _ => default.clone(),
    };
    let defaults = escape(&Vec::from_iter(old.union(new).map(marked)).join("; "));
    if defaults.is_empty() {
        defaults
    } else {
        format!("this holds for the defaults {defaults}; for other values, add --parameter\n")
    }
}

fn made_up(Findings { changes, undecided }: &Findings) -> String {
    let mut text: String = changes
        .iter()
        .map(|(change, event)| format!("{}\n  {}\n", escape(&change.to_string()), escape_json(event)))
        .collect();
    for (name, reason) in undecided.iter().take(MOST_NAMED) {
        let other = if changes.is_empty() || reason.is_some() { "" } else { "other " };
        let reason = reason.as_ref().map(|reason| format!(": {}", escape(reason))).unwrap_or_default();
        text += &format!("cannot tell whether {other}events of {name} change{reason}\n");
    }
    if undecided.len() > MOST_NAMED {
        text += &format!("the same is true of {}\n", counted((undecided.len() - MOST_NAMED) as u64, "more rule"));
    }
    if text.is_empty() { "no change: this is proven for every possible event\n".to_owned() } else { text }
}

fn observed(tally: &Tally) -> String {
    let mut changes = Vec::from_iter(&tally.changes);
    changes.sort_by_key(|(_, changed)| Reverse(changed.count));
    let mut text = String::new();
    for (change, Changed { count, first_place, first_text }) in changes {
        let (change, count) = (escape(&change.to_string()), counted(*count, "event"));
        text += &format!("{change}: {count}, first at {first_place}\n  {}\n", escape_json(first_text));
    }
    let is_unsure = tally.changes.keys().any(|change| matches!(change, Change::Unsure(..)));
    let verb = if is_unsure { "may have changed" } else { "changed" };
    text + &format!("{} of {} {verb}\n", tally.matched, counted(tally.matched + tally.unmatched, "event"))
}

impl Job for Comparison {
    fn elements_in(&self, document: &[u8]) -> Option<Pointer> {
        self.routers.iter().find_map(|router| router.entries_in(document))
    }

    fn answer(&self, event: &Event<'_>, report: &mut Report) -> Result<Verdict, JsonError> {
        let changes = match self.changes(event.text)? {
            Ok(changes) => changes,
            Err(cause) => return Ok(Verdict::Bad(cause)),
        };
        let verdict = Verdict::of(!changes.is_empty());
        let first = || {
            let mut text: Vec<u8> = Vec::new();
            spans::write_compact(event.text, &mut text);
            Changed {
                count: 0,
                first_place: format!("{}:{}", event.file, event.line),
                first_text: String::from_utf8_lossy(&text).into_owned(),
            }
        };
        for change in changes {
            report.tally.changes.entry(change).or_insert_with(first).count += 1;
        }
        Ok(verdict)
    }
}
