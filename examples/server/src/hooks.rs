//! The rules that are written in Rust. Those of the file come after them.

use std::collections::HashMap;

use axum::http::StatusCode;
use dov::{Value, dispatch, dispatch_on_value};
use tokio::sync::Mutex;

pub type Reply = (StatusCode, String);

/// Counts what each queue has been sent, in place of a message broker.
#[derive(Default)]
pub struct Queues(Mutex<HashMap<String, u64>>);

impl Queues {
    pub async fn send(&self, queue: &str) -> Reply {
        let mut counts = self.0.lock().await;
        let count = counts.entry(queue.to_owned()).or_default();
        *count += 1;
        (StatusCode::ACCEPTED, format!("{queue} {count}"))
    }
}

dispatch_on_value! {
    pub async dispatcher Hooks(kind: &str, body: &Value, queues: &Queues) -> Reply match (kind, body) {
        ("ping", {"zen": zen @ str}) => (StatusCode::OK, format!("pong: {zen}")),
        _ => (StatusCode::OK, format!("ignored: {kind}")),
    }
}

#[dispatch(pattern = ("issues", {"action": "opened", "issue": {"number": number, "labels": contains({"name": "bug"})}}))]
async fn bug_report(number: u64, queues: &Queues) -> Reply {
    let (status, reply) = queues.send("bugs").await;
    (status, format!("{reply}: issue {number}"))
}
