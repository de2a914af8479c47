//! `p?`

use dov::{Pattern, Value, dispatch, dispatch_method, dispatch_on_value, json, pattern};

use crate::{table, value};

/// A pattern, values that match, and values that do not.
const CASES: &[(&str, &[&str], &[&str])] = &[
    (r#"{"k": int?}"#, &["{}", r#"{"k": null}"#, r#"{"k": 1}"#], &[r#"{"k": "1"}"#, "null"]),
    (r#"{"k": 1 | 2?}"#, &["{}", r#"{"k": 1}"#, r#"{"k": 2}"#], &[r#"{"k": 3}"#]),
    (r#"{"k": !null?}"#, &["{}", r#"{"k": null}"#, r#"{"k": 1}"#], &["[]"]),
    ("[1, 2?, 3?]", &["[1]", "[1, 2]", "[1, null, 3]", "[1, 2, null]"], &["[]", "[1, 3]", "[1, 2, 3, null]"]),
    ("[int?]", &["[]", "[null]", "[1]"], &["[1, 1]", "{}", "null"]),
    // A `null` that is excused gives the wildcard no value.
    (r#"{"a": any_a?, "b": any_a}"#, &[r#"{"a": null, "b": 1}"#, r#"{"a": 1, "b": 1}"#], &[r#"{"a": 2, "b": 1}"#]),
];

#[test]
fn it_takes_what_is_missing_or_null_or_matches() {
    for (text, matching, others) in CASES {
        let pattern = Pattern::parse(text).unwrap();
        let rules = table(&[text]);
        for json in matching.iter().chain(*others) {
            let expected = matching.contains(json);
            assert_eq!(pattern.matches(&value(json)), expected, "{json} in {text}");
            assert_eq!(rules.find_json(json).unwrap().is_some(), expected, "{json} in {text}");
        }
    }
}

#[test]
fn it_is_refused_where_nothing_can_be_missing() {
    for text in ["int?", "[1?, 2]", "[1?, ..]", "[.., 1?]", "list[int?]", "json(1?)", r#"{"k": !(1?)}"#, "[(1?)?]"] {
        let error = Pattern::parse(text).unwrap_err();
        assert!(error.message().starts_with("`?` ends the pattern of a key"), "{text}: {error}");
    }
    assert!(Pattern::parse("[1? | 2]").unwrap_err().message().ends_with("move it to the end"));
}

#[test]
fn its_captures_are_options() {
    dispatch_on_value! { dispatcher Issues(event: &Value) -> String; }

    #[dispatch(pattern = {"body": body?, "page": [start, count?]})]
    fn opened(body: Option<&str>, start: u64, count: Option<u64>) -> String {
        format!("{body:?} {start} {count:?}")
    }

    let rules = table(&[r#"{"body": body @ str?, "page": [start @ u64, count @ u64?]}"#]);
    for (text, expected) in [
        (r#"{"page": [1]}"#, Some("None 1 None")),
        (r#"{"body": null, "page": [1, null]}"#, Some("None 1 None")),
        (r#"{"body": "a", "page": [1, 2]}"#, Some(r#"Some("a") 1 Some(2)"#)),
        (r#"{"body": 7, "page": [1]}"#, None),
        (r#"{"page": [1, 2, 3]}"#, None),
    ] {
        let by_match = dispatch_on_value!(match &value(text) {
            {"body": body @ str?, "page": [start @ u64, count @ u64?]} => Some(opened(body, start, count)),
            _ => None,
        });
        let by_name = rules
            .find_json(text)
            .unwrap()
            .map(|found| opened(found.get("body").unwrap(), found.get("start").unwrap(), found.get("count").unwrap()));
        let replies = [Issues::global().dispatch(&value(text)).ok(), Issues::global().dispatch_json(text).ok()];
        for reply in replies.into_iter().chain([by_match, by_name]) {
            assert_eq!(reply.as_deref(), expected, "{text}");
        }
    }
}

#[test]
fn it_takes_an_argument_that_is_none() {
    struct Pages;

    #[dispatch_method(fn open(name: &str, page: Option<&Value>) -> Option<u8> match (name, page))]
    impl Pages {
        #[dispatch_method(pattern = ("a", 1..?))]
        fn first(page: Option<u8>) -> Option<u8> {
            page
        }
    }

    let pages = [None, Some(json!(2)), Some(json!(0)), Some(json!(256))];
    assert_eq!(pages.map(|page| Pages::open("a", page.as_ref()).ok()), [Some(None), Some(Some(2)), None, None]);
}

#[test]
fn the_analysis_sees_through_it() {
    assert_eq!(table(&["[int, int?]", "[u8]", "[u8, null]", "[u8, true]"]).lint().len(), 2);
    assert_eq!(pattern!({"k": is::<u8>?}).to_string(), r#"{"k": u8?}"#);
}
