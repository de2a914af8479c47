//! `on_invalid`, `Result<T, Invalid>`, and the same causes in `explain`.

#![expect(dead_code, reason = "most fields here are only deserialized")]

use std::collections::BTreeMap;
use std::net::IpAddr;

use dov::{Invalid, Kind, Value, dispatch, dispatch_method, dispatch_on_value, json};
use serde::Deserialize;

use crate::value;

#[derive(Debug, Deserialize)]
struct Invoice {
    lines: Vec<Line>,
    currency: Option<Currency>,
    host: Option<IpAddr>,
    counts: Option<BTreeMap<u8, (u8, bool)>>,
    payment: Option<Payment>,
    either: Option<Either>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Line {
    cents: u64,
}

#[derive(Debug, Deserialize)]
enum Currency {
    Eur,
    Other { code: String },
}

#[derive(Debug, Deserialize)]
#[serde(tag = "by")]
enum Payment {
    Card { digits: u16, name: Option<String> },
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
enum Either {
    Line(Line),
    Flag(bool),
}

fn bad_request(why: Invalid) -> Result<usize, Invalid> {
    Err(why)
}

dispatch_on_value! {
    #[dov(on_invalid = bad_request)]
    dispatcher Hooks(event: &Value) -> Result<usize, Invalid> { _ => Ok(0) }
}

dispatch_on_value! { dispatcher Plain(event: &Value) -> Result<usize, Invalid> { _ => Ok(0) } }

#[dispatch(pattern = {"type": "paid", "data": invoice}, on = Hooks)]
#[dispatch(pattern = {"type": "paid", "data": invoice}, on = Plain)]
#[dispatch(pattern = {"type": "queued", "jobs": [.., json(invoice)]}, on = Hooks)]
fn pay(invoice: Invoice) -> Result<usize, Invalid> {
    Ok(invoice.lines.len())
}

#[dispatch(pattern = {"type": "void", "data": invoice}, on = Hooks)]
#[dispatch(pattern = {"type": "void", "data": invoice}, on = Plain)]
fn void(invoice: Result<&Invoice, Invalid>) -> Result<usize, Invalid> {
    Ok(invoice?.lines.len())
}

#[dispatch(pattern = {"type": "paid"}, on = Hooks)]
fn never_after_a_misfit() -> Result<usize, Invalid> {
    Ok(99)
}

fn run(text: &str) -> Result<usize, Invalid> {
    let result = Hooks::global().dispatch(&value(text));
    assert_eq!(Hooks::global().dispatch_json(text).unwrap(), result, "{text}");
    result
}

/// The data of an invoice, and what is wrong with it.
#[rustfmt::skip]
const MISFITS: &[(&str, &str)] = &[
    (r#"{"lines": [{"cents": 1}, {"cents": "secret"}]}"#, "at /data/lines/1/cents, expected u64, found a string"),
    (r#"{"lines": [{"cents": -7}]}"#, "at /data/lines/0/cents, expected u64, found a number that is out of range"),
    (r#"{"lines": [{}]}"#, "at /data/lines/0/cents, expected a value, found nothing"),
    (r#"{"lines": [{"cents": 1, "a/\n": 2}]}"#, r"at /data/lines/0/a~1\n, expected no such key, found an int"),
    (r#"{"lines": [7]}"#, "at /data/lines/0, expected an object, found an int"),
    (r#"{"lines": [[]]}"#, "at /data/lines/0, expected an object, found an array"),
    ("null", "at /data, expected an object, found null"),
    (r#"{"lines": [], "currency": "secret"}"#, r#"at /data/currency, expected "Eur" | "Other", found another string"#),
    (r#"{"lines": [], "currency": {"Other": {"code": 7}}}"#, "at /data/currency/Other/code, expected str, found an int"),
    (r#"{"lines": [], "counts": {"x": [1, true]}}"#, "at /data/counts/x, expected a key that spells u8, found another key"),
    (r#"{"lines": [], "counts": {"1": [1, true, 1]}}"#, "at /data/counts/1, expected an array of 2, found an array of 3"),
    (r#"{"lines": [], "payment": {"by": "Card", "digits": "secret"}}"#, "inside /data/payment, expected u16, found a string"),
    (r#"{"lines": [], "payment": {"by": "Card"}}"#, r#"inside /data/payment, expected the key "digits", found nothing"#),
    (r#"{"lines": [], "either": "secret"}"#, "at /data/either, expected one of its forms, found a string"),
];

#[test]
fn a_misfit_names_the_very_field_in_every_way_to_learn_it() {
    for (data, expected) in MISFITS {
        let paid = format!(r#"{{"type": "paid", "data": {data}}}"#);
        let why = run(&paid).unwrap_err();
        assert_eq!(why.to_string(), format!("pay: {expected}"));

        let void = paid.replace("paid", "void");
        assert_eq!(run(&void).unwrap_err().to_string(), format!("void: {expected}"));
        assert_eq!(Plain::global().dispatch(&value(&void)), Ok(run(&void)));

        assert_eq!(Plain::global().dispatch(&value(&paid)), Err(why.clone().into()));

        let explained = Plain::global().explain(&value(&paid));
        assert_eq!((explained.winner().unwrap().name(), explained.misses()[0].cause()), (Some("pay"), &why));
        assert!(explained.to_string().contains(expected), "{explained}");
    }
    assert_eq!(run(r#"{"type": "paid", "data": {"lines": [{"cents": 1}]}}"#), Ok(1));
    assert_eq!(run(r#"{"type": "paid"}"#), Ok(99));
}

#[test]
fn of_several_faults_the_same_one_is_reported_from_bytes() {
    assert!(run(r#"{"type": "paid", "data": {"lines": 1, "host": 2, "payment": 3}}"#).is_err());
}

#[test]
fn a_types_own_message_is_reported_but_not_explained() {
    let event = r#"{"type": "paid", "data": {"lines": [], "host": "secret"}}"#;
    assert_eq!(run(event).unwrap_err().to_string(), "pay: at /data/host, invalid IP address syntax");
    for why in [Hooks::global().explain(&value(event)), Plain::global().explain(&value(event))] {
        let expected = "pay: at /data/host, expected a value that its type accepts, found a string";
        assert_eq!(why.misses()[0].cause().to_string(), expected);
    }
}

#[dispatch(pattern = {"type": "batch", "rows": list[{"id": ids, "tags"?: dict[str, tags]}], "page": [_, rest @ ..]}, on = Hooks)]
fn batch(ids: Vec<u8>, tags: Vec<Option<Vec<(bool, &str)>>>, rest: &[u8]) -> Result<usize, Invalid> {
    Ok(ids.len() + tags.len() + rest.len())
}

#[test]
fn the_pointer_leads_through_the_pattern_too() {
    let fault = |event: Value| run(&event.to_string()).map_err(|why| (why.pointer().to_owned(), why.found()));
    let batch = |rows: Value, page: Value| json!({"type": "batch", "rows": rows, "page": page});
    for (event, pointer, found) in [
        (
            json!({"type": "queued", "jobs": [0, r#"{"lines": [{"cents": 0.5}]}"#]}),
            "/jobs/1/lines/0/cents",
            Kind::Float,
        ),
        (batch(json!([{"id": 1}, {"id": 256}]), json!([0])), "/rows/1/id", Kind::Int),
        (batch(json!([{"id": 1, "tags": {"a": [true, null]}}]), json!([0])), "/rows/0/tags/a/1", Kind::Null),
        (batch(json!([{"id": 1, "tags": {"a": [true]}}]), json!([0])), "/rows/0/tags/a", Kind::Array),
        (batch(json!([]), json!(["a", 1, "b"])), "/page/2", Kind::String),
    ] {
        assert_eq!(fault(event), Err((pointer.to_owned(), found)));
    }
    assert_eq!(fault(batch(json!([{"id": 1}]), json!(["a", 1]))), Ok(3));
}

#[dispatch(pattern = {"type": "each", "ids": list[ids]}, on = Plain)]
fn each(ids: Vec<Result<u8, Invalid>>) -> Result<usize, Invalid> {
    ids.into_iter().rfind(Result::is_err).transpose().map(|_| 1)
}

#[dispatch(pattern = {"type": "all", "ids": list[ids]?}, on = Plain)]
fn all(ids: Result<Option<Vec<u8>>, Invalid>) -> Result<usize, Invalid> {
    Ok(ids?.map_or(7, |ids| ids.len()))
}

#[test]
fn a_result_may_stand_inside_or_around_the_layers_of_a_capture() {
    let run = |event: Value| Plain::global().dispatch(&event).unwrap().map_err(|why| why.to_string());
    let ids = json!([1, "a", null]);
    assert_eq!(run(json!({"type": "each", "ids": ids})).unwrap_err(), "each: at /ids/2, expected u8, found null");
    assert_eq!(run(json!({"type": "all", "ids": ids})).unwrap_err(), "all: at /ids/1, expected u8, found a string");
    assert_eq!([json!({"type": "all"}), json!({"type": "all", "ids": [1]})].map(run), [Ok(7), Ok(1)]);
}

#[derive(Default)]
struct Server {
    refused: Vec<String>,
}

#[dispatch_method(on_invalid = refuse)]
impl Server {
    #[dispatch_method(pattern = {"add": n, "if": flag @ bool} if flag)]
    fn add(&self, n: u8) -> u8 {
        n
    }

    #[dispatch_method(pattern = {"n": n, "line": _line @ is::<Line>})]
    fn written(&self, n: u8, _line: Line) -> u8 {
        n
    }

    #[dispatch_method]
    fn by_type(&self, value: Vec<u8>) -> u8 {
        value[0]
    }

    fn refuse(&mut self, why: Invalid) -> u8 {
        self.refused.push(why.to_string());
        0
    }
}

#[test]
fn what_is_written_in_the_pattern_still_chooses_the_method() {
    let mut server = Server::default();
    for (event, expected) in [
        (json!({"add": 1, "if": true}), Some(1)),
        (json!({"add": "1", "if": true}), Some(0)),
        (json!({"add": "1", "if": false}), None),
        (json!({"n": "1", "line": {}}), None),
        (json!({"n": null, "line": {"cents": 1}}), Some(0)),
        (json!([7]), Some(7)),
        (json!(["7"]), None),
    ] {
        assert_eq!(server.dispatch_json(event.to_string()).ok(), expected, "{event}");
        let why = server.explain(&event);
        assert_eq!(
            (why.winner().is_some(), why.winner().is_some() && !why.misses().is_empty()),
            (expected.is_some(), expected == Some(0))
        );
    }
    assert_eq!(
        server.refused,
        ["add: at /add, expected u8, found a string", "written: at /n, expected u8, found null"]
    );
}

#[tokio::test]
async fn in_an_async_dispatcher_the_function_may_be_async_or_not() {
    fn now(why: Invalid) -> String {
        why.pointer().to_owned()
    }

    async fn later(why: Invalid) -> String {
        tokio::task::yield_now().await;
        now(why)
    }

    dispatch_on_value! { #[dov(on_invalid = now)] async dispatcher Now(kind: &str, body: &Value) -> String match (kind, body); }
    dispatch_on_value! { #[dov(on_invalid = later)] async dispatcher Later(body: &Value) -> String; }

    #[dispatch(pattern = ("a", {"name": name}), on = Now)]
    #[dispatch(pattern = {"name": name}, on = Later)]
    async fn greet(name: String) -> String {
        name
    }

    struct Methods;

    #[dispatch_method(on_invalid = later)]
    impl Methods {
        #[dispatch_method(pattern = _)]
        async fn otherwise(value: &Value) -> String {
            value.to_string()
        }

        #[dispatch_method(pattern = {"name": name})]
        async fn greet(name: String) -> String {
            name
        }
    }

    let body = r#"{"name": 1}"#;
    assert_eq!(tokio::spawn(Now::global().dispatch_json("a", body)).await.unwrap().unwrap(), "/1/name");
    assert_eq!(tokio::spawn(Later::global().dispatch_json(body)).await.unwrap().unwrap(), "/name");
    assert_eq!(tokio::spawn(Methods::dispatch_json(body)).await.unwrap().unwrap(), "/name");
}

#[cfg(feature = "cache")]
#[test]
fn a_cache_remembers_the_rule_that_reports() {
    dispatch_on_value! { #[dov(on_invalid = bad_request, cache = 8)] dispatcher Cached(event: &Value) -> Result<usize, Invalid>; }

    #[dispatch(pattern = [n], on = Cached)]
    fn number(n: usize) -> Result<usize, Invalid> {
        Ok(n)
    }

    let cached = Cached::new();
    assert_eq!([(); 2].map(|()| cached.dispatch_json("[true]").unwrap().unwrap_err().found()), [Kind::Bool; 2]);
}
