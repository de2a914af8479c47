//! `#[dispatch_method]`

use std::fmt::Write;
use std::rc::Rc;

use dov::{DispatchFailed, Error, Value, dispatch_method, json};
use serde::de::DeserializeOwned;

struct Bot {
    total: i32,
}

#[dispatch_method]
impl Bot {
    const STEP: i32 = 5;

    #[dispatch_method(pattern = [1, 2, 3])]
    fn peek(&self, a: &Value, log: &[String]) -> i32 {
        (a.as_array().unwrap().len() + log.len()) as i32
    }

    #[dispatch_method(pattern = {"add": n} if n + self.total <= limit)]
    fn add(&mut self, _limit: i32, n: i32) -> i32 {
        self.total += n;
        self.total
    }

    #[dispatch_method(pattern = {"add": eq(Self::STEP)}, priority = 1)]
    fn step() -> i32 {
        -Self::STEP
    }
}

#[test]
fn a_bare_dispatch_takes_the_parameters_as_they_first_appear() {
    let mut bot = Bot { total: 0 };
    assert_eq!(bot.dispatch(&json!([1, 2, 3]), &[String::new()], 0), Ok(4));
    assert_eq!(bot.dispatch_json(r#"{"add": 7}"#, &[], 10), Ok(7));
    assert_eq!(bot.dispatch(&json!({"add": 7}), &[], 10), Err(DispatchFailed.into()));
    assert_eq!(bot.dispatch(&json!({"add": 5}), &[], 99), Ok(-5));
    assert_eq!(bot.dispatch_json_strict(r#"{"add": 1, "and": 2}"#, &[], 10), Err(Error::NoMatch(DispatchFailed)));
    assert_eq!(bot.explain(&json!({"add": 7})).undecided()[0].name(), Some("add"));
}

#[test]
fn a_signature_names_the_functions_and_may_match_several_parameters() {
    struct Names(String);

    #[dispatch_method(pub fn handle(&self, kind: Option<&str>, body: &Value) -> &str match (kind, body), order = specific)]
    impl Names {
        #[dispatch_method(pattern = _)]
        fn otherwise(&self, kind: Option<&str>) -> &str {
            if kind.is_some() { "unknown" } else { "no kind" }
        }

        #[dispatch_method(pattern = ("user", _))]
        fn user(&self) -> &str {
            "user"
        }

        #[dispatch_method(pattern = ("user", {"id": id}) if id > 0)]
        fn known(&self, _id: u8) -> &str {
            &self.0
        }
    }
    let names = Names("ann".to_owned());
    assert_eq!(names.handle_json(Some("user"), r#"{"id": 1}"#), Ok("ann"));
    assert_eq!(names.handle_strict(Some("user"), &json!({"id": 1, "x": 2})).unwrap(), "user");
    assert_eq!([Some("x"), None].map(|kind| names.handle(kind, &Value::Null).unwrap()), ["unknown", "no kind"]);
    assert_eq!(
        [1, 0].map(|id| names
            .handle_explain(Some("user"), &json!({"id": id}))
            .winner()
            .unwrap()
            .name()
            .unwrap()
            .to_owned()),
        ["known", "user"]
    );
    assert!(Names::handle_tree().to_string().contains("=> 1. known ?"));
}

#[test]
fn impls_and_handlers_may_be_generic_and_nothing_forces_send() {
    struct Inbox<T>(Vec<T>, Rc<str>);

    #[dispatch_method]
    impl<T> Inbox<T>
    where
        T: DeserializeOwned,
    {
        #[dispatch_method(pattern = {"item": item})]
        fn push<W: Write>(&mut self, item: T, out: &mut W) {
            self.0.push(item);
            out.write_str(&self.1).unwrap();
        }
    }
    let (mut numbers, mut words, mut out) =
        (Inbox(Vec::<u8>::new(), "n".into()), Inbox(Vec::<String>::new(), "w".into()), String::new());
    let event = json!({"item": 1});
    assert_eq!(numbers.dispatch(&event, &mut out), Ok(()));
    assert!(matches!(words.dispatch(&event, &mut out), Err(Error::Invalid(_))));
    assert_eq!((numbers.explain(&event).misses().len(), words.explain(&event).misses().len()), (0, 1));
    assert_eq!((numbers.0, &*out), (vec![1], "n"));
}

#[test]
fn associated_functions_may_borrow_from_the_value_and_self_may_be_taken() {
    struct Parser;

    #[dispatch_method]
    impl Parser {
        #[dispatch_method(pattern = {"name": name})]
        fn name(name: &str) -> &str {
            name
        }
    }
    assert_eq!(Parser::dispatch(&json!({"name": "ann"})), Ok("ann"));

    #[derive(Debug, PartialEq)]
    struct State(u8);

    #[dispatch_method]
    impl State {
        #[dispatch_method(pattern = "next")]
        fn next(self) -> Self {
            Self(self.0 + 1)
        }

        #[dispatch_method(pattern = _)]
        fn stay(&mut self) -> Self {
            Self(self.0)
        }
    }
    assert_eq!(State(0).dispatch(&json!("next")).dispatch(&json!("other")), State(1));
}
