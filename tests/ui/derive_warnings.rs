#![deny(deprecated)]

use dov::{FromJson, Invalid, Value, dispatch, dispatch_on_value};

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
    #[allow(deprecated)]
    #[dov(pattern = {"v": 5, "page": {"name": name?} | {"title": name?}})]
    Allowed { name: Option<u8> },
}

#[derive(FromJson)]
enum Tree {
    #[dov(pattern = {"op": "or", "args": args} if args.len() == 2)]
    ReadAgainBelow { args: Vec<Tree> },
    #[dov(pattern = {"op": "or", "args": args})]
    Many { args: Vec<Self> },
    #[dov(pattern = {"op": "not", "arg": arg @ is::<Box<Self>>})]
    TestedAndRead { arg: Box<Self> },
    #[dov(pattern = {"op": "and", "args": args} if !args.is_empty())]
    ReadOnce { args: Vec<Self> },
}

fn refuse(_: Invalid) {}

dispatch_on_value! {
    #[dov(on_invalid = refuse, captures = required)]
    dispatcher Pages(page: &Value);
}

#[dispatch(pattern = {"name": name?} | {"title": name?})]
fn loses_the_title(_name: Option<u8>) {}

fn main() {}
