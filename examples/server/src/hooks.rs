//! The rules that are written in Rust. Those of the file come after them.

use std::collections::HashMap;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use dov::{Invalid, Value, dispatch, dispatch_on_value};
use tokio::sync::Mutex;

/// Counts what each queue has been sent, in place of a message broker.
#[derive(Default)]
pub struct Queues(Mutex<HashMap<String, u64>>);

impl Queues {
    /// Gives a receipt.
    pub async fn send(&self, queue: &str) -> String {
        let mut counts = self.0.lock().await;
        let count = counts.entry(queue.to_owned()).or_default();
        *count += 1;
        format!("{queue} {count}")
    }
}

dispatch_on_value! {
    #[dov(with_rule, convert = IntoResponse::into_response, on_invalid = bad_request)]
    pub async dispatcher Hooks(kind: &str, body: &Value, queues: &Queues) -> Response match (kind, body) {
        _ => format!("ignored: {kind}\n"),
    }
}

fn bad_request(why: Invalid) -> impl IntoResponse {
    (StatusCode::BAD_REQUEST, format!("{why}\n"))
}

#[dispatch(pattern = ("ping", {zen}))]
fn ping(zen: &str) -> String {
    format!("pong: {zen}\n")
}

#[dispatch(pattern = ("issues", {"action": "opened", "issue": {number, "labels": contains({"name": "bug"})}}))]
async fn bug_report(number: u64, queues: &Queues) -> impl IntoResponse {
    (StatusCode::ACCEPTED, format!("{}: issue {number}\n", queues.send("bugs").await))
}
