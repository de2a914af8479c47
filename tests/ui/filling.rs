#![allow(unused_variables)]

use dov::{FromJson, Value, dispatch, dispatch_method, dispatch_on_value, pattern};

dispatch_on_value! {
    #[dov(captures = required)]
    dispatcher Old(event: &Value);
}

dispatch_on_value! {
    dispatcher Pages(page: &Value) {
        {"n": must(1..)} => (),
        {cents} => (),
        {"a": n @ int?} | {"b": n @ int?} => drop(n),
    }
}

#[dispatch(pattern = {"n": !must(1)}, on = Pages)]
fn under_not() {}

#[dispatch(pattern = {"a": must(any_a), "b": !any_a}, on = Pages)]
fn compares_with_a_check() {}

#[dispatch(pattern = {cnets}, on = Pages)]
fn misspelled(cents: u64) {}

#[dispatch(pattern = {name} | {"title": name}, on = Pages)]
fn loses_the_title(name: Option<u8>) {}

#[derive(FromJson)]
enum Page {
    #[dov(pattern = {"v": 1} & ({"name": name?} | {"title": name?}))]
    LosesTheTitle { name: Option<u8> },
    #[dov(pattern = {"v": 2, "page": {"name": name} | {"title"?: name}})]
    HidesABadName { name: Option<u8> },
    #[dov(pattern = {"v": 3, "page": {"name": name?} | [name?]})]
    OfTwoKinds { name: Option<u8> },
    #[dov(pattern = {"v": 4, "page": {"id": id, "name": name?} | {"key": id, "name": name?}})]
    InOnePlace { id: u8, name: Option<u8> },
}

struct Replies;

#[dispatch_method]
impl Replies {
    #[dispatch_method(pattern = {"type": "id", id})]
    fn by_number(_id: u8) {}

    #[dispatch_method(pattern = {"type": "id", id})]
    fn by_text(_id: &str) {}

    #[dispatch_method(pattern = {"user": usr @ dict})]
    fn gets_the_whole_value(user: &Value) {}

    #[dispatch_method(pattern = {"pair": [any_a, any_a], "n": n @ u8, "id": _id @ u8} if n > 3)]
    fn reads_what_it_needs(event: &Value) {}
}

struct Plain;

#[dispatch_method(run = until_some)]
impl Plain {
    #[dispatch_method(pattern = 1)]
    fn one() -> u8 {
        1
    }
}

dispatch_on_value! { #[dov(run = until_some)] dispatcher Gate(event: &Value) -> u8; }

#[dispatch(pattern = _, on = Gate)]
fn check_first() -> Option<u8> {
    None
}

#[dispatch(pattern = {n @ u8}, on = Gate)]
fn keyless(n: u8) -> Option<u8> {
    Some(n)
}

#[dispatch(pattern = {"lines": list[{cents}]}, on = Gate)]
fn optional_list(cents: Option<Vec<u8>>) -> Option<u8> {
    cents?.pop()
}

#[derive(dov::FromJson)]
enum Reply {
    #[dov(pattern = {id, result})]
    Success { id: u8, result: Option<u8> },
    #[dov(pattern = {id, error})]
    Failure { id: u8, error: u8 },
}

fn main() {
    pattern!(text @ str if unknown!(text.parse::<u8>()? > 1));
}
