//! Pins the number of steps that the solver takes. At `Reach::Released` the counts are those of dov 0.1.0. With fewer
//! steps, the solver could prove more within its budget, and refuse patterns that users have stored. With more steps,
//! it could run out of budget, and refuse matches that compile today.

use super::budget::STEPS;
use super::{Absence, Approximation, Claim, Reach, Side, Solver};
use crate::context::{Elements, Strictness};
use crate::lowered::{Term, lower};
use crate::syntax::{lex, parse};

/// Whether a value matches the first pattern and none of the others, and the steps to find that out.
fn ask(reach: Reach, patterns: &[&str]) -> (Option<bool>, usize) {
    let approximate = |(index, text): (usize, &&str)| {
        let term = lower(&parse(&lex(text).0, &[], &Default::default()).unwrap());
        let side = if index == 0 { Side::Upper } else { Side::Lower };
        Approximation::new(&term, reach, Strictness::Open, Elements::All).of(&term, side)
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
fn the_released_steps_are_pinned() {
    let few = ids(78);
    let many = ids(200);
    let rows: &[(&[&str], Option<bool>, usize)] = &[
        (&["int", "..5", "5.."], Some(false), 25),
        (&["number", "..=4", "5.."], Some(true), 31),
        (&["u8 & !0", "1..=200"], Some(true), 19),
        (&[r#"glob("ab*c")"#, r#"prefix("a")"#], Some(false), 12),
        (&[r#"cidr("10.0.0.0/8")"#, r#"cidr("10.0.0.0/9")"#, r#""a" | "b" | "c" | "d""#], Some(true), 26),
        (&["list", "contains(int)", "list[!int]"], Some(false), 21),
        (&["[bool, bool]", "[true, _]", "[_, true]", "[false, false]"], Some(false), 129),
        (&["[1, rest @ .., x @ 2]", "[_, _, ..]"], Some(false), 67),
        (&[r#"{"b"?: 1}"#, r#"{"a": absent}"#, r#"{"a": _}"#], Some(false), 24),
        (&[r#"dict[str, int] & {"a": any_a}"#, r#"exact({"a": _})"#, "dict[_, 0..]"], Some(true), 118),
        (&[r#"json({"a": [null]})"#, "json(dict)"], Some(false), 13),
        (
            &[r#"{"a": 1, "b": 1, "c": 1} | {"d": 1}"#, r#"{"a": 1, "d": absent}"#, r#"{"b": 2}"#, r#"{"d": int}"#],
            Some(true),
            112,
        ),
        (&[&few, &few], Some(false), 195157),
        (&[&many, &many], None, 200000),
    ];
    for (patterns, answer, steps) in rows {
        assert_eq!(ask(Reach::Released, patterns), (*answer, *steps), "{patterns:?}");
    }
}

#[test]
fn at_full_reach_the_steps_do_not_grow_with_a_set() {
    for quote in ["", "\""] {
        let steps = [10, 100_000].map(|count| {
            let set = format!("{quote}{}{quote}", ids(count).replace(" | ", &format!("{quote}|{quote}")));
            ask(Reach::Full, &[&format!(r#"{{"user": {set}, "vip": true}}"#), &format!(r#"{{"user": {set}}}"#)])
        });
        assert_eq!(steps[0].0, Some(false));
        assert_eq!(steps[0], steps[1]);
    }
}
