//! From 100 rules to 100,000.

use dov_benches::{quamina_of, quamina_winner, registry_of, tenants};
use fastrand::Rng;

use crate::suite::{Suite, parsed};

const MANY: usize = 100_000;

/// Events for 10,000 rules drawn at random, so that a large table does not stay in the nearest cache.
fn probes(count: usize, event: impl Fn(usize) -> String) -> (Vec<String>, Vec<Option<usize>>) {
    let rng = &mut Rng::with_seed(0);
    (0..10_000).map(|_| rng.usize(..count)).map(|rule| (event(rule), Some(rule))).unzip()
}

/// How to write the rule with an index, and an event for it.
type Family = (&'static str, fn(usize) -> String, fn(usize) -> String);

const FAMILIES: [Family; 4] = [
    (
        "prefix",
        |rule| format!(r#"{{"path": prefix("/shop/{rule}/")}}"#),
        |rule| format!(r#"{{"path": "/shop/{rule}/cart"}}"#),
    ),
    (
        "range",
        |rule| format!(r#"{{"n": {}..{}}}"#, 10 * rule, 10 * rule + 10),
        |rule| format!(r#"{{"n": {}}}"#, 10 * rule + 3),
    ),
    ("threshold", |rule| format!(r#"{{"n": ..{}}}"#, 10 * rule + 10), |rule| format!(r#"{{"n": {}}}"#, 10 * rule + 3)),
    ("key", |rule| format!(r#"{{"flag{rule}": true}}"#), |rule| format!(r#"{{"id": 1, "flag{rule}": true}}"#)),
];

pub fn run(suite: &mut Suite) {
    if suite.group("tenants from bytes") {
        for count in [MANY, 100] {
            let ((texts, winners), registry) =
                (probes(count, tenants::event), registry_of(&tenants::dov_patterns(count)));
            let quamina = quamina_of(&tenants::quamina_patterns(count));
            suite.time(&format!("quamina, {count} rules"), &texts, &winners, |text| quamina_winner(&quamina, text));
            suite.time(&format!("dov, {count} rules"), &texts, &winners, |text| {
                registry.find_json(text).unwrap().map(|found| *found.item())
            });
        }
    }
    if suite.group("tenants, parsed") {
        for count in [100, MANY] {
            let ((texts, winners), registry) =
                (probes(count, tenants::event), registry_of(&tenants::dov_patterns(count)));
            suite.time(&format!("dov, {count} rules"), &parsed(&texts), &winners, |value| {
                registry.find(value).map(|found| *found.item())
            });
        }
    }
    if suite.group("tenants, building 100,000 rules from text") {
        let (event, last) = (tenants::event(MANY - 1), [Some(MANY - 1)]);
        suite.time("quamina", &[tenants::quamina_patterns(MANY)], &last, |patterns| {
            quamina_winner(&quamina_of(patterns), &event)
        });
        suite.time("dov", &[tenants::dov_patterns(MANY)], &last, |patterns| {
            registry_of(patterns).find_json(&event).unwrap().map(|found| *found.item())
        });
    }
    for (name, rule, event) in FAMILIES {
        if suite.group(&format!("rules that differ by {name}, from bytes")) {
            for count in [100, 1000, 10_000, MANY] {
                let ((texts, winners), registry) =
                    (probes(count, event), registry_of(&(0..count).map(rule).collect::<Vec<_>>()));
                suite.time(&format!("{count} rules"), &texts, &winners, |text| {
                    registry.find_json(text).unwrap().map(|found| *found.item())
                });
            }
        }
    }
}
