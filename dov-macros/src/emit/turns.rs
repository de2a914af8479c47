//! Finds at compile time the rules to which each rule can give its turn. See dov-base's `Turns`.

use dov_base::Run;
use dov_pattern::Node;
use quote::quote;

use super::Turn;
use crate::rule::MacroRule;

/// The `Turn` of each of `rules`, which are in the order of their numbers. A rule that can neither give a turn nor get
/// one has none. Under `cache`, a known winner keeps its turn.
pub(super) fn of(rules: &[&MacroRule], run: Run, has_cache: bool) -> Vec<Option<Turn>> {
    let tests: Vec<Node> = rules.iter().map(|rule| rule.choosing()).collect();
    let mut gets_turn = vec![false; rules.len()];
    let turn_of = |(number, rule): (usize, &&MacroRule)| {
        if run == Run::All || !rule.fills() {
            return None;
        }
        let sharing: Vec<usize> = (0..rules.len()).filter(|other| tests[*other].has_tests_of(&tests[number])).collect();
        let later = &sharing[sharing.partition_point(|other| *other <= number)..];
        later.iter().for_each(|other| gets_turn[*other] = true);
        let condition = |number: usize| rules[number].condition.as_ref().map(|condition| &condition.text);
        let with_condition = sharing.iter().copied().filter(|other| condition(*other) == condition(number)).collect();
        let is_unknown = has_cache.then(|| quote!(__known.is_none() &&));
        let give_up = |sharing: Vec<usize>| {
            let runs = sharing.chunk_by(|left, right| left + 1 == *right);
            let (firsts, lasts): (Vec<usize>, Vec<usize>) = runs.map(|run| (run[0], run[run.len() - 1])).unzip();
            let has_tests = quote!(|__rule| false #(|| (#firsts..=#lasts).contains(&__rule))*);
            quote!(if #is_unknown __turns.give_up(#number, #has_tests) { continue '__dov_select; })
        };
        (!later.is_empty() || gets_turn[number])
            .then(|| Turn { give_up: [sharing.clone(), with_condition].map(give_up), run })
    };
    rules.iter().enumerate().map(turn_of).collect()
}
