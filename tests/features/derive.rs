//! `#[derive(FromJson, ToJson)]`

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Debug;

use dov::{Error, FromJson, Invalid, ToJson, Value, dispatch, dispatch_on_value, json};
use serde::de::{DeserializeOwned, IntoDeserializer};
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Deserialize, Serialize)]
struct Invoice {
    cents: u64,
}

#[derive(Debug, PartialEq, FromJson, ToJson)]
enum Event<'a> {
    #[dov(pattern = {"type": "delta", "index": index, "delta": {"type": "text", "text": text}})]
    Text { index: u32, text: Cow<'a, str> },
    #[dov(pattern = {"type": "paid"})]
    Paid(Invoice),
    #[dov(pattern = {"error": {"message": message @ str}})]
    Failed(String),
    #[dov(pattern = {"type": "ping"})]
    #[dov(pattern = "ping")]
    Ping,
    #[dov(pattern = {"type": "name", "name": name @ str})]
    Name(&'a str),
    #[dov(pattern = _)]
    Other,
}

/// Reads `text` in every way, and writes the result back.
#[track_caller]
fn assert_both_ways<T>(text: &str, expected: &T)
where
    T: for<'a> FromJson<'a> + for<'a> Deserialize<'a> + Serialize + PartialEq + Debug,
{
    let value: Value = text.parse().unwrap();
    assert_eq!(T::from_json(text).as_ref(), Ok(expected));
    assert_eq!(T::from_value(&value).as_ref(), Ok(expected));
    assert_eq!(&serde_json::from_str::<T>(text).unwrap(), expected);
    assert_eq!(&T::deserialize(&value).unwrap(), expected);
    assert_eq!(json!(expected), value);
}

fn fault<'a, T: FromJson<'a> + Debug>(text: &'a str) -> String {
    T::from_json(text).unwrap_err().to_string()
}

#[test]
fn each_kind_of_variant_is_read_and_written() {
    let rows = [
        (
            r#"{"type":"delta","index":1,"delta":{"type":"text","text":"a"}}"#,
            Event::Text { index: 1, text: "a".into() },
        ),
        (r#"{"cents":5,"type":"paid"}"#, Event::Paid(Invoice { cents: 5 })),
        (r#"{"error":{"message":"no"}}"#, Event::Failed("no".to_owned())),
        (r#"{"type":"ping"}"#, Event::Ping),
        (r#"{"type":"name","name":"ada"}"#, Event::Name("ada")),
    ];
    for (text, event) in rows {
        assert_eq!(Event::from_json(text).as_ref(), Ok(&event));
        assert_eq!(Event::from_value(&text.parse().unwrap()).as_ref(), Ok(&event));
        assert_eq!(serde_json::from_str::<Event<'_>>(text).unwrap(), event);
        assert_eq!(json!(event), text.parse::<Value>().unwrap());
    }
    assert_eq!([r#""ping""#, "[]"].map(Event::from_json), [Ok(Event::Ping), Ok(Event::Other)]);
    assert!(serde_json::to_string(&Event::Other).unwrap_err().to_string().starts_with("`Other` cannot be written"));
}

#[test]
fn a_known_message_with_a_bad_body_is_an_error() {
    let rows = [
        (r#"{"type":"delta","delta":{"type":"text","text":"a"}}"#, "Text: at /index, expected u32, found nothing"),
        (r#"{"type":"delta","index":1,"delta":{"type":"text"}}"#, "Text: at /delta/text, expected str, found nothing"),
        (r#"{"type":"paid","cents":"5"}"#, "Paid: at /cents, expected u64, found a string"),
        (r#"{"type":"name","name":"a\n"}"#, "Name: at /name, expected a plain string, found one with an escape"),
    ];
    for (text, message) in rows {
        assert_eq!(fault::<Event<'_>>(text), message);
        assert!(serde_json::from_str::<Event<'_>>(text).unwrap_err().to_string().starts_with(message));
    }
    assert!(matches!(Event::from_json("{"), Err(Error::Json(_))));
}

#[derive(Debug, PartialEq, FromJson, ToJson)]
enum Strict {
    #[dov(pattern = {"type": "delta", "delta": {"type": "text"}})]
    Text,
    #[dov(pattern = {"type": "delta", "delta": {"type": "json"}})]
    Json,
    #[dov(pattern = {"type": "paid", "cents": cents @ u64} if cents > 0)]
    Paid(u64),
    #[dov(pattern = {"type": "ping"})]
    Ping,
}

#[test]
fn with_no_variant_the_error_says_what_the_nearest_expected() {
    let rows = [
        (r#"{"type": "x"}"#, r#"at /type, expected "delta", "paid" or "ping", found another string"#),
        (r#"{"type": "delta", "delta": {}}"#, r#"at /delta/type, expected "text" or "json", found nothing"#),
        (
            r#"{"type": "paid", "cents": 0}"#,
            "at the root, expected a value that passes a check, found one that does not",
        ),
        ("7", "at the root, expected an object, found an int"),
    ];
    rows.into_iter().for_each(|(text, message)| assert_eq!(fault::<Strict>(text), message));
}

#[test]
fn the_error_lists_variants_that_differ_by_kind_or_shape() {
    #[derive(Debug, FromJson)]
    enum Width {
        #[dov(pattern = int)]
        Pixels,
        #[dov(pattern = "auto")]
        Auto,
        #[dov(pattern = [int, int])]
        Between,
        #[dov(pattern = {"percent": int})]
        Share,
    }
    #[derive(Debug, FromJson)]
    enum Setting {
        #[dov(pattern = {"value": "auto", "name": "height"})]
        Height,
        #[dov(pattern = {"value": int, "name": "width"})]
        Width,
        #[dov(pattern = {"value": false, "name": "width"})]
        Hidden,
    }
    let all = r#"at the root, expected int, "auto", [int, int] or an object"#;
    for (text, found) in [("null", "null"), (r#""wide""#, "another string"), ("[1]", "an array of 1")] {
        assert_eq!(fault::<Width>(text), format!("{all}, found {found}"));
    }
    assert_eq!(fault::<Width>(r#"{"percent": ""}"#), "at /percent, expected int, found a string");
    assert_eq!(fault::<Setting>(r#"{"name": "width"}"#), "at /value, expected int or false, found nothing");
}

#[test]
fn the_error_names_the_first_place_that_really_fails() {
    #[derive(Debug, FromJson)]
    #[dov(pattern = {"pair": [int, int?], "kind": str, "code": len(2), "event": eventbridge({"a": {"b": [1]}})})]
    struct Row;
    for pair in ["[1]", "[1, null]"] {
        assert_eq!(
            fault::<Row>(&format!(r#"{{"pair": {pair}, "kind": 2, "event": {{"a": {{"b": 1}}}}}}"#)),
            "at /kind, expected str, found an int"
        );
    }
    assert_eq!(fault::<Row>(r#"{"event": {"a": [{"b": 3}]}}"#), "at /event/a/0/b, expected [1], found another int");
}

#[test]
fn the_error_is_about_the_variants_that_take_this_kind_of_value() {
    #[derive(Debug, FromJson)]
    enum Term {
        #[dov(pattern = int)]
        Number,
        #[dov(pattern = {"op": "neg", "of": int})]
        Negative,
        #[dov(pattern = {"op": "abs", "of": {"unit": "m"}})]
        Length,
        #[dov(pattern = {"op": "abs", "of": int})]
        Absolute,
    }
    assert_eq!(fault::<Term>(r#"{"op": "ne"}"#), r#"at /op, expected "neg" or "abs", found another string"#);
    assert_eq!(fault::<Term>(r#"{"op": "neg", "of": {"unit": "s"}}"#), "at /of, expected int, found an object");
    let wrong_unit = r#"{"op": "abs", "of": {"unit": "s"}}"#;
    assert_eq!(fault::<Term>(wrong_unit), r#"at /of/unit, expected "m", found another string"#);
}

#[test]
fn an_optional_key_may_have_two_names() {
    #[derive(Debug, PartialEq, FromJson)]
    #[dov(pattern = {"name": name?, "title": absent} | {"name": absent, "title": name?})]
    struct Page {
        name: Option<u8>,
    }
    for (text, name) in [(r#"{"name": 1}"#, Some(1)), (r#"{"title": 2}"#, Some(2)), (r#"{"title": null}"#, None)] {
        assert_eq!(Page::from_json(text), Ok(Page { name }));
    }
    assert_eq!(fault::<Page>(r#"{"name": ""}"#), "at /name, expected u8, found a string");
    assert_eq!(fault::<Page>(r#"{"title": ""}"#), "at /title, expected u8, found a string");
}

#[test]
fn a_name_fills_the_same_unnamed_field_in_every_pattern() {
    #[derive(Debug, PartialEq, FromJson)]
    enum Command {
        #[dov(pattern = {"v": 3, "x": x, "y": y, "z": z})]
        #[dov(pattern = {"v": 2, "z": z, "x": x, "y": y})]
        #[dov(pattern = {"v": 1, "y": y, "left": left, "depth": depth})]
        #[dov(pattern = {"v": 0, "depth": depth, "y": top, "left": left})]
        Move(u8, u8, u8),
        #[dov(pattern = {"v": 4, "y": y, "x": x})]
        Other(u8, u8),
    }
    let read = |v: u8| Command::from_value(&json!({"v": v, "x": 1, "left": 1, "y": 2, "z": 3, "depth": 3})).unwrap();
    (0..4).for_each(|version| assert_eq!(read(version), Command::Move(1, 2, 3)));
    assert_eq!(read(4), Command::Other(2, 1));
}

#[test]
fn a_cow_borrows_unless_its_text_has_an_escape() {
    for (text, is_borrowed) in [("é", true), (r"a\n", false)] {
        let json = format!(r#"{{"type":"delta","index":1,"delta":{{"type":"text","text":"{text}"}}}}"#);
        for event in [Event::from_json(&json).unwrap(), serde_json::from_str(&json).unwrap()] {
            assert_eq!(matches!(event, Event::Text { text: Cow::Borrowed(_), .. }), is_borrowed);
        }
    }
    // A parsed string has no escapes any more.
    let value = json!({"type": "name", "name": "a\n"});
    assert_eq!(
        [Event::from_value(&value).unwrap(), Event::deserialize(&value).unwrap()],
        [Event::Name("a\n"), Event::Name("a\n")]
    );
}

#[test]
fn reading_allocates_only_what_the_result_owns() {
    let texts =
        [r#"{"type":"delta","index":1,"delta":{"type":"text","text":"a"}}"#, r#"{"error":{"message":"a\nb"}}"#, "1"];
    let count = || texts.map(|text| allocation_counter::measure(|| drop(Event::from_json(text))).count_total);
    count();
    assert_eq!(count(), [0, 1, 0]);
}

#[derive(Debug, PartialEq, FromJson, ToJson)]
#[dov(pattern = {
    "v": 2, "kind": "a" | "b", "off": absent, "note": note?, "page": [start, end?, step?], "path": [head, tail @ ..],
    "rows": list[{"id": ids, "tags": list[tags]?}], "by": dict[keys, values], "body": json({"n": n}), "type": r#type,
})]
struct Places<T> {
    note: Option<String>,
    start: u8,
    end: Option<u8>,
    step: Option<u8>,
    head: String,
    tail: Vec<String>,
    ids: Vec<u8>,
    tags: Vec<Option<Vec<String>>>,
    keys: Vec<String>,
    values: Vec<bool>,
    n: f32,
    r#type: T,
}

#[test]
fn a_struct_is_read_from_every_kind_of_place() {
    let text = r#"{"v": 2, "kind": "a", "page": [1, null, 3], "path": ["a", "b"], "rows": [{"id": 1, "tags": ["x"]}, {"id": 2}],
        "by": {"k": true}, "body": "{\"n\":0.5}", "type": [7]}"#;
    let mut places = Places {
        note: None,
        start: 1,
        end: None,
        step: Some(3),
        head: "a".into(),
        tail: vec!["b".into()],
        ids: vec![1, 2],
        tags: vec![Some(vec!["x".into()]), None],
        keys: vec!["k".into()],
        values: vec![true],
        n: 0.5,
        r#type: (7_u8,),
    };
    assert_both_ways(text, &places);
    assert_eq!(fault::<Places<u8>>(text), "at /type, expected u8, found an array");
    places.ids.pop();
    assert!(serde_json::to_string(&places).unwrap_err().to_string().contains("`Places.ids` is shorter"));
}

const VERSION: u8 = 3;

#[derive(Debug, PartialEq, FromJson, ToJson)]
enum Expression {
    #[dov(pattern = ["+", left, right])]
    Sum(Box<Self>, Box<Self>),
    #[dov(pattern = {"v": eq(VERSION), "meta": {"kind": "map"}})]
    Map(BTreeMap<String, Value>),
    #[dov(pattern = value @ number)]
    Number(f64),
}

#[test]
fn a_type_may_be_recursive_and_an_error_keeps_its_whole_pointer() {
    let number = |value: f64| Box::new(Expression::Number(value));
    assert_both_ways(r#"["+", 1.5, 2.5]"#, &Expression::Sum(number(1.5), number(2.5)));
    let deep = format!(r#"{}"x"{}"#, r#"["+", 1, "#.repeat(100), "]".repeat(100));
    let Err(Error::Invalid(why)) = Expression::from_json(&deep) else { panic!("it is invalid") };
    assert_eq!(why.pointer(), "/2".repeat(100));
    let Err(Error::Invalid(why)) = Expression::from_value(&deep.parse().unwrap()) else { panic!("it is invalid") };
    assert_eq!(why.pointer(), "/2".repeat(100));
}

#[test]
fn a_whole_field_is_written_after_its_tag_as_serde_writes_it() {
    #[derive(Serialize)]
    struct Reading {
        z: f32,
        a: u128,
    }
    #[derive(Serialize)]
    struct Nothing;
    #[derive(Serialize)]
    enum Figure {
        Dot(f32),
        Line { to: u8 },
    }
    #[derive(Serialize)]
    #[serde(tag = "type")]
    enum BySerde<T> {
        Tagged(T),
    }
    #[derive(ToJson)]
    enum ByDov<T> {
        #[dov(pattern = {"type": "Tagged"})]
        Tagged(T),
    }
    fn assert_same(field: &impl Serialize) {
        let expected = serde_json::to_string(&BySerde::Tagged(field)).unwrap();
        assert_eq!(serde_json::to_string(&ByDov::Tagged(field)).unwrap(), expected);
    }
    assert_same(&Reading { z: 0.1, a: u128::MAX });
    assert_same(&Nothing);
    assert_same(&Figure::Dot(0.1));
    assert_same(&Figure::Line { to: 1 });
    assert_same(&BTreeMap::from([(10, 0.1_f32), (9, 0.2)]));
    let own_tag = ByDov::Tagged(ByDov::Tagged(BTreeMap::from([("a", 1)])));
    assert_eq!(serde_json::to_string(&own_tag).unwrap(), r#"{"type":"Tagged","a":1}"#);
    let error = serde_json::to_string(&ByDov::Tagged([1])).unwrap_err();
    assert_eq!(error.to_string(), "`Tagged.0` is not written as an object, so it cannot take keys");
}

#[test]
fn a_type_that_is_only_written_may_borrow_anything() {
    #[derive(ToJson)]
    #[dov(pattern = {"params": params, "ids": ids, "rows": list[{"n": rows}], "path": ["/", path @ ..]})]
    struct Call<'a> {
        params: &'a Value,
        ids: &'a [u8],
        rows: &'a [u8],
        path: &'a [&'a str],
    }
    let call = Call { params: &json!({}), ids: &[1], rows: &[2], path: &["a"] };
    assert_eq!(json!(call), json!({"params": {}, "ids": [1], "rows": [{"n": 2}], "path": ["/", "a"]}));
}

#[test]
fn only_the_types_that_fields_use_get_a_bound() {
    trait Protocol {
        type Id;
    }
    #[derive(Debug, PartialEq)]
    struct Numbered;
    impl Protocol for Numbered {
        type Id = u8;
    }
    #[derive(Debug, PartialEq, FromJson, ToJson)]
    #[dov(pattern = {"id": id, "a": a, "b": b})]
    struct Reply<P: Protocol, A: DeserializeOwned, B>
    where
        B: DeserializeOwned,
    {
        id: Option<P::Id>,
        a: A,
        b: (B,),
    }
    assert_both_ways(r#"{"id": 1, "a": 2, "b": [3]}"#, &Reply::<Numbered, u8, u8> { id: Some(1), a: 2, b: (3,) });
}

#[test]
fn the_keys_of_a_pattern_are_added_to_a_field_at_any_depth() {
    let map = Expression::Map([("meta".to_owned(), json!({"id": 1}))].into());
    assert_eq!(json!(map), json!({"v": 3, "meta": {"id": 1, "kind": "map"}}));
}

#[test]
fn a_float_from_another_format_keeps_every_bit() {
    let rng = &mut fastrand::Rng::with_seed(0);
    for float in (0..300).map(|_| rng.f64() * 1e-5).chain([f64::MAX, f64::MIN_POSITIVE]) {
        let read = Expression::deserialize(IntoDeserializer::<serde::de::value::Error>::into_deserializer(float));
        assert_eq!(read, Ok(Expression::Number(float)));
    }
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(tag = "op")]
enum Wrapper {
    Field {
        inner: Strict,
    },
    Flat {
        id: u8,
        #[serde(flatten)]
        inner: Strict,
    },
}

#[test]
fn it_works_inside_serde_types_and_from_other_formats() {
    let read = |text: &str| serde_json::from_str::<Wrapper>(text).unwrap();
    assert_eq!(read(r#"{"op": "Field", "inner": {"type": "ping"}}"#), Wrapper::Field { inner: Strict::Ping });
    assert_eq!(
        read(r#"{"op": "Flat", "id": 1, "type": "paid", "cents": 2}"#),
        Wrapper::Flat { id: 1, inner: Strict::Paid(2) }
    );
    assert_eq!(serde_norway::from_str::<Strict>("type: paid\ncents: 3\n7: x").unwrap(), Strict::Paid(3));
    assert_eq!(toml::from_str::<Strict>("type = 'delta'\n[delta]\ntype = 'json'").unwrap(), Strict::Json);
    assert_eq!(toml::to_string(&Strict::Paid(3)).unwrap(), "type = \"paid\"\ncents = 3\n");
}

fn refused(why: Invalid) -> String {
    why.to_string()
}

dispatch_on_value! {
    #[dov(on_invalid = refused)]
    dispatcher Batches(batch: &Value) -> String;
}

#[dispatch(pattern = {"events": events})]
fn batch(events: Vec<Event<'_>>) -> String {
    format!("{events:?}")
}

#[test]
fn it_works_as_a_parameter() {
    let rows = [
        (r#"{"events": ["ping", {"type": "name", "name": "a"}]}"#, r#"[Ping, Name("a")]"#),
        (r#"{"events": ["ping", {"type": "paid"}]}"#, "batch: at /events/1/cents, expected a value, found nothing"),
    ];
    for (text, reply) in rows {
        assert_eq!(Batches::global().dispatch_json(text).unwrap(), reply);
        assert_eq!(Batches::global().dispatch(&text.parse().unwrap()).unwrap(), reply);
    }
}

#[derive(Debug, FromJson)]
#[dov(pattern = {"each": each, "names": names})]
struct Lenient<'a> {
    each: Vec<Result<u8, Invalid>>,
    names: Option<Vec<Cow<'a, str>>>,
}

#[test]
fn a_field_can_keep_its_own_errors() {
    let Lenient { each, names } = Lenient::from_json(r#"{"each": [1, "2"], "names": ["a"]}"#).unwrap();
    assert_eq!((each[0].clone(), each[1].as_ref().unwrap_err().pointer()), (Ok(1), "/each/1"));
    assert!(matches!(names.as_deref(), Some([Cow::Borrowed("a")])));
}

#[derive(Debug, PartialEq, FromJson)]
#[dov(pattern = {"all": all, "by_name": by_name?})]
struct Holder {
    all: Vec<Option<Strict>>,
    by_name: Option<BTreeMap<String, Strict>>,
}

#[test]
fn a_derived_field_reports_its_place_with_or_without_serde_between() {
    let holder = Holder::from_json(r#"{"all": [null, {"type": "ping"}]}"#);
    assert_eq!(holder, Ok(Holder { all: vec![None, Some(Strict::Ping)], by_name: None }));
    assert!(fault::<Holder>(r#"{"all": [null, {}]}"#).starts_with(r#"at /all/1/type, expected "delta""#));
    assert!(
        fault::<Holder>(r#"{"all": [], "by_name": {"k": {}}}"#).starts_with(r#"at /by_name/k/type, expected "delta""#)
    );
    assert_eq!(fault::<Holder>(r#"{"all": 1}"#), "at /all, expected an array, found an int");
}

#[test]
fn any_string_from_another_format_arrives_whole() {
    let rng = &mut fastrand::Rng::with_seed(0);
    for _ in 0..2000 {
        let text: String = (0..rng.usize(..24))
            .map(|_| ['a', 'a', 'a', 'é', '!', '#', '\u{a2}', '😀', '"', '\\', '\n'][rng.usize(..11)])
            .collect();
        assert_eq!(Event::deserialize(&json!({"type": "name", "name": text})).unwrap(), Event::Name(&text));
    }
}
