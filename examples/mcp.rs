//! An MCP server for notes, on standard input. A tool is one documented method, and `tools/list` comes from the rules.
//!
//! ```sh
//! echo '{"jsonrpc": "2.0", "id": 1, "method": "tools/list"}' | cargo run --example mcp --features schema
//! ```

use std::io::{self, BufRead, Write};

use dov::{Invalid, Value, define, dispatch_method, json};

/// The key `result` or `error` of a response, with its value.
type Reply = (&'static str, Value);

define! {
    tool(name, arguments) = {"method": "tools/call", "params": {"name": name, "arguments": arguments}};
    // A client may leave out `arguments` if all are optional. For a tool that takes none, write `{}`.
    optional_tool(name, arguments) = {"method": "tools/call", "params": {"name": name, "arguments"?: arguments}};
}

struct Notes(Vec<String>);

#[dispatch_method(schema, with_key = "id", on_invalid = bad_arguments)]
impl Notes {
    /// Saves a note, and gives its number.
    #[dispatch_method(pattern = tool!("add", {"note": note @ must(len(1..=500))}))]
    fn add(&mut self, note: String) -> Reply {
        self.0.push(note);
        text(self.0.len(), false)
    }

    /// Gives the note with this number.
    #[dispatch_method(pattern = tool!("read", {"number": number @ must(1..)}))]
    fn read(&self, number: usize) -> Reply {
        self.0.get(number - 1).map_or(text("no such note", true), |note| text(note, false))
    }

    /// Lists the notes.
    #[dispatch_method(pattern = optional_tool!("search", {query, "limit": limit @ must(1..=100)}))]
    fn search(
        &self,
        /// Only notes that contain this text are listed.
        query: Option<&str>,
        limit: Option<usize>,
    ) -> Reply {
        let found = self.0.iter().filter(|note| note.contains(query.unwrap_or(""))).take(limit.unwrap_or(10));
        text(json!(Vec::from_iter(found)), false)
    }

    #[dispatch_method(pattern = {"method": method @ str})]
    fn other(method: &str) -> Reply {
        let info = json!({"name": "notes", "version": "1"});
        match method {
            "initialize" => {
                ("result", json!({"protocolVersion": "2025-11-25", "capabilities": {"tools": {}}, "serverInfo": info}))
            }
            "ping" => ("result", json!({})),
            "tools/list" => ("result", json!({"tools": Vec::from_iter(Self::dispatch_rules().filter_map(tool))})),
            "tools/call" => error(-32602, "Unknown tool"),
            _ => error(-32601, "Method not found"),
        }
    }
}

fn tool(rule: &dov::Rule) -> Option<Value> {
    let name = rule.schema_at("/params/name")?.remove("const")?;
    Some(json!({"name": name, "description": rule.doc(), "inputSchema": rule.schema_at("/params/arguments")?}))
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
    let mut notes = Notes(Vec::new());
    for line in io::stdin().lock().split(b'\n') {
        let line = line?;
        let (id, (key, body)) = match notes.dispatch_json(&line) {
            Ok((reply, Some(id))) => (id, reply),
            // A notification has no id, and gets no reply.
            Ok((_, None)) => continue,
            Err(_) if line.trim_ascii().is_empty() => continue,
            Err(dov::Error::Json(why)) => (Box::default(), error(-32700, why)),
            Err(_) => (Box::default(), error(-32600, "Invalid request")),
        };
        writeln!(io::stdout(), r#"{{"jsonrpc":"2.0","id":{id},"{key}":{body}}}"#)?;
    }
    Ok(())
}
