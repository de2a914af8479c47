//! Declared dispatchers: their arms, parameters and additions.

use std::fmt::Write;

use dov::{DispatchFailed, RuleOptions, Value, dispatch, dispatch_on_value, json, pattern};

dispatch_on_value! {
    /// Has a default.
    pub dispatcher Router(event: &Value, log: &mut Vec<String>) -> i32 {
        [1, 2, |x: i64| 3 < x && x < 7, "hello"] => 1,
        all_same({"age": 32}) => { log.push(event.to_string()); 2 }
        {"inner": inner @ _} => 10 * Router::global().dispatch(inner, log).unwrap(),
        _ => -1,
    }
}

#[dispatch(pattern = [4, 5, 6] | [1, 2, 4, "hello"])]
fn four() -> i32 {
    4
}

#[test]
fn arms_come_before_handlers_then_additions_then_the_default() {
    let (mut router, log) = (Router::new(), &mut Vec::new());
    let bonus = 3;
    let id = router.add(pattern!(list), move |event, log| {
        log.push(format!("added {event}"));
        3 + bonus
    });
    let values = [json!([1, 2, 4, "hello"]), json!([{"age": 32}]), json!([4, 5, 6]), json!([7]), json!(7)];
    assert_eq!(values.map(|value| router.dispatch(&value, log).unwrap()), [1, 2, 4, 6, -1]);
    assert_eq!(*log, [r#"[{"age":32}]"#, "added [7]"]);
    assert_eq!((router.remove(id), router.remove(id), router.dispatch(&json!([7]), log).unwrap()), (true, false, -1));
    router.add_with(pattern!(list), |_, _| 9, RuleOptions::new().priority(1));
    assert_eq!(router.dispatch(&json!([4, 5, 6]), log).unwrap(), 9);
}

#[test]
fn an_addition_can_read_captures_and_leaves_clones_alone() {
    let original = Router::new();
    let mut router = original.clone();
    let least = 2;
    router.add_with_captures(pattern!({"n": n @ i32} if n > least), |_, _, captures| captures.get("n").unwrap());
    let log = &mut Vec::new();
    assert_eq!([json!({"n": 3}), json!({"n": 2})].map(|value| router.dispatch(&value, log).unwrap()), [3, -1]);
    assert_eq!(router.dispatch_json(r#"{"n": 8}"#, log), Ok(8));
    assert_eq!(
        (original.dispatch(&json!({"n": 3}), log), original.rules().count(), router.rules().count()),
        (Ok(-1), 4, 5)
    );
}

#[test]
fn it_is_shared_between_threads_and_an_arm_may_dispatch_again() {
    let nested = || Router::global().dispatch_json(r#"{"inner": {"inner": [4, 5, 6]}}"#, &mut Vec::new());
    assert_eq!(std::thread::spawn(nested).join().unwrap(), Ok(400));
}

#[test]
fn parameters_of_any_type_survive_the_rules_that_decline() {
    struct Token(u8);
    dispatch_on_value! {
        dispatcher Owned(token: Token, out: &mut dyn Write, mut budget: u8, event: &Value) -> Result<u8, std::fmt::Error> match event {
            n @ u8 if n > budget + token.0 => Ok(0),
            n @ u8 => {
                budget -= n;
                write!(out, "{budget} left")?;
                return Ok(token.0);
            }
        }
    }
    let mut out = String::new();
    assert_eq!(Owned::new().dispatch(Token(1), &mut out, 5, &json!(7)), Ok(Ok(0)));
    assert_eq!(Owned::new().dispatch(Token(1), &mut out, 5, &json!(2)), Ok(Ok(1)));
    assert_eq!(Owned::new().dispatch(Token(1), &mut out, 5, &json!("2")), Err(DispatchFailed.into()));
    assert_eq!(out, "3 left");
}

#[test]
fn the_result_may_borrow_from_the_value() {
    dispatch_on_value! { dispatcher Name(event: &Value) -> &str { {"name": name @ str} => name, _ => "nobody" } }

    #[dispatch(pattern = {"user": {"login": login}}, on = Name)]
    fn login(login: &str) -> &str {
        login
    }

    let events = [json!({"name": "ann"}), json!({"user": {"login": "bo"}}), json!({})];
    assert_eq!(events.each_ref().map(|event| Name::new().dispatch(event).unwrap()), ["ann", "bo", "nobody"]);
}

#[test]
fn a_result_that_borrows_from_another_parameter_can_come_from_bytes() {
    dispatch_on_value! { dispatcher Pick<'a>(event: &Value, names: &'a [String]) -> Option<&'a String> { n @ u8 => names.get(usize::from(n)) } }
    let names = ["a".to_owned()];
    assert_eq!(Pick::new().dispatch_json("0", &names), Ok(names.first()));
}

#[test]
fn matched_parameters_may_be_scalars_and_options() {
    dispatch_on_value! {
        dispatcher Scalars(kind: String, retry: Option<u8>, load: f64, urgent: bool) -> String match (kind, retry, load, urgent) {
            ("job", absent, ..0.5, true) => "now".to_owned(),
            (_, 1.., _, _) => format!("{kind} again {retry:?}"),
            _ => format!("{kind} {retry:?} {load} {urgent}"),
        }
    }
    let scalars = Scalars::default();
    assert_eq!(scalars.dispatch("job".into(), None, 0.25, true).unwrap(), "now");
    assert_eq!(scalars.dispatch("job".into(), Some(2), 0.25, true).unwrap(), "job again Some(2)");
    assert_eq!(scalars.dispatch("job".into(), None, f64::NAN, true).unwrap(), "job None NaN true");
}

#[test]
fn a_rule_says_whether_it_has_an_if() {
    dispatch_on_value! { dispatcher Sizes(n: &Value) { n @ u8 if n > 10 => (), int => () } }
    let sizes = Sizes::new();
    let conditions: Vec<Option<&str>> = sizes.rules().map(dov::Rule::condition).collect();
    assert_eq!(conditions, [Some("if n > 10"), None]);
}
