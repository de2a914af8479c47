//! Runs the examples. `cargo test` builds them, but `cargo test --test examples` alone does not.

use std::env;
use std::io::Write;
use std::process::{Child, Command, Stdio};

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

#[cfg(feature = "schema")]
mod mcp {
    use dov::{Value, assert_match, json};

    fn replies(lines: &[String]) -> Value {
        let (status, output, _) = super::run("mcp", &[], format!("\u{feff}{}", lines.join("\r\n\r\n")));
        assert_eq!(status, 0);
        output.lines().map(|line| line.parse::<Value>().unwrap()).collect()
    }

    fn request(method: &str, params: Value) -> String {
        json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}).to_string()
    }

    #[test]
    fn it_lists_its_tools_and_calls_them() {
        let lines = [
            request("initialize", json!({})),
            json!({"jsonrpc": "2.0", "method": "notifications/initialized"}).to_string(),
            request("tools/list", json!({})),
            request("tools/call", json!({"name": "add", "arguments": {"note": "milk"}})),
            request("tools/call", json!({"name": "search"})),
        ];
        assert_match!(replies(&lines), [
            {"result"."capabilities"."tools": {}},
            {"result"."tools": [
                {"name": "add", "description": prefix("Saves"), "inputSchema": {"type": "object", "required": ["note"]}},
                {"name": "read"},
                {"name": "search", "inputSchema": {
                    "type": "object",
                    "properties": {"query"."description": prefix("Only"), "limit"."maximum": 100},
                }},
            ]},
            {"result": {"content": [{"text": "1"}], "isError": false}},
            {"result"."content": [{"text": r#"["milk"]"#}]},
        ]);
    }

    #[test]
    fn it_says_what_is_wrong_with_a_request() {
        let lines = [
            request("tools/call", json!({"name": "search", "arguments": {"limit": 101}})),
            request("tools/call", json!({"name": "read", "arguments": {}})),
            request("tools/call", json!({"name": "remove"})),
            request("prompts/list", json!({})),
            "{}".to_owned(),
            "{".to_owned(),
        ];
        assert_match!(replies(&lines), [
            {"id": 1, "result": {"content": [{"text": substring("/arguments/limit")}], "isError": true}},
            {"id": 1, "result": {"content": [{"text": substring("/arguments/number")}], "isError": true}},
            {"id": 1, "error"."code": -32602},
            {"id": 1, "error"."code": -32601},
            {"id": null, "error"."code": -32600},
            {"id": null, "error"."code": -32700},
        ]);
    }

    #[test]
    fn it_gives_an_id_back_as_it_was_sent() {
        let ids = ["1.0", "1e2", "123456789012345678901234567890", r#""\u0061""#];
        let lines = ids.map(|id| format!(r#"{{"jsonrpc": "2.0", "id": {id}, "method": "ping"}}"#));
        let (_, output, _) = super::run("mcp", &[], lines.join("\n"));
        assert_eq!(output, ids.map(|id| format!("{{\"jsonrpc\":\"2.0\",\"id\":{id},\"result\":{{}}}}\n")).concat());
    }
}
