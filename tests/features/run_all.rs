//! `run = all`

use std::sync::Arc;

use dov::{Finding, Invalid, Value, dispatch, dispatch_method, dispatch_on_value, json, pattern};

fn refuse(why: Invalid) -> String {
    why.to_string()
}

dispatch_on_value! {
    #[dov(run = all, on_invalid = refuse)]
    dispatcher Hooks(event: &Value, log: &mut Vec<&'static str>, tenant: String, spare: Option<&mut u8>) -> String {
        {"action": str} => {
            log.push("audit");
            spare.into_iter().for_each(|count| *count += 1);
            tenant + " audit"
        }
        // The arm above covers it, which is no mistake here.
        {"action": "opened"} if !log.is_empty() => tenant + " notify",
        _ => format!("{tenant} default"),
    }
}

#[dispatch(pattern = {"action": "opened", "number": number}, on = Hooks)]
fn triage(number: u8, log: &mut Vec<&'static str>, spare: Option<&mut u8>) -> String {
    log.push("triage");
    spare.into_iter().for_each(|count| *count += 1);
    format!("triage {number}")
}

#[dispatch(pattern = {"number": _}, on = Hooks)]
fn last() -> String {
    "last".to_owned()
}

fn run(event: &Value) -> Vec<String> {
    let from_bytes = Hooks::global().dispatch_json(event.to_string(), &mut Vec::new(), "t".to_owned(), None);
    let from_value = Hooks::global().dispatch(event, &mut Vec::new(), "t".to_owned(), None);
    assert_eq!(from_bytes.as_ref(), Ok(&from_value));
    from_value
}

#[test]
fn every_rule_runs_in_order_with_the_same_arguments() {
    let mut log = Vec::new();
    let mut count = 0;
    let event = json!({"action": "opened", "number": 7});
    let results = Hooks::global().dispatch(&event, &mut log, "t".to_owned(), Some(&mut count));
    assert_eq!(results, ["t audit", "t notify", "triage 7", "last"]);
    assert_eq!((log, count), (vec!["audit", "triage"], 2));
}

#[test]
fn the_default_runs_only_if_no_other_rule_does() {
    assert_eq!(run(&json!({"action": "closed"})), ["t audit"]);
    assert_eq!(run(&json!({})), ["t default"]);
}

#[test]
fn a_misfit_takes_the_place_of_one_handler_only() {
    let results = run(&json!({"action": "opened", "number": "7"}));
    assert_eq!(results, ["t audit", "t notify", "triage: at /number, expected u8, found a string", "last"]);
}

#[test]
fn overlap_is_no_finding_but_a_rule_that_matches_nothing_is() {
    dispatch_on_value! { #[dov(run = all)] dispatcher Names(name: &str) -> u8 { str => 1, "a" => 2 } }
    let mut names = Names::new();
    assert!(names.lint().is_empty());
    assert_eq!(names.dispatch("a"), [Ok(1), Ok(2)]);
    names.add(pattern!(int), |_| 3);
    assert!(matches!(names.lint()[..], [Finding::MatchesNothing { .. }]));
}

#[test]
fn explain_names_every_rule_that_runs_and_those_that_nearly_do() {
    dispatch_on_value! {
        #[dov(run = all)]
        dispatcher Orders(event: &Value) {
            #[dov(name = "audit")] dict => (),
            #[dov(name = "ship")] {"type": "order", "qty": int} => (),
            #[dov(name = "count")] {"type": "order"} => (),
        }
    }
    let why = Orders::new().explain(&json!({"type": "order", "qty": "2"}));
    assert_eq!(why.winner().and_then(|rule| rule.name()), Some("audit"));
    assert_eq!(why.winners().iter().map(|rule| rule.name()).collect::<Vec<_>>(), [Some("audit"), Some("count")]);
    assert_eq!(why.passed_over().iter().map(|miss| miss.pointer()).collect::<Vec<_>>(), ["/qty"]);
    let text = why.to_string();
    assert!(text.contains(") and count (") && text.contains(") run; these nearly matched:\n  ship"), "{text}");
    assert!(Orders::new().dispatch(&json!(1)).is_empty());
}

#[derive(Default)]
struct Counter {
    total: u64,
}

#[dispatch_method(run = all, on_invalid = refuse)]
impl Counter {
    #[dispatch_method(pattern = {"add": n})]
    fn add(&mut self, n: u64, log: &mut Vec<String>, tag: String) -> u64 {
        log.push(tag);
        self.total += n;
        self.total
    }

    #[dispatch_method(pattern = {"add": _} if self.total > 10)]
    fn overflow(&mut self, log: &mut Vec<String>, tag: String) -> u64 {
        log.push(tag + "!");
        std::mem::take(&mut self.total)
    }

    #[dispatch_method(pattern = _)]
    fn otherwise(&self) -> u64 {
        0
    }

    fn refuse(&self, _: Invalid) -> u64 {
        u64::MAX
    }
}

#[test]
fn an_if_sees_what_the_methods_before_it_did() {
    let mut counter = Counter::default();
    let mut log = Vec::new();
    let mut send = |text: &str| counter.dispatch_json(text, &mut log, "t".to_owned()).unwrap();
    assert_eq!(
        [r#"{"add": 6}"#, r#"{"add": 6}"#, r#"{"add": -1}"#, "1"].map(&mut send),
        [&[6][..], &[12, 12], &[u64::MAX], &[0]]
    );
    assert_eq!(log, ["t", "t", "t!"]);
}

struct Shared(u8);

#[dispatch_method(async fn dispatch(self: Arc<Self>, event: &Value, log: &mut Vec<u8>) -> u8, run = all)]
impl Shared {
    #[dispatch_method(pattern = int)]
    async fn first(self: Arc<Self>, log: &mut Vec<u8>) -> u8 {
        tokio::task::yield_now().await;
        log.push(1);
        self.0
    }

    #[dispatch_method(pattern = n @ 1..)]
    fn second(self: Arc<Self>, n: u8, log: &mut Vec<u8>) -> u8 {
        log.push(2);
        self.0 + n
    }
}

dispatch_on_value! {
    #[dov(run = all)]
    async dispatcher Slow(event: &Value, log: &mut Vec<u8>) -> u8 {
        int => {
            tokio::task::yield_now().await;
            log.push(1);
            10
        }
        n @ u8 & 1.. => {
            log.push(2);
            10 + n
        }
    }
}

#[tokio::test]
async fn async_handlers_run_one_after_the_other_in_a_task() {
    let task = tokio::spawn(async {
        let mut log = Vec::new();
        let of_methods = Arc::new(Shared(10)).dispatch_json("5", &mut log).await.unwrap();
        let of_dispatcher = Slow::global().dispatch_json("5", &mut log).await.unwrap();
        (of_methods, of_dispatcher, log)
    });
    assert_eq!(task.await.unwrap(), (vec![Ok(10), Ok(15)], vec![Ok(10), Ok(15)], vec![1, 2, 1, 2]));
}
