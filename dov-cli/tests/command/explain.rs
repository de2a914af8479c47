//! `dov explain`

use crate::shell::{Shell, dov, ran};

#[test]
fn it_names_the_winner_or_the_nearest_rules() {
    let shell = Shell::new().with("rules", "\nnumber {\"n\": int}").with("events", "{\"n\": 1}\n{\"n\": \"1\"}");
    let output = "events:1: number (rules:2) wins\n\
                  events:2: no rule matches; the nearest:\n  number (rules:2): at /n, expected int, found a string\n";
    assert_eq!(shell.run(&["explain", "rules", "events"], ""), ran(0, output, ""));
    assert_eq!(shell.run(&["explain", "rules"], "{\"n\": 1}"), ran(0, "<stdin>:1: number (rules:2) wins\n", ""));

    let result = shell.run(&["explain", "-e", r#"{"n": null}"#, "events"], "");
    assert!(result.status == 1 && result.output.contains("the pattern: at /n, expected null"), "{result:?}");
}

#[test]
fn it_takes_elements_and_reports_bad_events() {
    let result = dov(&["explain", "-e", "-1", "--each", ""], "[,]\n[-1]");
    assert_eq!(result, ran(2, "<stdin>:2: the pattern wins\n", "<stdin>:1:2: expected value\n"));
}

#[test]
fn it_needs_rules_or_a_pattern() {
    for arguments in [&["explain"][..], &["explain", "--eventbridge", "rules"]] {
        let result = dov(arguments, "");
        assert!(result.status == 2 && result.errors.contains("required"), "{result:?}");
    }
}
