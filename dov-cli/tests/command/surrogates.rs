//! Each subcommand reads a lone surrogate escape as U+FFFD.

use crate::shell::{Shell, ran};

const EVENT: &str = r#"{"\udc00":"a\ud83d"}"#;

#[test]
fn an_event_with_half_a_character_is_not_lost() {
    let shell = Shell::new()
        .with("rules", r#"cut {"\ufffd": text @ "a\ud800"}"#)
        .with("none", "other 1")
        .with("events", EVENT)
        .with("wrapped", format!(r#"{{"\ud800": 1, "all": [{EVENT}]}}"#))
        .with("cases", format!(r#"{{"event": {EVENT}, "expect": "cut"}}"#))
        .with("aws", r#"{"\ud800": 1, "Name": "cut\ud800", "EventPattern": "{\"\udc00\": [\"a\\ud83d\"]}"}"#);
    let rows: [(&[&str], &str); 7] = [
        (&["grep", "_", "events"], EVENT),
        (&["grep", "--captures", "dict[_, text @ _]", "events"], "{\"text\":[\"a\\ud83d\"]}"),
        (&["route", "rules", "events"], "cut"),
        (&["route", "--each", "/all", "rules", "wrapped"], "cut"),
        (&["route", "aws", "events"], "cut\u{fffd}"),
        (&["explain", "rules", "events"], "events:1: cut (rules:1) wins"),
        (&["test", "rules", "cases"], "1 case passed, 0 failed"),
    ];
    for (arguments, output) in rows {
        assert_eq!(shell.run(arguments, ""), ran(0, &format!("{output}\n"), ""), "{arguments:?}");
    }
    assert_eq!(shell.run(&["check", "rules", "aws"], ""), ran(0, "", ""));
    assert!(shell.run(&["diff", "none", "rules", "events"], "").output.contains("1 of 1 event"));
}
