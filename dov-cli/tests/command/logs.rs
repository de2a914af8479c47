//! Logs as they are delivered: compressed, in folders, and with text before the JSON.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::shell::{Shell, dov, ran};

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_file_or_a_pipe_may_be_gzip() {
    let joined = [gzip("1\n2"), gzip("3\n4\n")].concat();
    assert_eq!(dov(&["grep", "-n", "2.."], &joined), ran(0, "2:23\n3:4\n", ""));
    let shell = Shell::new().with("rules", gzip("big 2..")).with("cut", &joined[..joined.len() - 4]);
    assert_eq!(shell.run(&["route", "rules", "cut"], ""), ran(2, "-\nbig\nbig\n", "cut: the gzip data is cut short\n"));
}

#[test]
fn a_folder_is_read_in_sorted_order_to_any_depth() {
    let (mut shell, mut output) = (Shell::new(), String::new());
    let rng = &mut fastrand::Rng::with_seed(0);
    for (index, name) in ["a/1", "a/2/x.gz", "a/2/y.gz", "a/3.gz", "b.gz"].into_iter().enumerate() {
        let count = [6000, 0, 9000, 1, 3000][index];
        let events: Vec<String> =
            (0..count).map(|id| format!(r#"{{"id":{id},"noise":"{:0>90}"}}"#, rng.u128(..))).collect();
        output.extend(events.iter().map(|event| format!("logs/{name}:{event}\n")));
        let text = events.join(if index == 2 { "" } else { "\n" });
        shell = shell.with(&format!("logs/{name}"), if index == 0 { text.into() } else { gzip(&text) });
    }
    let result = shell.run(&["grep", "_", "logs"], "");
    assert!(result.status == 0 && result.output.replace('\\', "/") == output, "{}", result.errors);
}

#[test]
fn text_before_the_json_is_named_once_and_can_be_skipped() {
    let stream = "event: delta\ndata: {\"n\": 1}\n\n: ping\nevent: delta\ndata: {\"n\":\n  2}\n\ndata: [DONE]\n";
    assert_eq!(dov(&["grep", "--prefixed", "-n", "_"], stream), ran(0, "2:{\"n\": 1}\n6:{\"n\":\n  2}\n", ""));
    let log = "2026-01-02T03:04:05Z stdout F {\"n\": 1}\n".repeat(3);
    let errors = "<stdin>:1:1: text stands before the JSON: add --prefixed to skip it\nnote: the same is true of 2 more events\n";
    assert_eq!(dov(&["grep", "_"], log), ran(2, "", errors));
    assert_eq!(dov(&["grep", "--prefixed", "_"], "é: {\"n\": x}").errors, "<stdin>:1:10: expected value\n");
}

#[test]
fn a_wrapper_of_records_suggests_each() {
    let trail = "{\"Records\": [{\"n\": 1}]}\n".repeat(2);
    let note = "note: to match the events under the key \"Records\", add --each /Records\n";
    assert_eq!(dov(&["grep", r#"{"n": 1}"#], &trail), ran(1, "", note));
    assert_eq!(dov(&["grep", "-c", "--each", "/Records", r#"{"n": 1}"#], &trail), ran(0, "2\n", ""));
}
