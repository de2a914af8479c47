//! Async dispatchers, handlers and methods.

use std::cell::Cell;
use std::pin::pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use dov::{DispatchFailed, Value, dispatch, dispatch_method, dispatch_on_value, json, pattern};
use tokio::task::yield_now;

dispatch_on_value! {
    async dispatcher Hooks(kind: &str, body: &Value, log: &mut Vec<String>) -> Result<usize, std::num::ParseIntError> match (kind, body) {
        ("parse", text @ str) => {
            yield_now().await;
            Ok(text.parse()?)
        }
    }
}

#[dispatch(pattern = ("note", {"text": text, "tags": tags}))]
async fn note(
    text: &str,
    tags: &[String],
    kind: &str,
    body: &Value,
    log: &mut Vec<String>,
) -> Result<usize, std::num::ParseIntError> {
    yield_now().await;
    log.push(format!("{kind} {text} {tags:?} {}", body["id"]));
    Ok(log.len())
}

#[dispatch(pattern = ("count", _))]
fn count(log: &[String]) -> Result<usize, std::num::ParseIntError> {
    Ok(log.len())
}

#[tokio::test(flavor = "multi_thread")]
async fn borrows_are_held_across_await_in_a_spawned_task() {
    let task = tokio::spawn(async {
        let (mut hooks, mut log) = (Hooks::new(), Vec::new());
        hooks.add(pattern!(("plain", _)), |_, _, _| Ok(7));
        hooks.add_async(pattern!(("later", n @ u8)), |kind, _, log, captures| {
            Box::pin(async move {
                yield_now().await;
                log.push(kind.to_owned());
                Ok(captures.get("n").unwrap())
            })
        });
        let text = String::from(r#"{"text": "a\u00e9", "tags": ["x"], "id": 1}"#);
        assert_eq!(hooks.dispatch_json("note", text, &mut log).await, Ok(Ok(1)));
        assert_eq!(hooks.dispatch("later", &json!(9), &mut log).await, Ok(Ok(9)));
        assert_eq!(hooks.dispatch_strict("count", &json!(0), &mut log).await, Ok(Ok(2)));
        assert_eq!(hooks.dispatch("plain", &json!(0), &mut log).await, Ok(Ok(7)));
        assert!(hooks.dispatch("parse", &json!("x"), &mut log).await.unwrap().is_err());
        assert_eq!(hooks.dispatch("other", &json!(0), &mut log).await, Err(DispatchFailed.into()));
        log
    });
    assert_eq!(task.await.unwrap(), [r#"note aé ["x"] 1"#, "later"]);
}

/// Shows that no runtime is needed.
fn block_on<T>(future: impl Future<Output = T>) -> T {
    let mut future = pin!(future);
    loop {
        if let Poll::Ready(output) = future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return output;
        }
    }
}

#[test]
fn a_local_dispatcher_holds_an_rc_and_its_result_may_borrow() {
    dispatch_on_value! {
        #[dov(local)]
        async dispatcher Local(event: &Value, calls: Rc<Cell<u8>>) -> &str { _ => "other" }
    }

    #[dispatch(pattern = {"name": name}, on = Local)]
    async fn name(name: &str, calls: Rc<Cell<u8>>) -> &str {
        yield_now().await;
        calls.set(calls.get() + 1);
        name
    }

    let (calls, events) = (Rc::new(Cell::new(0)), [json!({"name": "ann"}), json!(1)]);
    assert_eq!(
        events.each_ref().map(|event| block_on(Local::global().dispatch(event, Rc::clone(&calls))).unwrap()),
        ["ann", "other"]
    );
    assert_eq!(calls.get(), 1);
}

#[test]
fn futures_from_bytes_may_interleave_on_one_thread() {
    let (mut first_log, mut second_log) = (Vec::new(), Vec::new());
    let first = Hooks::global().dispatch_json("note", r#"{"text": "\u0031", "tags": [], "id": 1}"#, &mut first_log);
    let second = Hooks::global().dispatch_json("note", r#"{"id": 2, "tags": [], "text": "\u0032"}"#, &mut second_log);
    assert_eq!(block_on(async { tokio::join!(first, second) }), (Ok(Ok(1)), Ok(Ok(1))));
    assert_eq!([first_log, second_log].concat(), ["note 1 [] 1", "note 2 [] 2"]);
}

struct Service<T>(T, Vec<String>);

#[dispatch_method]
impl<T> Service<T> {
    #[dispatch_method(pattern = {"save": text})]
    async fn save(&mut self, text: &str) -> usize {
        yield_now().await;
        self.1.push(text.to_owned());
        self.1.len()
    }

    #[dispatch_method(pattern = _)]
    fn otherwise(&self) -> usize {
        0
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn async_methods_are_send_when_they_can_be() {
    let sent = tokio::spawn(async { Service((), Vec::new()).dispatch_json(r#"{"save": "a"}"#).await });
    assert_eq!(sent.await.unwrap(), Ok(1));
    assert_eq!(Service(Rc::new(()), Vec::new()).dispatch(&json!({"load": 1})).await.unwrap(), 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_match_may_await_in_guards_and_arms() {
    let task = tokio::spawn(async {
        dispatch_on_value!(match json!({"n": "12"}) {
            {"n": text @ str} if async { text.is_empty() }.await => 0,
            {"n": text @ str} => { yield_now().await; text.len() }
            _ => 9,
        })
    });
    assert_eq!(task.await.unwrap(), 2);
}

#[tokio::test]
async fn the_if_of_an_async_method_can_await_and_explain_leaves_it_undecided() {
    struct Gate;

    #[dov::dispatch_method]
    impl Gate {
        #[dispatch_method(pattern = n @ u64 if std::future::ready(n > 1).await)]
        async fn large(&self, n: u64) -> u64 {
            n
        }
    }

    assert_eq!([Gate.dispatch(&json!(2)).await.ok(), Gate.dispatch(&json!(1)).await.ok()], [Some(2), None]);
    assert_eq!(Gate.explain(&json!(2)).undecided().len(), 1);
}
