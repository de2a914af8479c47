//! The solver's answers, and how its steps grow.

use dov_base::{Elements, Strictness};

use super::{Absence, Approximation, Claim, STEPS, Side, Solver};
use crate::syntax::{lex, parse};
use crate::terms::{Term, lower};

/// Whether a value matches the first pattern and none of the others, and the steps to find that out.
fn ask(patterns: &[&str]) -> (Option<bool>, usize) {
    let approximate = |(index, text): (usize, &&str)| {
        let term = lower(&parse(&lex(text).0, None, &Default::default()).unwrap());
        let side = if index == 0 { Side::Upper } else { Side::Lower };
        Approximation::new(&term, Strictness::Open, Elements::All).of(&term, side)
    };
    let terms: Vec<Term> = patterns.iter().enumerate().map(approximate).collect();
    let claims: Vec<Claim<'_>> =
        [Claim::holds(&terms[0])].into_iter().chain(terms[1..].iter().map(Claim::fails)).collect();
    let mut solver = Solver::default();
    let answer = solver.solve(&claims, Absence::OfValue).ok().map(|sample| sample.is_some());
    (answer, STEPS - solver.budget.steps)
}

fn ids(count: usize) -> String {
    (0..count).map(|index| (1000 + 10 * index).to_string()).collect::<Vec<_>>().join(" | ")
}

#[test]
fn a_value_is_found_if_there_is_one() {
    let many = ids(200);
    let rows: &[(&[&str], bool)] = &[
        (&["int", "..5", "5.."], false),
        (&["number", "..=4", "5.."], true),
        (&["u8 & !0", "1..=200"], true),
        (&[r#"glob("ab*c")"#, r#"prefix("a")"#], false),
        (&[r#"cidr("10.0.0.0/8")"#, r#"cidr("10.0.0.0/9")"#, r#""a" | "b" | "c" | "d""#], true),
        (&["list", "contains(int)", "list[!int]"], false),
        (&["[bool, bool]", "[true, _]", "[_, true]", "[false, false]"], false),
        (&["[1, rest @ .., x @ 2]", "[_, _, ..]"], false),
        (&[r#"{"b"?: 1}"#, r#"{"a": absent}"#, r#"{"a": _}"#], false),
        (&[r#"dict[str, int] & {"a": any_a}"#, r#"exact({"a": _})"#, "dict[_, 0..]"], true),
        (&[r#"json({"a": [null]})"#, "json(dict)"], false),
        (&[r#"{"a": 1, "b": 1, "c": 1} | {"d": 1}"#, r#"{"a": 1, "d": absent}"#, r#"{"b": 2}"#, r#"{"d": int}"#], true),
        (&[&many, &many], false),
    ];
    for (patterns, answer) in rows {
        assert_eq!(ask(patterns).0, Some(*answer), "{patterns:?}");
    }
}

#[test]
fn the_steps_do_not_grow_with_a_set() {
    for quote in ["", "\""] {
        let steps = [10, 100_000].map(|count| {
            let set = format!("{quote}{}{quote}", ids(count).replace(" | ", &format!("{quote}|{quote}")));
            ask(&[&format!(r#"{{"user": {set}, "vip": true}}"#), &format!(r#"{{"user": {set}}}"#)])
        });
        assert_eq!(steps[0].0, Some(false));
        assert_eq!(steps[0], steps[1]);
    }
}
