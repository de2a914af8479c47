//! `dov grep`

use dov::{JsonError, JsonMatch, Registry, Value};

use crate::events::Events;
use crate::job::{Event, Job, Report, Tally, Verdict};
use crate::outcome::{Error, Status};
use crate::progress::Progress;
use crate::rules::inline::{self, Language};
use crate::terminal::{FILE_NAME, LINE_NUMBER, Palette};

const EXAMPLES: &str = r#"Examples:
  dov grep '{"action": "opened", "issue": {"number": 100..}}' events.jsonl
  dov grep --captures '{"sender": {"login": who @ str}}' events.jsonl
  dov grep -c --each /Records '{"eventName": prefix("Delete")}' trail.json
  dov grep --eventbridge '{"source": ["shop"]}' events.jsonl
  tail -f log.jsonl | dov grep -v '{"level": "debug" | "info"}'"#;

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The pattern, such as '{"action": "opened"}'
    #[arg(allow_negative_numbers = true)]
    pattern: String,

    /// Select the events that do not match
    #[arg(short = 'v', long)]
    invert_match: bool,

    /// Print only the number of selected events in each file
    #[arg(short, long)]
    count: bool,

    /// Print the number of the line on which each event starts
    #[arg(short = 'n', long)]
    line_number: bool,

    /// Print the name of the file; this is the default for several files
    #[arg(short = 'H', long)]
    with_filename: bool,

    /// Print the captures as a JSON object, in place of the event
    #[arg(long, conflicts_with_all = ["invert_match", "count"])]
    captures: bool,

    #[command(flatten)]
    language: Language,

    #[command(flatten)]
    events: Events,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let pattern = arguments.language.parse(&arguments.pattern)?;
    let capture_names = pattern.capture_names();
    if arguments.captures && capture_names.is_empty() {
        let message = r#"--captures needs a pattern with a capture, such as '{"id": id @ _}'"#;
        return Err(Error::Message(message.to_owned()));
    }
    let rules = inline::registry(pattern.clone());
    let grep = Grep { arguments, rules, capture_names, palette: Palette::of_output() };
    let progress = if arguments.count { Progress::of(&arguments.events.files) } else { Progress::none() };
    let totals = arguments.events.run(&grep, progress)?;
    Ok(totals.status(grep.selected(&totals.tally)))
}

struct Grep<'a> {
    arguments: &'a Arguments,
    rules: Registry<usize>,
    capture_names: Vec<&'a str>,
    palette: Palette,
}

impl Grep<'_> {
    fn selected(&self, tally: &Tally) -> u64 {
        if self.arguments.invert_match { tally.unmatched } else { tally.matched }
    }

    fn file_prefix(&self, file: &str) -> String {
        let is_shown = self.arguments.with_filename || self.arguments.events.files.len() > 1;
        if is_shown { self.palette.paint(FILE_NAME, file) + ":" } else { String::new() }
    }

    fn write_prefix(&self, event: &Event<'_>, output: &mut Vec<u8>) {
        output.extend_from_slice(self.file_prefix(event.file).as_bytes());
        if self.arguments.line_number {
            output.extend_from_slice(self.palette.paint(LINE_NUMBER, event.line).as_bytes());
            output.push(b':');
        }
    }

    /// Written by hand, because a `Value` would sort the keys.
    fn captures(&self, found: &JsonMatch<'_, usize, &[u8]>) -> String {
        let member = |name: &&str| {
            let value: Value = found.deserialize(name).unwrap_or_default();
            format!("{}:{value}", Value::from(*name))
        };
        let members: Vec<String> = self.capture_names.iter().map(member).collect();
        format!("{{{}}}", members.join(","))
    }
}

impl Job for Grep<'_> {
    fn answer(&self, event: &Event<'_>, report: &mut Report) -> Result<Verdict, JsonError> {
        let found = self.rules.find_json(event.text)?;
        let is_selected = found.is_some() != self.arguments.invert_match;
        if is_selected && !self.arguments.count {
            self.write_prefix(event, &mut report.output);
            match &found {
                Some(found) if self.arguments.captures => report.output.extend(self.captures(found).bytes()),
                _ => write_text(event.text, &mut report.output),
            }
            report.output.push(b'\n');
        }
        Ok(if found.is_some() { Verdict::Match } else { Verdict::NoMatch })
    }

    fn summary(&self, file: &str, tally: &Tally) -> String {
        if self.arguments.count {
            format!("{}{}\n", self.file_prefix(file), self.selected(tally))
        } else {
            String::new()
        }
    }
}

/// Writes `text` with LF as its line ends, so that the output does not mix two kinds.
fn write_text(mut text: &[u8], output: &mut Vec<u8>) {
    while let Some(len) = memchr::memchr(b'\r', text) {
        output.extend_from_slice(&text[..len]);
        text = &text[len + 1..];
        if !text.starts_with(b"\n") {
            output.push(b'\n');
        }
    }
    output.extend_from_slice(text);
}
