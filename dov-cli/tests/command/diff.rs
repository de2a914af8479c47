//! `dov diff`

use crate::shell::{Ran, Shell, ran};

const OLD: &str = "large {\"cents\": int & 50..}\norder {\"cents\": int}\n";
const NEW: &str = "large {\"cents\": int & 500..}\norder {\"cents\": int}\n";

fn diff(old: &str, new: &str, more: &[&str], events: &str) -> Ran {
    Shell::new().with("old", old).with("new", new).run(&[&["diff", "old", "new"], more].concat(), events)
}

#[test]
fn with_events_it_counts_each_change_and_shows_the_first() {
    let events = "{\"cents\": 7}\n{\n  \"cents\": 70\n}\n{\"cents\": 80}\n";
    let output = "large -> order: 2 events, first at <stdin>:2\n  {\"cents\":70}\n2 of 3 events changed\n";
    assert_eq!(diff(OLD, NEW, &["-"], events), ran(1, output, ""));
    assert_eq!(diff(OLD, NEW, &["-"], "{}"), ran(0, "0 of 1 event changed\n", ""));
    assert!(diff(OLD, NEW, &["--all", "-"], events).output.starts_with("large no longer matches: 2 events"));
    assert_eq!(diff(OLD, NEW, &["-"], "{").status, 2);
}

#[test]
fn without_events_it_makes_one_up() {
    assert_eq!(diff(OLD, NEW, &[], ""), ran(1, "large -> order\n  {\"cents\":50}\n", ""));
    assert_eq!(diff(NEW, OLD, &["--all"], ""), ran(1, "large now matches\n  {\"cents\":50}\n", ""));
    assert_eq!(diff("a 1", "b 2", &[], ""), ran(1, "no rule -> b\n  2\na -> no rule\n  1\n", ""));
}

#[test]
fn no_change_is_a_proof() {
    let proven = ran(0, "no change: this is proven for every possible event\n", "");
    let rewritten = "order {\"cents\": int & ..50}\nlarge {\"cents\": c @ int}\n";
    assert_eq!(diff(OLD, rewritten, &[], ""), proven);
    assert_eq!(diff(OLD, rewritten, &["--all"], "").status, 1);
    let result = diff(r#"a regex("^(a|b)$")"#, r#"a regex("^[ab]$")"#, &[], "");
    assert_eq!(result, ran(1, "cannot tell whether events of a change\n", ""));
}

#[test]
fn rules_from_aws_are_compared_as_eventbridge_runs_them() {
    let result = diff(r#"{"source": ["a", "b"]}"#, r#"{"source": ["a"]}"#, &[], "");
    assert_eq!(result, ran(1, "pattern no longer matches\n  {\"source\":\"b\"}\n", ""));
}

#[test]
fn a_mistake_in_either_file_is_an_error() {
    assert_eq!([diff("a nul", NEW, &[], "").status, diff(OLD, "a nul", &[], "").status], [2, 2]);
    assert_eq!(Shell::new().run(&["diff", "-", "-"], OLD).status, 2);
}

#[test]
fn the_old_file_may_be_empty() {
    assert_eq!(diff("", "a 1", &[], ""), ran(1, "no rule -> a\n  1\n", ""));
    assert_eq!(diff("", "", &[], "").status, 2);
}

#[test]
fn it_stops_when_its_examples_are_large() {
    let rules = |len: usize| (0..60).map(|n| format!("r{n} {{\"k{n}\": str & len({len}..)}}\n")).collect::<String>();
    let result = diff(&rules(100_000), &rules(100_001), &["--all"], "");
    assert!(result.status == 1 && result.output.len() < 5 << 20 && result.output.contains("cannot tell"));
}
