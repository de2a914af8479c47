//! Help, pipes, colours and completions.

use std::io::{BufRead, BufReader, Write};
use std::thread;

use crate::shell::{Shell, dov};

#[test]
fn each_help_has_examples() {
    for command in ["grep", "route", "explain", "check", "test", "diff", "completions"] {
        let result = dov(&[command, "--help"], "");
        let (_, examples) = result.output.split_once("Example").unwrap();
        assert!(result.status == 0 && examples.contains(&format!("dov {command} ")), "{result:?}");
    }
    assert_eq!(dov(&[], "").status, 2);
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(dov(&["completions", shell], "").output.contains("eventbridge"), "{shell}");
    }
}

#[test]
fn a_pipe_is_answered_at_once_and_a_closed_one_ends_it_quietly() {
    let shell = Shell::new().with("rules", "one {\"n\": 1}");
    let mut child = shell.command(&["route", "rules"]).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (text, answer) in [("{\"n\": 1}\n", "one"), ("2\r", "-"), ("\n{}\n{\n", "-"), ("  \"n\": 1\n}\n", "one")] {
        input.write_all(text.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(answers);
    let feeder = thread::spawn(move || while writeln!(input, "1").is_ok() {});
    let output = child.wait_with_output().unwrap();
    feeder.join().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_closed_pipe_stops_every_thread() {
    let shell = Shell::new().with("events", format!("\"{}\"\n", "x".repeat(1000)).repeat(20_000));
    let mut child = shell.command(&["grep", "_", "events"]).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_closed_pipe_keeps_the_status() {
    let cases = "{\"event\": {}, \"expect\": \"one\"}\n".repeat(20_000);
    let shell = Shell::new().with("events", "{}\n".repeat(200_000)).with("rules", "one 1").with("cases", cases);
    let rows: [(&[&str], i32); 3] = [
        (&["grep", "_", "missing", "events"], 2),
        (&["route", "rules", "events"], 1),
        (&["test", "rules", "cases"], 1),
    ];
    for (arguments, status) in rows {
        let mut child = shell.command(arguments).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(status), "{arguments:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let shell = Shell::new().with("events", "1");
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = shell.command(&["grep", "_", "events"]).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(output.stderr.starts_with(b"cannot write the output: "));
}

#[test]
fn colours_reach_a_pipe_only_when_they_are_forced() {
    let shell = Shell::new().with("events", "1\nx");
    let arguments = ["grep", "-n", "_", "events"];
    let plain = shell.command(&arguments).output().unwrap();
    assert!(!plain.stdout.contains(&0x1b) && !plain.stderr.contains(&0x1b));
    let forced = shell.command(&arguments).env("CLICOLOR_FORCE", "1").output().unwrap();
    assert!(forced.stdout == b"\x1b[32m1\x1b[0m:1\n" && forced.stderr.contains(&0x1b), "{forced:?}");
}

#[test]
fn control_codes_of_the_input_are_spelled_out() {
    let event = r#"{"\u001b[2J\u009b\u202e\n": 1}"#;
    for pattern in ["dict[_, str]", "exact({})"] {
        let output = dov(&["explain", "-e", pattern], event).output;
        assert!(output.contains("[2J") && output.lines().count() == 2, "{output:?}");
        assert!(!output.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{output:?}");
    }
    let output = dov(&["check", "-"], "a\u{1b}c \u{7}").output;
    assert!(output.contains(r"a\u{1b}c") && !output.contains(['\u{1b}', '\u{7}']), "{output:?}");
}
