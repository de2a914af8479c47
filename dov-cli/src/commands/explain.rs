//! `dov explain`

use dov::{JsonError, Registry, Value};

use crate::events::Events;
use crate::input::each::Pointer;
use crate::input::source::Source;
use crate::job::{Event, Job, Report, Verdict};
use crate::outcome::{Error, Status};
use crate::progress::Progress;
use crate::rules::{self, inline};
use crate::terminal::{FILE_NAME, LINE_NUMBER, Palette, escape};

const USAGE: &str = "dov explain [OPTIONS] <RULES> [FILE]...\n       dov explain [OPTIONS] -e <PATTERN> [FILE]...";

const EXAMPLES: &str = r#"Examples:
  dov explain rules.txt event.json
  dov explain -e '{"issue": {"number": int}}' event.json
  dov explain --eventbridge -e '{"source": ["shop"]}' event.json"#;

#[derive(Debug, clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
#[command(mut_arg("eventbridge", |argument| argument.requires("pattern")))]
pub struct Arguments {
    /// The file of rules, unless -e is given, and then the files of events; `-` is standard input
    #[arg(value_name = "FILE", required_unless_present = "pattern", value_hint = clap::ValueHint::FilePath)]
    files: Vec<Source>,

    /// Use this one pattern in place of a file of rules
    #[arg(short = 'e', long, allow_hyphen_values = true)]
    pattern: Option<String>,

    #[command(flatten)]
    language: inline::Language,

    /// Take the elements of the array at this JSON Pointer as the events; '' is the whole document
    #[arg(long, value_name = "POINTER")]
    each: Option<Pointer>,
}

pub fn run(arguments: Arguments) -> Result<Status, Error> {
    let (rule_files, files) = arguments.files.split_at(usize::from(arguments.pattern.is_none()));
    let files = if files.is_empty() { vec![Source::StandardInput] } else { files.to_vec() };
    let rules = match &arguments.pattern {
        Some(text) => inline::registry(arguments.language.parse(text)?),
        None => rules::load(&rule_files[0], &files)?.registry(),
    };
    let explain = Explain { rules, palette: Palette::of_output() };
    let totals = Events { files, each: arguments.each }.run(&explain, Progress::none())?;
    Ok(totals.status(totals.tally.matched))
}

struct Explain {
    rules: Registry<usize>,
    palette: Palette,
}

impl Job for Explain {
    fn answer(&self, event: &Event<'_>, report: &mut Report) -> Result<Verdict, JsonError> {
        let is_match = self.rules.find_json(event.text)?.is_some();
        let value: Value = serde_json::from_slice(event.text).expect("`find_json` accepts only what serde_json does");
        let lines: Vec<String> = self.rules.explain(&value).to_string().lines().map(escape).collect();
        let file = self.palette.paint(FILE_NAME, event.file);
        let line = self.palette.paint(LINE_NUMBER, event.line);
        report.output.extend(format!("{file}:{line}: {}\n", lines.join("\n")).bytes());
        Ok(if is_match { Verdict::Match } else { Verdict::NoMatch })
    }
}
