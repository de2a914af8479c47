//! Tables whose rules are not tried as they are written.

use crate::case::Rule;
use crate::trials::{Trial, assert_reached, trials};

/// Whether the winner beat a matching rule that is written before it, and `is_such(winner, loser)` is true.
fn overtakes(trial: &Trial, is_such: impl Fn(&Rule, &Rule) -> bool) -> bool {
    let [winner, losers @ ..] = &trial.matching[..] else { return false };
    let rules = trial.case.rules;
    losers.iter().any(|loser| loser.rule < winner.rule && is_such(&rules[winner.rule], &rules[loser.rule]))
}

fn wins_by_being_specific(trial: &Trial) -> bool {
    overtakes(trial, |winner, loser| winner.priority == loser.priority)
}

fn wins_by_priority(trial: &Trial) -> bool {
    overtakes(trial, |winner, loser| winner.priority > loser.priority)
}

#[test]
fn every_form_puts_specific_rules_first_as_a_registry_does() {
    let trials = &trials(|case| case.specific.is_some());
    assert_reached(trials, 450, "a more specific rule wins", wins_by_being_specific);
    assert_reached(trials, 300, "a more specific rule beats a seeded one", |trial| {
        overtakes(trial, |winner, loser| winner.priority == loser.priority && !loser.is_ending)
    });
    assert_reached(trials, 100, "a more specific rule beats a typed one", |trial| {
        overtakes(trial, |winner, loser| winner.priority == loser.priority && !loser.captures.is_empty())
    });
    assert_reached(trials, 70, "a more specific rule wins with an `if`", |trial| {
        wins_by_being_specific(trial) && trial.winner().is_some_and(|rule| rule.has_condition)
    });
    assert_reached(trials, 50, "a more specific rule wins on several arguments", |trial| {
        wins_by_being_specific(trial) && trial.case.arguments.len() > 1
    });
    assert_reached(trials, 250, "the earlier of two rules wins", |trial| {
        trial.matching.len() > 1 && !overtakes(trial, |_, _| true)
    });
}

#[test]
fn a_higher_priority_comes_first_in_either_order() {
    let trials = &trials(|case| case.rules.iter().any(|rule| rule.priority != 0));
    assert_reached(trials, 50, "priority wins under `order = first`", |trial| {
        wins_by_priority(trial) && trial.case.specific.is_none()
    });
    assert_reached(trials, 25, "priority wins under `order = specific`", |trial| {
        wins_by_priority(trial) && trial.case.specific.is_some()
    });
    assert_reached(trials, 10, "a more specific rule wins within its priority", wins_by_being_specific);
}
