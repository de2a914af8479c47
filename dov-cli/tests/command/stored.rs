//! The files that users have stored must go on loading, and must keep their meaning.
//!
//! `tests/stored` has a folder for each version of the format, with only the syntax that the version had. The versions
//! 2 to 4 came with dov 0.1.1, 0.1.2 and 0.2.0. Add a folder for a new version, and never change a file to make a test
//! pass.
//!
//! Beside each file of rules is one that ends in `.routes`. Each of its lines has an event, and then the rules that
//! match it in order, with tabs between them.

use std::fs;

use crate::shell::{Shell, ran};

const RULE_FILES: [&str; 8] = [
    "2/rules.txt",
    "2/list-rules.json",
    "3/rules.txt",
    "3/template.json",
    "3/plan.json",
    "4/rules.txt",
    "4/comments.txt",
    "4/template.yaml",
];

/// The ways in which editors save a file.
const SAVINGS: [fn(&str) -> Vec<u8>; 3] = [
    |text| text.into(),
    |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
];

fn read(name: &str) -> String {
    fs::read_to_string(format!("{}/tests/stored/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap().replace('\r', "")
}

/// The changelog's step for the two names that are no longer written bare.
fn with_quoted_names(rules: &str) -> String {
    rules.replace("\n// ", "\n\"//\" ").replace("\n& ", "\n\"&\" ")
}

#[test]
fn stored_rules_route_as_they_did() {
    for name in RULE_FILES {
        let routes = read(&format!("{name}.routes"));
        let (events, all): (Vec<&str>, Vec<&str>) = routes.lines().map(|line| line.split_once('\t').unwrap()).unzip();
        let winners: Vec<&str> = all.iter().filter_map(|names| names.split('\t').next()).collect();
        let by_default = if name.ends_with(".txt") { &winners } else { &all };
        let rules = if name == "2/rules.txt" { with_quoted_names(&read(name)) } else { read(name) };
        for save in SAVINGS {
            let shell = Shell::new().with("rules", save(&rules));
            for (arguments, expected) in [(&["route", "rules"][..], by_default), (&["route", "--all", "rules"], &all)] {
                let result = shell.run(arguments, events.join("\n"));
                assert_eq!((result.status, &Vec::from_iter(result.output.lines())), (0, expected), "{name}");
            }
        }
    }
}

#[test]
fn without_the_quotes_only_the_rules_around_those_names_change() {
    let shell = Shell::new().with("bare", read("2/rules.txt")).with("quoted", with_quoted_names(&read("2/rules.txt")));
    let output = shell.run(&["diff", "--all", "quoted", "bare"], "").output;
    let changes = Vec::from_iter(output.lines().filter(|line| !line.starts_with(' ')));
    assert_eq!(changes, ["& no longer matches", "// no longer matches", "let no longer matches"]);
}

#[test]
fn stored_cases_pass() {
    for save in SAVINGS {
        let shell = Shell::new().with("rules", read("3/rules.txt")).with("cases", save(&read("3/cases.jsonl")));
        assert_eq!(shell.run(&["test", "rules", "cases"], ""), ran(0, "4 cases passed, 0 failed\n", ""));
    }
}
