//! Tests choose the rule, and names only fill it: holds every form, `explain` and `lint` to the naive reference.

use std::cell::Cell;
use std::collections::BTreeSet;

use dov::__private::{Run, Strictness, View};
use dov::{Explanation, Finding, Invalid, Value, json};
use dov_naive::{Attempt, Condition, Handler, Outcome};
use fastrand::Rng;
use schemars::Schema;

use crate::case::Won;
use crate::outcomes::{IntoOutcomes, IntoWon, given, misfit_of};
use crate::received::Received;
use crate::schemas::Checked;

struct Table {
    run: Run,
    rules: &'static [Rule],
    /// The results of the dispatcher and of the methods, for a value and for its text. The `bool` makes them strict.
    dispatches: fn(&Value, &str, bool) -> [Vec<Won>; 4],
    read: fn(&Value, &str) -> Option<Won>,
    explain: fn(&Value) -> [Explanation; 2],
    lint: fn() -> Vec<Finding>,
    /// Those of the dispatcher, the methods and the enum.
    schemas: fn() -> [Schema; 3],
    /// The rules of the dispatcher and of the methods.
    described: fn() -> [Vec<&'static dov::Rule>; 2],
}

struct Rule {
    /// Its pattern, with a `?` for each `Option`.
    text: &'static str,
    names: &'static [Name],
    condition: Option<(&'static str, Option<&'static str>)>,
}

struct Name {
    name: &'static str,
    pointer: &'static str,
    ty: &'static str,
    /// Whether it has `must(1..)`.
    has_must: bool,
}

thread_local!(static IS_OPEN: Cell<bool> = const { Cell::new(false) });

fn is_open() -> bool {
    IS_OPEN.get()
}

macro_rules! every_form {
    ($of_value:ident, $of_text:ident, $value:ident, $text:ident) => {
        [
            Declared::global().$of_value($value).into_outcomes(),
            Declared::global().$of_text($text).into_outcomes(),
            Methods::$of_value($value).into_outcomes(),
            Methods::$of_text($text).into_outcomes(),
        ]
    };
}

include!(concat!(env!("OUT_DIR"), "/turns.rs"));

impl Name {
    fn number(&self, value: &Value) -> Option<u8> {
        value.pointer(self.pointer)?.as_u64()?.try_into().ok().filter(|number| !self.has_must || *number >= 1)
    }

    /// What its parameter gets, or `None` if the value does not fit. `has_place` says that its containers are right.
    fn received(&self, value: &Value, has_place: bool) -> Option<Value> {
        let number = self.number(value).filter(|_| has_place);
        match self.ty {
            "u8" => number.map(|number| number.received()),
            "Option<u8>" => {
                (number.is_some() || value.pointer(self.pointer).is_none_or(Value::is_null)).then(|| number.received())
            }
            _ => Some(number.map_or(json!("Err"), |number| number.received())),
        }
    }
}

impl Rule {
    fn attempt<'a>(&'a self, index: usize, handler: &'a Handler, value: &Value) -> Attempt<'a> {
        let names = |is_such: &dyn Fn(&Name) -> bool| {
            self.names.iter().filter(|own| is_such(own)).map(|own| own.name).collect()
        };
        let is_true = |reads: Option<&str>| match self.names.iter().find(|own| Some(own.name) == reads) {
            Some(name) => name.number(value) > Some(1),
            None => is_open(),
        };
        Attempt {
            handler,
            is_refused: false,
            condition: self.condition.map(|(text, reads)| Condition { text, reads, is_true: is_true(reads) }),
            results: names(&|own| own.ty.starts_with("Result")),
            misfits: names(&|own| own.received(value, true).is_none()),
            passes_on: given(index, ()).is_none(),
        }
    }
}

fn drawn_value(rng: &mut Rng) -> Value {
    let number = |rng: &mut Rng| {
        rng.choice([json!(0), json!(1), json!(2), json!(2), json!(2), json!("2"), json!(null)]).unwrap()
    };
    let z = number(rng);
    let container = [
        json!({"z": z}),
        json!({"z": z, "k": 1}),
        json!([{"z": z}]),
        json!([{"z": z}, 1]),
        json!({"k": 1}),
        json!({}),
        json!([{}]),
        json!([]),
        json!(1),
    ];
    let mut value = json!({
        "op": rng.choice(["a", "a", "a", "b", "c"]), "v": 1, "w": rng.u8(..4) > 0,
        "x": number(rng), "y": number(rng), "d": rng.choice(container),
    });
    let kept_in_ten = rng.u8(4..10);
    value.as_object_mut().unwrap().retain(|key, _| rng.u8(..10) < if key == "op" { 9 } else { kept_in_ten });
    value
}

#[test]
fn every_form_runs_the_rules_of_the_reference() {
    let (rng, mut turn_count, mut invalid_count, mut dead_count) = (&mut Rng::with_seed(0), 0, 0, 0);
    for Table { run, rules, dispatches, read, explain, lint, .. } in TABLES {
        let handler =
            |rule: &Rule| Handler::new(rule.text, &rule.names.iter().map(|own| own.name).collect::<Vec<_>>(), &[false]);
        let handlers: Vec<Handler> = rules.iter().map(handler).collect();
        let dead: BTreeSet<String> = lint().iter().map(|finding| finding.rule().name().unwrap().to_owned()).collect();
        dead_count += dead.len();
        for _ in 0..500 {
            let value = &drawn_value(rng);
            let text = dov_random::message(rng, value);
            IS_OPEN.set(rng.bool());
            let attempts: Vec<Attempt<'_>> =
                (0..rules.len()).map(|index| rules[index].attempt(index, &handlers[index], value)).collect();
            let outcomes = |strictness: Strictness, run: Run| {
                dov_naive::dispatch(&attempts, View::of_value(value), strictness, run)
            };
            let won = |outcome: &Outcome, strictness: Strictness| match *outcome {
                Outcome::Invalid(index) => misfit_of(index),
                Outcome::Runs(index) => {
                    let has_place = |own: &Name| {
                        handlers[index].can_fill(View::of_value(value), strictness, &|name| name == own.name, true)
                    };
                    Won {
                        rule: index,
                        received: rules[index]
                            .names
                            .iter()
                            .map(|own| own.received(value, has_place(own)).unwrap())
                            .collect(),
                    }
                }
            };
            let context = || {
                format!(
                    "{value}, open: {}, {run:?}, in {:#?}",
                    is_open(),
                    rules
                        .iter()
                        .map(|rule| (rule.text, rule.condition))
                        .map(|rule| format!("{rule:?}"))
                        .collect::<Vec<_>>()
                )
            };
            for strictness in [Strictness::Open, Strictness::Strict] {
                let mut expected: Vec<Won> =
                    outcomes(strictness, *run).iter().map(|one| won(one, strictness)).collect();
                expected.extend(expected.is_empty().then_some(Won::DEFAULT));
                for results in dispatches(value, &text, strictness == Strictness::Strict) {
                    assert_eq!(results, expected, "{strictness:?} {}", context());
                }
            }

            let first = outcomes(Strictness::Open, Run::First).pop();
            assert_eq!(read(value, &text), first.map(|first| won(&first, Strictness::Open)), "{}", context());
            let Some(Outcome::Runs(index) | Outcome::Invalid(index)) = first.filter(|_| *run == Run::First) else {
                continue;
            };
            let (name, is_invalid) = (format!("rule{index}"), first == Some(Outcome::Invalid(index)));
            for why in explain(value) {
                assert_eq!(
                    (why.winner().and_then(dov::Rule::name), !why.misses().is_empty()),
                    (Some(&*name), is_invalid),
                    "{}",
                    context()
                );
            }
            let is_filled = handlers[index].can_fill(View::of_value(value), Strictness::Open, &|_| true, false);
            assert!(!(is_filled && dead.contains(&name)), "{name} is called dead: {}", context());
            invalid_count += usize::from(is_invalid);
            turn_count += usize::from(!is_invalid && outcomes(Strictness::Open, Run::All)[0] != Outcome::Runs(index));
        }
    }
    assert!(turn_count > 100 && invalid_count > 500 && dead_count > 3, "{turn_count}, {invalid_count}, {dead_count}");
}

#[test]
fn each_schema_takes_what_its_rules_take() {
    let (rng, mut exact_counts) = (&mut Rng::with_seed(1), [0; 2]);
    let is_sound = |won: &Won| *won != misfit_of(won.rule) && !won.received.contains(&json!("Err"));
    for Table { run, rules, dispatches, read, schemas, described, .. } in TABLES {
        let [of_dispatcher, of_methods, of_enum] = schemas().map(Checked::new);
        let [of_handlers, of_each_method] =
            described().map(|rules| Vec::from_iter(rules.iter().map(|rule| rule.schema())));
        assert_eq!(of_handlers, of_each_method);
        let of_rules: Vec<Checked> = of_handlers.into_iter().map(Checked::new).collect();
        let is_exact = rules.iter().all(|rule| rule.condition.is_none());
        for _ in 0..500 {
            let value = &drawn_value(rng);
            IS_OPEN.set(rng.bool());
            let text = value.to_string();
            let is_taken = dispatches(value, &text, false)[0].iter().all(is_sound);
            for schema in [&of_dispatcher, &of_methods] {
                schema.assert_agrees(value, is_taken, is_exact && *run != Run::UntilSome);
            }
            let is_read = read(value, &text).is_some_and(|won| is_sound(&won));
            of_enum.assert_agrees(value, is_read, is_exact);
            exact_counts[usize::from(is_read)] += usize::from(is_exact);

            for (index, (rule, schema)) in rules.iter().zip(&of_rules).enumerate() {
                let handler = Handler::new(rule.text, &Vec::from_iter(rule.names.iter().map(|own| own.name)), &[false]);
                let misfits = rule.names.iter().filter(|own| own.received(value, true).is_none_or(|got| got == "Err"));
                let alone = Attempt {
                    results: Vec::new(),
                    misfits: misfits.map(|own| own.name).collect(),
                    ..rule.attempt(index, &handler, value)
                };
                let outcomes = dov_naive::dispatch(&[alone], View::of_value(value), Strictness::Open, Run::First);
                schema.assert_agrees(value, outcomes == [Outcome::Runs(0)], rule.condition.is_none());
            }
        }
    }
    assert!(exact_counts.iter().all(|count| *count > 300), "{exact_counts:?}");
}
