//! Routes a few webhooks through annotated functions: `cargo run --example webhooks`.

use dov::{Value, dispatch, dispatch_on_value};

dispatch_on_value! {
    /// GitHub sends the kind of an event in a header, beside the body.
    dispatcher Hooks(kind: &str, body: &Value, inbox: &mut Vec<String>) -> String match (kind, body) {
        ("ping", _) => "pong".to_owned(),
    }
}

#[dispatch(pattern = ("issues", {"action": "opened", "issue": {number, "labels": contains({"name": "bug"})}}))]
fn bug_report(number: u64, inbox: &mut Vec<String>) -> String {
    inbox.push(format!("triage #{number}"));
    format!("bug #{number} is queued")
}

#[dispatch(pattern = ("issues", {"action": "opened", "issue": {number, title}}))]
fn other_issue(number: u64, title: &str) -> String {
    format!("issue #{number}: {title}")
}

#[dispatch(pattern = ("push", {"ref": tag @ prefix("refs/tags/"), "commits": list[{"id": commits}]}))]
fn release(tag: &str, commits: Vec<&str>) -> String {
    format!("{tag} ships {}", commits.join(" and "))
}

const EVENTS: [(&str, &str); 7] = [
    ("ping", r#"{"zen": "Keep it simple."}"#),
    ("issues", r#"{"action": "opened", "issue": {"number": 7, "title": "Crash", "labels": [{"name": "bug"}]}}"#),
    ("issues", r#"{"action": "opened", "issue": {"number": 8, "title": "Dark mode", "labels": []}}"#),
    ("push", r#"{"ref": "refs/tags/v1.2.0", "commits": [{"id": "4f2a"}, {"id": "91c7"}]}"#),
    ("issues", r#"{"action": "opened", "issue": {"number": "9", "title": "Typo", "labels": []}}"#),
    ("issues", r#"{"action": "closed", "issue": {"number": 7}}"#),
    ("push", r#"{"ref": "refs/tags/v1.3.0", "commits": ["#),
];

fn main() -> Result<(), serde_json::Error> {
    let hooks = Hooks::new();
    let mut inbox = Vec::new();
    for (kind, body) in EVENTS {
        match hooks.dispatch_json(kind, body, &mut inbox) {
            Ok(reply) => println!("{kind}: {reply}"),
            Err(dov::Error::NoMatch(_)) => println!("{kind}: {}", hooks.explain(kind, &serde_json::from_str(body)?)),
            Err(dov::Error::Invalid(why)) => println!("{kind}: bad body: {why}"),
            Err(error) => println!("{kind}: not JSON: {error}"),
        }
    }
    println!("inbox: {inbox:?}");
    Ok(())
}
