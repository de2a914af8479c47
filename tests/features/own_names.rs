//! A type goes through its own `Deserialize`, whatever it is called.

use dov::{DispatchFailed, dispatch, dispatch_method, dispatch_on_value, json, pattern};
use serde::Deserialize;

mod own {
    use std::collections::BTreeMap;

    use serde::Deserialize;

    #[derive(Deserialize)]
    pub struct Value {
        pub cents: usize,
    }

    #[derive(Deserialize)]
    pub struct String<const N: usize>(pub std::string::String);

    #[derive(Deserialize)]
    pub struct Vec<T, const N: usize>(pub std::vec::Vec<T>);

    /// Never empty, when deserialized.
    #[derive(Deserialize)]
    #[serde(try_from = "BTreeMap<K, V>")]
    pub struct Map<K: Ord, V>(pub BTreeMap<K, V>);

    impl<K: Ord, V> TryFrom<BTreeMap<K, V>> for Map<K, V> {
        type Error = &'static str;

        fn try_from(map: BTreeMap<K, V>) -> Result<Self, Self::Error> {
            if map.is_empty() { Err("empty") } else { Ok(Self(map)) }
        }
    }

    impl<K: Ord, V> FromIterator<(K, V)> for Map<K, V> {
        fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
            Self(pairs.into_iter().collect())
        }
    }

    /// It does not implement `Deserialize`.
    pub struct HashMap<K, V>(pub std::vec::Vec<(K, V)>);

    impl<K, V> FromIterator<(K, V)> for HashMap<K, V> {
        fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
            Self(pairs.into_iter().collect())
        }
    }

    #[derive(Deserialize)]
    pub struct Refusal;
}

dispatch_on_value! { dispatcher Sizes(event: &dov::Value) -> usize; }

/// Writes each rule as a handler and as a method.
macro_rules! rules {
    ($($name:ident($x:ident: $type:ty) $body:block)*) => {
        $(
            #[dispatch(pattern = {"rule": eq(stringify!($name)), "x": $x}, on = Sizes)]
            fn $name($x: $type) -> usize $body
        )*

        struct Methods;

        #[dispatch_method]
        impl Methods {$(
            #[dispatch_method(pattern = {"rule": eq(stringify!($name)), "x": $x})]
            fn $name($x: $type) -> usize $body
        )*}
    };
}

rules! {
    value(x: own::Value) { x.cents }
    borrowed(x: &own::Value) { x.cents }
    slice(x: &[own::Value]) { x[0].cents }
    nested(x: Vec<Option<&own::Value>>) { x[0].map_or(0, |value| value.cents) }
    string(x: own::String<32>) { x.0.len() }
    vec(x: own::Vec<u8, 4>) { x.0.len() }
    map(x: own::Map<String, u8>) { x.0.len() }
    collected(x: own::HashMap<String, u8>) { x.0.len() }
    result(x: Result<usize, own::Refusal>) { x.unwrap_or(0) }
}

#[test]
fn a_type_may_have_the_name_of_a_standard_one() {
    for (rule, fits, does_not) in [
        ("value", json!({"cents": 2}), json!({})),
        ("borrowed", json!({"cents": 2}), json!(2)),
        ("slice", json!([{"cents": 2}]), json!([2])),
        ("nested", json!([{"cents": 2}]), json!([2])),
        ("string", json!("ab"), json!(2)),
        ("vec", json!([1, 2]), json!([256])),
        ("map", json!({"a": 1, "b": 2}), json!({})),
        ("collected", json!({"a": 1, "b": 2}), json!({"a": "1"})),
        ("result", json!({"Ok": 2}), json!(2)),
    ] {
        for (x, expected) in [(fits, Some(2)), (does_not, None)] {
            let event = json!({"rule": rule, "x": x});
            assert_eq!(
                [Sizes::global().dispatch(&event).ok(), Methods::dispatch(&event).ok()],
                [expected; 2],
                "{event}"
            );
            let text = event.to_string();
            assert_eq!([Sizes::global().dispatch_json(&text).ok(), Methods::dispatch_json(&text).ok()], [expected; 2]);
            for why in [Sizes::global().explain(&event), Methods::explain(&event)] {
                assert_eq!(why.misses().is_empty(), expected.is_some(), "{event}: {why}");
            }
        }
    }
}

#[test]
fn it_may_take_values_that_the_standard_one_does_not() {
    #[derive(Deserialize)]
    struct String(u8);

    #[derive(Deserialize)]
    struct Option<T> {
        some: T,
    }

    dispatch_on_value! { dispatcher Odd(event: &dov::Value) -> u8; }

    #[dispatch(pattern = [a, b @ _], on = Odd)]
    fn sum(a: String, b: Option<u8>) -> u8 {
        a.0 + b.some
    }

    struct Methods;

    #[dispatch_method]
    impl Methods {
        #[dispatch_method(pattern = [a, b @ _] if a.0 > 0)]
        fn sum(a: String, b: Option<u8>) -> u8 {
            sum(a, b)
        }
    }

    for (event, expected) in [(json!([1, {"some": 2}]), Ok(3)), (json!(["1", null]), Err(DispatchFailed))] {
        let by_match = dispatch_on_value!(match &event {
            [a @ is::<String>, b @ |b: Option<u8>| b.some > 1] => Ok(sum(a, b)),
            _ => Err(DispatchFailed),
        });
        assert_eq!(
            [Odd::global().dispatch(&event).ok(), Methods::dispatch(&event).ok(), by_match.ok()],
            [expected.ok(); 3]
        );
        assert_eq!(pattern!([is::<String>, is::<Option<u8>>]).matches(&event), expected.is_ok());
    }
}

#[test]
fn only_a_standard_type_is_ordered_by_its_name() {
    dispatch_on_value! { #[dov(order = specific)] dispatcher Plain(event: &dov::Value) -> u8; }

    #[dispatch(on = Plain)]
    fn any_list(_event: &[serde_json::Value]) -> u8 {
        0
    }

    #[dispatch(on = Plain)]
    fn bytes(_event: Vec<Option<u8>>) -> u8 {
        2
    }

    #[dispatch(on = Plain)]
    fn own_value(_event: own::Value) -> u8 {
        3
    }

    let events = [json!(["a"]), json!([1, null]), json!({"cents": 1}), json!({})];
    assert_eq!(events.map(|event| Plain::global().dispatch(&event).ok()), [Some(0), Some(2), Some(3), None]);
}

#[test]
fn an_f32_is_rounded_once() {
    // Halfway between two `f32`s once it has been rounded to an `f64`, but in truth above that.
    let large = json!((1_u64 << 60) + (1 << 36) + 1);
    let taken = dispatch_on_value!(match &large {
        x @ is::<f32> => x,
        _ => 0.0,
    });
    assert_eq!(taken, f32::deserialize(&large).unwrap());
}
