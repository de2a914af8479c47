//! Tables with no `_`.

use crate::case::Case;
use crate::trials::{assert_reached, trials};

fn is_exhaustive(case: &Case) -> bool {
    case.rules.iter().any(|rule| rule.is_ending)
}

#[test]
fn dispatch_fails_just_where_no_rule_matches() {
    let trials = &trials(|case| !case.has_default && !is_exhaustive(case));
    assert_reached(trials, 1000, "a rule wins", |trial| trial.winner().is_some());
    assert_reached(trials, 500, "no rule matches", |trial| trial.winner().is_none());
    assert_reached(trials, 500, "no rule matches, for want of a type", |trial| {
        trial.winner().is_none() && !trial.misfits.is_empty()
    });
}

#[test]
fn an_exhaustive_match_has_an_arm_for_every_value() {
    let trials = &trials(is_exhaustive);
    assert!(trials.iter().all(|trial| trial.winner().is_some()));
    assert_reached(trials, 900, "a seeded arm wins", |trial| trial.winner().is_some_and(|rule| !rule.is_ending));
    for kind in ["null", "bool", "int", "float", "str", "list", "dict"] {
        assert_reached(trials, 10, &format!("the arm for `{kind}` wins"), |trial| {
            trial.winner().is_some_and(|rule| rule.is_ending && rule.source.ends_with(&format!("{kind})")))
        });
    }
    assert_reached(trials, 250, "the arm for `!p` wins", |trial| {
        trial.winner().is_some_and(|rule| rule.is_ending && rule.source.starts_with("(!"))
    });
    assert_reached(trials, 90, "the arm for `absent` wins", |trial| {
        trial.winner().is_some_and(|rule| rule.is_ending && rule.source.contains("absent"))
    });
}
