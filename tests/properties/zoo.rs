//! Types of every sort that serde can build. Each must get from dov what it gets from a `Value`, except
//! that dov fills no struct from an array.
//!
//! The fuzz target `typed` uses this file too.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt;
use std::net::IpAddr;
use std::num::NonZeroU8;
use std::sync::LazyLock;

use dov::{Invalid, Kind, Registry, Value, dispatch_method, dispatch_on_value, pattern};
use serde::de::{IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

#[derive(Debug, Deserialize, PartialEq)]
struct Borrowed<'a> {
    a: &'a str,
    #[serde(borrow)]
    b: Option<Cow<'a, str>>,
    #[serde(default, rename = "é/~\"", alias = "c")]
    escaped: u8,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
struct Closed {
    a: i8,
    b: Option<Box<Closed>>,
}

#[derive(Debug, Deserialize, PartialEq)]
struct Flattened<'a> {
    d: bool,
    #[serde(borrow, flatten)]
    known: Borrowed<'a>,
    #[serde(flatten)]
    others: BTreeMap<String, Value>,
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum External {
    A,
    B(u8),
    C(u8, String),
    D { a: bool },
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "a", rename_all = "lowercase")]
enum Internal {
    A,
    B { b: i64, c: Option<String> },
    Ab(BTreeMap<String, u8>),
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "a", content = "b", rename_all = "lowercase")]
enum Adjacent {
    A,
    B(Vec<u8>),
    Ab { c: f64 },
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum Untagged<'a> {
    Number(u8),
    Text(&'a str),
    Pair(bool, f64),
    Closed(Closed),
    Many(Vec<Untagged<'a>>),
}

#[derive(Debug, Deserialize, PartialEq)]
struct Wrapper(Option<Unit>, char, IgnoredAny);

#[derive(Debug, Deserialize, PartialEq)]
struct Unit;

#[derive(Debug, Deserialize, PartialEq)]
struct Numbers {
    a: Option<f32>,
    b: Option<Wide>,
    c: Option<NonZeroU8>,
    d: Option<serde_json::Number>,
}

/// It is read as an `i128`. It refuses an integer beyond 64 bits, which dov reads from text but a `Value` cannot hold.
#[derive(Debug, Deserialize, PartialEq)]
#[serde(try_from = "i128")]
struct Wide(i128);

impl TryFrom<i128> for Wide {
    type Error = &'static str;

    fn try_from(integer: i128) -> Result<Self, Self::Error> {
        (i128::from(i64::MIN)..=i128::from(u64::MAX)).contains(&integer).then_some(Self(integer)).ok_or("too wide")
    }
}

#[derive(Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Key(i8);

/// Its visitor is written by hand, and reads keys that it has not named as fields.
#[derive(Debug, PartialEq)]
struct KeysOfStruct(Vec<String>);

impl<'de> Deserialize<'de> for KeysOfStruct {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("KeysOfStruct", &["a"], Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for KeysOfStruct {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of integers")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self, A::Error> {
        while let Some((key, _)) = entries.next_entry::<String, i64>()? {
            self.0.push(key);
        }
        self.0.sort();
        Ok(self)
    }
}

/// One type of the zoo.
pub struct Species {
    pub name: &'static str,
    /// A JSON array of values that fit.
    pub examples: &'static str,
    /// Panics if dov and serde_json differ on a text, given with its value. It says whether the text fits.
    pub check: fn(&str, &Value) -> bool,
}

static WHOLE: LazyLock<Registry<()>> = LazyLock::new(|| Registry::from_iter([(pattern!(whole @ _), ())]));

/// Whether `invalid` is for a struct from an array, or for an `f32` that serde_json's `Value` would make infinite.
fn is_stricter(invalid: &Invalid) -> bool {
    matches!((invalid.expected(), invalid.found()), ("an object", Kind::Array) | ("f32", Kind::Float))
}

macro_rules! zoo {
    ($($type:ty = $examples:literal;)*) => {
        pub const ZOO: &[Species] = &[$(Species {
            name: stringify!($type),
            examples: $examples,
            check: |text, parsed| {
                struct Handlers;

                #[dispatch_method(fn check(event: &Value, parsed: &Value) -> Option<Invalid>)]
                impl Handlers {
                    #[dispatch_method(pattern = {"inside": json(built)} | [built])]
                    fn take(built: Result<$type, Invalid>, parsed: &Value) -> Option<Invalid> {
                        let by_serde = <$type>::deserialize(parsed).ok();
                        assert!(built.as_ref().ok() == by_serde.as_ref() || built.as_ref().is_err_and(is_stricter));
                        built.err()
                    }
                }

                let from_text = Handlers::check_json(format!("[{text}]"), parsed).unwrap();
                let from_value = Handlers::check(&Value::Array(vec![parsed.clone()]), parsed).unwrap();
                let expected = <$type>::deserialize(parsed).ok().filter(|_| from_value.is_none());
                let inside = dov::json!({"inside": text}).to_string();
                assert_eq!(Handlers::check_json(inside, parsed).unwrap().is_none(), expected.is_some());
                assert_eq!(from_text.is_none(), from_value.is_none());
                let passes = dispatch_on_value!(json match text { is::<$type> => true, _ => false });
                assert_eq!(passes, Ok(expected.is_some()));
                assert_eq!(WHOLE.find_json(text).unwrap().unwrap().deserialize::<$type>("whole"), expected);
                expected.is_some()
            },
        }),*];
    };
}

zoo! {
    Borrowed<'_> = r#"[{"a": "é\n", "b": "x", "é/~\"": 1, "e": [{}]}, {"a": "", "c": 2}]"#;
    Closed = r#"[{"a": 1, "b": {"a": -1}}, {"a": 0, "b": null}]"#;
    Flattened<'_> = r#"[{"d": true, "a": "é\n", "b": "x", "e": {"a": [1.5]}}]"#;
    External = r#"["a", {"a": null}, {"b": 1}, {"c": [1, "a"]}, {"d": {"a": true}}]"#;
    Internal = r#"[{"a": "a"}, {"a": "b", "b": -1, "c": "é\n"}, {"a": "ab", "b": 1, "c": 2}]"#;
    Adjacent = r#"[{"a": "a"}, {"a": "b", "b": [1, 255]}, {"a": "ab", "b": {"c": 2}}]"#;
    Untagged<'_> = r#"[1, "é\n", [true, 1], {"a": 1}, [[1, "a"], []]]"#;
    KeysOfStruct = r#"[{"a": 1, "b": 2, "c": 3, "d": 4}]"#;
    Wrapper = r#"[[null, "é", {"a": [1]}]]"#;
    Numbers = r#"[{"a": 0.1, "b": -9007199254740993, "c": 255, "d": 2.0}, {"a": 16777217, "d": -0.0}]"#;
    BTreeMap<Key, BTreeSet<u8>> = r#"[{"1": [2, 2], "-1": []}, {}]"#;
    BTreeMap<bool, IpAddr> = r#"[{"true": "10.0.0.1", "false": "::1"}]"#;
    HashMap<&str, Vec<Option<f32>>> = r#"[{"a": [0.5, null, 3], "é/~\"": []}]"#;
    (u64, Option<String>, Vec<External>) = r#"[[1, null, ["a"]], [18446744073709551615, "é\n", []]]"#;
    [Cow<'_, str>; 2] = r#"[["a", "é\n"]]"#;
    (Box<Value>, u8) = r#"[[{"a": {"b": 1, "c": [0.5]}}, 1]]"#;
}
