//! Tables with so many capturing rules that their captures are handed over in several groups.

use std::cell::Cell;
use std::future::ready;
use std::marker::PhantomData;
use std::rc::Rc;

use dov::{Invalid, Value, dispatch_method, dispatch_on_value, json};
use serde::Deserialize;

thread_local! {
    static DROPS: Cell<usize> = const { Cell::new(0) };
}

#[derive(Deserialize)]
struct Counted(u64);

impl Drop for Counted {
    fn drop(&mut self) {
        DROPS.set(DROPS.get() + 1);
    }
}

struct Methods;
struct AllMethods;

fn refused(_: Invalid) -> String {
    "refused".to_owned()
}

macro_rules! tables {
    ($($name:ident $tag:literal)*) => {
        fn by_match(event: &Value) -> (u64, &str) {
            dispatch_on_value!(match event {
                $({"tag": $tag, "id": id @ is::<Counted>, "text": text @ str} if id.0 > 0 => ($tag + id.0, text),)*
                {"text": text @ str} => (0, text),
                _ => (0, ""),
            })
        }

        #[dispatch_method(fn by_methods(event: &Value) -> (u64, &str))]
        impl Methods {
            $(
                #[dispatch_method(pattern = {"tag": $tag, "id": id, "text": text} if id.0 > 0)]
                fn $name(id: Counted, text: &str) -> (u64, &str) {
                    ($tag + id.0, text)
                }
            )*

            #[dispatch_method(pattern = {"text": text})]
            fn untagged(text: &str) -> (u64, &str) {
                (0, text)
            }

            #[dispatch_method(pattern = _)]
            fn otherwise() -> (u64, &'static str) {
                (0, "")
            }
        }

        #[dispatch_method(async fn all(event: &Value) -> String, run = all, on_invalid = refused)]
        impl AllMethods {
            $(
                #[dispatch_method(pattern = {"tags": contains($tag), "id": id} if ready(true).await)]
                fn $name(id: u8) -> String {
                    format!("{} got {id}", $tag)
                }
            )*
        }
    };
}

tables! {
    a0 0 a1 1 a2 2 a3 3 a4 4 a5 5 a6 6 a7 7 a8 8 a9 9 a10 10 a11 11 a12 12 a13 13 a14 14 a15 15 a16 16 a17 17
    a18 18 a19 19 a20 20 a21 21 a22 22 a23 23 a24 24 a25 25 a26 26 a27 27 a28 28 a29 29 a30 30 a31 31
    a32 32 a33 33
}

#[test]
fn each_rule_gets_its_own_captures_and_drops_them_once() {
    type Route = fn(&Value) -> (u64, &str);
    let routes: [Route; 2] = [by_match, |event| Methods::by_methods(event).unwrap()];
    for route in routes {
        for tag in 0..34 {
            DROPS.set(0);
            assert_eq!(route(&json!({"tag": tag, "id": 100, "text": "won"})), (tag + 100, "won"));
            assert_eq!(DROPS.get(), 1);
            assert_eq!(route(&json!({"tag": tag, "id": 0, "text": "passed on"})), (0, "passed on"));
            assert_eq!(DROPS.get(), 2);
        }
        assert_eq!(route(&json!(null)), (0, ""));
    }
}

#[tokio::test]
async fn rules_of_every_group_run_or_report_in_one_dispatch() {
    let event = json!({"tags": [0, 16, 33], "id": 7});
    assert_eq!(AllMethods::all(&event).await, ["0 got 7", "16 got 7", "33 got 7"]);
    assert_eq!(AllMethods::all(&json!({"tags": [0, 16, 33], "id": -1})).await, ["refused"; 3]);
    assert_eq!(AllMethods::all(&json!({"tags": [34], "id": 7})).await, [""; 0]);
}

#[derive(Deserialize)]
struct NotSend(u64, #[serde(skip)] PhantomData<Rc<()>>);

struct Waiting;

#[dispatch_method]
impl Waiting {
    async fn is_open(&self) -> bool {
        true
    }

    #[dispatch_method(pattern = {"local": local})]
    fn local(local: NotSend) -> u64 {
        local.0
    }

    #[dispatch_method(pattern = "await" if self.is_open().await)]
    fn awaited(&self) -> u64 {
        1
    }

    #[dispatch_method(pattern = "macro" if tokio::join!(self.is_open()).0)]
    async fn joined(&self) -> u64 {
        2
    }
}

#[tokio::test]
async fn a_future_does_not_hold_the_captures_of_other_rules() {
    for (event, expected) in [(json!("await"), 1), (json!("macro"), 2), (json!({"local": [3]}), 3)] {
        assert_eq!(tokio::spawn(async move { Waiting.dispatch(&event).await }).await.unwrap(), Ok(expected));
    }
}
