//! What the guide of Python's dispatchery shows.

use std::collections::HashMap;

use dov::{
    DispatchFailed, Elements, Order, Registry, Value, dispatch, dispatch_method, dispatch_on_value, json, pattern,
};

#[test]
fn nested_types_and_unions_with_a_default() {
    dispatch_on_value! {
        #[dov(order = specific)]
        dispatcher Process(value: &Value) -> &'static str {
            bool | str | int => "union",
            list[tuple[int | list[float], dict[str, tuple[list[bool], dict[str, float | str]]]]] => "silly",
            _ => "standard",
        }
    }

    #[dispatch]
    fn strings(_value: Vec<String>) -> &'static str {
        "strings"
    }

    #[dispatch]
    fn integers(_value: Vec<i64>) -> &'static str {
        "integers"
    }

    #[dispatch]
    fn pairs(_value: Vec<(i64, &str)>) -> &'static str {
        "pairs"
    }

    for (value, expected) in [
        (json!(1.111), "standard"),
        (json!(["hello", "world"]), "strings"),
        (json!([1, 2, 3]), "integers"),
        (json!([[1, "hello"], [2, "world"]]), "pairs"),
        (json!(true), "union"),
        (json!([[1, {"a": [[true, false], {"x": 3.5}]}]]), "silly"),
        (json!([[1, {"a": [[true, 0], {"x": 3.5}]}]]), "standard"),
    ] {
        assert_eq!(Process::global().dispatch(&value).unwrap(), expected, "{value}");
        assert_eq!(Process::global().dispatch_json(value.to_string()), Ok(expected), "{value}");
    }
}

#[test]
fn several_arguments_by_their_types_or_by_the_attribute() {
    dispatch_on_value! { dispatcher Process(a: &Value, b: &Value) -> String match (a, b); }

    #[dispatch]
    fn beep(a: i64, b: &str) -> String {
        format!("beep {a} {b}")
    }

    #[dispatch(pattern = (str, int))]
    fn bop(a: &Value, b: &Value) -> String {
        format!("bop {a} {b}")
    }

    assert_eq!(Process::new().dispatch(&json!(42), &json!("hello")).unwrap(), "beep 42 hello");
    assert_eq!(Process::new().dispatch(&json!("hello"), &json!(42)).unwrap(), r#"bop "hello" 42"#);
    assert_eq!(Process::new().dispatch(&json!(1), &json!(2)), Err(DispatchFailed.into()));
}

#[test]
fn keyword_arguments_are_options() {
    dispatch_on_value! { dispatcher Process(a: &str, key: Option<&Value>) -> String match (a, key); }

    #[dispatch]
    fn round(key: Option<i64>) -> String {
        format!("round {}", key.unwrap_or(42))
    }

    #[dispatch]
    fn decimal(a: &str, key: f64) -> String {
        format!("{a} {key}")
    }

    let process = Process::new();
    assert_eq!(process.dispatch("hello", Some(&json!(1987))).unwrap(), "round 1987");
    assert_eq!(process.dispatch("hello", Some(&json!(1.618))).unwrap(), "hello 1.618");
    assert_eq!(process.dispatch("hello", None).unwrap(), "round 42");
    assert_eq!(process.dispatch("hello", Some(&Value::Null)), Err(DispatchFailed.into()));
}

#[test]
fn methods_overload_and_the_most_specific_wins() {
    struct Overloaded;

    #[dispatch_method(order = specific)]
    impl Overloaded {
        #[dispatch_method(pattern = _)]
        fn otherwise(&self) -> &'static str {
            "default"
        }

        #[dispatch_method]
        fn any_list(&self, _value1: &[Value]) -> &'static str {
            "list"
        }

        #[dispatch_method]
        fn integers(&self, _value1: Vec<i64>) -> &'static str {
            "list[int]"
        }

        #[dispatch_method]
        fn strings(&self, _value1: &[&str]) -> &'static str {
            "list[str]"
        }
    }
    let values = [json!(42), json!([1, "a", 2, "b", 3, "c"]), json!([1, 2, 3]), json!(["a", "b", "c"])];
    assert_eq!(values.map(|value| Overloaded.dispatch(&value)), ["default", "list", "list[int]", "list[str]"]);
}

#[test]
fn the_narrower_rule_wins_in_any_order_of_adding() {
    let mut texts = ["_", "list", "list[int | str | null]", "list[int | str]", "list[int]", "list[u8]"];
    for seed in 0..30 {
        fastrand::Rng::with_seed(seed).shuffle(&mut texts);
        let mut rules = Registry::new().order(Order::Specific);
        rules.extend(texts.map(|text| (text.parse().unwrap(), text)));
        let values = [json!([1]), json!([-1]), json!([1, "a"]), json!([null]), json!([{}]), json!(1)];
        assert_eq!(
            values.map(|value| *rules.find(&value).unwrap().item()),
            ["list[u8]", "list[int]", "list[int | str]", "list[int | str | null]", "list", "_"]
        );
    }
}

#[test]
fn elements_first_looks_at_one_but_never_converts_a_wrong_one() {
    dispatch_on_value! {
        #[dov(elements = first)]
        dispatcher Quick(value: &Value) -> usize {
            list[int] => 1,
            dict[str, int] => 2,
            _ => 0,
        }
    }

    #[dispatch(priority = 1)]
    fn counts(value: HashMap<String, u8>) -> usize {
        100 + value.len()
    }

    let values = [
        json!([1, "a"]),
        json!([]),
        json!(["a", 1]),
        json!({"b": "x", "a": 1}),
        json!({"b": 1, "a": "x"}),
        json!({"a": 1}),
    ];
    assert_eq!(values.each_ref().map(|value| Quick::global().dispatch(value).unwrap()), [1, 1, 0, 2, 0, 101]);
    let rules =
        Registry::from_iter([(pattern!(list[int]), ()), (pattern!(dict[str, int]), ())]).elements(Elements::First);
    assert_eq!(values.map(|value| rules.find(&value).is_some()), [true, true, false, true, false, true]);
}

#[test]
fn a_struct_given_as_a_dict_is_narrower_than_a_map() {
    #[derive(serde::Deserialize)]
    struct Size {
        bytes: usize,
    }

    dispatch_on_value! { #[dov(order = specific)] dispatcher Process(value: &Value) -> usize; }

    #[dispatch]
    fn map(value: std::collections::HashMap<String, Value>) -> usize {
        value.len()
    }

    #[dispatch(pattern = dict & size @ is::<Size>)]
    fn size(size: Size) -> usize {
        size.bytes
    }

    assert_eq!([json!({"bytes": 7}), json!({"a": 7})].map(|value| Process::global().dispatch(&value)), [Ok(7), Ok(1)]);
}

#[test]
fn a_pointer_sized_type_takes_what_fits_on_the_target() {
    let large = json!(1_u64 << 32);
    let fits = usize::try_from(1_u64 << 32).is_ok();
    assert_eq!(dov::pattern!(is::<usize>).matches(&large), fits);
    assert_eq!(dov::pattern!(is::<isize>).to_string(), format!("i{}", usize::BITS));
    assert_eq!(
        dispatch_on_value!(match &large {
            is::<usize> => true,
            _ => false,
        }),
        fits
    );
}
