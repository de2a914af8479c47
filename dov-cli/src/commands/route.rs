//! `dov route`

use dov::{JsonError, Value};

use super::captures;
use crate::events::Events;
use crate::input::each::Pointer;
use crate::input::source::Source;
use crate::input::spans;
use crate::job::{Event, Job, Verdict};
use crate::outcome::{Error, Status};
use crate::progress::Output;
use crate::report::{Report, Tally};
use crate::rules;
use crate::rules::router::{BusChoice, Found, Router};
use crate::rules::table::shown_name;
use crate::terminal::Palette;

const EXAMPLES: &str = r#"Each event gives one line: the name of its rule, `-` if it has none, or `!` if there is an error.

In RULES, a rule is a name, a tab or spaces, and a pattern. `#` and `//` start a comment:
  opened  {"action": "opened"}
  tag     {"ref": prefix("refs/tags/")}

Examples:
  dov route rules.txt events.jsonl
  dov route --count rules.txt events.jsonl
  dov route --json rules.txt logs/
  dov route --parameter Stage=prod template.yaml events.jsonl
  aws events list-rules | dov route - events.jsonl"#;

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A file of rules, or a template, a plan or a list of rules from AWS
    #[arg(value_hint = clap::ValueHint::FilePath)]
    rules: Source,

    /// Name every rule that matches, with tabs between them; this is the default for rules from AWS
    #[arg(long)]
    all: bool,

    /// Print only a table of the number of events for each rule
    #[arg(long)]
    count: bool,

    /// Print a JSON object for each event, with its file, its line, its rules and their captures
    #[arg(long, conflicts_with = "count")]
    json: bool,

    #[command(flatten)]
    events: Events,

    #[command(flatten)]
    options: rules::Options,

    #[command(flatten)]
    bus: BusChoice,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let Events { files, format } = &arguments.events;
    let rules = rules::load(&arguments.rules, files, &arguments.options)?;
    let router = &Router::for_bus(rules, &arguments.bus, &arguments.options)?;
    let names = router.rules.rules.iter().map(|rule| shown_name(&rule.name)).collect();
    let capture_names = router.rules.rules.iter().map(|rule| rule.pattern.capture_names()).collect();
    let route = Route { arguments, router, names, capture_names };
    let totals = format.run(files, &route, if arguments.count { Output::Summary } else { Output::Running })?;
    if arguments.count {
        Palette::Plain.print_result(&route.table(&totals.tally))?;
    }
    Ok(totals.status(totals.tally.matched > 0))
}

struct Route<'a> {
    arguments: &'a Arguments,
    router: &'a Router,
    /// The names of the rules, as the text output shows them.
    names: Vec<String>,
    capture_names: Vec<Vec<&'a str>>,
}

/// The start of the object that `--json` prints.
fn opening(event: &Event<'_>) -> String {
    format!(r#"{{"file":{},"line":{},"#, Value::from(event.file), event.line)
}

impl Route<'_> {
    fn record(&self, event: &Event<'_>, matches: &[Found<'_>], report: &mut Report) -> Verdict {
        if self.arguments.count {
            matches.iter().for_each(|found| *report.tally.hits.entry(*found.item()).or_default() += 1);
        } else if self.arguments.json {
            self.write_json(event, matches, &mut report.output);
        } else if matches.is_empty() {
            report.output.extend_from_slice(b"-\n");
        } else {
            for (position, found) in (1..).zip(matches) {
                report.output.extend_from_slice(self.names[*found.item()].as_bytes());
                report.output.push(if position == matches.len() { b'\n' } else { b'\t' });
            }
        }
        Verdict::of(!matches.is_empty())
    }

    fn write_json(&self, event: &Event<'_>, matches: &[Found<'_>], output: &mut Vec<u8>) {
        output.extend(format!(r#"{}"rules":["#, opening(event)).bytes());
        for (position, found) in matches.iter().enumerate() {
            let name = Value::from(self.router.rules.rules[*found.item()].name.as_str());
            output.extend(format!(r#"{}{{"name":{name},"captures":"#, if position > 0 { "," } else { "" }).bytes());
            captures::write(found, &self.capture_names[*found.item()], output);
            output.push(b'}');
        }
        output.extend_from_slice(br#"],"event":"#);
        spans::write_compact(event.text, output);
        output.extend_from_slice(b"}\n");
    }

    fn table(&self, tally: &Tally) -> String {
        let hits = |rule: usize| tally.hits.get(&rule).copied().unwrap_or(0);
        let mut rows: Vec<(u64, &str)> =
            self.names.iter().enumerate().map(|(rule, name)| (hits(rule), name.as_str())).collect();
        rows.push((tally.unmatched, "-"));
        if tally.bad > 0 {
            rows.push((tally.bad, "!"));
        }
        let width = rows.iter().map(|(count, _)| count.to_string().len()).max().unwrap_or(0);
        rows.iter().map(|(count, name)| format!("{count:>width$}  {name}\n")).collect()
    }
}

impl Job for Route<'_> {
    fn elements_in(&self, document: &[u8]) -> Option<Pointer> {
        self.router.entries_in(document)
    }

    fn answer(&self, event: &Event<'_>, report: &mut Report) -> Result<Verdict, JsonError> {
        self.router.route(event.text, self.arguments.all, |routing| {
            routing.refusal().unwrap_or_else(|| self.record(event, routing.taken, report))
        })
    }

    fn write_bad(&self, event: &Event<'_>, message: &str, output: &mut Vec<u8>) {
        if self.arguments.json {
            output.extend(format!("{}\"error\":{}}}\n", opening(event), Value::from(message)).bytes());
        } else if !self.arguments.count {
            output.extend_from_slice(b"!\n");
        }
    }
}
