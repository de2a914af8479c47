//! `is_match!`, `let_match!` and `assert_match!`

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use dov::{Value, assert_match, is_match, json, let_match};

/// The message with which `assertion` panics.
fn failure(assertion: impl FnOnce()) -> String {
    *catch_unwind(AssertUnwindSafe(assertion)).unwrap_err().downcast().unwrap()
}

#[test]
fn is_match_takes_what_a_match_expression_does() {
    let (kind, body) = (Some("push"), json!({"n": 12, "by": {"a": 1}}));
    assert!(is_match!((kind, &body), ("push", {"n": n @ u64}) if n > 10));
    assert!(is_match!(body["by"], is::<BTreeMap<String, u8>>,) && !is_match!(#[dov(strict)] body, {"n": 12}));
    assert!(is_match!(7, ..=7) && is_match!(body, _) && !is_match!(None::<u8>, _));
}

#[test]
fn let_match_declares_the_captures_or_leaves() {
    let mut names = Vec::new();
    let events = [json!({"name": "a", "n": 1}), json!(1), json!({"name": "b", "n": 9})];
    for event in &events {
        let_match!({"name": name @ str, "n": n @ u8 & ..=5} if n >= 1 = event else { continue });
        names.push((name, n));
    }
    assert_eq!(names, [("a", 1)]);

    // These borrow from a temporary, and from what the match has parsed.
    let_match!({"body": json({"id": id @ str}), "tags": list[tags @ str]} = json!({"body": r#"{"id": "x"}"#, "tags": ["t"]}));
    let_match!(first @ u8 = if tags.is_empty() { 1 } else { 2 });
    assert_eq!((id, tags, first), ("x", vec!["t"], 2));
    let message = failure(|| {
        let_match!({"token": _token @ str} = &events[0]);
    });
    assert_eq!(message, "`&events[0]` does not match the pattern\n  at /token, expected str, found nothing");
}

#[test]
fn the_reference_page_shows_a_real_message() {
    let (reply, tries) = (json!({"id": 4, "items": [{"qty": 1, "sku": "a"}], "craeted": "noon"}), 2);
    let message = failure(|| {
        assert_match!(reply, {"id": 3, "items": contains({"sku": "a", "qty": 2}), "created": str}, "after {tries} tries");
    });
    let page = include_str!("../../dov-macros/docs/assert_match.md").replace('\r', "");
    assert!(page.contains(&format!("```text\n{message}\n```")), "{message}");
}

#[test]
fn a_failure_shows_the_nearest_alternative_and_every_other_key() {
    let reply = json!({"pair": [1, 2, 3], "result": {"kind": "b", "n": "1"}, "user": {"a": 1, "b": 2, "c": 3}});
    let message = failure(|| {
        assert_match!(reply, {"pair": [1, 2], "result": {"kind": "a"} | {"kind": "b", "n": int}, "user": exact({"a": str & "x"})});
    });
    let expected = r#"`reply` does not match the pattern
  at /pair, expected [1, 2], found [1,2,3] (its length is 3)
  at /result, expected {"kind": "a"} | {"kind": "b", "n": int}, found {"kind":"b","n":"1"}
    the nearest alternative differs:
      at /result/n, expected int, found "1"
  at /user/a, expected str, found 1
  at /user/b, expected no such key, found 2
  at /user/c, expected no such key, found 3"#;
    assert_eq!(message, expected);
}

#[test]
fn a_failure_lists_twenty_places_and_cuts_long_values() {
    let many = Value::from(vec!["é".repeat(500); 50]);
    let message = failure(|| assert_match!(many, list[int]));
    let lines: Vec<&str> = message.lines().collect();
    assert_eq!((lines.len(), lines[21]), (22, "  and 30 more"));
    assert!(
        lines[20].starts_with("  at /19, expected int, found \"éé")
            && lines[20].ends_with("é…")
            && lines[20].len() < 150
    );
}

#[test]
fn a_failure_runs_rust_code_that_borrows() {
    #[derive(serde::Deserialize)]
    struct User {
        _id: u8,
    }
    let (limit, name) = (Rc::new(5), String::from("ada"));
    let reply = json!({"n": 9, "name": "bob", "user": {"_id": -1}});
    let message = failure(|| assert_match!(reply, {"n": |n: u8| n < *limit, "name": eq(name), "user": is::<User>}));
    let expected = r#"`reply` does not match the pattern
  at /n, expected a value that passes `|n: u8| n < *limit`, found 9
  at /name, expected "ada", found "bob"
  at /user, expected a value that passes `is::<User>`, found {"_id":-1} (at /_id, expected u8, found a number that is out of range)"#;
    assert_eq!(message, expected);
    let message = failure(|| assert_match!(reply, {"n": n @ u8} if n < *limit));
    assert_eq!(message, "`reply` does not match the pattern\n  `if n < *limit` is false\n    n is 9");
}
