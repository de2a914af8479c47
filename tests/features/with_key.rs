//! `with_key`, which gives the text of one key together with the result.

use dov::{Error, Invalid, Value, dispatch, dispatch_method, dispatch_on_value, json};
use serde_json::value::RawValue;

fn shown<T>((result, text): (T, Option<Box<RawValue>>)) -> (T, Option<String>) {
    (result, text.map(|text| text.to_string()))
}

struct Rpc;

#[dispatch_method(with_key = "id", on_invalid = refuse)]
impl Rpc {
    #[dispatch_method(pattern = {"method": "echo", n})]
    fn echo(n: u8) -> u8 {
        n
    }

    #[dispatch_method(pattern = _)]
    fn unknown() -> u8 {
        44
    }

    fn refuse(_: Invalid) -> u8 {
        40
    }
}

#[test]
fn the_key_comes_as_it_was_sent_with_a_result_a_misfit_and_the_default() {
    for padding in [0, 5000].map(|len| " ".repeat(len)) {
        for id in ["1.0", "123456789012345678901234567890", r#""\u0061\ud83d""#, "null", r#"{"a": [1 ]}"#] {
            for (rest, result) in [(r#""method": "echo", "n": 7"#, 7), (r#""method": "echo""#, 40), (r#""a": 1"#, 44)] {
                let text = format!(r#"{{"id": 0, "id": {id} ,{padding} {rest}}}"#);
                assert_eq!(Rpc::dispatch_json(text).map(shown), Ok((result, Some(id.to_owned()))));
            }
        }
    }
    assert_eq!(shown(Rpc::dispatch(&json!({"id": "a"}))), (44, Some(r#""a""#.to_owned())));
    for without in ["{}", "[1]", r#""id""#] {
        assert_eq!(Rpc::dispatch_json(without).map(shown), Ok((44, None)));
    }
}

dispatch_on_value! {
    #[dov(with_key = "id", run = all, with_rule)]
    async dispatcher Hooks(kind: &str, body: &Value) -> u8 match (kind, body);
}

#[dispatch(pattern = ("push", _), on = Hooks)]
async fn push() -> u8 {
    tokio::task::yield_now().await;
    1
}

#[tokio::test]
async fn it_is_a_key_of_the_value_and_comes_once_for_all_results() {
    let dispatched = tokio::spawn(Hooks::global().dispatch_json("push", r#"{"id": 7}"#));
    let (results, id) = shown(dispatched.await.unwrap().unwrap());
    assert_eq!((results.len(), &results[0].0, id.as_deref()), (1, &Ok(1), Some("7")));
}

#[test]
fn an_error_comes_alone() {
    dispatch_on_value! {
        #[dov(with_key = "id")]
        dispatcher Pings(event: &Value) { {"zen": str} => {} }
    }
    assert!(matches!(Pings::global().dispatch(&json!({"id": 1})), Err(Error::NoMatch(_))));
}
