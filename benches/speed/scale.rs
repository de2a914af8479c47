//! From 100 rules to 100,000.

use dov::Registry;
use dov_benches::{quamina_of, quamina_winner, registry_of, tenants};
use fastrand::Rng;

use crate::suite::{Contender, Suite, contender, parsed};

const MANY: usize = 100_000;

/// Events, and their winners.
type Probes = (Vec<String>, Vec<Option<usize>>);

/// 10,000 events for `in_use` rules, which are drawn from `count` rules. With 100 rules in use, a large table runs from
/// the processor's caches, as a small table does. With more, it also waits for memory.
fn probes(count: usize, in_use: usize, event: fn(usize) -> String) -> Probes {
    let rng = &mut Rng::with_seed(0);
    let rules = rng.choose_multiple(0..count, in_use);
    (0..10_000).map(|_| rules[rng.usize(..rules.len())]).map(|rule| (event(rule), Some(rule))).unzip()
}

/// How many rules there are, and how many are in use.
const SIZES: [(usize, usize); 3] = [(100, 100), (MANY, 100), (MANY, 10_000)];

const SIZE_NAMES: [&str; 3] = ["100 rules", "100,000 rules, 100 in use", "100,000 rules, 10,000 in use"];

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

fn from_bytes<'a>(name: &str, rules: &'a Registry<usize>, (texts, winners): &'a Probes) -> Contender<'a> {
    contender(name, texts, winners, |text| rules.find_json(text).unwrap().map(|found| *found.item()))
}

fn tables(patterns: impl Fn(usize) -> Vec<String>, event: fn(usize) -> String) -> [(Registry<usize>, Probes); 3] {
    SIZES.map(|(count, in_use)| (registry_of(&patterns(count)), probes(count, in_use, event)))
}

pub fn run(suite: &mut Suite) {
    if suite.group("tenants from bytes") {
        let tables = tables(tenants::dov_patterns, tenants::event);
        let quaminas = [100, MANY].map(|count| quamina_of(&tenants::quamina_patterns(count)));
        suite.compare(tables.iter().zip(SIZE_NAMES).zip([0, 1, 1]).flat_map(|(((rules, probes), size), index)| {
            let quamina = &quaminas[index];
            [
                from_bytes(&format!("dov, {size}"), rules, probes),
                contender(&format!("quamina, {size}"), &probes.0, &probes.1, |text| quamina_winner(quamina, text)),
            ]
        }));
    }
    if suite.group("tenants, parsed") {
        let tables = tables(tenants::dov_patterns, tenants::event)
            .map(|(rules, (texts, winners))| (rules, parsed(&texts), winners));
        suite.compare(tables.iter().zip(SIZE_NAMES).map(|((rules, values, winners), size)| {
            contender(size, values, winners, |value| rules.find(value).map(|found| *found.item()))
        }));
    }
    if suite.group("tenants, building 100,000 rules from text") {
        let event = tenants::event(MANY - 1);
        let last = [Some(MANY - 1)];
        suite.compare([
            contender("quamina", &[tenants::quamina_patterns(MANY)], &last, |patterns| {
                quamina_winner(&quamina_of(patterns), &event)
            }),
            contender("dov", &[tenants::dov_patterns(MANY)], &last, |patterns| {
                registry_of(patterns).find_json(&event).unwrap().map(|found| *found.item())
            }),
        ]);
    }
    for (name, rule, event) in FAMILIES {
        if suite.group(&format!("rules that differ by {name}, from bytes")) {
            let tables = tables(|count| (0..count).map(rule).collect(), event);
            suite.compare(tables.iter().zip(SIZE_NAMES).map(|((rules, probes), size)| from_bytes(size, rules, probes)));
        }
    }
}
