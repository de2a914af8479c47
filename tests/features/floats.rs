//! Rust's floats in `eq(..)`, in constructors and as arguments.

use std::collections::BTreeMap;

use dov::{Pattern, Value, dispatch_on_value, is_match, json, pattern};
use serde::Serialize;

#[derive(Clone, Copy, Serialize)]
enum Reading<T> {
    Level { value: Option<T> },
}

#[test]
fn nothing_equals_a_number_that_json_lacks() {
    for float in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let (narrow, nested) = (float as f32, [Reading::Level { value: Some(float) }]);
        assert!(!is_match!(Value::Null, eq(float) | eq(narrow) | eq(Some(float))) && !is_match!(float, eq(float)));
        assert!(!is_match!(json!(nested), eq(nested)) && !is_match!(json!([null]), eq([narrow])));
        assert!(!pattern!(eq(float)).matches(&Value::Null) && !pattern!(eq(nested)).matches(&json!(nested)));
        assert!(Pattern::value(vec![float]).build().unwrap_err().message().contains("only finite numbers"));
    }
    assert!(is_match!(Value::Null, eq(None::<f64>)) && is_match!(json!([null]), eq([None::<f64>])));
}

#[test]
fn an_f32_is_the_number_that_its_digits_spell() {
    let nested = BTreeMap::from([("a", (Reading::Level { value: Some(0.1_f32) },))]);
    let event = json!({"a": [{"Level": {"value": 0.1}}]});
    assert!(is_match!(json!(0.1), eq(0.1_f32)) && is_match!(event, eq(nested)));
    assert!(pattern!(eq(nested)).matches(&event));
    assert!(is_match!(0.1_f32, 0.1 & ..=0.1) && !is_match!(0.1_f32, 0.10000000149011612));
    assert_eq!(pattern!(eq(0.1_f32)), pattern!(0.1));
    assert_eq!(Pattern::value(0.1_f32).build(), Ok(pattern!(0.1)));
    assert_eq!(Pattern::range(0.1_f32..=0.3).build(), Ok(pattern!(0.1..=0.3)));
}

#[test]
fn an_f32_argument_reaches_its_guard_unchanged() {
    // Rounding the digits of 7.038531e-26 to an `f64` and then to an `f32` gives its neighbour.
    for float in [0.1, -0.0, 7.038_531e-26, f32::MAX, f32::MIN_POSITIVE, -1e-45] {
        let is_same = dispatch_on_value!(match float {
            |given: f32| given.to_bits() == float.to_bits() => true,
            _ => false,
        });
        assert!(is_same, "{float}");
    }
}
