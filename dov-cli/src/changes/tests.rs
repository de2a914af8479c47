//! Checks the search against the naive matcher, on seeded tables and edits.

use std::collections::BTreeSet;

use dov::{Pattern, Value};
use dov_random::{Dialect, seeds};
use fastrand::Rng;

use super::{Change, Name, search};
use crate::rules::mistake::FileText;
use crate::rules::table::{self, Rule};

type Rules = Vec<(Name, Pattern)>;

fn table(rules: &Rules) -> table::Rules {
    let rule =
        |(name, pattern): &(Name, Pattern)| Rule::new(name.to_string(), pattern.clone(), FileText::new("").spot(0));
    table::Rules { rules: rules.iter().map(rule).collect(), ..table::Rules::default() }
}

fn naive_changes(old: &Rules, new: &Rules, event: &Value, runs_all: bool) -> Vec<Change> {
    let matching = |rules: &Rules| -> Vec<Name> {
        rules.iter().filter(|(_, pattern)| dov_naive::matches(pattern, event)).map(|(name, _)| name.clone()).collect()
    };
    let (old, new) = (matching(old), matching(new));
    if !runs_all {
        let (from, to) = (old.first().cloned(), new.first().cloned());
        return Vec::from_iter((from != to).then_some(Change::Moves { from, to }));
    }
    let lost = old.iter().filter(|name| !new.contains(name)).cloned().map(Change::Loses);
    lost.chain(new.iter().filter(|name| !old.contains(name)).cloned().map(Change::Gains)).collect()
}

fn edit(rng: &mut Rng, rules: &mut Rules, spare: &[Pattern]) {
    let (index, other) = (rng.usize(..rules.len()), rng.usize(..rules.len()));
    let pattern = spare[rng.usize(..spare.len())].clone();
    match rng.u8(..7) {
        0 => rules[index].1 = pattern,
        1 => rules.insert(index, ("added".into(), pattern)),
        2 => drop(rules.remove(index)),
        3 => rules.swap(index, other),
        4 => rules[index].0 = rules[other].0.clone(),
        5 => rules.push(rules[index].clone()),
        _ => rules[index].1 = format!("({}) & _", rules[index].1).parse().unwrap_or(pattern),
    }
}

#[test]
fn each_event_has_its_change_and_no_change_is_missed() {
    let (mut shown_count, mut proof_count, mut undecided_count) = (0, 0, 0);
    for seed in seeds(400) {
        let (seeded, rng) = (dov_random::Table::new(seed, 9, Dialect::Text), &mut Rng::with_seed(seed));
        let patterns: Vec<Pattern> = seeded.rules.iter().map(|rule| rule.text.parse().unwrap()).collect();
        let old: Rules = patterns[..6]
            .iter()
            .enumerate()
            .map(|(index, pattern)| (format!("r{index}").into(), pattern.clone()))
            .collect();
        let mut new = old.clone();
        (0..rng.usize(1..4)).for_each(|_| edit(rng, &mut new, &patterns[6..]));
        // With this many edited rules, the search uses tags.
        if seed % 5 == 0 {
            new.reverse();
        }
        let runs_all = seed % 3 == 0;
        let findings = search(table(&old), table(&new), runs_all);
        for (change, event) in &findings.changes {
            assert!(
                naive_changes(&old, &new, &event.parse().unwrap(), runs_all).contains(change),
                "{change} for {event}, seed {seed}"
            );
        }
        let real: BTreeSet<Change> =
            seeded.values.iter().flat_map(|event| naive_changes(&old, &new, event, runs_all)).collect();
        for change in real.iter().filter(|change| !findings.changes.contains_key(change)) {
            let is_admitted = |name: &Name| findings.undecided.contains_key(name);
            let is_admitted = match change {
                Change::Moves { from, to } => from.iter().chain(to).any(is_admitted),
                Change::Loses(name) | Change::Gains(name) | Change::Unsure(name, _) => is_admitted(name),
            };
            assert!(is_admitted, "{change} was missed, seed {seed}: {old:#?} became {new:#?}");
        }
        shown_count += findings.changes.len();
        proof_count += usize::from(findings.changes.is_empty() && findings.undecided.is_empty());
        undecided_count += usize::from(!findings.undecided.is_empty());
    }
    assert!(
        shown_count > 400 && proof_count > 40 && undecided_count < proof_count,
        "{shown_count}, {proof_count}, {undecided_count}"
    );
}

#[test]
fn rules_with_different_tags_can_be_reordered_with_a_proof() {
    let rule = |index: usize| {
        (format!("r{index}").into(), format!(r#"{{"a": {{"t": "k{index}"}}, "n": 1..}}"#).parse().unwrap())
    };
    let mut rules: Rules = (0..1500).map(rule).collect();
    let reversed = |rules: &Rules| table(&rules.iter().rev().cloned().collect());
    let findings = search(table(&rules), reversed(&rules), false);
    assert!(findings.changes.is_empty() && findings.undecided.is_empty(), "{findings:?}");

    rules[9].1 = r#"{"a": {"t": "k9" | "k700"}}"#.parse().unwrap();
    let changes = search(table(&rules), reversed(&rules), false).changes;
    assert_eq!(Vec::from_iter(changes.keys().map(Change::to_string)), ["r9 -> r700"]);
}
