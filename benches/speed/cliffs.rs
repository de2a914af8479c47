//! Operations that could be quadratic, at one size and at ten times that size.

use dov::{Order, Pattern, Registry};
use dov_benches::kinds::{KINDS, Word};
use dov_benches::registry_of;

use crate::suite::{Suite, contender};

/// `prepare` makes the input for a size, and `work` must give `true` for it.
fn at_two_sizes<I>(suite: &mut Suite, name: &str, prepare: impl Fn(usize) -> I, work: impl Fn(&I) -> bool) {
    if suite.group(&format!("growth: {name}")) {
        let large = suite.large(2000);
        let inputs = [large, large / 10].map(|size| (size.to_string(), [prepare(size)]));
        suite.compare(inputs.iter().map(|(size, input)| contender(size, input, &[true], &work)));
    }
}

fn each(count: usize, write: impl Fn(usize) -> String) -> Vec<String> {
    (0..count).map(write).collect()
}

fn from_bytes((rules, text): &(Registry<usize>, String)) -> bool {
    rules.find_json(text).unwrap().is_some()
}

pub fn run(suite: &mut Suite) {
    for kind in KINDS.iter().filter(|kind| ["regex", "cidr", "contains an object"].contains(&kind.name)) {
        let table = |count| registry_of(&each(count, |rule| (kind.dov)(&Word::of(rule))));
        at_two_sizes(suite, &format!("lint of {} rules", kind.name), table, |rules| rules.lint().is_empty());
    }
    for shape in ["..#", "#..", r#"suffix("@#.org")"#] {
        let patterns = |count| -> Vec<Pattern> {
            (1..=count).map(|rule: usize| shape.replace('#', &rule.to_string()).parse().unwrap()).collect()
        };
        at_two_sizes(suite, &format!("adding {shape} under order = specific"), patterns, |patterns| {
            let mut rules = Registry::new().order(Order::Specific);
            rules.extend(patterns.iter().cloned().zip(0..));
            rules.len() == patterns.len()
        });
    }
    let choices = |count| {
        let repos = |rule: usize| each(9, |repo| format!(r#""r{rule}-{repo}""#)).join(" | ");
        let rules =
            registry_of(&each(count, |rule| format!(r#"{{"action": "opened" | "closed", "repo": {}}}"#, repos(rule))));
        (rules, format!(r#"{{"action": "closed", "repo": "r{}-8"}}"#, count - 1))
    };
    at_two_sizes(suite, "a lookup among rules with two choices", choices, from_bytes);
    let long_value = |count| {
        let text = format!(r#"{{"a": "{0}", "b": [{1}"{0}"]}}"#, "x".repeat(10 * count), r#""y","#.repeat(count));
        (registry_of(&[r#"{"a": any_a, "b": contains(any_a)}"#.to_owned()]), text)
    };
    at_two_sizes(suite, "contains(any_a) with a long value", long_value, from_bytes);
    let objects = |count: usize| {
        let rules = registry_of(&each(5 * count, |rule| format!(r#"{{"o{}": {{"k{}": 1}}}}"#, rule / 25, rule % 25)));
        let object = each(25, |key| format!(r#""k{key}": 1"#)).join(",");
        (rules, format!("{{{}}}", each(count / 5, |index| format!(r#""o{index}": {{{object}}}"#)).join(",")))
    };
    at_two_sizes(suite, "objects with 25 wanted keys each", objects, from_bytes);
    let wide = |count| {
        let members = each(count, |key| format!(r#""k{key}": 1"#)).join(",");
        (registry_of(&[format!("exact({{{members}}})")]), format!(r#"{{{members}, "z": 1}}"#).parse().unwrap())
    };
    at_two_sizes(suite, "explain of a wide exact", wide, |(rules, value)| rules.explain(value).misses().len() == 1);
}
