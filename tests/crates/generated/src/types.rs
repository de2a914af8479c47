//! Handlers whose parameters have types.

use dov::json;
use dov_random::Place;

use crate::case::{Capture, Case};
use crate::tables::TYPE_NAMES;
use crate::trials::{Trial, assert_reached, trials};

fn is_typed(case: &Case) -> bool {
    case.rules.iter().any(|rule| !rule.captures.is_empty())
}

fn winning_captures(trial: &Trial) -> &'static [Capture] {
    trial.winner().map_or(&[], |rule| rule.captures)
}

#[test]
fn each_type_takes_the_values_that_fit_and_no_others() {
    let trials = &trials(is_typed);
    for name in TYPE_NAMES {
        assert_reached(trials, 15, &format!("`{name}` is received"), |trial| {
            winning_captures(trial).iter().any(|capture| capture.type_name == *name)
        });
        if !matches!(*name, "&Value" | "Value") {
            assert_reached(trials, 25, &format!("`{name}` does not fit"), |trial| {
                trial.misfits.iter().any(|capture| capture.type_name == *name)
            });
        }
    }
}

#[test]
fn a_type_is_read_in_every_place() {
    let trials = &trials(is_typed);
    for place in Place::ALL {
        assert_reached(trials, 60, &format!("a capture in {place:?} is received"), |trial| {
            winning_captures(trial).iter().any(|capture| capture.places.contains(&place))
        });
        // Every key is a string.
        if place != Place::DictKeys {
            assert_reached(trials, 20, &format!("a capture in {place:?} does not fit"), |trial| {
                trial.misfits.iter().any(|capture| capture.places.contains(&place))
            });
        }
    }
    assert_reached(trials, 25, "`rest @ ..` is received as more than a `&[Value]`", |trial| {
        let is_typed_rest =
            |capture: &Capture| capture.places.contains(&Place::Rest) && capture.type_name != "&[Value]";
        winning_captures(trial).iter().any(is_typed_rest)
    });
    for (outcome, received) in [("a missing key", json!("None")), ("a `null` under `?:`", json!({"Some": "None"}))] {
        assert_reached(trials, 5, &format!("{outcome} is received"), |trial| {
            let each = trial.matching.first().into_iter().flat_map(|won| &won.received);
            each.zip(winning_captures(trial))
                .any(|(value, capture)| *value == received && Place::are_optional(capture.places))
        });
    }
}

#[test]
fn a_type_that_is_a_test_passes_a_value_to_the_next_rule() {
    let trials = &trials(is_typed);
    assert_reached(trials, 700, "a typed rule wins after a misfit", |trial| {
        !trial.misfits.is_empty() && !winning_captures(trial).is_empty()
    });
    assert_reached(trials, 200, "a handler with no pattern wins after a misfit", |trial| {
        !trial.misfits.is_empty() && trial.winner().is_some_and(|rule| !rule.has_pattern)
    });
    assert_reached(trials, 150, "the default wins after a misfit", |trial| {
        !trial.misfits.is_empty() && trial.winner().is_none() && trial.case.has_default
    });
}
