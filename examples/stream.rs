//! Reads a stream of server-sent events into an enum, and answers with another.
//!
//! ```sh
//! cargo run --example stream
//! ```

use std::borrow::Cow;

use dov::{FromJson, ToJson};

/// What a build server sends while a job runs.
#[derive(FromJson)]
enum Event<'a> {
    #[dov(pattern = {"type": "job", "job": {"state": "started", id, "steps": list[{"name": steps}]}})]
    Started { id: u64, steps: Vec<&'a str> },
    // Without `absent`, a failure that lacks a key would give `Passed` its turn.
    #[dov(pattern = {"type": "job", "job": {"state": "done", "failure": absent}})]
    Passed,
    #[dov(pattern = {"type": "job", "job": {"state": "done", "failure": {step, code}}})]
    Failed { step: &'a str, code: u8 },
    #[dov(pattern = {"type": "log", "line": {text}})]
    Log(Cow<'a, str>),
    #[dov(pattern = ["ping", number])]
    Ping { number: u32 },
    #[dov(pattern = _)]
    Other,
}

#[derive(ToJson)]
enum Reply<'a> {
    #[dov(pattern = ["pong", number])]
    Pong { number: u32 },
    #[dov(pattern = {"command": "retry", "from": {step}})]
    Retry { step: &'a str },
}

const STREAM: &str = r#"
data: {"type": "job", "job": {"state": "started", "id": 41, "steps": [{"name": "build"}, {"name": "test"}]}}

data: {"type": "log", "line": {"text": "compiling \"shop\""}}

data: ["ping", 1]

data: {"type": "cache", "hits": 12}

data: {"type": "log", "line": {}}

data: {"type": "job", "job": {"state": "done", "failure": {"step": "test", "code": 101}}}
"#;

fn main() -> serde_json::Result<()> {
    for data in STREAM.lines().filter_map(|line| line.strip_prefix("data:")) {
        match Event::from_json(data) {
            Ok(Event::Started { id, steps }) => println!("job {id} runs {}", steps.join(" and ")),
            Ok(Event::Log(text)) => println!("  {text}"),
            Ok(Event::Ping { number }) => println!("-> {}", serde_json::to_string(&Reply::Pong { number })?),
            Ok(Event::Failed { step, code }) => {
                println!("{step} failed with {code}");
                println!("-> {}", serde_json::to_string(&Reply::Retry { step })?);
            }
            Ok(Event::Passed) => println!("passed"),
            Ok(Event::Other) => {}
            // A known event with a bad body is an error, and never `Other`.
            Err(error) => println!("bad event: {error}"),
        }
    }
    Ok(())
}
