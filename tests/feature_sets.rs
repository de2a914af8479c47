//! What works with each set of dov's features. `.ci/run` runs it with each, and `.ci/try-packages` does so as a user.

#[test]
fn the_errors_and_the_value_need_no_feature() {
    assert_eq!(dov::Error::from(dov::DispatchFailed).to_string(), "no rule matches the value");
    assert!(dov::json!({"id": 7})["id"].is_u64());
}

#[cfg(feature = "registry")]
#[test]
fn a_registry_needs_no_macro() {
    let rules = dov::Registry::from_iter([(dov::Pattern::parse(r#"{"id": n @ u64}"#).unwrap(), ())]);
    assert_eq!(rules.find_json(r#"{"id": 7}"#).unwrap().unwrap().get::<u64>("n"), Some(7));
    assert_eq!(rules.explain(&dov::json!({"id": "7"})).misses()[0].pointer(), "/id");
}

#[cfg(feature = "macros")]
mod macros {
    use dov::{FromJson, ToJson, Value, assert_match, dispatch_method, dispatch_on_value, is_match, json, let_match};

    dov::define!(paid = {"type": "paid"});

    #[derive(Debug, PartialEq, FromJson, ToJson)]
    enum Event {
        #[dov(pattern = {"type": "paid", cents})]
        Paid { cents: u64 },
        #[dov(pattern = {"type": "sent"})]
        Sent,
    }

    struct Till;

    #[dispatch_method]
    impl Till {
        #[dispatch_method(pattern = {"type": "paid", cents})]
        fn paid(&self, cents: u64) -> u64 {
            cents
        }
    }

    #[test]
    fn a_derived_type_says_where_a_value_is_invalid() {
        let read = |text: &str| Event::from_json(text).map_err(|error| error.to_string());
        assert_eq!(read(r#"{"type": "paid", "cents": 5}"#), Ok(Event::Paid { cents: 5 }));
        assert_eq!(read(r#"{"type": "paid"}"#).unwrap_err(), "Paid: at /cents, expected u64, found nothing");
        assert_eq!(read(r#"{"type": 1}"#).unwrap_err(), r#"at /type, expected "paid" or "sent", found an int"#);
        assert_eq!(serde_json::to_value(Event::Sent).unwrap(), json!({"type": "sent"}));
    }

    #[test]
    fn methods_and_matches_dispatch() {
        let event: Value = json!({"type": "paid", "cents": 5});
        assert_eq!(Till.dispatch(&event), Ok(5));
        assert_eq!(dispatch_on_value!(json match "[1, 2]" { [n @ u64, ..] => n, _ => 0 }), Ok(1));
        assert!(is_match!(event, paid!()) && is_match!(event, eventbridge({"cents": [5]})));
        let_match!({"cents": cents @ u64} = event);
        assert_match!(event, {"cents": eq(cents)});
    }

    #[test]
    #[should_panic = "`event` does not match the pattern: in a test\n  at /lines/1, expected"]
    fn an_assertion_names_the_place() {
        let (event, most) = (json!({"lines": [1, 9]}), 5);
        assert_match!(event, {"lines": list[|n: u64| n < most]}, "in a test");
    }
}
