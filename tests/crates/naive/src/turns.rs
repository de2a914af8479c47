//! Which handlers run for a value.
//!
//! Tests choose the rule, and names only fill it. If a key is missing, a later rule that has all the same tests gets
//! its turn first. If the chosen rule cannot be filled, the value is invalid, and nothing else runs.

use std::collections::BTreeSet;

use dov_base::{Run, Strictness};
use dov_json::View;

use crate::Handler;

/// One rule, and what the Rust code in it makes of one value.
#[derive(Debug)]
pub struct Attempt<'a> {
    /// Its pattern.
    pub handler: &'a Handler,
    /// Whether a test that is not in that pattern fails, such as the type of a handler with no pattern.
    pub is_refused: bool,
    /// Its `if`.
    pub condition: Option<Condition<'a>>,
    /// The names that are taken as a `Result`.
    pub results: Vec<&'a str>,
    /// The other names whose values do not fit their types.
    pub misfits: Vec<&'a str>,
    /// Whether its handler gives `None` under `run = until_some`.
    pub passes_on: bool,
}

/// The `if` of a rule.
#[derive(Debug)]
pub struct Condition<'a> {
    /// Its source text.
    pub text: &'a str,
    /// The name that it reads, if any.
    pub reads: Option<&'a str>,
    /// Its value, if it can run.
    pub is_true: bool,
}

/// What becomes of the rule with this index.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    /// Its handler gives a result.
    Runs(usize),
    /// It is chosen, and cannot be filled.
    Invalid(usize),
}

/// The outcomes for `view`. If there is none, the default runs.
pub fn dispatch(rules: &[Attempt<'_>], view: View<'_>, strictness: Strictness, run: Run) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    // The outcome of the rule that has given up its turn, and the tests that it has passed.
    let mut waiting: Option<(Outcome, BTreeSet<String>, &Attempt<'_>)> = None;
    for (index, rule) in rules.iter().enumerate() {
        let has_turn = waiting.as_ref().is_none_or(|(_, tests, _)| tests.is_subset(&rule.tests(true)));
        if !has_turn || rule.is_refused || !rule.handler.passes_tests(view, strictness) {
            continue;
        }
        let can_fill = |is_wanted: &dyn Fn(&str) -> bool, checks_values: bool| {
            rule.handler.can_fill(view, strictness, is_wanted, checks_values)
        };
        let fits = |is_wanted: &dyn Fn(&str) -> bool| {
            can_fill(is_wanted, true) && !rule.misfits.iter().any(|name| is_wanted(name))
        };
        let is_read = |name: &str| rule.condition.as_ref().is_some_and(|condition| condition.reads == Some(name));
        let is_needed = |name: &str| !rule.results.contains(&name);

        let if_can_run = fits(&is_read);
        if if_can_run && rule.condition.as_ref().is_some_and(|condition| !condition.is_true) {
            continue;
        }
        let outcome = if fits(&is_needed) { Outcome::Runs(index) } else { Outcome::Invalid(index) };
        // Under `until_some`, a handler that takes a `Result` can pass the value on by itself.
        let lacks_key = match (if_can_run, run) {
            (_, Run::All) => false,
            (false, _) => !can_fill(&is_read, false),
            (true, Run::UntilSome) => !can_fill(&is_needed, false),
            (true, Run::First) => !can_fill(&|_| true, false),
        };
        if lacks_key {
            let tests = rule.tests(if_can_run);
            // The first rule reports, unless a later one has more tests.
            if waiting.as_ref().is_none_or(|(_, _, first)| !tests.is_subset(&first.tests(true))) {
                waiting = Some((outcome, tests, rule));
            }
        } else if run == Run::All {
            outcomes.push(outcome);
        } else if !(run == Run::UntilSome && rule.passes_on && outcome == Outcome::Runs(index)) {
            return vec![outcome];
        }
    }
    outcomes.extend(waiting.map(|(outcome, ..)| outcome));
    outcomes
}

impl Attempt<'_> {
    fn tests(&self, with_if: bool) -> BTreeSet<String> {
        let condition = self.condition.iter().filter(|_| with_if).map(|condition| format!("if {}", condition.text));
        self.handler.tests().into_iter().chain(condition).collect()
    }
}
