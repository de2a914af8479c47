//! How often and how exactly a type gets to read its value.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt;

use dov::{Invalid, Value, dispatch, dispatch_method, dispatch_on_value, json};
use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

thread_local! {
    static READ_COUNT: Cell<u32> = const { Cell::new(0) };
}

/// A `u8` that counts how often one is read.
#[derive(Debug, PartialEq)]
struct Counted(u8);

impl<'de> Deserialize<'de> for Counted {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        READ_COUNT.set(READ_COUNT.get() + 1);
        u8::deserialize(from).map(Self)
    }
}

fn sum(all: impl IntoIterator<Item = Counted>) -> u8 {
    all.into_iter().map(|one| one.0).sum()
}

/// Writes the same arms in each form.
macro_rules! in_each_form {
    ($([$($pattern:tt)*] $name:ident($($capture:ident: $type:ty),*) => $body:expr,)*) => {
        dispatch_on_value! { dispatcher Sums(value: &Value) -> u8 { $($($pattern)* => $body,)* _ => 0 } }

        struct Methods;

        #[dispatch_method(fn sum(value: &Value) -> u8)]
        impl Methods {
            $(#[dispatch_method(pattern = $($pattern)*)]
            fn $name($($capture: $type),*) -> u8 { $body })*
        }

        const FORMS: [fn(&str) -> u8; 4] = [
            |text| dispatch_on_value!(json match text { $($($pattern)* => $body,)* _ => 0 }).unwrap(),
            |text| Methods::sum_json(text).unwrap_or(0),
            |text| Sums::global().dispatch_json(text).unwrap(),
            |text| Sums::global().dispatch(&text.parse().unwrap()).unwrap(),
        ];
    };
}

in_each_form! {
    [{"or": {"a": a @ is::<Counted>, "b": b @ is::<Counted>} | [a @ is::<Counted>, b @ is::<Counted>, ..]
        | [_, a @ is::<Counted>, b @ is::<Counted>]}]
    either(a: Counted, b: Counted) => sum([a, b]),
    [{"vec": all @ is::<Vec<Counted>>}] vector(all: Vec<Counted>) => sum(all),
    [{"list": list[[a @ is::<Counted>, b @ is::<Counted>] | {"a": a @ is::<Counted>, "b": b @ is::<Counted>}]}]
    list(a: Vec<Counted>, b: Vec<Counted>) => sum(a) + 10 * sum(b),
    [{"some": contains([a @ is::<Counted>, b @ is::<Counted>])}] some(a: Counted, b: Counted) => sum([a, b]),
    [{"and": a @ (int & is::<Counted>), "b": b @ is::<Counted>?, "c": c @ (is::<Counted> | absent)}]
    and(a: Counted, b: Option<Counted>, c: Option<Counted>) => a.0 + sum(b) + sum(c),
}

#[test]
fn a_capture_is_deserialized_once() {
    // A value that does not fit is read too, and the next alternative or element is then tried.
    for (text, sum, read_count) in [
        (r#"{"or": {"a": 1, "b": 2}}"#, 3, 2),
        (r#"{"or": [1, 2]}"#, 3, 2),
        (r#"{"or": [null, 2, 4]}"#, 6, 3),
        (r#"{"or": [1, null]}"#, 0, 2),
        (r#"{"vec": [1, 2, 3, 4]}"#, 10, 4),
        (r#"{"list": [[1, 2], {"a": 3, "b": 4}]}"#, 64, 4),
        (r#"{"some": [[], [null, 1], [2, 3], [4, 5]]}"#, 5, 3),
        (r#"{"and": 1, "b": 2, "c": 4}"#, 7, 3),
    ] {
        for (number, form) in FORMS.into_iter().enumerate() {
            assert_eq!((form(text), READ_COUNT.take()), (sum, read_count), "{text} in form {number}");
        }
    }
}

#[test]
fn the_type_of_a_parameter_chooses_the_alternative_for_a_result_beside_it() {
    dispatch_on_value! { dispatcher Pairs(value: &Value) -> String; }

    #[dispatch(pattern = [n, rest, _] | [_, n, rest], on = Pairs)]
    fn pair(n: Counted, rest: Result<u8, Invalid>) -> String {
        format!("{} {}", n.0, rest.map_or_else(|why| why.pointer().to_owned(), |rest| rest.to_string()))
    }

    // A value that does not fit may be read twice.
    for (text, expected, most_reads) in
        [("[1, 2, 3]", "1 2", 1), ("[null, 2, 3]", "2 3", 3), ("[[], 2, []]", "2 /2", 3)]
    {
        assert_eq!(Pairs::global().dispatch_json(text).unwrap(), expected);
        assert!(READ_COUNT.take() <= most_reads, "{text}");
    }
}

#[test]
fn a_written_type_chooses_the_alternative_for_a_parameter_that_is_reported() {
    dispatch_on_value! { #[dov(on_invalid = reported)] dispatcher Pairs(value: &Value) -> String; }

    fn reported(why: Invalid) -> String {
        why.pointer().to_owned()
    }

    #[dispatch(pattern = [n @ is::<Counted>, rest, _] | [_, n @ is::<Counted>, rest], on = Pairs)]
    fn pair(n: Counted, rest: u8) -> String {
        format!("{} {rest}", n.0)
    }

    let answers =
        ["[1, 2, 3]", "[null, 2, 3]", "[null, 2, []]"].map(|text| Pairs::global().dispatch_json(text).unwrap());
    assert_eq!(answers, ["1 2", "2 3", "/2"]);
}

#[test]
fn a_visitor_gets_every_key_whatever_it_is_called() {
    struct Keys(Vec<String>);

    impl<'de> Deserialize<'de> for Keys {
        fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
            struct __Visitor;

            impl<'de> Visitor<'de> for __Visitor {
                type Value = Keys;

                fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    f.write_str("an object")
                }

                fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Keys, A::Error> {
                    let keys = std::iter::from_fn(|| map.next_entry::<String, IgnoredAny>().transpose());
                    keys.map(|entry| Ok(entry?.0)).collect::<Result<_, _>>().map(Keys)
                }
            }
            from.deserialize_struct("Keys", &["id"], __Visitor)
        }
    }

    let keys = dispatch_on_value!(json match r#"{"c": 1, "b": 2, "c": 3, "id": 7}"# { all @ is::<Keys> => all.0, _ => vec![] });
    assert_eq!(keys.unwrap(), ["c", "b", "id"]);
}

/// No pattern says that the type looks into the value, so the first scan leaves its containers out.
#[test]
fn a_whole_event_is_read_as_it_was_sent_where_no_pattern_looks() {
    #[derive(Deserialize)]
    struct Event<'a> {
        #[serde(borrow)]
        parts: Vec<BTreeMap<String, &'a serde_json::value::RawValue>>,
    }

    dispatch_on_value! { dispatcher Events(event: &Value) -> String; }

    #[dispatch(pattern = {"type": "a"}, on = Events)]
    fn first(event: Result<Event<'_>, Invalid>) -> String {
        event.unwrap().parts[1]["x"].get().to_owned()
    }

    for padding in [0, 300] {
        let text = format!(r#"{{"type": "a", {:padding$} "parts": [{{}}, {{"x": [1.0,  {{}}]}}]}}"#, "");
        assert_eq!(Events::global().dispatch_json(text).unwrap(), "[1.0,  {}]");
    }
}

#[test]
fn the_keys_of_a_wide_object_are_found_however_many_are_looked_up() {
    let members = |value: &str| (0..400).map(|key| format!(r#""k{key}": {value}"#)).collect::<Vec<_>>().join(",");
    let rules = crate::table(&[
        &format!("{{{}}}", members("1")),
        &format!(r#"eventbridge({{{}, "z": {{"a": [1], "b": [2]}}}})"#, members("[2]")),
    ]);
    let winner = |text: String| rules.find_json(text).unwrap().map(|found| *found.item());
    assert_eq!(winner(format!("{{{}, {}}}", members("2"), members("1"))), Some(0));
    assert_eq!(winner(format!(r#"{{{}, "k\u003399": 0}}"#, members("1"))), None);
    assert_eq!(winner(format!(r#"{{"z.a": 1, {}, "z": {{"b": 2}}}}"#, members("2"))), Some(1));
}

#[test]
fn a_misfit_says_at_only_where_that_is_sure() {
    #[derive(Deserialize)]
    #[serde(untagged)]
    #[expect(dead_code)]
    enum Customer {
        Id(String),
        Whole { name: String },
    }

    #[derive(Deserialize)]
    #[serde(tag = "object")]
    #[expect(dead_code)]
    enum Object {
        Charge { customer: Customer, ip: std::net::IpAddr },
        Counts { note: String, by_day: BTreeMap<u8, u8> },
    }

    dispatch_on_value! { dispatcher Hooks(event: &Value) -> String; }

    #[dispatch(pattern = {"data": object}, on = Hooks)]
    fn object(object: Result<Object, Invalid>) -> String {
        object.err().map(|why| why.to_string()).unwrap_or_default()
    }

    for (data, expected) in [
        (json!({"object": "Charge", "customer": 7, "ip": "10.0.0.1"}), "inside /data, expected one of its forms"),
        (json!({"object": "Charge", "customer": "c1", "ip": "nope"}), "inside /data, invalid IP address syntax"),
        (json!({"object": "Charge", "customer": "c1", "ip": []}), "inside /data, expected IP address, found an array"),
        (json!({"object": "Counts", "note": "x", "by_day": {"x": 1}}), "inside /data, expected u8, found a string"),
        (json!({"object": "Counts", "note": 7, "by_day": {}}), "inside /data, expected str, found an int"),
    ] {
        let event = json!({"data": data});
        assert_eq!(Hooks::global().dispatch(&event).unwrap(), format!("object: {expected}"));
        assert_eq!(Hooks::global().dispatch_json(event.to_string()), Ok(Hooks::global().dispatch(&event).unwrap()));
    }
}

/// serde would copy a content that comes first, and cannot read a number from a key of its copy.
#[test]
fn a_content_may_come_before_its_tag() {
    #[derive(serde::Deserialize)]
    #[serde(tag = "a", content = "b")]
    enum Counts {
        ById(#[expect(dead_code, reason = "only its type matters")] std::collections::BTreeMap<u8, u8>),
    }
    let text = r#"{"b": {"1": 2}, "a": "ById"}"#;
    let rules = dov::Registry::from_iter([(dov::pattern!(is::<Counts>), ())]);
    let sorted = dov::json!({"a": "ById", "b": {"1": 2}});
    assert!(rules.find(&sorted).is_some() && rules.find_json(text).unwrap().is_some());
}
