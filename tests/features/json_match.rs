//! `dispatch_on_value!(json match bytes { .. })`

use dov::{JsonError, dispatch_on_value};

fn cents(body: &[u8]) -> Result<u64, JsonError> {
    dispatch_on_value!(json match body {
        {"kind": "order", "lines": list[{"cents": cents @ u64}]} => cents.iter().sum(),
        {"kind": "refund"} => return Ok(1),
        _ => 0,
    })
}

#[test]
fn it_matches_the_text() {
    assert_eq!(cents(br#"{"kind": "order", "lines": [{"cents": 2}, {"cents": 3}]}"#), Ok(5));
    assert_eq!(cents(br#"{"kind": "refund"}"#), Ok(1));
    assert_eq!(cents(b"[]"), Ok(0));
}

#[test]
fn no_arm_runs_on_malformed_text() {
    let mut has_run = false;
    let result =
        dispatch_on_value!(json match r#"{"a": 1, "b": }"# { {"a": 1} => has_run = true, _ => has_run = true });
    assert_eq!((result.unwrap_err().to_string().as_str(), has_run), ("line 1, column 15: expected value", false));
}

#[test]
fn in_a_tuple_the_last_is_the_text() {
    let route = |kind: Option<&str>, body: String| {
        dispatch_on_value!(strict json match (kind, body) {
            ("push", {"ref": name @ str}) => name.to_owned(),
            (absent, whole @ _) => whole.to_string(),
            (_, _) => "other".to_owned(),
        })
    };
    assert_eq!(route(Some("push"), r#"{"ref": "a\u0062"}"#.to_owned()).unwrap(), "ab");
    assert_eq!(route(Some("push"), r#"{"ref": "a", "more": 1}"#.to_owned()).unwrap(), "other");
    assert_eq!(route(None, "[1, 2]".to_owned()).unwrap(), "[1,2]");
}

#[tokio::test]
async fn an_arm_can_await_break_and_continue() {
    let task = tokio::spawn(async {
        let mut names = String::new();
        for line in [r#"{"name": "a"}"#, "1", r#"{"name": "b"}"#, "null", r#"{"name": "c"}"#] {
            dispatch_on_value!(json match line {
                {"name": name @ str} => {
                    tokio::task::yield_now().await;
                    names += name;
                }
                null => break,
                _ => continue,
            })?;
        }
        Ok::<String, JsonError>(names)
    });
    assert_eq!(task.await.unwrap().unwrap(), "ab");
}
