//! `explain`

use dov::{Kind, Value, dispatch, dispatch_on_value, json, pattern};

use crate::{table, value};

/// A pattern, a value, and where and how it fails.
const FAILURES: &[(&str, &str, &str)] = &[
    (r#"{"a": [int, int]}"#, r#"{"a": [1, "2"]}"#, "at /a/1, expected int, found a string"),
    (r#"{"a": [int, int]}"#, r#"{"a": [1]}"#, "at /a, expected [int, int], found an array of 1"),
    (r#"{"a/~b": _}"#, "{}", "at /a~1~0b, expected any value, found nothing"),
    (r#"{"a": absent}"#, r#"{"a": null}"#, "at /a, expected no such key, found null"),
    (r#"{"a": 1}"#, "[]", "at the root, expected an object, found an array"),
    (
        r#"{"n": int, "type": "a" | "b"}"#,
        r#"{"type": "secret"}"#,
        r#"at /type, expected "a" | "b", found another string"#,
    ),
    (r#"exact({"a": 1})"#, r#"{"a": 1, "z\n": 2}"#, r"at /z\n, expected no such key, found an int"),
    ("list[u8]", "[1, 2, 2.5]", "at /2, expected u8, found a float"),
    (r#"dict[prefix("x"), _]"#, r#"{"y": 1}"#, r#"at /y, expected a key that matches prefix("x"), found another key"#),
    ("[any_a, any_a]", "[1, 2]", "at /1, expected the value of any_a, found an int"),
    (r#"{"t": 1, "a": int} | {"t": 2, "b": int}"#, r#"{"t": 2, "b": true}"#, "at /b, expected int, found a bool"),
    (r#"[json({"a": int})]"#, r#"["{\"a\": []}"]"#, "at /0/a, expected int, found an array"),
    ("contains(1)", "[2]", "at the root, expected contains(1), found an array"),
];

#[test]
fn a_miss_says_where_what_was_expected_and_what_was_found() {
    for (pattern, json, expected) in FAILURES {
        let miss = table(&[pattern]).explain(&value(json)).misses()[0].to_string();
        assert_eq!(miss.split_once("`: ").unwrap().1, *expected);
    }
}

#[test]
fn the_rule_with_the_right_literal_is_nearest_however_wrong_the_rest() {
    let mut texts: Vec<String> =
        (0..9).map(|index| format!(r#"{{"method": "m{index}", "params": {{"a": 1, "b": 2}}}}"#)).collect();
    texts.push(r#"{"params": [int, int, int], "method": "add"}"#.to_owned());
    let rules = table(&texts.iter().map(|text| &**text).collect::<Vec<_>>());
    let nearest = |method: &str| {
        let explanation = rules.explain(&json!({"method": method, "params": {"a": 1, "b": 2}}));
        (explanation.misses().len(), explanation.misses()[0].pointer().to_owned(), explanation.misses()[0].found())
    };
    assert_eq!(nearest("add"), (5, "/params".to_owned(), Kind::Object));
    assert_eq!(nearest("sub"), (5, "/method".to_owned(), Kind::String));
}

#[test]
fn a_guard_is_not_called_where_the_tests_before_it_fail() {
    let rules = dov::Registry::from_iter([(pattern!({"by": !0 & |by: i64| 100 / by > 1}), ())]);
    assert_eq!(rules.explain(&json!({"by": 0})).misses()[0].expected(), "!0");
    assert_eq!(
        rules.explain(&json!({"by": 100})).misses()[0].expected(),
        "a value that passes `|by: i64| 100 / by > 1`"
    );
}

#[test]
fn a_dispatcher_runs_the_conditions_that_it_can_and_no_handler() {
    dispatch_on_value! {
        dispatcher Rules(event: &Value, limit: u8) {
            {"n": n @ u8} if n > limit => unreachable!(),
            _ => unreachable!(),
        }
    }

    #[dispatch(pattern = {"n": n} if n > 10)]
    fn large(_n: u8) {
        unreachable!()
    }

    let (rules, line) = (Rules::new(), line!() - 4);
    let (arm, large) =
        (format!(r#"`{{"n": n @ u8}}` ({}:{})"#, file!(), line - 6), format!("large ({}:{line})", file!()));
    assert_eq!(
        rules.explain(&json!({"n": 11})).to_string(),
        format!("{arm} wins if n > limit\notherwise {large} wins")
    );
    let refused = rules.explain(&json!({"n": 10}));
    assert_eq!(
        refused.misses()[0].to_string(),
        format!("{large}: at the root, expected a value that passes `if n > 10`, found one that does not")
    );
    assert_eq!(rules.explain_strict(&json!({"n": 11, "m": 1})).misses()[0].pointer(), "/m");
}

#[derive(serde::Deserialize)]
struct Invoice {
    cents: u64,
    currency: String,
}

#[test]
fn a_type_that_does_not_fit_names_its_field() {
    dispatch_on_value! { dispatcher Billing(event: &Value) -> String { _ => "ignored".to_owned() } }

    #[dispatch(pattern = {"type": "paid", "data": invoice @ is::<Invoice>}, on = Billing)]
    fn paid(invoice: Invoice) -> String {
        format!("{} {}", invoice.cents, invoice.currency)
    }

    let event = json!({"type": "paid", "data": {"cents": 5}});
    let guards = dov::Registry::from_iter([
        (pattern!({"data": absent | is::<Invoice>}), ()),
        (pattern!({"data": |invoice: &Invoice| invoice.cents > 1}), ()),
    ]);
    let explanations = [Billing::new().explain(&event), guards.explain(&event)];
    let misses: Vec<_> = explanations.iter().flat_map(|why| why.misses()).collect();
    assert_eq!(misses.len(), 3);
    for miss in misses {
        assert_eq!((miss.pointer(), miss.cause().pointer()), ("/data", "/data/currency"));
        assert!(miss.to_string().ends_with("at /data/currency, expected a value, found nothing"), "{miss}");
    }
}

#[test]
fn a_fallback_does_not_hide_the_rule_that_nearly_matched() {
    dispatch_on_value! { dispatcher Rpc(call: &Value) -> i64; }

    #[dispatch(pattern = {"method": "add", "params": [a @ i64, b @ i64]}, on = Rpc)]
    fn add(a: i64, b: i64) -> i64 {
        a + b
    }

    #[dispatch(pattern = _, priority = -1, on = Rpc)]
    fn fallback() -> i64 {
        -1
    }

    let why = Rpc::new().explain(&json!({"method": "add", "params": [1, "2"]}));
    assert_eq!((why.winner().unwrap().name(), why.misses().len()), (Some("fallback"), 0));
    assert_eq!(why.passed_over()[0].pointer(), "/params/1");
    assert!(why.to_string().contains("/params/1"), "{why}");
}

#[test]
fn a_rule_for_other_values_is_not_listed_as_passed_over() {
    let event = json!({"type": "a", "action": "opened", "n": "1"});
    for (pattern, is_near) in [
        (r#"{"type": "a", "missing": _}"#, true),
        (r#"{"n": int}"#, true),
        (r#"{"type": "b", "n": int}"#, false),
        (r#"{"type": "a", "action": "closed"}"#, false),
        (r#"{"n": int, "missing": _}"#, false),
        ("list", false),
    ] {
        // The last rule comes after the winner.
        let why = table(&[pattern, "_", r#"{"n": int}"#]).explain(&event);
        assert_eq!(why.passed_over().len(), usize::from(is_near), "{pattern}");
    }
}

#[test]
fn of_two_rules_that_are_as_near_the_one_whose_keys_are_there_comes_first() {
    let why = table(&[r#"{"zen": str}"#, r#"{"n": int}"#]).explain(&json!({"n": "1"}));
    assert_eq!(why.misses()[0].pointer(), "/n");
}
