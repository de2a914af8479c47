//! The patterns for logs: `ignore_case` around tests, paths, `anywhere`, `len`, ranges of strings and `base64`.

use dov::{
    Example, FromJson, Pattern, PatternBuilder, PatternParser, ToJson, Value, dispatch_on_value, is_match, json,
    pattern,
};

use crate::table;

fn parsed(text: &str) -> Pattern {
    text.parse().unwrap()
}

#[test]
fn macros_text_and_constructors_give_the_same_pattern() {
    let cases: [(Pattern, &str, PatternBuilder); 7] = [
        (
            pattern!(ignore_case(prefix("a") | "b")),
            r#"ignore_case(prefix("a") | "b")"#,
            (Pattern::prefix("a") | Pattern::value("b")).ignoring_case(),
        ),
        (pattern!(ignore_case(("b"))), r#"ignore_case("b")"#, Pattern::value("b").ignoring_case()),
        (
            pattern!({"user"."name": "ada", "on": 1, "user"."id": 7}),
            r#"{"user": {"name": "ada", "id": 7}, "on": 1}"#,
            Pattern::object()
                .path(&["user", "name"], Pattern::value("ada"))
                .key("on", Pattern::value(1))
                .path(&["user", "id"], Pattern::value(7)),
        ),
        (pattern!(anywhere(len(1..))), "anywhere(len(1..))", Pattern::anywhere(Pattern::len(Pattern::range(1..)))),
        (pattern!("a"..="b"), r#""a"..="b""#, Pattern::range("a"..="b")),
        (pattern!(.."b"), r#".."b""#, Pattern::range(.."b".to_owned())),
        (pattern!(base64(json(1))), "base64(json(1))", Pattern::base64(Pattern::json(Pattern::value(1)))),
    ];
    for (from_macro, text, built) in cases {
        assert_eq!(from_macro.to_string(), text);
        assert_eq!([parsed(text), built.build().unwrap()], [from_macro.clone(), from_macro]);
    }
}

#[test]
fn each_mistake_is_named_at_its_place() {
    for (text, column, message) in [
        (r#"ignore_case("a" | {"k": "b"})"#, 19, "put it around the tests on each string"),
        (r#"ignore_case(x @ "a")"#, 13, "write `name @ ignore_case(..)`"),
        (r#"ignore_case("a".."b")"#, 13, "take this test out"),
        (r#"anywhere({"a": anywhere(1)})"#, 16, "`anywhere` cannot stand inside another"),
        ("[anywhere(any_a), !any_a]", 2, "`anywhere` cannot bind it"),
        (r#"len("3")"#, 5, "a length is a whole number"),
        (r#"base64({"a": 1})"#, 8, "write `base64(json(p))`"),
        (r#""9".."10""#, 1, "this range is empty"),
        (r#""a"..5"#, 6, "expected a string to end the range"),
        (r#"1.."b""#, 4, "expected a number to end the range"),
        (r#"{"a"."b": 1, "a"."b": 2}"#, 18, r#"the key "b" stands twice"#),
        (r#"{"a"."b": 1, "a": {}}"#, 14, r#"the key "a" stands twice"#),
        (r#"{"a".: 1}"#, 6, "expected a key in double quotes"),
    ] {
        let error = Pattern::parse(text).unwrap_err();
        assert!(error.message().contains(message) && error.column() == column, "{text}: {error}");
    }
}

#[test]
fn a_path_counts_as_deep_as_its_objects() {
    let path = |len: usize| format!("{{{}: 1}}", vec![r#""a""#; len].join("."));
    assert_eq!(parsed(&parsed(&path(128)).to_string()), parsed(&path(128)));
    assert!(Pattern::parse(&path(129)).is_err() && Pattern::parse(&path(100_000)).is_err());
    let built = |len: usize| Pattern::object().path(&vec!["a"; len], Pattern::value(1)).build();
    assert_eq!(built(128), Ok(parsed(&path(128))));
    assert!(built(129).is_err() && built(100_000).is_err() && built(0).is_err());
}

#[test]
fn a_name_can_stand_inside_ignore_case() {
    let parser = PatternParser::new().define(r#"shells = suffix("/sh") | "sh""#).unwrap();
    let parser = parser.define("run(name) = [ignore_case(name), ..]").unwrap();
    assert!(parser.parse("run!(shells!())").unwrap().matches(&json!(["/BIN/SH"])));
    assert_eq!(parser.parse(r#"run!("sh")"#).unwrap(), pattern!([ignore_case("sh"), ..]));
    assert!(parser.parse("run!(1)").is_err());
}

#[test]
fn anywhere_captures_parents_first_and_keys_in_sorted_order() {
    let text = r#"{"z": {"id": 1}, "a": [{"m": {"id": 2}, "id": "x"}, {"b": {"id": 3}, "id": 4}]}"#;
    let value: Value = text.parse().unwrap();
    let rules = table(&[r#"anywhere({"id": id @ 2..})"#]);
    assert_eq!(rules.find(&value).unwrap().get::<u64>("id"), Some(2));
    assert_eq!(rules.find_json(text).unwrap().unwrap().get::<u64>("id"), Some(2));
    assert_eq!(dispatch_on_value!(match &value { anywhere({"id": id @ (u8 & 3..)}) => id, _ => 0 }), 4);
    assert_eq!(dispatch_on_value!(json match text { anywhere({"id": id @ u8}) => id, _ => 0 }), Ok(2));
}

#[test]
fn a_capture_from_anywhere_borrows_from_the_value() {
    fn secret(event: &Value) -> Option<&Value> {
        dispatch_on_value!(match event { anywhere(found @ {"secret": true}) => Some(found), _ => None })
    }
    assert_eq!(secret(&json!([[{"secret": true}]])), Some(&json!({"secret": true})));
}

#[test]
fn anywhere_takes_no_stack_for_a_deep_value() {
    let deep = (0..200_000).fold(json!("x"), |inner, _| Value::Array(vec![inner]));
    assert!(is_match!(&deep, anywhere("x")));
    assert_eq!(table(&[r#"anywhere(x @ "x")"#]).find(&deep).unwrap().get::<&str>("x"), Some("x"));
    // serde_json would drop it by recursion.
    std::mem::forget(deep);
}

#[test]
fn a_length_is_captured_as_a_usize() {
    let count: usize = dispatch_on_value!(match &json!({"to": [1, 2, 3]}) { {"to": len(n @ 2..)} => n, _ => 0 });
    assert_eq!(count, 3);
    assert!(is_match!(&json!({"count": 2, "items": "ab"}), {"count": any_a, "items": len(any_a)}));
}

#[test]
fn the_new_names_do_not_hide_a_parameter() {
    dispatch_on_value! { dispatcher Sizes(event: &Value) -> u64 { _ => 0 } }
    #[dov::dispatch(pattern = {"a": len, "b": anywhere, "c": len(base64)})]
    fn sum(len: u64, anywhere: u64, base64: u64) -> u64 {
        len + anywhere + base64
    }
    assert_eq!(Sizes::global().dispatch(&json!({"a": 1, "b": 20, "c": "abc"})).unwrap(), 24);
}

#[test]
fn a_derive_reads_and_writes_base64() {
    #[derive(Debug, PartialEq, FromJson, ToJson)]
    #[dov(pattern = {"kinesis"."data": base64(json({"order": id})), "kinesis"."key": base64(key)})]
    struct Record {
        id: u64,
        key: String,
    }
    let text = r#"{"kinesis":{"data":"eyJvcmRlciI6N30=","key":"w6k="}}"#;
    let record = Record::from_json(text).unwrap();
    assert_eq!(record, Record { id: 7, key: "é".to_owned() });
    assert_eq!(serde_json::to_string(&record).unwrap(), text);
}

#[test]
fn a_bad_value_under_anywhere_is_reported_at_its_place() {
    #[derive(Debug, FromJson)]
    #[dov(pattern = anywhere({"type": "price", "cents": cents}))]
    struct Price {
        #[expect(dead_code)]
        cents: u8,
    }
    let error = Price::from_json(r#"{"a": [0, {"b/c": {"type": "price", "cents": 300}}]}"#).unwrap_err();
    assert!(error.to_string().contains("at /a/1/b~1c/cents, expected u8"), "{error}");
}

#[test]
fn explain_says_what_each_form_expects() {
    for (text, value, expected) in [
        (
            r#"{"user.type": "Root"}"#,
            json!({"user": {"type": "Root"}}),
            r#"found nothing; for nested keys, write the path "user"."type""#,
        ),
        (r#"{"user.type": "Root"}"#, json!({"user": {"name": "Root"}}), r#"expected "Root", found nothing"#),
        (
            r#"[ignore_case(prefix("a") & !"ab")]"#,
            json!(["b"]),
            r#"expected ignore_case(prefix("a") & !"ab"), found another string"#,
        ),
        ("[len(1..)]", json!([""]), "at /0, expected len(1..), found a string of another length"),
        ("[len(1..)]", json!([1]), "at /0, expected len(1..), found an int"),
        ("[base64(_)]", json!(["?"]), "expected a string of base64 that holds UTF-8 text, found a string"),
        ("[base64(json([str]))]", json!(["WzFd"]), "at /0/0, expected str, found an int"),
        ("anywhere(1)", json!([2]), "at the root, expected anywhere(1), found an array"),
    ] {
        let why = parsed(text).explain(&value).to_string();
        assert!(why.ends_with(expected), "{why}");
    }
}

#[test]
fn the_analysis_sees_through_each_form() {
    for (wide, narrow) in [
        (r#"ignore_case(substring("Ab"))"#, r#"prefix("xaB") | ignore_case(suffix("abc") | "AB")"#),
        (r#"anywhere(prefix("a"))"#, r#"anywhere("ab") | {"k": [_, "a"]}"#),
        ("len(1..)", r#"len(3) | [_, ..] | {"a": 1} | prefix("a")"#),
        ("[_, ..]", "list & len(2..)"),
        (r#""2026".."2027" | "2027".."#, r#""2026-06".."2028" | prefix("2030")"#),
        (r#"base64(prefix("a"))"#, r#"base64("ab")"#),
    ] {
        let (wide, narrow) = (parsed(wide), parsed(narrow));
        assert_eq!(narrow.example_without(&wide), Example::Impossible, "{narrow} without {wide}");
        assert!(matches!(wide.example_without(&narrow), Example::Found(_)), "{wide} without {narrow}");
    }
}

#[test]
fn each_form_is_looked_up() {
    let rules = table(&[
        r#"ignore_case(glob("A*") | substring("B"))"#,
        r#"anywhere("c")"#,
        "len(3..)",
        r#""d".."e""#,
        r#"base64("f")"#,
        #[cfg(feature = "regex")]
        r#"regex(r"(?i)\s-(Enc|nop)\s")"#,
    ]);
    assert!(!rules.tree().to_string().contains("tried in turn"), "{}", rules.tree());
}
