//! `dov explain`

use dov::{JsonError, Registry};

use crate::events::EventFormat;
use crate::input::source::Source;
use crate::input::value;
use crate::job::{Event, Job, Verdict};
use crate::outcome::{Error, Status};
use crate::progress::Output;
use crate::report::Report;
use crate::rules::{self, Format, inline};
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

    /// Name every rule that matches; this is the default for rules from AWS
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    format: EventFormat,

    #[command(flatten)]
    limit: rules::Limit,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let (rule_files, files) = arguments.files.split_at(usize::from(arguments.pattern.is_none()));
    let files = if files.is_empty() { &[Source::StandardInput] } else { files };
    let (rules, format) = match &arguments.pattern {
        Some(text) => (inline::registry(arguments.language.parse(text, &arguments.limit)?), Format::Table),
        None => {
            rules::load(&rule_files[0], files, &arguments.limit).map(|rules| (rules.file.registry(), rules.format))?
        }
    };
    let explain = Explain { rules, runs_all: arguments.all || format == Format::Aws, palette: Palette::of_output() };
    let totals = arguments.format.run(files, &explain, Output::Running)?;
    Ok(totals.status(totals.tally.matched > 0))
}

struct Explain {
    rules: Registry<usize>,
    runs_all: bool,
    palette: Palette,
}

impl Job for Explain {
    fn answer(&self, event: &Event<'_>, report: &mut Report) -> Result<Verdict, JsonError> {
        let matching: Vec<String> =
            self.rules.find_all_json(event.text)?.iter().map(|found| found.rule().to_string()).collect();
        let explanation = match &matching[..] {
            [only] if self.runs_all => format!("{only} matches"),
            [others @ .., last] if self.runs_all => format!("{} and {last} match", others.join(", ")),
            _ => self.rules.explain(&value::parse(event.text)?).to_string(),
        };
        let lines: Vec<String> = explanation.lines().map(escape).collect();
        let file = self.palette.paint(FILE_NAME, event.file);
        let line = self.palette.paint(LINE_NUMBER, event.line);
        report.output.extend(format!("{file}:{line}: {}\n", lines.join("\n")).bytes());
        Ok(if matching.is_empty() { Verdict::NoMatch } else { Verdict::Match })
    }
}
