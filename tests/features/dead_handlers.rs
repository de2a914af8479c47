//! A `#[dispatch]` function with `pattern = _` is the default, and one that can never run stops `new()`.

use std::panic::catch_unwind;

use dov::{Value, dispatch, dispatch_on_value, json, pattern};

fn panic_of<D>(new: fn() -> D) -> String {
    *catch_unwind(|| drop(new())).unwrap_err().downcast().unwrap()
}

#[test]
fn a_handler_for_everything_comes_after_all_rules_and_is_not_one_of_them() {
    dispatch_on_value! { #[dov(with_rule)] dispatcher Hooks(event: &Value) -> u8 { _ => 9 } }

    #[dispatch(pattern = _)]
    fn otherwise() -> u8 {
        0
    }

    #[dispatch(pattern = "ping", priority = -5)]
    fn ping() -> u8 {
        1
    }

    let mut hooks = Hooks::new();
    hooks.add(pattern!("pong"), |_| 2);
    let results = ["ping", "pong", "other"].map(|text| hooks.dispatch(&json!(text)).unwrap());
    assert_eq!(results.map(|(result, rule)| (result, rule.is_some())), [(1, true), (2, true), (0, false)]);
    assert_eq!((hooks.rules().count(), hooks.explain(&json!("other")).winner().is_none()), (2, true));
}

#[test]
fn under_until_some_it_gives_the_result_and_under_all_it_always_runs() {
    dispatch_on_value! { #[dov(run = until_some)] dispatcher Chain(event: &Value) -> u8; }
    dispatch_on_value! { #[dov(run = all)] dispatcher Every(event: &Value) -> u8 { 1 => 1 } }

    #[dispatch(pattern = _, on = Chain)]
    #[dispatch(pattern = _, on = Every)]
    fn otherwise() -> u8 {
        0
    }

    #[dispatch(pattern = n @ u8, on = Chain)]
    fn odd(n: u8) -> Option<u8> {
        (n % 2 == 1).then_some(n)
    }

    assert_eq!(["1", "2", "null"].map(|text| Chain::global().dispatch_json(text)), [Ok(1), Ok(0), Ok(0)]);
    assert_eq!(Every::global().dispatch(&json!(1)), [Ok(1), Ok(0)]);
}

#[test]
fn new_names_the_dead_handler_and_the_one_that_hides_it() {
    dispatch_on_value! { dispatcher Narrower(event: &Value); }
    dispatch_on_value! { dispatcher OtherType(event: &Value); }
    dispatch_on_value! { dispatcher TwoDefaults(event: &Value); }
    dispatch_on_value! { dispatcher HiddenDefault(event: &Value); }

    #[dispatch(pattern = {"type": "alert", level}, on = OtherType)]
    fn first_by_number(_level: u8) {}

    #[dispatch(pattern = {"type": "alert", level}, on = OtherType)]
    fn second_by_text(_level: &str) {}

    #[dispatch(pattern = {"type": "alert"}, on = Narrower)]
    #[dispatch(pattern = _, on = TwoDefaults)]
    #[dispatch(pattern = _, priority = -1, on = HiddenDefault)]
    fn first() {}

    #[dispatch(pattern = {"type": "alert", "level": "high"}, on = Narrower)]
    #[dispatch(pattern = _, on = TwoDefaults)]
    #[dispatch(pattern = _, on = HiddenDefault)]
    fn second() {}

    for message in
        [panic_of(Narrower::new), panic_of(OtherType::new), panic_of(TwoDefaults::new), panic_of(HiddenDefault::new)]
    {
        assert!(message.starts_with("second") && message.contains("its values go to first"), "{message}");
    }
}

#[test]
fn a_dead_handler_can_be_allowed_and_a_partial_overlap_is_no_fault() {
    dispatch_on_value! { dispatcher Strict(event: &Value) -> u8; }

    #[dispatch(pattern = {"a": 1})]
    fn one_key() -> u8 {
        1
    }

    #[allow(unreachable_patterns)]
    #[dispatch(pattern = {"a": 1, "b": 2})]
    fn above() -> u8 {
        2
    }

    #[dispatch(pattern = {"a": 1, "c": 3})]
    #[allow(unreachable_patterns)]
    fn below() -> u8 {
        3
    }

    #[dispatch(pattern = {"b": 2})]
    fn overlapping() -> u8 {
        4
    }

    assert_eq!((Strict::new().dispatch_strict(&json!({"a": 1, "b": 2})), Strict::new().lint().len()), (Ok(2), 2));
}
