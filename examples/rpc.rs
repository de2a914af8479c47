//! A JSON-RPC 2.0 server on standard input, one request or batch on each line.
//!
//! ```sh
//! echo '{"jsonrpc": "2.0", "id": 1, "method": "add", "params": [1, "2"]}' | cargo run --example rpc
//! ```

use std::collections::BTreeMap;
use std::io::{self, BufRead, Write};

use dov::{Invalid, Value, dispatch_method, dispatch_on_value, json};
use serde_json::value::RawValue;

/// The `result` or the `error` of a response.
type Outcome = Result<Value, Value>;

#[derive(Default)]
struct Server {
    store: BTreeMap<String, Value>,
}

#[dispatch_method(fn call(&mut self, request: &Value) -> Outcome, on_invalid = invalid_params)]
impl Server {
    #[dispatch_method(pattern = {"method": "add", "params": [a, b]})]
    fn add(a: i32, b: i32) -> Outcome {
        Ok(json!(i64::from(a) + i64::from(b)))
    }

    #[dispatch_method(pattern = {"method": "set", "params": {key, value} | [key, value]})]
    fn set(&mut self, key: String, value: Value) -> Outcome {
        Ok(json!(self.store.insert(key, value)))
    }

    #[dispatch_method(pattern = {"method": "get", "params": {key, default?} | [key, default?]})]
    fn get(&self, key: &str, default: Option<&Value>) -> Outcome {
        Ok(json!(self.store.get(key).or(default)))
    }

    /// A request for a method above never comes here, whatever its parameters are.
    #[dispatch_method(pattern = _)]
    fn unknown() -> Outcome {
        Err(json!({"code": -32601, "message": "Method not found"}))
    }

    /// A notification has no id, and gets no reply. An id is kept as text, so that `1.0` comes back as `1.0`.
    fn reply(&mut self, request: &[u8]) -> Option<String> {
        let reply = dispatch_on_value!(json match request {
            {"jsonrpc": "2.0", "method": str, "params"?: list | dict, "id"?: (str | number | null) & id @ is::<&RawValue>} => {
                let outcome = self.call_json(request).unwrap_or_else(parse_error);
                id.map(|id| response(id, outcome))
            }
            _ => Some(response(RawValue::NULL, Err(json!({"code": -32600, "message": "Invalid Request"})))),
        });
        reply.unwrap_or_else(|error| Some(response(RawValue::NULL, parse_error(error.into()))))
    }

    fn reply_to_line(&mut self, line: &[u8]) -> Option<String> {
        let reply = dispatch_on_value!(json match line {
            [_, ..] & batch @ is::<Vec<&RawValue>> => {
                let replies: Vec<String> = batch.iter().filter_map(|request| self.reply(request.get().as_bytes())).collect();
                (!replies.is_empty()).then(|| format!("[{}]", replies.join(",")))
            }
            _ => self.reply(line),
        });
        reply.unwrap_or_else(|error| Some(response(RawValue::NULL, parse_error(error.into()))))
    }
}

fn invalid_params(why: Invalid) -> Outcome {
    let data = json!({"pointer": why.pointer(), "reason": why.to_string()});
    Err(json!({"code": -32602, "message": "Invalid params", "data": data}))
}

fn parse_error(error: dov::Error) -> Outcome {
    Err(json!({"code": -32700, "message": "Parse error", "data": error.to_string()}))
}

fn response(id: &RawValue, outcome: Outcome) -> String {
    match outcome {
        Ok(result) => format!(r#"{{"id":{id},"jsonrpc":"2.0","result":{result}}}"#),
        Err(error) => format!(r#"{{"error":{error},"id":{id},"jsonrpc":"2.0"}}"#),
    }
}

fn main() -> io::Result<()> {
    let mut server = Server::default();
    for line in io::stdin().lock().split(b'\n') {
        let line = line?;
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line).trim_ascii();
        let Some(reply) = (!line.is_empty()).then(|| server.reply_to_line(line)).flatten() else { continue };
        match writeln!(io::stdout(), "{reply}") {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => break,
            written => written?,
        }
    }
    Ok(())
}
