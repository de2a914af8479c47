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

#[test]
fn prefixed_finds_each_event_whole_and_never_a_part_of_one() {
    let shell = Shell::new().with("rules", "outer {\"a\": _}\nlist list\nother _");
    let cri = |lines: &[&str]| lines.iter().map(|line| format!("2026-03-01T10:00:00.1Z {line}\n")).collect::<String>();
    for (input, expected) in [
        (":ok\nid: [{\"b\": 1}]\nx-own: {\"b\": 1}\ndata: {\"a\":\n: {\"b\": 1}\ndata: {\"b\": 1}}\n\n", "outer"),
        ("data: {\"a\": 1}\ndata:[{\"a\": 1}]\ndata: [1,\ndata: 2]\ndata: [DONE]\ndata: 5", "outer list list other"),
        ("data: {\"a\":\n\ndata: {oops}\n\ndata: {\"a\": 1}", "! ! outer"),
        (&cri(&["stdout P {\"a\": ", "stderr F {\"b\": 1}", "stdout P {\"b\": ", "stdout F 1}}"]), "other outer"),
        (&cri(&["stdout F {", "stdout F   \"a\": {\"b\": 1}", "stdout F }", "stdout P {\"a\": {\"b\": 1}"]), "outer !"),
        (
            "[{main}] {} got {\"a\": 1} in {3} ms\nuser {id: 5} left\nfn main() {\nRequest{body={\"a\": 1}}",
            "outer outer",
        ),
        ("x {\"a\": 1} and {\"a\": 2}\nx [{\"a\": 1}]\nx {}", "outer outer list other"),
        ("x {\"a\": {\"b\": 1}, \"c\": \"cut\nx rest\", \"d\": {\"b\": 1}}\nx {\"a\": 1}", "! ! outer"),
        ("x {\n  \"a\": 1\n  \"c\": [\n    {\"b\": 1}\n  ]\n}\nx {\"a\": 1}", "! outer"),
        ("  \"c\": {\"b\": 1}\n}\nx {a: {\"b\": 1}}\nx {'a': 1}", "! ! !"),
        ("INFO\t{\n  body: '{\"b\":2}',\n  headers: {}\n}\nx {\"a\": 1}", "! outer"),
        (
            "web-1 | {\nweb-1 |   \"a\": [\ndb-1  | {\"b\": 1}\nweb-1 |     {\"b\": 1}\nweb-1 |   ]\nweb-1 | }",
            "other outer",
        ),
        ("\u{1b}[1;39m{\u{1b}[0m\u{1b}[34m\"a\"\u{1b}[0m:1\u{1b}[1;39m}\u{1b}[0m", "outer"),
        ("::1 - GET {\"a\": 1}\nINFO:root:{\"a\": 1}", "outer outer"),
        ("data: loaded\nINFO: {\"a\": 1}", "outer"),
        ("HTTP/2 200\nReport-To: {\"b\": 1}\n\ndata: {\"a\": 1}", "outer"),
        ("[12] [1, 2, {\"b\": 1}]\n[\"x\"] body=\"{\\\"a\\\":{}}\"", "list"),
    ] {
        let output = shell.run(&["route", "--prefixed", "rules"], input).output;
        assert_eq!(Vec::from_iter(output.lines()).join(" "), expected, "{input}");
    }
}

#[test]
fn a_cut_number_is_no_event_and_padding_is_no_damage() {
    let cut = |text: &str| [b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x01\xff\0\0\xff", text.as_bytes()].concat();
    let error = "<stdin>: the gzip data is cut short\n";
    assert_eq!(dov(&["grep", "_"], cut("12345\n123")), ran(2, "12345\n", error));
    assert_eq!(dov(&["grep", "--prefixed", "_"], cut("data: 12345\ndata: 123")), ran(2, "12345\n", error));
    assert_eq!(
        dov(&["grep", "_"], [gzip("1\n"), vec![0; 50_000], gzip("2"), vec![0; 9]].concat()),
        ran(0, "1\n2\n", "")
    );
    assert!(dov(&["grep", "_"], [gzip("1\n"), b"not a header".to_vec()].concat()).errors.contains("damaged"));
}

#[cfg(unix)]
#[test]
fn a_folder_skips_hidden_files_and_warns_of_a_loop() {
    let shell = Shell::new().with(".logs/a", "1").with(".logs/.DS_Store", "x").with(".logs/.git/HEAD", "x");
    std::os::unix::fs::symlink(".", shell.path(".logs/up")).unwrap();
    let warning = ".logs/up: warning: this link leads to a folder that holds it, so the loop is not followed\n";
    assert_eq!(shell.run(&["grep", "_", ".logs"], ""), ran(0, ".logs/a:1\n", warning));
}

#[test]
fn a_file_that_gets_the_output_or_the_errors_is_not_read() {
    let shell = Shell::new().with("logs/a", "1\n").with("logs/errors", "").with("logs/out", "2\n");
    let [errors, out] =
        ["logs/errors", "logs/out"].map(|name| std::fs::File::options().append(true).open(shell.path(name)).unwrap());
    let status = shell.command(&["grep", "--no-filename", "_", "logs"]).stdout(out).stderr(errors).status().unwrap();
    let [errors, out] = ["logs/errors", "logs/out"].map(|name| std::fs::read_to_string(shell.path(name)).unwrap());
    assert_eq!((status.code(), &*out, errors.matches("is also the output").count()), (Some(2), "2\n1\n", 2));
}

#[test]
fn the_output_of_large_documents_comes_in_parts_and_in_order() {
    let count = 70_000;
    let elements = format!("{:?}\n", Vec::from_iter(0..count));
    let shell = Shell::new().with("a", elements.repeat(2)).with("b", &elements).with("rules", "r _");
    let output = shell.run(&["route", "--json", "--each", "", "rules", "a", "b"], "").output;
    let line = |(file, line, n)| {
        format!(r#"{{"file":"{file}","line":{line},"rules":[{{"name":"r","captures":{{}}}}],"event":{n}}}"#)
    };
    let places =
        [("a", 1), ("a", 2), ("b", 1)].into_iter().flat_map(|(file, line)| (0..count).map(move |n| (file, line, n)));
    assert!(output.len() > 3 * (4 << 20) && output.lines().eq(places.map(line)));
}
