//! Reads a chat request from each line of standard input, changes its model, and writes it to standard output. Every
//! key that the relay does not know is kept, at every level, and so are the digits of its numbers.
//!
//! ```sh
//! echo '{"model": "fast", "messages": [{"role": "user", "content": "Hi"}], "seed": 1.10}' | cargo run --example relay
//! ```

use std::collections::BTreeMap;
use std::io::{self, BufRead, ErrorKind, Write};

use dov::{FromJson, ToJson};
use serde_json::value::RawValue;

/// The keys that a pattern does not name, each with its value as it was sent.
type Rest = BTreeMap<String, Box<RawValue>>;

#[derive(FromJson, ToJson)]
#[dov(pattern = {model, messages, rest @ ..})]
struct Request {
    model: String,
    messages: Vec<Message>,
    rest: Rest,
}

#[derive(FromJson, ToJson)]
#[dov(pattern = {role, "content"?: content, rest @ ..})]
struct Message {
    role: String,
    /// A call of a tool may have no content (`None`), or a `null` (`Some(None)`).
    content: Option<Option<Content>>,
    rest: Rest,
}

#[derive(FromJson, ToJson)]
enum Content {
    #[dov(pattern = text @ str)]
    Text(String),
    #[dov(pattern = parts @ list)]
    Parts(Vec<Rest>),
}

fn rewrite(line: &[u8]) -> Result<String, Box<dyn std::error::Error>> {
    let mut request = Request::from_json(line)?;
    match request.model.as_str() {
        "fast" => request.model = "small-2".to_owned(),
        "smart" => request.model = "large-2".to_owned(),
        _ => {}
    }
    Ok(serde_json::to_string(&request)?)
}

fn relay() -> io::Result<()> {
    for (number, line) in (1_u64..).zip(io::stdin().lock().split(b'\n')) {
        let line = line?;
        match rewrite(&line) {
            Ok(request) => writeln!(io::stdout(), "{request}")?,
            Err(_) if line.trim_ascii().is_empty() => {}
            Err(error) => writeln!(io::stderr(), "line {number}: {error}")?,
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    match relay() {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}
