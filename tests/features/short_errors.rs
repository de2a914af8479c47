//! The text of an `Invalid` is short whatever the event, and says when a number is out of range.

use std::collections::BTreeMap;
use std::num::NonZeroU8;

use dov::{Error, FromJson, Invalid, Value, json};
use serde::{Deserialize, Deserializer, de};

/// Why `value` does not fill a field of this type. The field is at `/a`.
macro_rules! invalid {
    ($type:ty, $value:expr) => {{
        #[derive(FromJson)]
        #[dov(pattern = {"a": _field})]
        struct Holder {
            _field: $type,
        }
        let Err(Error::Invalid(invalid)) = Holder::from_json(&format!(r#"{{"a": {}}}"#, $value)) else { panic!() };
        invalid
    }};
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Closed {}

#[derive(Deserialize)]
#[serde(tag = "type")]
enum Tagged {
    Many { _all: Vec<Closed> },
    Small { _number: u8 },
}

#[derive(Deserialize)]
struct Tree(#[expect(dead_code)] BTreeMap<String, Tree>);

/// It quotes the value, either in a message or in what it expects.
struct Quoting<const IN_MESSAGE: bool>;

impl<'de, const IN_MESSAGE: bool> Deserialize<'de> for Quoting<IN_MESSAGE> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Err(if IN_MESSAGE { de::Error::custom(text) } else { de::Error::invalid_length(0, &text.as_str()) })
    }
}

#[test]
fn no_event_makes_the_text_long() {
    for long in ["k", "\u{1}", "😀", "/"].map(|piece| piece.repeat(10_000)) {
        let deep = (0..120).fold(json!(1), |inner, _| json!({&long[..40]: inner}));
        let rows: [Invalid; 7] = [
            invalid!(BTreeMap<String, u8>, json!({&long: "x"})),
            invalid!(Closed, json!({&long: 1})),
            invalid!(Tagged, json!({"type": long})),
            invalid!(Tagged, json!({"type": "Many", "_all": [{&long: 1}, {&long: 1}]})),
            invalid!(Tree, deep),
            invalid!(BTreeMap<String, Quoting<true>>, json!({&long: long})),
            invalid!(BTreeMap<String, Quoting<false>>, json!({&long: long})),
        ];
        for invalid in &rows {
            let text = invalid.to_string();
            assert!(text.len() <= 700 && !text.contains(char::is_control), "{text}");
        }
        assert_eq!(rows[0].pointer(), format!("/a/{}", long.replace('/', "~1")));
    }
    let end = "k".repeat(40);
    assert_eq!(
        invalid!(BTreeMap<String, Vec<u8>>, json!({"k".repeat(500): [Value::Null]})).to_string(),
        format!("at /a/{end}…{end}/0, expected u8, found null")
    );
}

#[test]
fn a_number_that_is_too_large_or_too_small_is_out_of_range() {
    let rows: [(Invalid, &str); 11] = [
        (invalid!(u8, 256), "/a, expected u8"),
        (invalid!(i16, -40_000), "/a, expected i16"),
        (invalid!(u32, -1), "/a, expected u32"),
        (invalid!(i64, u64::MAX), "/a, expected i64"),
        (invalid!(u64, "18446744073709551616"), "/a, expected u64"),
        (invalid!(usize, -1), "/a, expected usize"),
        (invalid!(u128, -1), "/a, expected u128"),
        (invalid!(f32, "1e39"), "/a, expected f32"),
        (invalid!(Option<u8>, 256), "/a, expected u8"),
        (invalid!(Vec<u8>, "[256]"), "/a/0, expected u8"),
        (invalid!(NonZeroU8, 0), "/a, expected a nonzero u8"),
    ];
    for (invalid, start) in rows {
        assert_eq!(invalid.to_string(), format!("at {start}, found a number that is out of range"));
    }
    let tagged = invalid!(Tagged, json!({"type": "Small", "_number": 256}));
    assert_eq!(tagged.to_string(), "inside /a, expected u8, found a number that is out of range");
    assert_eq!(invalid!(u8, 1.5).to_string(), "at /a, expected u8, found a float");
    let why = crate::table(&["[u8 | null]"]).explain(&json!([256])).to_string();
    assert!(why.ends_with("expected u8 | null, found a number that is out of range"), "{why}");
}
