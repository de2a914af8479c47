//! `dov route`

use dov::{JsonError, Registry};

use crate::events::Events;
use crate::input::source::Source;
use crate::job::{Event, Job, Report, Tally, Verdict};
use crate::outcome::{Error, Status};
use crate::progress::Progress;
use crate::rules;
use crate::terminal::{Palette, escape};

const EXAMPLES: &str = r#"Each event gives one line: the name of its rule, `-` if it has none, or `!` if it is not JSON.

RULES has a name, a tab or spaces, and a pattern on each line. `#` starts a comment line:
  opened  {"action": "opened"}
  tag     {"ref": prefix("refs/tags/")}

Examples:
  dov route rules.txt events.jsonl
  dov route --count rules.txt events.jsonl
  aws events list-rules | dov route --all - events.jsonl"#;

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A file of rules, or the JSON that `aws events list-rules` prints
    #[arg(value_hint = clap::ValueHint::FilePath)]
    rules: Source,

    /// Name every rule that matches, with tabs between them
    #[arg(long)]
    all: bool,

    /// Print only a table of the number of events for each rule
    #[arg(long)]
    count: bool,

    #[command(flatten)]
    events: Events,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let file = rules::load(&arguments.rules, &arguments.events.files)?;
    let names = file.rules.iter().map(|rule| escape(&rule.name)).collect();
    let route = Route { arguments, rules: file.registry(), names };
    let progress = if arguments.count { Progress::of(&arguments.events.files) } else { Progress::none() };
    let totals = arguments.events.run(&route, progress)?;
    if arguments.count {
        Palette::Plain.print(route.table(&totals.tally).as_bytes()).map_err(Error::Output)?;
    }
    Ok(totals.status(totals.tally.matched))
}

struct Route<'a> {
    arguments: &'a Arguments,
    rules: Registry<usize>,
    names: Vec<String>,
}

impl Route<'_> {
    fn find_all(&self, text: &[u8]) -> Result<Vec<usize>, JsonError> {
        Ok(self.rules.find_all_json(text)?.iter().map(|found| *found.item()).collect())
    }

    fn record(&self, rules: &[usize], report: &mut Report) -> Verdict {
        if self.arguments.count {
            for rule in rules {
                *report.tally.hits.entry(*rule).or_default() += 1;
            }
        } else if rules.is_empty() {
            report.output.extend_from_slice(b"-\n");
        } else {
            for (position, rule) in (1..).zip(rules) {
                report.output.extend_from_slice(self.names[*rule].as_bytes());
                report.output.push(if position == rules.len() { b'\n' } else { b'\t' });
            }
        }
        if rules.is_empty() { Verdict::NoMatch } else { Verdict::Match }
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
            return Ok(self.record(&self.find_all(event.text)?, report));
        }
        let winner: Option<usize> = self.rules.find_json(event.text)?.map(|found| *found.item());
        Ok(self.record(winner.as_slice(), report))
    }

    fn placeholder(&self) -> &'static str {
        if self.arguments.count { "" } else { "!\n" }
    }
}
