//! Runs the examples. `cargo test` builds them, but `cargo test --test examples` alone does not.

use std::env;
use std::io::Write;
use std::process::{Child, Command, Stdio};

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
