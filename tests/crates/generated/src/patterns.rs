//! For every kind of pattern, checks the macros' code against the naive matcher, and their parser against the text
//! parser.

use dov::__private::Strictness;
use dov::{Elements, Pattern, Registry, Value};
use fastrand::Rng;

#[allow(unused_imports, reason = "the seeds decide which of them the tables use")]
use crate::named::{TWO, Wide};

type Winner = Option<usize>;

/// The winner with its captures.
type Outcome = Option<(usize, Vec<Value>)>;

/// The pattern as text, the source that `pattern!` is given, the result of `pattern!`, and the names of the captures.
type Rule = (&'static str, &'static str, fn() -> Pattern, &'static [&'static str]);

/// Each function gives a row for plain dispatch and one for strict, with a column for each form.
struct Case {
    first_only: bool,
    /// One on each line.
    values: &'static str,
    rules: &'static [Rule],
    outcomes: fn(&Value, &str, bool) -> [[Outcome; 3]; 2],
    winners: fn(&Value, &str, bool) -> [[Winner; 2]; 2],
}

include!(concat!(env!("OUT_DIR"), "/patterns.rs"));

impl Case {
    /// Its own values, and others near them.
    fn values(&self) -> Vec<Value> {
        let (own, rng): (Vec<Value>, _) =
            (self.values.lines().map(|line| line.parse().unwrap()).collect(), &mut Rng::with_seed(0));
        let near: Vec<Value> =
            own.iter().cycle().take(3 * own.len()).map(|value| dov_random::mutated(rng, value)).collect();
        [own, near].concat()
    }
}

/// Converts every number to an `f64`, because a capture of a number may have that type.
fn blurred(value: &Value) -> Value {
    match value {
        Value::Number(number) => (number.as_f64().unwrap() + 0.0).into(),
        Value::Array(items) => items.iter().map(blurred).collect(),
        _ => value.clone(),
    }
}

#[test]
fn every_form_gives_the_first_matching_rule_and_its_captures() {
    let (rng, mut won_count) = (&mut Rng::with_seed(0), 0);
    for case in CASES {
        // A registry for each rule, since only a registry reads captures.
        let elements = if case.first_only { Elements::First } else { Elements::All };
        let alone = case
            .rules
            .iter()
            .map(|(text, _, _, captures)| Registry::from_iter([(text.parse().unwrap(), *captures)]).elements(elements));
        let alone: Vec<Registry<&[&str]>> = alone.collect();
        for value in &case.values() {
            let (text, is_open) = (dov_random::message(rng, value), rng.bool());
            let (outcomes, winners) = ((case.outcomes)(value, &text, is_open), (case.winners)(value, &text, is_open));
            for strict in [false, true] {
                let expected: Outcome =
                    alone.iter().enumerate().filter(|(index, _)| is_open || index % 4 != 1).find_map(
                        |(index, rule)| {
                            let found = if strict { rule.find_strict(value) } else { rule.find(value) };
                            let pattern = rule.rules().next().unwrap().pattern();
                            let strictness = if strict { Strictness::Strict } else { Strictness::Open };
                            let naive = dov_naive::matches_with(pattern, value, strictness, elements);
                            assert_eq!(found.is_some(), naive, "{pattern} on {value}");
                            let found = found?;
                            Some((
                                index,
                                found.item().iter().map(|name| blurred(&found.deserialize(name).unwrap())).collect(),
                            ))
                        },
                    );
                let context = || {
                    format!(
                        "{value}, strict {strict}, in {:#?}",
                        case.rules.iter().map(|rule| rule.0).collect::<Vec<_>>()
                    )
                };
                for outcome in outcomes[usize::from(strict)].clone() {
                    assert_eq!(
                        outcome.map(|(index, captures)| (index, captures.iter().map(blurred).collect())),
                        expected,
                        "{}",
                        context()
                    );
                }
                assert_eq!(
                    winners[usize::from(strict)],
                    [expected.as_ref().map(|(index, _)| *index); 2],
                    "{}",
                    context()
                );
                won_count += usize::from(expected.is_some());
            }
        }
    }
    assert!(won_count > 350, "only {won_count} values matched");
}

#[test]
fn the_macro_reads_a_pattern_as_the_text_parser_does() {
    let mut equal_count = 0;
    for case in CASES {
        for (text, source, from_macro, _) in case.rules {
            let (from_macro, from_text) = (from_macro(), Pattern::parse(text).unwrap());
            for value in &case.values() {
                assert_eq!(
                    from_macro.matches(value),
                    dov_naive::matches(&from_text, value),
                    "{from_macro} and {from_text} on {value}"
                );
            }
            if text == source {
                assert_eq!(from_macro, from_text);
                equal_count += 1;
            }
        }
    }
    assert!(equal_count > 25, "only {equal_count} patterns had no test written in Rust");
}
