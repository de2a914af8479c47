//! What a parameter gets under serde_json's features, which any crate in a user's build can turn on.
//!
//! Each test but the first needs one of them, and is named after it. To run one:
//! `cargo test --features serde_json/arbitrary_precision --test serde_json_features -- --ignored arbitrary_precision`

use dov::{Registry, Value, dispatch, dispatch_method, dispatch_on_value, pattern};
use serde::Deserialize;

dispatch_on_value! { dispatcher Show(event: &Value) -> String; }

#[dispatch(pattern = {"map": map})]
fn keys(map: serde_json::Map<String, Value>) -> String {
    map.keys().cloned().collect()
}

#[dispatch(pattern = {"wide": n})]
fn wide(n: u128) -> String {
    n.to_string()
}

#[dispatch(pattern = {"signed": each})]
fn signed(each: Vec<i128>) -> String {
    format!("{each:?}")
}

#[dispatch(pattern = {"narrow": x})]
fn narrow(x: f32) -> String {
    x.to_string()
}

struct Methods;

#[dispatch_method]
impl Methods {
    #[dispatch_method(pattern = {"wide": n})]
    fn wide(n: u128) -> String {
        n.to_string()
    }
}

fn show(text: &str) -> Option<String> {
    let shown = Show::global().dispatch_json(text).ok();
    assert_eq!(Show::global().dispatch(&text.parse().unwrap()).ok(), shown, "{text}");
    shown
}

#[test]
fn a_map_has_its_keys_in_the_order_that_serde_gives() {
    let map = r#"{"b": 1, "c": 2, "a": 3, "b": 4}"#;
    let expected = keys(serde_json::from_str(map).unwrap());
    assert_eq!(show(&format!(r#"{{"map": {map}}}"#)), Some(expected));
}

#[test]
#[ignore = "needs that feature of serde_json"]
fn arbitrary_precision_keeps_the_digits_of_a_capture() {
    let rules = Registry::from_iter([(pattern!({"wei": wei @ _, "price": price @ _}), ())]);
    let text = r#"{"wei": 123456789012345678901234567890, "price": 12345678901234567.89}"#;
    let value: Value = text.parse().unwrap();
    macro_rules! assert_reads {
        ($found:expr) => {
            let found = $found.unwrap();
            assert_eq!([found.deserialize::<u128>("wei"), found.get("wei")], [Some(123456789012345678901234567890); 2]);
            assert_eq!(found.get::<&Value>("price").unwrap().to_string(), "12345678901234567.89");
            assert_eq!(found.deserialize::<serde_json::Number>("price").unwrap().to_string(), "12345678901234567.89");
        };
    }
    assert_reads!(rules.find(&value));
    assert_reads!(rules.find_json(text).unwrap());
}

#[test]
#[ignore = "needs that feature of serde_json"]
fn arbitrary_precision_fills_128_bits_and_rounds_an_f32_once() {
    let text = format!(r#"{{"wide": {}}}"#, u128::MAX);
    assert_eq!([show(&text), Methods::dispatch_json(&text).ok()], [(); 2].map(|()| Some(u128::MAX.to_string())));
    assert_eq!(show(&format!(r#"{{"signed": [1, {}]}}"#, i128::MIN)), Some(format!("[1, {}]", i128::MIN)));
    for number in ["340282366920938463463374607431768211456", "1.0", "-1"] {
        assert_eq!(show(&format!(r#"{{"wide": {number}}}"#)), None);
    }
    let digits = "1.00000005960464477539062500000001";
    let expected = f32::deserialize(&digits.parse::<Value>().unwrap()).unwrap();
    assert!(expected > 1.0);
    assert_eq!(show(&format!(r#"{{"narrow": {digits}}}"#)), Some(expected.to_string()));
}
