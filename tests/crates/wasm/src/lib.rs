//! Dispatches on `wasm32-unknown-unknown`. `.ci/other-processors` builds this, and `run.mjs` runs it under node.
//!
//! To add a case, write a function that asserts, and list it in `cases!`.

#![cfg(target_family = "wasm")]

mod host;

use dov::{Error, Value, dispatch, dispatch_on_value, json};
use dov_guest::Commands;
// A crate that nothing names is not linked.
use dov_plugin as _;

host::cases! {
    handlers_take_a_value,
    handlers_take_bytes,
    bad_bytes_are_refused,
    each_handler_is_registered_once,
    handlers_of_other_crates_are_found,
    a_usize_has_32_bits,
}

dispatch_on_value! {
    dispatcher Orders(event: &Value) -> String {
        {"type": "ping"} => "pong".to_owned(),
        _ => "unknown".to_owned(),
    }
}

#[dispatch(pattern = {"type": "order", cents})]
fn order(cents: Vec<u64>) -> String {
    format!("{} cents", cents.iter().sum::<u64>())
}

#[dispatch(pattern = {"type": "refund", "user": {name}})]
fn refund(name: &str) -> String {
    format!("refund for {name}")
}

fn events_and_replies() -> [(Value, &'static str); 4] {
    [
        (json!({"type": "ping"}), "pong"),
        (json!({"type": "order", "cents": [4_294_967_296_u64, 1]}), "4294967297 cents"),
        (json!({"type": "refund", "note": "x".repeat(5000), "user": {"name": "Zoë\n"}}), "refund for Zoë\n"),
        (json!({"type": "invoice"}), "unknown"),
    ]
}

fn handlers_take_a_value() {
    for (event, reply) in events_and_replies() {
        assert_eq!(Orders::global().dispatch(&event).as_deref(), Ok(reply));
    }
}

fn handlers_take_bytes() {
    for (event, reply) in events_and_replies() {
        assert_eq!(Orders::global().dispatch_json(event.to_string().as_bytes()).as_deref(), Ok(reply));
    }
}

fn bad_bytes_are_refused() {
    let result = Orders::global().dispatch_json(br#"{"type": "ping",}"#);
    assert!(matches!(result, Err(Error::Json(_))), "{result:?}");
    let result = Orders::global().dispatch_json(br#"{"type": "order", "cents": "many"}"#);
    assert!(matches!(result, Err(Error::Invalid(_))), "{result:?}");
}

/// The constructors may have run again on each call from node.
fn each_handler_is_registered_once() {
    assert_eq!(Orders::new().rules().count(), 3);
}

fn handlers_of_other_crates_are_found() {
    let commands = Commands::new();
    assert_eq!(commands.dispatch(&json!({"op": "kept"}), &mut 0), Ok(3));
    assert_eq!(commands.dispatch(&json!({"op": "double", "n": 4}), &mut 0), Ok(8));
}

fn a_usize_has_32_bits() {
    let size = |value: Value| {
        dispatch_on_value!(match &value {
            is::<usize> => "usize",
            is::<isize> => "isize",
            _ => "neither",
        })
    };
    assert_eq!([u32::MAX.into(), i32::MIN.into(), (1_u64 << 32).into()].map(size), ["usize", "isize", "neither"]);
    assert_eq!(dov::pattern!(is::<usize>).to_string(), "u32");
}

/// On a 64-bit target these arms cover every value. Here they must not compile.
#[cfg(feature = "uncovered")]
pub fn uncovered(value: &Value) -> usize {
    dispatch_on_value!(match value { n @ is::<usize> => n, !u64 => 0 })
}
