//! With its `raw_value` feature, serde_json reads the string after a marker key as another JSON text.
//!
//! Any crate in a user's build can turn that feature on. To run these tests:
//! `cargo test --features serde_json/raw_value --test raw_value -- --ignored`

use dov::{Error, Registry, Value, dispatch_on_value};

const MARKER: &str = "$serde_json::private::RawValue";
const ESCAPED_MARKER: &str = r"\u0024serde_json::private::RawValue";

dispatch_on_value! {
    dispatcher Numbers(event: &Value) -> Option<u64> {
        {"n": n @ u64} => Some(n),
        _ => None,
    }
}

/// An object that holds `text` as a string under `marker`.
fn marked(marker: &str, text: &str) -> String {
    // With the short escapes, each level of nesting would double the length.
    let escaped = text.replace('\\', r"\u005c").replace('"', r"\u0022");
    format!(r#"{{"{marker}":"{escaped}"}}"#)
}

/// Each level is within the limit on depth, but all of them together are 20,000 deep.
fn nested_markers(marker: &str) -> String {
    let open = "[".repeat(100);
    let close = "]".repeat(100);
    (0..200).fold("1".to_owned(), |text, _| marked(marker, &format!("{open}{text}{close}")))
}

#[test]
#[ignore = "needs serde_json's raw_value feature"]
fn one_marker_is_read_as_serde_json_reads_it() {
    for marker in [MARKER, ESCAPED_MARKER] {
        assert_eq!(Numbers::new().dispatch_json(marked(marker, r#"{"n": 7}"#)), Ok(Some(7)));
    }
}

#[test]
#[ignore = "needs serde_json's raw_value feature"]
fn nested_markers_are_refused_and_do_not_overflow_the_stack() {
    for marker in [MARKER, ESCAPED_MARKER] {
        let text = nested_markers(marker);
        let error = Registry::<()>::new().find_json(&text).unwrap_err();
        let expected = serde_json::from_str::<Value>(&text).unwrap_err();
        assert!(expected.to_string().starts_with(error.message()), "{error}, not {expected}");
        assert_eq!(Numbers::new().dispatch_json(&text), Err(Error::Json(error)));
    }
}
