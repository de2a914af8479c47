//! Tables that match several arguments.

use crate::case::Capture;
use crate::trials::{Trial, assert_reached, trials};

fn has_none(trial: &Trial) -> bool {
    trial.question.input.as_object().unwrap().len() < trial.case.arguments.len()
}

fn is_beside_the_body(capture: &Capture) -> bool {
    !capture.pointer.starts_with("/body")
}

#[test]
fn several_arguments_match_as_the_keys_of_one_object_would() {
    let trials = &trials(|case| case.arguments.len() > 1);
    assert_reached(trials, 700, "a seeded rule wins", |trial| trial.winner().is_some_and(|rule| !rule.is_ending));
    assert_reached(trials, 500, "no rule matches", |trial| trial.winner().is_none());
    assert_reached(trials, 140, "a seeded rule takes a `None`", |trial| {
        has_none(trial) && trial.winner().is_some_and(|rule| !rule.is_ending)
    });
    assert_reached(trials, 170, "no rule takes a `None`", |trial| has_none(trial) && trial.winner().is_none());
}

#[test]
fn a_handler_takes_each_argument_as_a_type_of_its_own() {
    let trials = &trials(|case| case.arguments.len() > 1);
    for name in ["kind", "count", "ratio", "flag"] {
        assert_reached(trials, 100, &format!("`{name}` is received"), |trial| {
            trial.winner().is_some_and(|rule| rule.captures.iter().any(|capture| capture.pointer[1..] == *name))
        });
    }
    assert_reached(trials, 80, "a `None` is received", |trial| {
        let is_none =
            |capture: &Capture| is_beside_the_body(capture) && trial.question.input.pointer(capture.pointer).is_none();
        trial.winner().is_some_and(|rule| rule.captures.iter().any(is_none))
    });
    assert_reached(trials, 60, "an argument does not fit", |trial| {
        trial.misfits.iter().any(|capture| is_beside_the_body(capture))
    });
    assert_reached(trials, 150, "a handler with no pattern wins", |trial| {
        trial.winner().is_some_and(|rule| !rule.has_pattern)
    });
}
