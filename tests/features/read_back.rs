//! What `ToJson` writes, `FromJson` reads back. `tests/crates/generated` holds that for generated types.

use std::cell::Cell;
use std::collections::BTreeMap;

use dov::{FromJson, ToJson, Value, json};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

fn written(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_else(|error| error.to_string())
}

#[derive(Debug, PartialEq, FromJson, ToJson)]
enum Event<'a> {
    #[dov(pattern = {"type": "admin"})]
    Admin,
    #[dov(pattern = {"v": 1, "type": "user" | "guest", "name": str})]
    User(BTreeMap<String, Value>),
    #[dov(pattern = {"error": {"code": code @ 500..}})]
    Outage { code: u16 },
    #[dov(pattern = {"type": "delete", "id": 0})]
    DeleteAll,
    #[dov(pattern = {"type": "delete", id})]
    Delete { id: u8 },
    #[dov(pattern = {"type": "move", "a": low @ ..10, "b": high} | {"type": "move", "a": high, "b": low @ _})]
    Move { low: u8, high: u8 },
    #[dov(pattern = {"type": "say", text, replies} if !text.is_empty() && replies.len() < 2)]
    Say { text: &'a str, replies: Vec<Self> },
    #[dov(pattern = {"type": "set", value?, "gain": gain @ must(..=1)?})]
    Set { value: Option<Value>, gain: Option<f32> },
    #[dov(pattern = {"type": "get", "default"?: default})]
    Get { default: Option<Value> },
    #[dov(pattern = {"type": "tags", "by": dict[keys, true]})]
    Tags { keys: Vec<String> },
    #[dov(pattern = _)]
    Other(Value),
}

#[test]
fn a_value_that_would_not_read_back_is_refused_with_its_cause() {
    let user = |members: Value| Event::User(serde_json::from_value(members).unwrap());
    let rows = [
        (user(json!({"type": "admin", "name": "a"})), "`User`", "it does not match its pattern: at /type"),
        (user(json!({})), "`User`", "it does not match its pattern: at /name, expected str"),
        (Event::Outage { code: 404 }, "`Outage`", "it does not match its pattern: at /error/code, expected 500.."),
        (Event::Delete { id: 0 }, "`Delete`", "it would be read back as `DeleteAll`"),
        (Event::Other(json!({"type": "admin"})), "`Other`", "it would be read back as `Admin`"),
        (Event::Move { low: 10, high: 1 }, "`Move`", "it does not match its pattern: at /a, expected ..10"),
        (Event::Say { text: "", replies: Vec::new() }, "`Say`", "it would be read back as `Other`"),
        (Event::Say { text: "a", replies: vec![Event::Delete { id: 0 }] }, "`Delete`", "it would be read back as"),
        (
            Event::Set { value: None, gain: Some(2.0) },
            "`Set`",
            "it does not match its pattern: at /gain, expected ..=1",
        ),
        (Event::Set { value: None, gain: Some(f32::NAN) }, "`Set.gain`", "it has a NaN"),
        (Event::Set { value: None, gain: Some(f32::NEG_INFINITY) }, "`Set.gain`", "it has an infinity"),
        (Event::Set { value: Some(Value::Null), gain: None }, "`Set.value`", "its value is `null`"),
        (Event::Get { default: Some(Value::Null) }, "`Get.default`", "its value is `null`"),
        (Event::Tags { keys: vec!["a".into(), "a".into()] }, "`Tags.keys`", "the keys of a `dict`"),
    ];
    for (event, culprit, cause) in rows {
        let error = written(&event);
        assert!(error.starts_with(&format!("{culprit} cannot be written, because {cause}")), "{event:?}: {error}");
    }
}

#[test]
fn the_values_beside_them_are_written_with_the_keys_of_the_pattern_first() {
    for text in [
        r#"{"v":1,"type":"guest","name":"a","age":3}"#,
        r#"{"error":{"code":503}}"#,
        r#"{"type":"delete","id":1}"#,
        r#"{"type":"move","a":9,"b":10}"#,
        r#"{"type":"say","text":"a","replies":[{"type":"say","text":"b","replies":[]}]}"#,
        r#"{"type":"set","value":[null],"gain":0.1}"#,
        r#"{"type":"tags","by":{"a":true,"b":true}}"#,
        r#"{"type":"new"}"#,
    ] {
        assert_eq!(written(&Event::from_json(text).unwrap()), text);
    }
}

thread_local!(static WRITES: Cell<usize> = const { Cell::new(0) });

#[derive(Deserialize)]
struct Counted;

impl Serialize for Counted {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        WRITES.set(WRITES.get() + 1);
        to.serialize_u8(1)
    }
}

#[test]
fn only_the_parts_that_a_check_needs_are_written_twice() {
    #[derive(FromJson, ToJson)]
    enum Tree {
        #[dov(pattern = {"type": "leaf", n})]
        Proven { n: Counted },
        #[dov(pattern = {"type": "small", "n": n @ ..2, other})]
        Checked { n: Counted, other: Counted },
        #[dov(pattern = {"type": "node", "child": child @ anywhere(1)})]
        Node { child: Box<Self> },
    }
    let count = |tree: Tree| serde_json::to_string(&tree).map(|_| WRITES.take()).unwrap();
    assert_eq!([count(Tree::Proven { n: Counted }), count(Tree::Checked { n: Counted, other: Counted })], [1, 3]);
    let deep = (0..20).fold(Tree::Proven { n: Counted }, |child, _| Tree::Node { child: Box::new(child) });
    assert_eq!(count(deep), 21);
}

#[test]
fn a_type_that_is_only_written_keeps_what_nothing_has_to_read_back() {
    #[derive(ToJson)]
    enum Request {
        #[dov(pattern = {"method": "get", gain})]
        Get { gain: f64 },
        #[dov(pattern = {"method": "get", gain, tools, note?})]
        GetWith {
            gain: f64,
            #[serde(skip_serializing_if = "Vec::is_empty")]
            tools: Vec<u8>,
            note: Option<Value>,
        },
        #[dov(pattern = {"method": "put"})]
        Put(Value),
    }
    assert_eq!(written(&Request::Get { gain: f64::NAN }), r#"{"method":"get","gain":null}"#);
    let with = Request::GetWith { gain: 1.0, tools: Vec::new(), note: Some(Value::Null) };
    assert_eq!(written(&with), r#"{"method":"get","gain":1.0,"note":null}"#);
    assert!(written(&Request::Put(json!({"method": "drop"}))).starts_with("`Put` cannot be written"));
}

#[derive(FromJson, ToJson)]
#[dov(pattern = {"type": "data", "data": {"kind": "x"}})]
struct Whole<T>(T);

#[test]
fn a_member_under_a_key_of_the_pattern_keeps_its_types_and_its_text() {
    #[derive(Serialize)]
    struct Amounts {
        z: f32,
        a: u128,
    }
    let amounts = Whole(BTreeMap::from([("data", Amounts { z: 0.1, a: u128::MAX })]));
    assert_eq!(written(&amounts), format!(r#"{{"type":"data","data":{{"kind":"x","z":0.1,"a":{}}}}}"#, u128::MAX));

    let text = r#"{"type":"data","data":{"kind":"x","id":123456789012345678901234567890},"price":1.10}"#;
    let raw = Whole::<Box<RawValue>>::from_json(text).unwrap();
    assert_eq!(written(&raw), text);
    let yaml = "type: data\ndata:\n  kind: x\n  id: 123456789012345678901234567890\nprice: 1.1\n";
    assert_eq!(serde_norway::to_string(&raw).unwrap(), yaml);
}

#[test]
fn a_payload_may_be_a_unit_an_enum_or_a_closed_struct_but_not_none() {
    #[derive(Debug, PartialEq, Deserialize, Serialize)]
    struct Ping;
    #[derive(Debug, PartialEq, Deserialize, Serialize)]
    #[serde(deny_unknown_fields)]
    enum Figure {
        Line { to: f32 },
    }
    #[derive(Debug, PartialEq, Deserialize, Serialize)]
    #[serde(deny_unknown_fields)]
    struct Closed {
        n: u8,
    }
    fn assert_reads_back<T: for<'a> Deserialize<'a> + Serialize + PartialEq + std::fmt::Debug>(payload: T) {
        let whole = Whole(payload);
        assert_eq!(Whole::<T>::from_json(&written(&whole)).unwrap().0, whole.0);
    }
    assert_reads_back(Ping);
    assert_reads_back(Figure::Line { to: 0.1 });
    assert_reads_back(Some(Closed { n: 1 }));
    assert_eq!(written(&Whole(None::<Closed>)), "`Whole.0` is not written as an object, so it cannot take keys");
}

#[test]
fn null_and_a_missing_key_are_written_as_they_were_read() {
    #[derive(FromJson, ToJson)]
    #[dov(pattern = {"host"?: host, "size"?: {width, height}})]
    struct Patch {
        host: Option<Option<std::net::IpAddr>>,
        width: Option<u8>,
        height: Option<u8>,
    }
    for text in ["{}", r#"{"host":null}"#, r#"{"host":"::1","size":{"width":1,"height":null}}"#] {
        assert_eq!(written(&Patch::from_json(text).unwrap()), text);
    }
}

#[test]
fn a_field_is_left_out_only_if_it_has_its_default() {
    fn seven() -> Option<u8> {
        Some(7)
    }
    #[derive(FromJson, ToJson)]
    #[dov(pattern = {retries})]
    struct Job {
        #[serde(default = "seven", skip_serializing_if = "is_unset")]
        retries: Option<u8>,
    }
    fn is_unset(retries: &Option<u8>) -> bool {
        retries.is_none_or(|retries| retries == 7)
    }
    assert_eq!(written(&Job { retries: Some(7) }), "{}");
    assert!(written(&Job { retries: None }).starts_with("`Job.retries` cannot be left out"));

    #[derive(FromJson, ToJson)]
    #[dov(pattern = {"wei"?: wei})]
    struct Fee {
        #[serde(skip_serializing_if = "is_free")]
        wei: Option<u128>,
    }
    fn is_free(wei: &Option<u128>) -> bool {
        wei.is_none_or(|wei| wei == 0)
    }
    assert_eq!([None, Some(3)].map(|wei| written(&Fee { wei })), ["{}", r#"{"wei":3}"#]);
    assert!(written(&Fee { wei: Some(0) }).starts_with("`Fee.wei` cannot be left out"));
}

#[test]
fn a_field_inside_a_copied_payload_is_checked_too() {
    #[derive(Serialize)]
    enum Batch {
        Of { event: Event<'static> },
    }
    #[derive(ToJson)]
    #[dov(pattern = {"n": n @ 1.., rest @ ..})]
    struct Checked {
        n: u8,
        rest: Batch,
    }
    let batch = Checked { n: 1, rest: Batch::Of { event: Event::Delete { id: 0 } } };
    assert!(written(&batch).starts_with("`Delete` cannot be written"));
}

#[test]
fn an_if_may_read_a_field_that_is_only_written() {
    #[derive(ToJson)]
    #[dov(pattern = {ids, params, extra} if !ids.is_empty() && params.is_object())]
    struct Call<'a, T> {
        ids: &'a [u8],
        params: &'a Value,
        extra: T,
    }
    assert_eq!(written(&Call { ids: &[1], params: &json!({}), extra: &1 }), r#"{"ids":[1],"params":{},"extra":1}"#);
    assert!(written(&Call { ids: &[], params: &json!({}), extra: &1 }).starts_with("`Call` cannot be written"));
}
