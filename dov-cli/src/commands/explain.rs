//! `dov explain`

use dov::JsonError;

use crate::events::EventFormat;
use crate::input::each::Pointer;
use crate::input::source::Source;
use crate::input::value;
use crate::job::{Event, Job, Verdict};
use crate::outcome::{Error, Status};
use crate::progress::Output;
use crate::report::Report;
use crate::rules::router::{BusChoice, Router};
use crate::rules::table::Format;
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

    /// Name every rule that matches; this is the default for rules from AWS
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    format: EventFormat,

    #[command(flatten)]
    options: rules::Options,

    #[command(flatten)]
    bus: BusChoice,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let (rule_files, files) = arguments.files.split_at(usize::from(arguments.pattern.is_none()));
    let files = if files.is_empty() { &[Source::StandardInput] } else { files };
    let rules = match &arguments.pattern {
        Some(text) => inline::rules(arguments.language.parse(text, &arguments.options.limit)?),
        None => rules::load(&rule_files[0], files, &arguments.options)?,
    };
    let runs_all = arguments.all || rules.format == Format::Aws;
    let explain = Explain {
        router: Router::for_bus(rules, &arguments.bus, &arguments.options)?,
        runs_all,
        palette: Palette::of_output(),
    };
    let totals = arguments.format.run(files, &explain, Output::Running)?;
    Ok(totals.status(totals.tally.matched > 0))
}

struct Explain {
    router: Router,
    runs_all: bool,
    palette: Palette,
}

impl Job for Explain {
    fn elements_in(&self, document: &[u8]) -> Option<Pointer> {
        self.router.entries_in(document)
    }

    fn answer(&self, event: &Event<'_>, report: &mut Report) -> Result<Verdict, JsonError> {
        self.router.route(event.text, self.runs_all, |routing| {
            if let Some(refusal) = routing.refusal() {
                return refusal;
            }
            let matching: Vec<String> = routing.taken.iter().map(|found| found.rule().to_string()).collect();
            let explanation = match &matching[..] {
                [only] if self.runs_all => format!("{only} matches"),
                [others @ .., last] if self.runs_all => format!("{} and {last} match", others.join(", ")),
                _ if routing.other_bus.is_some() => "no rule matches".to_owned(),
                _ => self.router.registry.explain(&value::parse(routing.event).unwrap_or_default()).to_string(),
            };
            let remark = routing.remark(&self.router.rules).map(|remark| format!("  {remark}"));
            let lines: Vec<String> = explanation.lines().chain(remark.as_deref()).map(escape).collect();
            let file = self.palette.paint(FILE_NAME, event.file);
            let line = self.palette.paint(LINE_NUMBER, event.line);
            report.output.extend(format!("{file}:{line}: {}\n", lines.join("\n")).bytes());
            Verdict::of(!matching.is_empty())
        })
    }
}
