//! `dov grep`

use crate::shell::{Shell, dov, ran};

const EVENTS: &str = "{\"n\":1.0,  \"s\": \"\\u0061\"}\n\n {\"n\": 2}\n{\"n\": 1}\n";

#[test]
fn flags_and_statuses_are_those_of_grep() {
    let shell = Shell::new().with("a", EVENTS).with("b", "{\"n\": 2}");
    let rows: &[(&[&str], i32, &str)] = &[
        (&[r#"{"n": 1}"#], 0, "{\"n\":1.0,  \"s\": \"\\u0061\"}\n{\"n\": 1}\n"),
        (&[r#"{"n": 3}"#], 1, ""),
        (&["-v", r#"{"n": 1}"#], 0, " {\"n\": 2}\n"),
        (&["-v", "_"], 1, ""),
        (&["-c", r#"{"s": regex("^a$")}"#], 0, "1\n"),
        (&["-c", "-5"], 1, "0\n"),
        (&["-vc", r#"{"n": 2}"#], 0, "2\n"),
        (&["-n", r#"{"n": 2}"#], 0, "3: {\"n\": 2}\n"),
        (&["-Hn", r#"{"n": 2}"#], 0, "<stdin>:3: {\"n\": 2}\n"),
        (&[r#"{"n": 2}"#, "a", "b"], 0, "a: {\"n\": 2}\nb:{\"n\": 2}\n"),
        (&["-H", "--no-filename", r#"{"n": 2}"#, "a", "b"], 0, " {\"n\": 2}\n{\"n\": 2}\n"),
        (&["-n", "-n", "-Hn", r#"{"n": 2}"#], 0, "<stdin>:3: {\"n\": 2}\n"),
        (&["-q", r#"{"n": 2}"#, "a", "missing"], 0, ""),
        (&["-qc", r#"{"n": 3}"#], 1, ""),
        (&["-c", r#"{"n": 1}"#, "b", "-"], 0, "b:0\n<stdin>:2\n"),
    ];
    for (arguments, status, output) in rows {
        assert_eq!(shell.run(&[&["grep"], *arguments].concat(), EVENTS), ran(*status, output, ""), "{arguments:?}");
    }
}

#[test]
fn captures_are_an_object_in_the_order_of_the_pattern() {
    let pattern = r#"{"z": z @ _, "list": list[{"c": cents @ int}], "note"?: note @ str}"#;
    let event = r#"{"list": [{"c": 1}, {"c": 2}], "z": {"k": "\u001b"}}"#;
    let output = "1:{\"z\":{\"k\":\"\\u001b\"},\"cents\":[1,2],\"note\":null}\n";
    assert_eq!(dov(&["grep", "-n", "--captures", pattern], event), ran(0, output, ""));
    let refused = dov(&["grep", "--captures", "_"], event);
    assert!(refused.status == 2 && refused.errors.contains("needs a pattern with a capture"), "{refused:?}");
}

#[test]
fn a_bad_pattern_gets_a_caret() {
    let errors = "<pattern>:2:7: `nul` is not a pattern: did you mean `null`?\n     \"日\": nul}\n           ^\n";
    assert_eq!(dov(&["grep", "{\n \"日\": nul}"], ""), ran(2, "", errors));
}

#[test]
fn a_missing_file_does_not_stop_the_others() {
    let result = Shell::new().with("b", "1").run(&["grep", "1", "a", "b/c", "b"], "");
    assert_eq!((result.status, result.output.as_str()), (2, "b:1\n"));
    assert!(result.errors.starts_with("a: ") && result.errors.contains("\nb/c: "), "{result:?}");
}

#[test]
fn each_takes_the_elements_of_an_array() {
    let trail = "{\"a/b\": 0, \"a/b\": [0, [\r\n  {\"n\": 1},\r\n  2,\r\n  {\r\n    \"n\": \"]\"\r\n  }\r\n]]}";
    let output = "2:{\"n\": 1}\n4:{\n    \"n\": \"]\"\n  }\n";
    assert_eq!(dov(&["grep", "-n", "--each", "/a~1b/1", "{}"], trail), ran(0, output, ""));
    assert_eq!(dov(&["grep", "--each", "", "2.."], "[1,2]\n[]\n[3]"), ran(0, "2\n3\n", ""));

    let errors = "<stdin>:1:1: --each found nothing at /R\n\
                  <stdin>:2:7: --each expected an array at /R, but found null\n\
                  <stdin>:3:11: expected value\n";
    let input = "{}\n{\"R\": null}\n{\"R\": [1, x]}\n{\"R\": [2]}";
    assert_eq!(dov(&["grep", "--each", "/R", "_"], input), ran(2, "2\n", errors));
    assert!(dov(&["grep", "--each", "R", "_"], "").errors.contains("starts with `/`"));
}

#[test]
fn a_file_that_is_one_array_suggests_each() {
    let note = "<stdin>: note: this is one array; to match its elements, add --each ''\n";
    assert_eq!(dov(&["grep", "{}"], "[\n{},\n{}\n]\n"), ran(1, "", note));
    assert_eq!(dov(&["grep", "-c", "contains({})"], "[{}]"), ran(0, "1\n", ""));
    assert_eq!(dov(&["grep", "{}"], "[1]\n[2]"), ran(1, "", ""));
}

#[test]
fn captures_keep_their_digits_and_the_order_of_their_keys() {
    let event = "{\"p\": 1.10, \"o\": {\n  \"z\": 100000000000000000000, \"a\": \"x y\"}}";
    let output = "{\"p\":1.10,\"o\":{\"z\":100000000000000000000,\"a\":\"x y\"}}\n";
    assert_eq!(dov(&["grep", "--captures", r#"{"p": p @ _, "o": o @ _}"#], event), ran(0, output, ""));
}

#[test]
fn a_first_guess_gets_advice() {
    let events = "{}\n{\"m\": \"a timeout\", \"p\": \"3\", \"log.level\": \"warn\"}";
    for (guess, advice) in [
        ("timeout", r#"`anywhere(substring("timeout"))`"#),
        ("user-42", r#"`anywhere("user-42")`"#),
        (r#"select(.p == "3")"#, "this is a filter of jq"),
        (r#"{"p": >= 40}"#, "write `40..`"),
        (
            r#"{"m": contains("time")}"#,
            "at /m, `contains` searches an array; for a part of a string, write `substring(",
        ),
        (r#"{"p": ..=4}"#, "write `json(..)`"),
        (r#"{"log"."level": "warn"}"#, r#"write it as one string: "log.level""#),
    ] {
        let result = dov(&["grep", guess], events);
        assert!(result.status > 0 && result.errors.contains(advice), "{guess}: {result:?}");
    }
    assert_eq!(dov(&["grep", "-q", r#"{"p": ..=4}"#], events), ran(1, "", ""));
}
