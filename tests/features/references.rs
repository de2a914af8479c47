//! References and slices inside a parameter's type.

use std::collections::{BTreeMap, HashMap};
use std::ffi::CStr;
use std::path::Path;

use dov::{Value, dispatch, dispatch_method, dispatch_on_value, json};
use serde::Deserialize;

#[derive(Debug, Deserialize)]
struct User {
    id: usize,
}

dispatch_on_value! { dispatcher Count(event: &Value) -> usize; }

fn count(event: &Value) -> Option<usize> {
    let count = Count::global().dispatch(event).ok();
    assert_eq!(Count::global().dispatch_json(event.to_string()).ok(), count, "{event}");
    count
}

#[dispatch(pattern = {"t": 1, "ids"?: ids}, on = Count)]
fn slice(ids: Option<&[u64]>) -> usize {
    ids.map_or(0, <[u64]>::len)
}

#[dispatch(pattern = {"t": 2, "user"?: user}, on = Count)]
fn user(user: Option<&User>) -> usize {
    user.map_or(0, |user| user.id)
}

#[dispatch(pattern = {"t": 3, "rows": rows}, on = Count)]
fn rows(rows: Vec<&[u64]>) -> usize {
    rows.len()
}

#[dispatch(pattern = {"t": 4, "path": path}, on = Count)]
fn path(path: &Path) -> usize {
    path.iter().count()
}

#[dispatch(pattern = {"t": 5, "name": name}, on = Count)]
fn boxed(name: Option<&CStr>) -> usize {
    name.map_or(0, CStr::count_bytes)
}

#[dispatch(pattern = {"t": 6, "teams": teams}, on = Count)]
fn deep(teams: BTreeMap<&str, (String, &[&User])>) -> usize {
    teams.values().flat_map(|(_, users)| *users).map(|user| user.id).sum()
}

#[dispatch(pattern = {"t": 7, "users": list[{"user": users?}]}, on = Count)]
fn gathered(users: &[Option<&User>]) -> usize {
    users.iter().flatten().map(|user| user.id).sum()
}

#[dispatch(pattern = {"t": 8, "ids": ids} if ids.is_some_and(|ids| ids.contains(&1)), on = Count)]
fn tested(ids: Option<&[u8]>) -> usize {
    ids.map_or(0, <[u8]>::len)
}

#[test]
fn they_nest_freely() {
    for event in [
        json!({"t": 1, "ids": [1, 2]}),
        json!({"t": 2, "user": {"id": 2}}),
        json!({"t": 3, "rows": [[], [1]]}),
        json!({"t": 4, "path": "a/b"}),
        json!({"t": 5, "name": "a\n"}),
        json!({"t": 6, "teams": {"a": ["x", [{"id": 1}, {"id": 0}]], "b": ["y", [{"id": 1}]]}}),
        json!({"t": 7, "users": [{"user": {"id": 1}}, {}, {"user": {"id": 1}}]}),
        json!({"t": 8, "ids": [1, 2]}),
    ] {
        assert_eq!(count(&event), Some(2), "{event}");
    }
    for event in [
        json!({"t": 1, "ids": [-1]}),
        json!({"t": 2, "user": {}}),
        json!({"t": 4, "path": 1}),
        json!({"t": 8, "ids": [2]}),
    ] {
        assert_eq!(count(&event), None, "{event}");
    }
}

#[dispatch(pattern = {"plain": bytes}, on = Count)]
fn plain(bytes: &[u8]) -> usize {
    bytes.len()
}

#[dispatch(pattern = {"optional": bytes @ _}, on = Count)]
fn optional(bytes: Option<&[u8]>) -> usize {
    bytes.map_or(0, <[u8]>::len)
}

#[test]
fn an_option_takes_what_its_content_takes() {
    for key in ["plain", "optional"] {
        assert_eq!([json!([1, 2]), json!("ab")].map(|value| count(&json!({key: value}))), [Some(2), None]);
    }
}

#[test]
fn guards_and_arms_take_them_too() {
    let pick = |value: Value| {
        dispatch_on_value!(match &value {
            {"a": |users: Vec<&User>| users[0].id > 1} => 1,
            {"b": list[ids @ is::<Option<&[u8]>>]} => ids.iter().flatten().map(|ids| ids.len()).sum(),
            _ => 0,
        })
    };
    assert_eq!(
        [json!({"a": [{"id": 2}]}), json!({"a": [{"id": 1}]}), json!({"b": [[1, 2], null, [3]]})].map(pick),
        [1, 0, 3]
    );
}

#[test]
fn what_is_borrowed_from_the_value_can_be_returned() {
    struct Pick;

    #[dispatch_method]
    impl Pick {
        #[dispatch_method(pattern = [path, extras])]
        fn first<'a>(path: Option<&'a Path>, extras: HashMap<String, &'a Value>) -> Option<(&'a Path, &'a Value)> {
            path.zip(extras.get("a").copied())
        }
    }

    assert_eq!(Pick::dispatch(&json!(["p", {"a": 1}])), Ok(Some((Path::new("p"), &json!(1)))));
}

#[tokio::test]
async fn an_async_handler_keeps_them_while_it_waits() {
    dispatch_on_value! { async dispatcher Later(event: &Value) -> usize; }

    #[dispatch(on = Later)]
    async fn sum(event: Vec<&User>) -> usize {
        tokio::task::yield_now().await;
        event.iter().map(|user| user.id).sum()
    }

    let sum = tokio::spawn(Later::global().dispatch_json(r#"[{"id": 1}, {"id": 2}, {"id": 4}]"#)).await;
    assert_eq!(sum.unwrap(), Ok(7));
}
