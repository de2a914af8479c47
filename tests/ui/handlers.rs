#![allow(unused_variables)]

use dov::{Value, dispatch, dispatch_on_value};

dispatch_on_value! { dispatcher Hooks(kind: &str, body: &Value) match (kind, body); }

#[dispatch(pattern = (_, {"number": number @ int}))]
fn names_nothing(numbr: u64, db: &mut u8) {}

#[dispatch(pattern = (_, {"n": n @ str, "all": [rest @ ..]}))]
fn ruled_out(n: u64, rest: bool) {}

#[dispatch(pattern = (_, {"n"?: n, "all": list[each]}))]
fn wrong_layers(n: u64, each: u8) {}

#[dispatch(pattern = {"action": "opened"})]
fn not_a_pair() {}

#[dispatch]
fn unnamed(_: &Value) {}

#[dispatch(pattern = _)]
async fn not_awaited() {}

#[dispatch([1, 2], priorty = 1, priority = high, colour = 2)]
fn bad_arguments() {}

#[dispatch(pattern =, on = "Hooks")]
fn bad_path() {}

#[dispatch(pattern =)]
fn no_pattern() {}

#[dispatch(pattern = 1)]
struct NoFunction;

impl NoFunction {
    #[dispatch(pattern = 1)]
    fn method(&self) {}
}

#[dispatch(pattern = (_, [n]))]
fn generic<T>(n: T) {}

fn main() {}
