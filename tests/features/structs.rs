//! A struct with named fields takes only an object.

use std::collections::BTreeMap;

use dov::{FromJson, dispatch_on_value};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::{table, value};

#[derive(Debug, Deserialize, PartialEq)]
struct Options {
    admin: bool,
}

#[derive(Debug, Deserialize, PartialEq)]
enum External {
    Named { admin: bool },
    Holds(Options),
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "type")]
enum Internal {
    Named { admin: bool },
    Holds { options: Options },
}

/// The key of the content sorts before that of the tag, so a `Value` has the content first.
#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "type", content = "content")]
enum Adjacent {
    Named { admin: bool },
    Holds(Options),
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum UntaggedNamed {
    Named { admin: bool },
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum UntaggedHolds {
    Holds(Options),
}

#[derive(Debug, Deserialize, PartialEq)]
struct Flattened {
    own: Option<Options>,
    #[serde(flatten)]
    others: BTreeMap<String, Options>,
}

/// Whether `text` is a `T`. Every way to read it must agree.
fn fits<T: DeserializeOwned>(text: &str) -> bool {
    let (rules, parsed) = (table(&["whole @ _"]), value(text));
    let verdicts = [
        rules.find(&parsed).unwrap().deserialize::<T>("whole").is_some(),
        rules.find_json(text).unwrap().unwrap().deserialize::<T>("whole").is_some(),
    ];
    assert_eq!(verdicts[0], verdicts[1], "{text}");
    verdicts[0]
}

/// `#` in `template` stands for the fields of `Options`. Says whether they may be an array there.
fn takes_an_array<T: DeserializeOwned>(template: &str) -> bool {
    assert!(fits::<T>(&template.replace('#', r#"{"admin": true}"#)), "{template}");
    fits::<T>(&template.replace('#', "[true]"))
}

#[test]
fn an_array_is_no_struct_at_any_depth() {
    assert!(!takes_an_array::<Options>("#"));
    assert!(!takes_an_array::<Vec<BTreeMap<String, Option<Options>>>>(r#"[{"a": #}]"#));
    assert!(!takes_an_array::<External>(r#"{"Named": #}"#));
    assert!(!takes_an_array::<External>(r#"{"Holds": #}"#));
    assert!(!takes_an_array::<Flattened>(r#"{"own": #}"#));
    assert!(!takes_an_array::<UntaggedNamed>("#"));
    for variant in ["Named", "Holds"] {
        assert!(!takes_an_array::<Adjacent>(&format!(r#"{{"type": "{variant}", "content": #}}"#)));
        assert!(!takes_an_array::<Adjacent>(&format!(r#"{{"content": #, "other": 1, "type": "{variant}"}}"#)));
    }
    assert!(!fits::<Adjacent>(r#"["Holds", {"admin": true}]"#));
    assert!(!fits::<Internal>(r#"["Named", true]"#) && fits::<Internal>(r#"{"admin": true, "type": "Named"}"#));
}

#[test]
fn gathered_captures_are_no_struct() {
    let (rules, event) = (table(&["list[each @ _]"]), value("[true]"));
    assert_eq!(rules.find(&event).unwrap().deserialize::<Options>("each"), None);
    assert_eq!(rules.find(&event).unwrap().deserialize::<(bool,)>("each"), Some((true,)));
    assert_eq!(rules.find(&value(r#"["Named", true]"#)).unwrap().deserialize::<Internal>("each"), None);
}

#[test]
fn a_guard_and_a_derived_type_refuse_an_array() {
    #[derive(Debug, FromJson, PartialEq)]
    #[dov(pattern = {"options": options})]
    struct Login {
        options: Options,
    }
    let error = Login::from_json(r#"{"options": [true]}"#).unwrap_err();
    assert_eq!(error.to_string(), "at /options, expected an object, found an array");
    assert_eq!(dispatch_on_value!(json match "[true]" { is::<Options> => true, _ => false }), Ok(false));
}

/// The manual names these places. serde reads them from its own copy, which dov cannot see into.
#[test]
fn serde_fills_a_struct_from_an_array_in_what_it_has_copied() {
    assert!(takes_an_array::<Internal>(r#"{"type": "Holds", "options": #}"#));
    assert!(takes_an_array::<UntaggedHolds>("#"));
    assert!(takes_an_array::<Flattened>(r#"{"other": #}"#));
}
