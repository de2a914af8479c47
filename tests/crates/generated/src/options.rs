//! `run`, `with_rule`, `convert`, `async` and `on_invalid`, in their combinations.

use std::collections::BTreeSet;

use crate::case::Options;
use crate::trials::{assert_reached, trials};

#[test]
fn every_combination_gives_the_results_of_the_reference() {
    let trials = trials(|_| true);
    let combinations: BTreeSet<Options> =
        trials.iter().map(|trial| Options { reports: false, ..trial.case.options }).collect();
    assert_eq!(combinations.len(), 24);
    assert_reached(&trials, 200, "several rules run", |trial| trial.case.options.runs_all && trial.matching.len() > 1);
    assert_reached(&trials, 20, "no rule runs", |trial| trial.case.options.runs_all && trial.matching.is_empty());
    assert_reached(&trials, 50, "a rule passes the value on to another", |trial| {
        trial.case.options.runs_until_some && matches!(&trial.matching[..], [first, _, ..] if first.rule % 3 == 0)
    });
    assert_reached(&trials, 50, "a capture is missing", |trial| trial.is_invalid && trial.misfits.is_empty());
    for (reports, outcome) in [(true, "a misfit goes to `on_invalid`"), (false, "a misfit is returned")] {
        assert_reached(&trials, 50, outcome, |trial| {
            trial.case.options.reports == reports && trial.is_invalid && !trial.misfits.is_empty()
        });
    }
}
