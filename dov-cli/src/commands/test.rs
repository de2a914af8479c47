//! `dov test`

use std::collections::BTreeSet;

use dov::{JsonError, Registry, Value};

use crate::events::EventFormat;
use crate::input::source::Source;
use crate::input::value;
use crate::job::{Event, Job, Verdict};
use crate::outcome::{Error, Status};
use crate::progress::Output;
use crate::report::Report;
use crate::rules;
use crate::shared::rule_file::NamedRule;
use crate::terminal::{Palette, counted, escape};

const EXAMPLES: &str = r#"A case is a JSON object. It expects the name of the rule that wins, null for no rule, or a list of all that match:
  {"event": {"cents": 250}, "expect": "order"}
  {"event": {}, "expect": null}
  {"event": {"cents": 20000}, "expect": ["large", "order"]}

Example:
  dov test rules.txt cases.jsonl"#;

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A file of rules, or JSON that holds EventBridge patterns
    #[arg(value_hint = clap::ValueHint::FilePath)]
    rules: Source,

    /// Files of cases, or folders of them; `-` is standard input
    #[arg(default_value = "-", value_hint = clap::ValueHint::AnyPath)]
    cases: Vec<Source>,

    #[command(flatten)]
    limit: rules::Limit,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let file = rules::load(&arguments.rules, &arguments.cases, &arguments.limit)?.file;
    let test = Test { rules: file.registry(), written: &file.rules };
    let totals = EventFormat::default().run(&arguments.cases, &test, Output::Running)?;
    let (passed, failed) = (totals.tally.matched, totals.tally.unmatched);
    let status = totals.status(failed == 0);
    if passed + failed == 0 {
        return if status == Status::Error { Ok(status) } else { Err(Error::Message("there are no cases".to_owned())) };
    }
    let unreached = file.rules.iter().enumerate().filter(|(index, _)| !totals.tally.hits.contains_key(index));
    let mut text: String = unreached
        .map(|(_, rule)| format!("{}:{}: note: no case reaches {}\n", file.path, rule.spot.line, escape(&rule.name)))
        .collect();
    text += &format!("{} passed, {failed} failed\n", counted(passed, "case"));
    Palette::Plain.print_result(&text).map(|()| status)
}

struct Test<'a> {
    rules: Registry<usize>,
    written: &'a [NamedRule],
}

struct Case<'v> {
    event: &'v Value,
    expected: BTreeSet<&'v str>,
    /// Whether it expects every rule that matches, and not only the winner.
    is_about_all: bool,
}

impl<'v> Case<'v> {
    fn of(case: &'v Value) -> Result<Self, &'static str> {
        let (Some(event), Some(expected)) = (case.get("event"), case.get("expect")) else {
            return Err(r#"a case has the keys "event" and "expect", as in {"event": {"n": 1}, "expect": "name"}"#);
        };
        let names: Option<BTreeSet<&str>> = match expected {
            Value::Null => Some(BTreeSet::new()),
            Value::Array(names) => names.iter().map(Value::as_str).collect(),
            name => name.as_str().map(|name| [name].into()),
        };
        let names = names.ok_or(r#""expect" must be the name of a rule, null, or a list of names"#)?;
        Ok(Self { event, expected: names, is_about_all: expected.is_array() })
    }
}

fn in_words(names: &BTreeSet<&str>) -> String {
    if names.is_empty() { "no rule".to_owned() } else { Vec::from_iter(names.iter().copied()).join(", ") }
}

impl Test<'_> {
    /// Why the rules that are called `name` did not take `event`.
    fn reasons(&self, name: &str, event: &Value) -> Vec<String> {
        let reason = |rule: &NamedRule| {
            let why = rule.pattern.explain(event);
            let Some(miss) = why.misses().first() else {
                return format!("{name} matches too, but an earlier rule wins");
            };
            // The text of the miss starts with the label of an unnamed rule. Replace that label with `name`.
            let text = miss.to_string();
            format!("{name}{}", text.strip_prefix(&miss.rule().to_string()).unwrap_or(&text))
        };
        let reasons: Vec<String> = self.written.iter().filter(|rule| rule.name == name).map(reason).collect();
        if reasons.is_empty() { vec![format!("no rule is called {name}")] } else { reasons }
    }
}

impl Job for Test<'_> {
    const OPENS_ARRAYS: bool = true;

    fn answer(&self, text: &Event<'_>, report: &mut Report) -> Result<Verdict, JsonError> {
        let whole = value::parse(text.text)?;
        let Case { event, expected, is_about_all } = match Case::of(&whole) {
            Ok(case) => case,
            Err(cause) => return Ok(Verdict::Bad(cause)),
        };
        let mut matches = self.rules.find_all(event);
        matches.truncate(if is_about_all { usize::MAX } else { 1 });
        matches.iter().for_each(|found| *report.tally.hits.entry(*found.item()).or_default() += 1);
        let found: BTreeSet<&str> = matches.iter().map(|found| self.written[*found.item()].name.as_str()).collect();
        if found == expected {
            return Ok(Verdict::Match);
        }
        let title = whole["name"].as_str().map(|name| format!(" {name}:")).unwrap_or_default();
        let mut lines = vec![format!(
            "{}:{}:{title} expected {}, but found {}",
            text.file,
            text.line,
            in_words(&expected),
            in_words(&found)
        )];
        lines.extend(expected.difference(&found).flat_map(|name| self.reasons(name, event)));
        let unexpected = matches.iter().filter(|found| !expected.contains(self.written[*found.item()].name.as_str()));
        lines.extend(unexpected.map(|found| format!("{} matches", found.rule())));
        let lines: Vec<String> = lines.iter().map(|line| escape(line)).collect();
        report.output.extend((lines.join("\n  ") + "\n").bytes());
        Ok(Verdict::NoMatch)
    }
}
