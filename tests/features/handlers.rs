//! `#[dispatch]` functions.

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicUsize, Ordering};

use dov::{Value, dispatch, dispatch_on_value, json};
use serde::Deserialize;

dispatch_on_value! { dispatcher Hooks(event: &Value, log: &mut Vec<String>, limit: u64) -> String { _ => "none".to_owned() } }

fn route(event: Value) -> String {
    let from_bytes = Hooks::global().dispatch_json(event.to_string(), &mut Vec::new(), 10);
    assert_eq!(Hooks::global().dispatch(&event, &mut Vec::new(), 10), from_bytes);
    match from_bytes {
        Err(dov::Error::Invalid(why)) => format!("bad {}", why.pointer()),
        reply => reply.unwrap(),
    }
}

#[dispatch(pattern = {"number": number, "title": title})]
fn log(title: String, log: &mut Vec<String>, _event: &Value, number: u64) -> String {
    log.push(title);
    format!("#{number}")
}

#[test]
fn a_handler_takes_what_it_needs_by_name_and_stays_a_function() {
    let mut titles = Vec::new();
    assert_eq!(Hooks::new().dispatch(&json!({"number": 7, "title": "a"}), &mut titles, 0).unwrap(), "#7");
    assert_eq!(log("b".into(), &mut titles, &Value::Null, 8), "#8");
    assert_eq!(titles, ["a", "b"]);
}

#[test]
fn a_value_of_another_type_is_invalid() {
    for number in [json!("7"), json!(-7), json!(7.0), json!(null), json!(true)] {
        assert_eq!(route(json!({"number": number, "title": "a"})), "bad /number");
    }
}

#[dispatch(pattern = {"nested": nested, "maybe": maybe, "rare"?: rare, "small": small})]
fn nested(
    nested: BTreeMap<&str, Vec<(u8, Option<bool>)>>,
    maybe: Option<&str>,
    rare: Option<HashMap<String, &Value>>,
    small: f32,
) -> String {
    format!("{nested:?} {maybe:?} {rare:?} {small}")
}

#[test]
fn types_nest_freely() {
    assert_eq!(
        route(json!({"nested": {"a": [[1, null]]}, "maybe": null, "small": 1})),
        r#"{"a": [(1, None)]} None None 1"#
    );
    assert_eq!(route(json!({"nested": {}, "maybe": "x", "rare": {}, "small": 0.5})), r#"{} Some("x") Some({}) 0.5"#);
    assert_eq!(route(json!({"nested": {"a": [[256, null]]}, "maybe": null, "small": 1})), "bad /nested/a/0/0");
    assert_eq!(route(json!({"nested": {}, "maybe": null, "small": 1e300})), "bad /small");
    assert_eq!(route(json!({"nested": {}, "small": 1})), "{} None None 1");
}

#[derive(Deserialize)]
struct Order {
    sku: String,
}

#[dispatch(pattern = {"orders": contains(first)})]
fn first_order(first: &Order) -> String {
    format!("first {}", first.sku)
}

#[dispatch(priority = -1)]
fn whole_order(event: Order) -> String {
    format!("order {}", event.sku)
}

#[test]
fn any_deserialize_type_can_be_taken() {
    assert_eq!(route(json!({"sku": "a"})), "order a");
    assert_eq!(route(json!({"sku": 1})), "none");
    assert_eq!(route(json!({"sku": "a", "orders": [1, {"sku": "b"}, {"sku": "c"}]})), "first b");
    assert_eq!(route(json!({"sku": "a", "orders": [1]})), "bad /orders/0");
}

#[test]
fn an_argument_is_deserialized_once() {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    struct Counted;
    impl<'de> Deserialize<'de> for Counted {
        fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
            COUNT.fetch_add(1, Ordering::Relaxed);
            Ok(Self)
        }
    }
    dispatch_on_value! { dispatcher Once(event: &Value) { [_one @ is::<Counted>] => {} } }

    #[dispatch(pattern = {"one": one}, on = Once)]
    fn counted(_one: Counted) {}

    assert!(Once::new().dispatch(&json!([1])).is_ok() && Once::new().dispatch(&json!({"one": 1})).is_ok());
    assert_eq!(COUNT.load(Ordering::Relaxed), 2);
}

#[dispatch(pattern = ["sum", rest @ ..])]
#[dispatch(pattern = {"sum": rest})]
fn sum(rest: &[i64]) -> String {
    rest.iter().sum::<i64>().to_string()
}

#[dispatch(pattern = {"from": any_a, "to": any_a, "amount": amount @ u64} if amount <= limit)]
fn to_self(any_a: &str) -> String {
    format!("{any_a} to self")
}

#[test]
fn rests_wildcards_conditions_and_several_patterns() {
    assert_eq!([json!(["sum", 1, 2]), json!({"sum": [4]}), json!(["sum", "1"])].map(route), ["3", "4", "bad /1"]);
    let transfer = |who: Value, amount| route(json!({"from": who, "to": who, "amount": amount}));
    assert_eq!(
        [transfer(json!("a"), 10), transfer(json!("a"), 11), transfer(json!(1), 1)],
        ["a to self", "none", "bad /from"]
    );
}

#[dispatch(pattern = prefix("rank"))]
fn earlier() -> String {
    "earlier".to_owned()
}

mod elsewhere {
    #[dov::dispatch(pattern = "rank 1" | "other", on = super::Hooks)]
    fn later() -> String {
        "later".to_owned()
    }

    #[dov::dispatch(on = crate::handlers::Hooks, priority = 1, pattern = "rank 2",)]
    fn urgent() -> String {
        "urgent".to_owned()
    }
}

#[test]
fn priority_decides_and_then_the_line() {
    assert_eq!([json!("rank 1"), json!("rank 2"), json!("other")].map(route), ["earlier", "urgent", "later"]);
}

#[test]
fn a_second_option_takes_null_under_an_optional_key() {
    dispatch_on_value! { dispatcher Notes(event: &Value) -> String; }

    #[dispatch(pattern = {"note"?: note}, on = Notes)]
    fn note(note: Option<Option<&str>>) -> String {
        format!("{note:?}")
    }

    let replies =
        ["{}", r#"{"note": null}"#, r#"{"note": "a"}"#].map(|text| Notes::global().dispatch_json(text).unwrap());
    assert_eq!(replies, ["None", "Some(None)", r#"Some(Some("a"))"#]);
}
