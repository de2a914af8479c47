//! `dov test`

use std::collections::BTreeSet;

use dov::{JsonError, Value};

use crate::events::{EncodingChoice, EventFormat};
use crate::input::each::Pointer;
use crate::input::source::Source;
use crate::input::{spans, value};
use crate::job::{Event, Job, Verdict};
use crate::outcome::{Error, Status};
use crate::progress::Output;
use crate::report::Report;
use crate::rules;
use crate::rules::router::{BusChoice, Found, Router, Routing};
use crate::rules::table::{Format, Rule, shown_name};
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
    /// A file of rules, or a template, a plan or a list of rules from AWS
    #[arg(value_hint = clap::ValueHint::FilePath)]
    rules: Source,

    /// Files of cases, or folders of them; `-` is standard input
    #[arg(default_value = "-", value_hint = clap::ValueHint::AnyPath)]
    cases: Vec<Source>,

    #[command(flatten)]
    encoding: EncodingChoice,

    #[command(flatten)]
    options: rules::Options,

    #[command(flatten)]
    bus: BusChoice,
}

pub fn run(arguments: &Arguments) -> Result<Status, Error> {
    let rules = rules::load(&arguments.rules, &arguments.cases, &arguments.options)?;
    let test = Test { router: Router::for_bus(rules, &arguments.bus, &arguments.options)? };
    let file = &test.router.rules;
    let totals = EventFormat::from(arguments.encoding).run(&arguments.cases, &test, Output::Running)?;
    let (passed, failed) = (totals.tally.matched, totals.tally.unmatched);
    let status = totals.status(failed == 0);
    if passed + failed == 0 {
        return if status == Status::Error { Ok(status) } else { Err(Error::Message("there are no cases".to_owned())) };
    }
    let unreached = file.rules.iter().enumerate().filter(|(index, _)| !totals.tally.hits.contains_key(index));
    let mut text: String = unreached
        .map(|(_, rule)| {
            format!("{}:{}: note: no case reaches {}\n", file.path, rule.spot.line, shown_name(&rule.name))
        })
        .collect();
    text += &format!("{} passed, {failed} failed\n", counted(passed, "case"));
    Palette::Plain.print_result(&text).map(|()| status)
}

struct Test {
    router: Router,
}

struct Case<'v> {
    name: Option<&'v str>,
    expected: BTreeSet<&'v str>,
    /// Whether it expects every rule that matches, and not only the winner.
    is_about_all: bool,
}

impl<'v> Case<'v> {
    fn of(case: &'v Value) -> Result<Self, &'static str> {
        let (Some(_), Some(expected)) = (case.get("event"), case.get("expect")) else {
            return Err(r#"a case has the keys "event" and "expect", as in {"event": {"n": 1}, "expect": "name"}"#);
        };
        let names: Option<BTreeSet<&str>> = match expected {
            Value::Null => Some(BTreeSet::new()),
            Value::Array(names) => names.iter().map(Value::as_str).collect(),
            name => name.as_str().map(|name| [name].into()),
        };
        let names = names.ok_or(r#""expect" must be the name of a rule, null, or a list of names"#)?;
        Ok(Self { name: case["name"].as_str(), expected: names, is_about_all: expected.is_array() })
    }
}

fn in_words(names: &BTreeSet<&str>) -> String {
    if names.is_empty() {
        "no rule".to_owned()
    } else {
        Vec::from_iter(names.iter().map(|name| shown_name(name))).join(", ")
    }
}

impl Test {
    /// Why the rules that are called `name` did not take `event`.
    fn reasons(&self, name: &str, event: &Value) -> Vec<String> {
        let (rules, shown) = (&self.router.rules, shown_name(name));
        let reason = |rule: &Rule| {
            let why = rule.pattern.explain(event);
            let Some(miss) = why.misses().first() else {
                return (rules.format == Format::Table)
                    .then(|| format!("{shown} matches too, but an earlier rule wins"));
            };
            // The text of the miss starts with the label of an unnamed rule. Replace that label with the name.
            let text = miss.to_string();
            Some(format!("{shown}{}", text.strip_prefix(&miss.rule().to_string()).unwrap_or(&text)))
        };
        let mut named = rules.rules.iter().filter(|rule| rule.name == name).peekable();
        if named.peek().is_none() {
            vec![format!("no rule is called {shown}")]
        } else {
            named.filter_map(reason).collect()
        }
    }

    fn judge(&self, case: &Case<'_>, routing: &Routing<'_>, place: &Event<'_>, report: &mut Report) -> Verdict {
        let name_of = |found: &Found<'_>| self.router.rules.rules[*found.item()].name.as_str();
        routing.taken.iter().for_each(|found| *report.tally.hits.entry(*found.item()).or_default() += 1);
        let (expected, found) = (&case.expected, routing.taken.iter().map(name_of).collect::<BTreeSet<&str>>());
        if found == *expected {
            return Verdict::Match;
        }
        let title = case.name.map(|name| format!(" {name}:")).unwrap_or_default();
        let mut lines = vec![format!(
            "{}:{}:{title} expected {}, but found {}",
            place.file,
            place.line,
            in_words(expected),
            in_words(&found)
        )];
        let event = value::parse(routing.event).unwrap_or_default();
        lines.extend(expected.difference(&found).flat_map(|name| self.reasons(name, &event)));
        let unexpected = routing.taken.iter().filter(|found| !expected.contains(name_of(found)));
        lines.extend(unexpected.map(|found| format!("{} matches", found.rule())));
        lines.extend(routing.remark(&self.router.rules));
        let lines: Vec<String> = lines.iter().map(|line| escape(line)).collect();
        report.output.extend((lines.join("\n  ") + "\n").bytes());
        Verdict::NoMatch
    }
}

impl Job for Test {
    fn elements_in(&self, document: &[u8]) -> Option<Pointer> {
        document.trim_ascii_start().starts_with(b"[").then(Pointer::default)
    }

    fn answer(&self, place: &Event<'_>, report: &mut Report) -> Result<Verdict, JsonError> {
        let (text, whole) = (place.text, value::parse(place.text)?);
        let case = match Case::of(&whole) {
            Ok(case) => case,
            Err(cause) => return Ok(Verdict::Bad(cause.to_owned())),
        };
        let event = &text[spans::member(text, spans::value_start(text, 0), "event").unwrap_or_default()];
        self.router.route(event, case.is_about_all, |routing| {
            routing.refusal().unwrap_or_else(|| self.judge(&case, &routing, place, report))
        })
    }
}
