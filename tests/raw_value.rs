//! serde_json's `raw_value` feature, which dov turns on.
//!
//! It brings the type `RawValue`. It also makes serde_json read the string after a marker key as another JSON text.

use dov::{Error, Registry, Value, dispatch, dispatch_on_value, pattern};
use serde_json::value::RawValue;

const MARKER: &str = "$serde_json::private::RawValue";
const ESCAPED_MARKER: &str = r"\u0024serde_json::private::RawValue";

dispatch_on_value! {
    dispatcher Numbers(event: &Value) -> Option<u64> {
        {"n": n @ u64} => Some(n),
        _ => None,
    }
}

/// An object that holds `text` as a string under `marker`.
fn marked(marker: &str, text: &str) -> String {
    // With the short escapes, each level of nesting would double the length.
    let escaped = text.replace('\\', r"\u005c").replace('"', r"\u0022");
    format!(r#"{{"{marker}":"{escaped}"}}"#)
}

/// Each level is within the limit on depth, but all of them together are 20,000 deep.
fn nested_markers(marker: &str) -> String {
    let open = "[".repeat(100);
    let close = "]".repeat(100);
    (0..200).fold("1".to_owned(), |text, _| marked(marker, &format!("{open}{text}{close}")))
}

#[test]
fn one_marker_is_read_as_serde_json_reads_it() {
    for marker in [MARKER, ESCAPED_MARKER] {
        assert_eq!(Numbers::new().dispatch_json(marked(marker, r#"{"n": 7}"#)), Ok(Some(7)));
    }
}

#[test]
fn nested_markers_are_refused_and_do_not_overflow_the_stack() {
    for marker in [MARKER, ESCAPED_MARKER] {
        let text = nested_markers(marker);
        let error = Registry::<()>::new().find_json(&text).unwrap_err();
        let expected = serde_json::from_str::<Value>(&text).unwrap_err();
        assert!(expected.to_string().starts_with(error.message()), "{error}, not {expected}");
        assert_eq!(Numbers::new().dispatch_json(&text), Err(Error::Json(error)));
    }
}

const PAYLOAD: &str = r#"{"price":1.10, "amount":20000000000000000001,"a":"\u0041"}"#;

#[derive(serde::Deserialize)]
struct Envelope<'a> {
    #[serde(borrow)]
    payload: &'a RawValue,
}

dispatch_on_value! { dispatcher Relay(call: &Value) -> String; }

#[dispatch(pattern = {"boxed": payload}, on = Relay)]
fn boxed(payload: Box<RawValue>) -> String {
    Box::<str>::from(payload).into()
}

#[dispatch(pattern = {"borrowed": payload}, on = Relay)]
fn borrowed(payload: &RawValue) -> String {
    payload.get().to_owned()
}

#[dispatch(pattern = {"field": envelope}, on = Relay)]
fn field(envelope: Envelope<'_>) -> String {
    envelope.payload.get().to_owned()
}

#[dispatch(pattern = {"rest": [_, payloads @ .., _]}, on = Relay)]
fn rest(payloads: Vec<&RawValue>) -> String {
    payloads.iter().map(|payload| payload.get()).collect()
}

#[test]
fn from_bytes_a_raw_value_holds_the_text_as_it_was_sent() {
    let parsed = PAYLOAD.parse::<Value>().unwrap().to_string();
    for call in [r#"{"boxed": % }"#, r#"{"borrowed":%}"#, r#"{"field": {"payload": %}}"#, r#"{"rest": [1, %, 2]}"#] {
        let call = call.replace('%', PAYLOAD);
        assert_eq!(Relay::global().dispatch_json(&call).unwrap(), PAYLOAD);
        assert_eq!(Relay::global().dispatch(&call.parse().unwrap()).unwrap(), parsed);
    }
}

#[test]
fn so_does_one_that_is_read_by_name() {
    let rules = Registry::from_iter([(pattern!([one @ _, list[each @ _]]), ())]);
    let found = rules.find_json(format!("[{PAYLOAD}, [1.0E0, {PAYLOAD}]]")).unwrap().unwrap();
    assert_eq!(found.deserialize::<&RawValue>("one").unwrap().get(), PAYLOAD);
    assert_eq!(found.deserialize::<Vec<&RawValue>>("each").unwrap()[0].get(), "1.0E0");
    assert_eq!(found.deserialize::<&RawValue>("each").unwrap().get(), format!("[1.0E0,{PAYLOAD}]"));
}

#[test]
fn a_raw_value_takes_the_keys_of_its_pattern() {
    #[derive(dov::ToJson)]
    #[dov(pattern = {"type": "raw"})]
    struct Tagged(Box<RawValue>);
    let tagged = Tagged(RawValue::from_string(r#"{"a": 1}"#.to_owned()).unwrap());
    assert_eq!(serde_json::to_string(&tagged).unwrap(), r#"{"type":"raw","a":1}"#);
}
