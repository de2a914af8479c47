//! An MCP server for notes, on standard input. A tool is one documented method, and `tools/list` comes from the rules.
//!
//! ```sh
//! echo '{"jsonrpc": "2.0", "id": 1, "method": "tools/list"}' | cargo run --example mcp --features schema
//! ```

use std::io::{self, BufRead, Write};

use dov::{Invalid, Value, define, dispatch_method, json};
use serde_json::value::RawValue;

/// The key `result` or `error` of a response, with its value.
type Reply = (&'static str, Value);

define! { tool(name, arguments) = {"method": "tools/call", "params": {"name": name, "arguments": arguments}}; }

#[derive(Default)]
struct Server {
    notes: Vec<String>,
    /// The id of the current request, as it was sent. A notification has none.
    id: Option<Box<RawValue>>,
}

#[dispatch_method(schema, run = until_some, on_invalid = bad_arguments)]
impl Server {
    /// Saves a note, and gives its number.
    #[dispatch_method(pattern = tool!("add", {"note": note @ must(len(1..=500))}))]
    fn add(&mut self, note: String) -> Option<Reply> {
        self.notes.push(note);
        Some(text(self.notes.len(), false))
    }

    /// Gives the note with this number.
    #[dispatch_method(pattern = tool!("read", {"number": number @ must(1..)}))]
    fn read(&self, number: usize) -> Option<Reply> {
        Some(self.notes.get(number - 1).map_or(text("no such note", true), |note| text(note, false)))
    }

    /// Lists the notes that contain the query.
    #[dispatch_method(pattern = tool!("search", {query, "limit": limit @ must(1..=100)}))]
    fn search(
        &self,
        query: &str,
        /// The most notes to list. It is 10 by default.
        limit: Option<usize>,
    ) -> Option<Reply> {
        let found = self.notes.iter().filter(|note| note.contains(query)).take(limit.unwrap_or(10));
        Some(text(json!(Vec::from_iter(found)), false))
    }

    #[dispatch_method(pattern = {"method": "tools/list"})]
    fn list() -> Option<Reply> {
        let tools = Self::dispatch_rules().filter_map(|rule| {
            let (name, input) =
                (rule.schema_at("/params/name")?.remove("const")?, rule.schema_at("/params/arguments")?);
            Some(json!({"name": name, "description": rule.doc(), "inputSchema": input}))
        });
        Some(("result", json!({"tools": Vec::from_iter(tools)})))
    }

    /// It runs before every other method, and passes the request on.
    #[dispatch_method(pattern = {id}, priority = 1)]
    fn keep_id(&mut self, id: Box<RawValue>) -> Option<Reply> {
        self.id = Some(id);
        None
    }

    #[dispatch_method(pattern = {"method": method @ str})]
    fn other(method: &str) -> Option<Reply> {
        let info = json!({"name": "notes", "version": "1"});
        Some(match method {
            "initialize" => {
                ("result", json!({"protocolVersion": "2025-11-25", "capabilities": {"tools": {}}, "serverInfo": info}))
            }
            "ping" => ("result", json!({})),
            "tools/call" => error(-32602, "Unknown tool"),
            _ => error(-32601, "Method not found"),
        })
    }
}

fn bad_arguments(why: Invalid) -> Reply {
    text(why, true)
}

fn text(text: impl ToString, is_error: bool) -> Reply {
    ("result", json!({"content": [{"type": "text", "text": text.to_string()}], "isError": is_error}))
}

fn error(code: i32, message: impl ToString) -> Reply {
    ("error", json!({"code": code, "message": message.to_string()}))
}

fn main() -> io::Result<()> {
    let mut server = Server::default();
    for line in io::stdin().lock().split(b'\n') {
        let line = line?;
        let (id, (key, body)) = match (server.dispatch_json(&line), server.id.take()) {
            (Ok(reply), Some(id)) => (id, reply),
            (Ok(_), None) => continue,
            (Err(_), _) if line.trim_ascii().is_empty() => continue,
            (Err(dov::Error::Json(why)), _) => (Box::default(), error(-32700, why)),
            (Err(_), id) => (id.unwrap_or_default(), error(-32600, "Invalid request")),
        };
        writeln!(io::stdout(), r#"{{"jsonrpc":"2.0","id":{id},"{key}":{body}}}"#)?;
    }
    Ok(())
}
