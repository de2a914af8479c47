//! A JSON-RPC 2.0 server on standard input, one request or batch on each line.
//!
//! ```sh
//! echo '{"jsonrpc": "2.0", "id": 1, "method": "add", "params": [1, "2"]}' | cargo run --example rpc
//! ```

use std::collections::BTreeMap;
use std::io::{self, BufRead, Write};

use dov::{Value, dispatch_method, dispatch_on_value, json};

#[derive(Default)]
struct Server {
    store: BTreeMap<String, Value>,
}

#[dispatch_method]
impl Server {
    #[dispatch_method(pattern = {"method": "add", "params": [a, b]})]
    fn add(a: i32, b: i32) -> Value {
        json!(i64::from(a) + i64::from(b))
    }

    #[dispatch_method(pattern = {"method": "set", "params": {"key": key, "value": value}})]
    fn set(&mut self, key: String, value: Value) -> Value {
        json!(self.store.insert(key, value))
    }

    #[dispatch_method(pattern = {"method": "get", "params": {"key": key, "default"?: default}})]
    fn get(&self, key: &str, default: Option<&Value>) -> Value {
        json!(self.store.get(key).or(default))
    }

    /// A notification has no id, and gets no reply.
    fn reply(&mut self, request: &Value) -> Option<Value> {
        dispatch_on_value!(match request {
            {"jsonrpc": "2.0", "method": str, "params"?: list | dict, "id"?: id @ (str | number | null)} => {
                let outcome = self.dispatch(request).map_err(|_| self.refusal(request));
                id.map(|id| response(id, outcome))
            }
            _ => Some(response(&Value::Null, Err(json!({"code": -32600, "message": "Invalid Request"})))),
        })
    }

    /// The nearest rule has the right method if any has.
    fn refusal(&self, request: &Value) -> Value {
        match self.explain(request).misses().first().filter(|miss| miss.pointer() != "/method") {
            Some(miss) => {
                let data =
                    json!({"pointer": miss.pointer(), "expected": miss.expected(), "found": miss.found().to_string()});
                json!({"code": -32602, "message": "Invalid params", "data": data})
            }
            None => json!({"code": -32601, "message": "Method not found"}),
        }
    }

    fn reply_to_line(&mut self, line: &[u8]) -> Option<Value> {
        match serde_json::from_slice(line) {
            Ok(Value::Array(batch)) if !batch.is_empty() => {
                let replies: Vec<Value> = batch.iter().filter_map(|request| self.reply(request)).collect();
                (!replies.is_empty()).then(|| replies.into())
            }
            Ok(request) => self.reply(&request),
            Err(error) => Some(response(
                &Value::Null,
                Err(json!({"code": -32700, "message": "Parse error", "data": error.to_string()})),
            )),
        }
    }
}

fn response(id: &Value, outcome: Result<Value, Value>) -> Value {
    match outcome {
        Ok(result) => json!({"jsonrpc": "2.0", "id": id, "result": result}),
        Err(error) => json!({"jsonrpc": "2.0", "id": id, "error": error}),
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
