//! What the analysis says is true of every value that is tried.

use dov::{Elements, Finding, Order, Pattern, Registry};
use dov_core::root_of;
use dov_pattern::check;
use dov_random::{Dialect, Table, seeds};

use crate::{naive_matches, parsed};

fn without_wildcards(table: &Table) -> impl Iterator<Item = Pattern> {
    parsed(table).into_iter().filter(|pattern| !pattern.to_string().contains("any_"))
}

#[test]
fn no_value_reaches_a_rule_that_is_called_dead() {
    let mut dead_count = 0;
    for seed in seeds(250) {
        let table = Table::new(seed, 14, Dialect::Text);
        let (strict, elements) = (seed % 2 == 0, if seed % 3 == 0 { Elements::First } else { Elements::All });
        let mut registry = Registry::new().elements(elements);
        registry.extend(parsed(&table).into_iter().zip(0..));
        for finding in if strict { registry.lint_strict() } else { registry.lint() } {
            dead_count += 1;
            // The rules that it names are enough to keep every value from it.
            let covering = if let Finding::NeverWins { covered_by, .. } = &finding { &covered_by[..] } else { &[] };
            let mut named = Registry::new().elements(elements);
            named.extend(covering.iter().chain([finding.rule()]).map(|rule| (rule.pattern().clone(), rule.id())));
            for value in &table.values {
                let winner = if strict { named.find_strict(value) } else { named.find(value) };
                assert_ne!(winner.map(|found| *found.item()), Some(finding.rule().id()), "{value} reaches: {finding}");
            }
        }
    }
    assert!(dead_count > 300, "only {dead_count} dead rules were found");
}

#[test]
fn a_pattern_is_called_empty_only_if_nothing_matches_it() {
    let mut refused_count = 0;
    for seed in seeds(600) {
        let table = Table::new(seed, 4, Dialect::Text);
        let patterns: Vec<Pattern> = without_wildcards(&table).collect();
        for (pair, is_negated) in patterns.windows(2).flat_map(|pair| [(pair, false), (pair, true)]) {
            let text = format!("({}) & {}({})", pair[0], if is_negated { "!" } else { "" }, pair[1]);
            let is_empty = match Pattern::parse(&text) {
                Ok(pattern) => !check(root_of(&pattern)).is_empty(),
                Err(error) => error.message().starts_with("nothing can match"),
            };
            if is_empty {
                refused_count += 1;
                for (value, strict) in table.values.iter().flat_map(|value| [(value, false), (value, true)]) {
                    assert!(
                        !naive_matches(&pair[0], value, strict) || naive_matches(&pair[1], value, strict) == is_negated,
                        "{value} matches {text}"
                    );
                }
            }
        }
    }
    assert!(refused_count > 300, "only {refused_count} patterns were refused");
}

#[test]
fn a_value_that_is_called_uncovered_matches_no_rule() {
    let mut uncovered_count = 0;
    for seed in seeds(300) {
        let table = Table::new(seed, 8, Dialect::Text);
        let kinds = ["null", "bool", "number", "str", "list", "dict"].into_iter().enumerate();
        let others = kinds.filter(|(index, _)| *index as u64 != seed % 6).map(|(_, kind)| kind.parse().unwrap());
        let registry: Registry<usize> = without_wildcards(&table).chain(others).zip(0..).collect();
        if let Some(value) = registry.uncovered() {
            uncovered_count += 1;
            assert!(registry.find(&value).is_none(), "{value} in {registry:#?}");
        }
    }
    assert!(uncovered_count > 100, "only {uncovered_count} tables missed a value");
}

#[test]
fn a_rule_goes_ahead_only_of_one_that_takes_all_its_values() {
    let mut moved_count = 0;
    for seed in seeds(200) {
        let table = Table::new(seed, 10, Dialect::Text);
        let mut registry = Registry::new().order(Order::Specific);
        for pattern in parsed(&table) {
            let id = registry.add(pattern.clone(), ());
            if let Some(next) = registry.rules().skip_while(|rule| rule.id() != id).nth(1) {
                moved_count += 1;
                assert!(
                    table
                        .values
                        .iter()
                        .all(|value| !dov_naive::matches(&pattern, value) || dov_naive::matches(next.pattern(), value)),
                    "{pattern} before {next}"
                );
            }
        }
    }
    assert!(moved_count > 100, "only {moved_count} rules were moved");
}
