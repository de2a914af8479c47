//! `dov grep`

use dov::{JsonError, Registry};

use super::advice::Samples;
use super::captures;
use crate::events::Events;
use crate::input::source::Source;
use crate::job::{Event, Job, Verdict};
use crate::outcome::{Error, Status};
use crate::progress::Output;
use crate::report::{Report, Tally};
use crate::rules::Limit;
use crate::rules::inline::Language;
use crate::terminal::{FILE_NAME, LINE_NUMBER, Palette, complain, escape};

const EXAMPLES: &str = r#"Examples:
  dov grep '{"action": "opened", "issue": {"number": 100..}}' events.jsonl
  dov grep --captures '{"sender": {"login": who @ _}}' events.jsonl
  dov grep -c --each /Records '{"eventName": prefix("Delete")}' trail/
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

    /// Print the name of the file; this is the default for several files, and for a folder
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    with_filename: bool,

    /// Never print the name of the file
    #[arg(long, overrides_with = "with_filename")]
    no_filename: bool,

    /// Print nothing, and end with the status 0 at the first selected event
    #[arg(short, long, alias = "silent")]
    quiet: bool,

    /// Print the captures as a JSON object, in place of the event
    #[arg(long, conflicts_with_all = ["invert_match", "count"])]
    captures: bool,

    #[command(flatten)]
    language: Language,

    #[command(flatten)]
    events: Events,

    #[command(flatten)]
    limit: Limit,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let pattern = arguments.language.parse(&arguments.pattern, &arguments.limit)?;
    let capture_names = pattern.capture_names();
    if arguments.captures && capture_names.is_empty() {
        let message = r#"--captures needs a pattern with a capture, such as '{"id": id @ _}'"#;
        return Err(Error::Message(message.to_owned()));
    }
    let rules = Registry::from_iter([(pattern.clone(), 0)]);
    let Events { files, format } = &arguments.events;
    let has_many_files = files.len() > 1 || files.iter().any(Source::is_folder);
    let shows_file = arguments.with_filename || (has_many_files && !arguments.no_filename);
    let grep = Grep {
        arguments,
        rules,
        capture_names,
        shows_file,
        palette: Palette::of_output(),
        samples: Samples::default(),
    };
    let totals = format.run(files, &grep, if arguments.count { Output::Summary } else { Output::Running })?;
    if totals.tally.matched == 0
        && !arguments.quiet
        && let Some(advice) = grep.samples.advice_for(&pattern)
    {
        complain(&format!("note: no event matches; {}", escape(&advice)));
    }
    let has_selected = grep.selected(&totals.tally) > 0;
    Ok(if arguments.quiet && has_selected { Status::Yes } else { totals.status(has_selected) })
}

struct Grep<'a> {
    arguments: &'a Arguments,
    rules: Registry<usize>,
    capture_names: Vec<&'a str>,
    shows_file: bool,
    palette: Palette,
    samples: Samples,
}

impl Grep<'_> {
    fn selected(&self, tally: &Tally) -> u64 {
        if self.arguments.invert_match { tally.unmatched } else { tally.matched }
    }

    fn file_prefix(&self, file: &str) -> String {
        if self.shows_file { self.palette.paint(FILE_NAME, file) + ":" } else { String::new() }
    }

    fn write_prefix(&self, event: &Event<'_>, output: &mut Vec<u8>) {
        output.extend_from_slice(self.file_prefix(event.file).as_bytes());
        if self.arguments.line_number {
            output.extend_from_slice(self.palette.paint(LINE_NUMBER, event.line).as_bytes());
            output.push(b':');
        }
    }
}

impl Job for Grep<'_> {
    fn answer(&self, event: &Event<'_>, report: &mut Report) -> Result<Verdict, JsonError> {
        let found = self.rules.find_json(event.text)?;
        let is_selected = found.is_some() != self.arguments.invert_match;
        report.is_final = is_selected && self.arguments.quiet;
        if is_selected && !self.arguments.count && !self.arguments.quiet {
            self.write_prefix(event, &mut report.output);
            match &found {
                Some(found) if self.arguments.captures => {
                    captures::write(found, &self.capture_names, &mut report.output)
                }
                _ => write_text(event.text, &mut report.output),
            }
            report.output.push(b'\n');
        }
        if found.is_none() {
            self.samples.offer(event);
        }
        Ok(Verdict::of(found.is_some()))
    }

    fn summary(&self, file: &str, tally: &Tally) -> String {
        if self.arguments.count && !self.arguments.quiet {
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
