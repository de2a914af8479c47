//! The type of each capture, in arms and at run time.

use std::collections::BTreeMap;

use dov::{Value, dispatch_on_value, json};
use serde::{Deserialize, Serialize};

use crate::table;

/// Asserts that the capture has just this type and value.
macro_rules! assert_captures {
    ($value:tt, [$($pattern:tt)*], $name:ident: $type:ty = $expected:expr) => {
        dispatch_on_value!(match &json!($value) {
            $($pattern)* => {
                let typed: $type = $name;
                assert_eq!(typed, $expected);
            }
            _ => panic!("no match"),
        })
    };
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct User<'a> {
    name: &'a str,
}

#[test]
fn a_capture_takes_its_type_from_its_pattern() {
    assert_captures!(7, [n @ u8], n: u8 = 7);
    assert_captures!((u64::MAX), [n @ int], n: i128 = u64::MAX.into());
    assert_captures!(7, [n @ 1..10], n: f64 = 7.0);
    assert_captures!(7, [n @ (1..10 & i16)], n: i16 = 7);
    assert_captures!(7, [n @ (u8 | i64)], n: i128 = 7);
    assert_captures!(true, [flag @ bool], flag: bool = true);
    assert_captures!("ab", [text @ ("x" | prefix("a"))], text: &str = "ab");
    assert_captures!("ab", [either @ (str | null)], either: &Value = "ab");
    assert_captures!(7, [n @ |x: u16| x > 1], n: u16 = 7);
    assert_captures!({"name": "ann"}, [user @ is::<User>], user: User = User { name: "ann" });
    assert_captures!({"a": [1]}, [map @ is::<BTreeMap<&str, (u8,)>>], map: BTreeMap<&str, (u8,)> = [("a", (1,))].into());
    assert_captures!([1, 2, 3, 4], [[_, rest @ .., _]], rest: &[Value] = [2, 3]);
    assert_captures!({"type": 1}, [{"type": r#type @ u8}], r#type: u8 = 1);
}

#[test]
fn its_place_makes_it_an_option_or_a_vec() {
    assert_captures!({}, [{"n"?: n @ u8}], n: Option<u8> = None);
    assert_captures!({"a": {"n": 1}}, [{"a"?: {"n"?: n @ u8}}], n: Option<u8> = Some(1));
    assert_captures!([{"n": 1}, {}], [list[{"n"?: n @ u8}]], n: Vec<Option<u8>> = [Some(1), None]);
    assert_captures!([[1], []], [all_same(all_same(n @ u8))], n: Vec<Vec<u8>> = [vec![1], vec![]]);
    assert_captures!({"b": 1, "a": 2}, [dict[key @ str, int]], key: Vec<&str> = ["a", "b"]);
    assert_captures!(["a", 2, 3], [contains(n @ u8)], n: u8 = 2);
    assert_captures!({"b": 2}, [{"a": n @ u8} | {"b": n @ u8}], n: u8 = 2);
    assert_captures!({"body": r#"{"id": "x"}"#}, [{"body": json({"id": id @ str})}], id: &str = "x");
}

#[test]
fn eq_takes_constants_expressions_and_whatever_serializes() {
    const LIMIT: u8 = 3;
    let user = User { name: "ann" };
    let pick = |value: Value| dispatch_on_value!(match value { eq(LIMIT) => 0, eq(LIMIT + 1) => 1, eq(user) => 2, eq(None::<u8>) => 3, _ => 4 });
    assert_eq!(
        [json!(3.0), json!(4), json!({"name": "ann"}), json!(null), json!({"name": "ann", "age": 1})].map(pick),
        [0, 1, 2, 3, 4]
    );
}

#[test]
fn at_run_time_a_capture_is_read_by_name_and_never_cast() {
    let rules = table(&[
        r#"{"n": n @ _, "who": who @ _, "tags": list[tag @ str], "note"?: note @ str, "pair": [any_a, any_a]}"#,
    ]);
    let event = json!({"n": 300, "who": {"name": "a\nb"}, "tags": ["x", "y"], "pair": [1, 1]});
    macro_rules! assert_reads {
        ($found:expr) => {
            let found = $found.unwrap();
            assert_eq!(
                (found.get::<u16>("n"), found.get::<u8>("n"), found.get::<&str>("n"), found.get::<u16>("m")),
                (Some(300), None, None, None)
            );
            assert_eq!(found.get::<Vec<&str>>("tag"), Some(vec!["x", "y"]));
            assert_eq!((found.get::<Option<&str>>("note"), found.get::<&str>("note")), (Some(None), None));
            assert_eq!(found.get::<u8>("any_a"), Some(1));
            assert_eq!(found.deserialize("who"), Some(User { name: "a\nb" }));
        };
    }
    assert_reads!(rules.find(&event));
    assert_reads!(rules.find_json(event.to_string()).unwrap());
}

#[test]
fn the_text_of_a_capture_has_the_digits_and_the_order_that_were_sent() {
    for (pattern, json, text) in [
        (r#"{"a": x @ _}"#, r#"{"a": {"z": 1.10, "a": "\u00e9"}}"#, r#"{"z": 1.10, "a": "\u00e9"}"#),
        (r#"{"a": x @ _?}"#, "{}", "null"),
        ("[_, x @ ..]", "[1, 2.20, 1e2]", "[2.20,1e2]"),
        (
            r#"{"a": _, x @ ..}"#,
            r#"{"z": 1.10, "a": 0, "b": 100000000000000000000000}"#,
            r#"{"z":1.10,"b":100000000000000000000000}"#,
        ),
        (r#"list[{"p": x @ _}]"#, r#"[{"p": 1.10}, {"p": "a"}]"#, r#"[1.10,"a"]"#),
        (r#"json({"p": x @ _})"#, r#""{\"p\": {\"z\":1.10,\"a\":2}}""#, r#"{"z":1.10,"a":2}"#),
        ("base64(json(x @ _))", r#""MS4xMA==""#, "1.10"),
        ("len(x @ _)", r#""abc""#, "3"),
    ] {
        let rules = dov::Registry::from_iter([(dov::Pattern::parse(pattern).unwrap(), ())]);
        let found = rules.find_json(json).unwrap().unwrap();
        assert_eq!((found.text("x").as_deref(), found.text("y")), (Some(text), None), "{pattern}");
    }
}
