//! Holds every commit to what each release made of the rule files in `tests/released`.
//!
//! A difference is a broken promise, so never record a file again to make this test pass. To record a new release, run
//! `cargo test -p dov-cli released -- --ignored` in a checkout of it.

use std::fs;

use serde_json::{Value, json};

use crate::shell::Shell;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released");

/// The ways in which editors save a file.
const SAVINGS: [fn(&str) -> Vec<u8>; 3] = [
    |text| text.into(),
    |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
];

fn read(name: &str) -> String {
    fs::read_to_string(format!("{FOLDER}/{name}")).unwrap().replace('\r', "")
}

/// The statuses and the routes. Messages are left out, because their wording may change.
fn observe(rules: Vec<u8>) -> Value {
    let shell = Shell::new().with("rules", rules).with("events", read("events.jsonl"));
    let route = |flags: &[&str]| {
        let ran = shell.run(&[&["route", "rules", "events"], flags].concat(), "");
        json!({"status": ran.status, "output": ran.output})
    };
    json!({
        "check": shell.run(&["check", "rules"], "").status,
        "first": route(&[]),
        "all": route(&["--all"]),
        "count": route(&["--count"]),
    })
}

#[test]
fn rule_files_mean_what_they_meant_in_the_release() {
    let recording: serde_json::Map<String, Value> = serde_json::from_str(&read("0.1.1.json")).unwrap();
    assert_eq!(recording.len(), 4);
    for (name, released) in &recording {
        for save in SAVINGS {
            assert_eq!(observe(save(&read(&format!("rules/{name}")))), *released, "{name}");
        }
    }
}

#[test]
#[ignore = "it writes a recording"]
fn record() {
    let mut names: Vec<String> = fs::read_dir(format!("{FOLDER}/rules"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    let recording: Value = names.iter().map(|name| (name, observe(read(&format!("rules/{name}")).into()))).collect();
    fs::write(format!("{FOLDER}/{}.json", env!("CARGO_PKG_VERSION")), format!("{recording:#}\n")).unwrap();
}
