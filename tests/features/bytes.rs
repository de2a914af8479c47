//! Dispatch straight from bytes.

use std::collections::BTreeMap;

use dov::{Error, Value, dispatch_on_value, json};

use crate::table;

fn winner(input: impl AsRef<[u8]>) -> Result<Option<usize>, String> {
    let rules = table(&[r#"{"a": {"b": "é"}}"#, r#"{"a": _}"#]);
    rules.find_json(input).map(|found| found.map(|found| *found.item())).map_err(|error| error.to_string())
}

#[test]
fn the_last_of_a_repeated_key_wins_and_escapes_are_decoded() {
    assert_eq!(winner(r#"{"a": 1, "\u0061": {"b": 1, "b": "\u00e9"}}"#), Ok(Some(0)));
    assert_eq!(winner(r#"{"a": {"b": "é"}, "a": {}}"#), Ok(Some(1)));
    assert_eq!(winner(r#"{"x": {"a": 1}, "y": "\"a\": 1"}"#), Ok(None));
}

#[test]
fn a_byte_order_mark_is_skipped_and_utf16_is_refused_by_name() {
    let text = "\u{feff}{\"a\": {\"b\": \"é\"}, \"c\": \"😀\"}";
    assert_eq!(winner(text), Ok(Some(0)));
    let message = "line 1, column 1: the input has the byte-order mark of UTF-16 or UTF-32: send it as UTF-8";
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_eq!(winner(text.encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()), Err(message.to_owned()));
    }
}

#[test]
fn the_bytes_may_be_counted_from_either_end_of_the_arguments() {
    dispatch_on_value! { dispatcher Ends(kind: &str, body: &Value) -> u8 match (kind, body) { ("a", {"x": 1}) => 1, (.., {"y": 2}) => 2 } }
    assert_eq!([r#"{"x": 1}"#, r#"{"y": 2}"#].map(|body| Ends::global().dispatch_json("a", body)), [Ok(1), Ok(2)]);
}

#[test]
fn no_handler_runs_on_a_fault_in_a_part_that_no_rule_reads() {
    dispatch_on_value! { dispatcher Strict(event: &Value) { {"a": 1} => unreachable!(), _ => unreachable!() } }
    let rows: [(&[u8], &str); 6] = [
        (b"", "line 1, column 0: EOF while parsing a value"),
        (b"{\"a\": 1, \"z\": [", "line 1, column 15: EOF while parsing a list"),
        (b"{\"a\": 1}\n{}", "line 2, column 1: trailing characters"),
        (b"{\"a\": 1, \"z\": 01}", "line 1, column 16: invalid number"),
        (b"{\"a\": 1, \"z\": \"\\ud800\\q\"}", "line 1, column 23: invalid escape"),
        (b"{\"a\": 1, \"z\": \"\xff\"}", "line 1, column 16: invalid unicode code point"),
    ];
    for (input, expected) in rows {
        let Err(Error::Json(error)) = Strict::global().dispatch_json(input) else { panic!("{expected}") };
        assert_eq!(error.to_string(), expected);
    }
}

#[test]
fn a_very_long_number_has_the_value_and_the_verdict_that_serde_json_gives() {
    let rules = table(&["..100", "number"]);
    let tiny_digits = "0".repeat(655_359);
    for exponent in [655_366, 655_760] {
        let text = format!("0.{tiny_digits}1e{exponent}");
        let parsed = text.parse::<Value>().ok().map(|value| *rules.find(&value).unwrap().item());
        assert_eq!(rules.find_json(&text).ok().map(|found| *found.unwrap().item()), parsed);
    }
}

#[test]
fn every_match_from_bytes_has_its_own_captures() {
    let rules = table(&[r#"{"a": x @ str}"#, r#"{"c": _}"#, r#"{"b": [x @ _, ..]}"#]);
    let found = rules.find_all_json(r#"{"a": "\u00e9", "b": ["z", 1]}"#).unwrap();
    let seen: Vec<(usize, &str)> = found.iter().map(|found| (*found.item(), found.get("x").unwrap())).collect();
    assert_eq!(seen, [(0, "é"), (2, "z")]);
    assert!(rules.find_all_json("{}").unwrap().is_empty() && rules.find_all_json(r#"{"c": 1"#).is_err());
}

#[test]
fn a_lone_surrogate_escape_is_the_replacement_character() {
    let rules = table(&[r#"whole @ {"\ufffd": text @ suffix("\udead")}"#]);
    for (written, read) in [
        (r"a\ud83d", "a\u{fffd}"),
        (r"\ude00\ud83d", "\u{fffd}\u{fffd}"),
        (r"\ud83d\ud83d\ude00\ud83d\u0041\ud83d\n\ud83d", "\u{fffd}😀\u{fffd}A\u{fffd}\n\u{fffd}"),
        (r"\\ud83d\udc00", "\\ud83d\u{fffd}"),
    ] {
        // A long text goes to another scanner.
        for padding in [0, 1000] {
            let text = format!(r#"{{"\ud800": 0, "\udc00": "{written}"{}}}"#, " ".repeat(padding));
            let found = rules.find_json(&text).unwrap().unwrap();
            assert_eq!(found.get::<&str>("text"), Some(read));
            assert_eq!(found.get::<Value>("whole"), Some(json!({"\u{fffd}": read})));
            assert_eq!(found.deserialize("whole"), Some(BTreeMap::from([('\u{fffd}', read.to_owned())])));
            let (inside, embedded) = (table(&["json(dict[_, all @ _])"]), Value::from(text.as_str()));
            assert_eq!(inside.find(&embedded).unwrap().get::<Vec<&str>>("all"), Some(vec![read]));
        }
    }
}

/// A match keeps its input, and reads it again for each capture. So it must not trust that the bytes are still UTF-8.
#[test]
fn an_input_that_changes_after_the_lookup_gives_no_broken_string() {
    struct Changing(std::cell::Cell<&'static [u8]>);

    impl AsRef<[u8]> for Changing {
        fn as_ref(&self) -> &[u8] {
            self.0.replace(b"{\"a\":\"\xff\xfe\",\"b\":\"\xff\\n\"}")
        }
    }

    let rules = dov::Registry::from_iter([(dov::Pattern::parse(r#"{"a": a @ str, "b": b @ str}"#).unwrap(), ())]);
    let found = rules.find_json(Changing(br#"{"a":"xy","b":"z\n"}"#[..].into())).unwrap().unwrap();
    assert_eq!(["a", "b"].map(|name| found.get::<&str>(name)), [Some(""); 2]);
}
