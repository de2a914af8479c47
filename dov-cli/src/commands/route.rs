//! `dov route`

use dov::{JsonError, JsonMatch, Registry, Value};

use super::captures;
use crate::events::Events;
use crate::input::source::Source;
use crate::input::spans;
use crate::job::{Event, Job, Verdict};
use crate::outcome::{Error, Status};
use crate::progress::Output;
use crate::report::{Report, Tally};
use crate::rules;
use crate::shared::rule_file::NamedRule;
use crate::terminal::{Palette, escape};

const EXAMPLES: &str = r#"Each event gives one line: the name of its rule, `-` if it has none, or `!` if it is not JSON.

In RULES, a rule is a name, a tab or spaces, and a pattern. `#` starts a comment line:
  opened  {"action": "opened"}
  tag     {"ref": prefix("refs/tags/")}

Examples:
  dov route rules.txt events.jsonl
  dov route --count rules.txt events.jsonl
  dov route --json rules.txt logs/
  aws events list-rules | dov route --all - events.jsonl"#;

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A file of rules, or JSON that holds EventBridge patterns
    #[arg(value_hint = clap::ValueHint::FilePath)]
    rules: Source,

    /// Name every rule that matches, with tabs between them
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
    limit: rules::Limit,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let Events { files, format } = &arguments.events;
    let file = rules::load(&arguments.rules, files, &arguments.limit)?.file;
    let names = file.rules.iter().map(|rule| escape(&rule.name)).collect();
    let capture_names = file.rules.iter().map(|rule| rule.pattern.capture_names()).collect();
    let route = Route { arguments, rules: file.registry(), written: &file.rules, names, capture_names };
    let totals = format.run(files, &route, if arguments.count { Output::Summary } else { Output::Running })?;
    if arguments.count {
        Palette::Plain.print_result(&route.table(&totals.tally))?;
    }
    Ok(totals.status(totals.tally.matched > 0))
}

struct Route<'a> {
    arguments: &'a Arguments,
    rules: Registry<usize>,
    written: &'a [NamedRule],
    /// The names of the rules, escaped for the text output.
    names: Vec<String>,
    capture_names: Vec<Vec<&'a str>>,
}

/// The start of the object that `--json` prints.
fn opening(event: &Event<'_>) -> String {
    format!(r#"{{"file":{},"line":{},"#, Value::from(event.file), event.line)
}

impl Route<'_> {
    fn record(&self, event: &Event<'_>, matches: &[JsonMatch<'_, usize, &[u8]>], report: &mut Report) -> Verdict {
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
        if matches.is_empty() { Verdict::NoMatch } else { Verdict::Match }
    }

    fn write_json(&self, event: &Event<'_>, matches: &[JsonMatch<'_, usize, &[u8]>], output: &mut Vec<u8>) {
        let rule = |found: &JsonMatch<'_, usize, &[u8]>| {
            let (name, capture_names) = (self.written[*found.item()].name.as_str(), &self.capture_names[*found.item()]);
            format!(r#"{{"name":{},"captures":{}}}"#, Value::from(name), captures::as_object(found, capture_names))
        };
        let rules: Vec<String> = matches.iter().map(rule).collect();
        output.extend(format!(r#"{}"rules":[{}],"event":"#, opening(event), rules.join(",")).bytes());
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
    fn answer(&self, event: &Event<'_>, report: &mut Report) -> Result<Verdict, JsonError> {
        if self.arguments.all {
            return Ok(self.record(event, &self.rules.find_all_json(event.text)?, report));
        }
        Ok(self.record(event, self.rules.find_json(event.text)?.as_slice(), report))
    }

    fn write_bad(&self, event: &Event<'_>, message: &str, output: &mut Vec<u8>) {
        if self.arguments.json {
            output.extend(format!("{}\"error\":{}}}\n", opening(event), Value::from(message)).bytes());
        } else if !self.arguments.count {
            output.extend_from_slice(b"!\n");
        }
    }
}
