//! `run = until_some`

use dov::{DispatchFailed, Invalid, Value, dispatch, dispatch_method, dispatch_on_value, json, pattern};

dispatch_on_value! {
    #[dov(run = until_some, with_rule)]
    async dispatcher Hooks(event: &Value, log: &mut Vec<&'static str>) -> u16 {
        {"type": "ping"} => Some(204),
        _ => 404,
    }
}

#[dispatch(pattern = _, priority = 1)]
async fn known_sender(event: &Value, log: &mut Vec<&'static str>) -> Option<u16> {
    tokio::task::yield_now().await;
    log.push("sender");
    event.get("sender").is_none().then_some(403)
}

#[dispatch(pattern = {"type": kind @ prefix("invoice.")})]
fn billing(kind: &str, log: &mut Vec<&'static str>) -> Option<u16> {
    log.push("billing");
    (kind == "invoice.paid").then_some(200)
}

#[tokio::test]
async fn none_passes_the_event_to_the_next_rule() {
    let mut hooks = Hooks::new();
    hooks.add(pattern!({"type": "invoice.void"}), |_, _| Some(202));
    let rows = [
        (json!({"type": "ping"}), 403, Some("known_sender"), &["sender"][..]),
        (json!({"type": "invoice.paid", "sender": 1}), 200, Some("billing"), &["sender", "billing"]),
        (json!({"type": "invoice.void", "sender": 1}), 202, None, &["sender", "billing"]),
        (json!({"type": "invoice.new", "sender": 1}), 404, None, &["sender", "billing"]),
    ];
    for (event, status, name, calls) in rows {
        let mut log = Vec::new();
        let (reply, rule) = hooks.dispatch_json(event.to_string(), &mut log).await.unwrap();
        assert_eq!((reply, rule.and_then(|rule| rule.name()), &log[..]), (status, name, calls));
    }
    assert!(hooks.lint().is_empty());
    let why = hooks.explain(&json!({"type": "invoice.paid"}));
    assert!(why.winners().len() == 2 && why.to_string().contains("run in turn until one gives a result"), "{why}");
}

struct Counter(u8);

#[dispatch_method(run = until_some, on_invalid = Self::refuse)]
impl Counter {
    #[dispatch_method(pattern = {"add": n})]
    fn add(&mut self, n: u8) -> Option<u8> {
        self.0.checked_add(n)
    }

    #[dispatch_method(pattern = {"add": _, "clamp": true})]
    fn clamp() -> Option<u8> {
        Some(u8::MAX)
    }

    #[dispatch_method(pattern = _, priority = 1)]
    fn count(&mut self) -> Option<u8> {
        self.0 += 1;
        None
    }

    fn refuse(_: Invalid) -> u8 {
        0
    }
}

#[test]
fn methods_infer_the_result_and_may_all_decline() {
    let events =
        [json!({"add": 1}), json!({"add": 255, "clamp": true}), json!({"add": 255}), json!({"add": "", "clamp": true})];
    assert_eq!(events.map(|event| Counter(1).dispatch(&event)), [Ok(3), Ok(255), Err(DispatchFailed), Ok(0)]);
}
