//! Runs the examples. `cargo test` builds them, but `cargo test --test examples` alone does not.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::{env, fs, thread};

use dov::{Value, assert_match, json};

fn start(example: &str, arguments: &[&str]) -> Child {
    let path = env::current_exe().unwrap().with_file_name(format!("../examples/{example}{}", env::consts::EXE_SUFFIX));
    let mut command = Command::new(path);
    command
        .args(arguments)
        .current_dir(env!("CARGO_TARGET_TMPDIR"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command.spawn().expect("`cargo build --examples` has run")
}

/// The exit status, the output and the errors.
fn run(example: &str, arguments: &[&str], input: impl AsRef<[u8]>) -> (i32, String, String) {
    let mut child = start(example, arguments);
    // It may end before it reads anything.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn save(name: &str, content: impl AsRef<[u8]>) -> &str {
    let path: PathBuf = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::write(path, content).unwrap();
    name
}

#[test]
fn webhooks_routes_explains_and_refuses() {
    let (status, output, _) = run("webhooks", &[], "");
    assert_eq!(status, 0);
    for expected in [
        "ping: pong",
        "bug #7 is queued",
        "v1.2.0 ships 4f2a and 91c7",
        "bad body: other_issue: at /1/issue/number, expected u64, found a string",
        "not JSON: line 1",
    ] {
        assert!(output.contains(expected), "{output}");
    }
}

#[test]
fn stream_reads_events_and_reports_a_bad_one() {
    let expected = r#"job 41 runs build and test
  compiling "shop"
-> ["pong",1]
bad event: Log: at /line/text, expected str, found nothing
test failed with 101
-> {"command":"retry","from":{"step":"test"}}
"#;
    assert_eq!(run("stream", &[], ""), (0, expected.to_owned(), String::new()));
}

#[test]
fn relay_changes_the_model_and_keeps_every_other_key() {
    let messages = r#"[{"role":"user","content":[{"image":{"w": 1.0},"type":"image"}],"name":"é"},{"role":"tool","content":null},{"role":"x"}]"#;
    let request =
        |model: &str| format!(r#"{{"model":"{model}","messages":{messages},"seed":123456789012345678901234567890}}"#);
    let bad = r#"{"model": "fast", "messages": [{"role": 1}]}"#;
    let input = format!("\u{feff}{}\r\n\r\n{bad}\n{}", request("fast"), request("own"));
    let expected = format!("{}\n{}\n", request("small-2"), request("own"));
    assert_eq!(
        run("relay", &[], input),
        (0, expected, "line 3: at /messages/0/role, expected str, found an int\n".to_owned())
    );
}

#[test]
fn the_readme_quotes_a_real_compile_error_and_a_real_explanation() {
    let (readme, error) = (include_str!("../README.md").replace('\r', ""), include_str!("ui/dead_arm.stderr"));
    let quotes: Vec<&str> = readme.split("```").filter_map(|block| block.strip_prefix("text\n")).collect();
    assert_eq!(quotes[0], error.replace('\r', ""));
    assert!(run("webhooks", &[], "").1.replace('\\', "/").contains(quotes[1]), "{}", quotes[1]);
}

#[test]
fn rpc_tells_an_unknown_method_from_bad_parameters() {
    let request = |method: &str, params: Value| {
        json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}).to_string()
    };
    let lines = [
        request("add", json!([1, 2])),
        json!({"jsonrpc": "2.0", "method": "set", "params": {"key": "k", "value": [7]}}).to_string(),
        format!("[{}]", request("get", json!({"key": "k"}))),
        request("sub", json!([1, 2])),
        request("add", json!([1, "2"])),
        "{}".to_owned(),
        "{".to_owned(),
    ];
    let (status, output, _) = run("rpc", &[], lines.join("\r\n\n"));
    let replies: Value = output.lines().map(|line| line.parse::<Value>().unwrap()).collect();
    assert_eq!(status, 0);
    assert_match!(replies, [
        {"result": 3},
        [{"result": [7]}],
        {"error": {"code": -32601}},
        {"error": {"code": -32602, "data": exact({"pointer": "/params/1", "reason": suffix("expected i32, found a string")})}},
        {"error": {"code": -32600}},
        {"error": {"code": -32700}},
    ]);
}

#[test]
fn rpc_echoes_an_id_as_it_was_sent_and_takes_an_optional_last_parameter() {
    let ids = ["1.0", "1e2", "123456789012345678901234567890", r#""\u0061""#, "null"];
    let lines = ids.map(|id| format!(r#"{{"jsonrpc": "2.0", "id": {id}, "method": "get", "params": ["k", 7]}}"#));
    let (_, output, _) = run("rpc", &[], lines.join("\n"));
    assert_eq!(output, ids.map(|id| format!("{{\"id\":{id},\"jsonrpc\":\"2.0\",\"result\":7}}\n")).concat());

    for (params, pointer) in [(json!(["k"]), None), (json!([1]), Some("/params/0")), (json!([]), Some("/params"))] {
        let request = json!({"jsonrpc": "2.0", "id": 1, "method": "get", "params": params});
        let reply: Value = run("rpc", &[], request.to_string()).1.parse().unwrap();
        assert_eq!(reply["error"]["data"]["pointer"].as_str(), pointer, "{reply}");
    }
}

const RULES: &str = "# names and patterns\nan accent\t{\"a\": \"é\"}\n\nnumber   {\"a\": int}\n";
const EVENTS: &str = "{\"a\": \"é\"}\n\n  \n{\"a\": 1}\n{\"a\": }\n{\"a\": null}";

#[test]
fn route_takes_files_as_people_save_them() {
    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.replace('\n', "\r\n").encode_utf16().flat_map(bytes).collect()
    }
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").into(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
    ];
    for encode in encodings {
        let (rules, events) = (save("saved.txt", encode(RULES)), save("saved.jsonl", encode(EVENTS)));
        let expected = |name: &str| (1, "an accent\nnumber\n-\n".to_owned(), format!("{name}:5:7: expected value\n"));
        assert_eq!(run("route", &[rules, events], ""), expected(events));
        assert_eq!(run("route", &[rules], encode(EVENTS)), expected("<stdin>"));
    }
}

#[test]
fn route_explains_and_names_every_bad_rule() {
    let (status, output, _) = run("route", &["--explain", save("explained.txt", RULES), "-"], r#"{"a": 1.5}"#);
    assert!(status == 0 && output.contains("number (explained.txt:4): at /a, expected int, found a float"), "{output}");
    let errors = "bad.txt:1:9: `nul` is not a pattern: did you mean `null`?\nbad.txt:2:1: a rule is a name, a tab or spaces, and a pattern\n";
    assert_eq!(
        run("route", &[save("bad.txt", "a\t{\"k\": nul}\n{\"k\": 1}")], ""),
        (2, String::new(), errors.to_owned())
    );
    assert!(run("route", &["missing.txt"], "").2.starts_with("missing.txt: "));
}

#[test]
fn route_answers_line_by_line_and_ends_quietly_on_a_closed_pipe() {
    let mut child = start("route", &[save("piped.txt", RULES)]);
    let mut input = child.stdin.take().unwrap();
    writeln!(input, r#"{{"a": 1}}"#).unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "number");
    let feeder = thread::spawn(move || while writeln!(input, "1").is_ok() {});
    let output = child.wait_with_output().unwrap();
    feeder.join().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
