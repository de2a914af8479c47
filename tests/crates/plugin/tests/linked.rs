//! Runs the code of the guest and plugin crates. CI also runs this in release and LTO builds.

use dov::json;
use dov_guest::{Bot, Commands};
// A crate that nothing names is not linked.
use dov_plugin as _;

#[dov::dispatch(pattern = {"op": "here"}, on = Commands)]
fn here() -> u32 {
    9
}

#[test]
fn handlers_of_three_crates_reach_one_dispatcher() {
    let operations = ["double", "here", "add", "sum", "old", "gone", "kept", "first", "second"];
    let results = operations
        .map(|op| Commands::global().dispatch(&json!({"op": op, "n": 4, "by": 1, "fn": [1, 2], "tag": "t"}), &mut 10));
    assert_eq!(results, [8, 9, 11, 13, 1, 0, 3, 4, 5].map(Ok));
    assert_eq!(dov_guest::nested::Commands::new().rules().count(), 1);
}

#[test]
fn the_guests_code_does_what_it_says() {
    assert_eq!((Bot(1).dispatch(&json!(2)), Bot::handle(&json!("one"))), (Ok(3), Ok(1)));
    let values = [json!({"k": -5}), json!("text"), json!({"k": 5}), json!([true, 5]), json!({"k": -6})];
    assert_eq!(values.map(|value| dov_guest::by_way_of_a_macro(&value)), [1, 1, 15, 2, 0]);
    assert_eq!([json!([1, 1]), json!(1)].map(|value| dov_guest::diverging(&value)), [1, 2]);
    assert_eq!([json!({"op": "say", "n": 1}), json!(1)].map(|value| dov_guest::one_pattern(&value)), [1, 0]);
    dov::assert_match!(json!(dov_guest::Command::<u8>::Say("hi")), dov_guest::operation!("say", "hi"));
    assert!(dov_guest::above(1).matches(&json!({"n": 2, "m": 1})) && dov_guest::nested::is_null(&json!(null)));
}
