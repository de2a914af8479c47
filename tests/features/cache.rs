//! `cache`

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dov::{Pattern, Registry, RuleOptions, Value, dispatch, dispatch_method, dispatch_on_value, json, pattern};

fn counting(capacity: usize) -> (Registry<&'static str>, Arc<AtomicUsize>) {
    let (mut rules, calls) = (Registry::new().cache(capacity), Arc::new(AtomicUsize::new(0)));
    let counter = Arc::clone(&calls);
    rules.add(
        Pattern::guard(move |value| counter.fetch_add(1, Relaxed) < usize::MAX && value.is_i64()).build().unwrap(),
        "int",
    );
    (rules, calls)
}

#[test]
fn a_guard_runs_once_for_a_value_until_the_rules_change() {
    let (mut rules, calls) = counting(64);
    let winners = |rules: &Registry<&'static str>| {
        [json!(1), json!(1.0), json!("1")].map(|value| rules.find(&value).map(|found| *found.item()))
    };
    assert_eq!([winners(&rules), winners(&rules)], [[Some("int"), None, None]; 2]);
    assert_eq!(calls.load(Relaxed), 3);
    let id = rules.add_with(pattern!(number), "number", RuleOptions::new().priority(1));
    assert_eq!(winners(&rules), [Some("number"), Some("number"), None]);
    rules.remove(id);
    assert_eq!(winners(&rules), [Some("int"), None, None]);
}

#[test]
fn it_is_bounded_in_count_and_in_size() {
    let (rules, calls) = counting(8);
    (0..2).flat_map(|_| 0..100).for_each(|number| assert!(rules.find(&json!(number)).is_some()));
    assert!(calls.swap(0, Relaxed) >= 192);
    let large = json!("x".repeat(70_000));
    assert!(rules.find(&large).is_none() && rules.find(&large).is_none());
    assert_eq!(calls.load(Relaxed), 2);
}

#[test]
fn a_cached_registry_gives_the_answers_of_a_plain_one() {
    for seed in dov_random::seeds(50) {
        let table = dov_random::Table::new(seed, 8, dov_random::Dialect::Text);
        let plain = crate::table(&table.rules.iter().map(|rule| &*rule.text).collect::<Vec<_>>());
        let cached = plain.clone().cache(16);
        for value in table.values.iter().flat_map(|value| [value; 2]) {
            let winners = |rules: &Registry<usize>| {
                [
                    rules.find(value).map(|found| found.id()),
                    rules.find_strict(value).map(|found| found.id()),
                    rules.find_json(value.to_string()).unwrap().map(|found| found.id()),
                ]
            };
            assert_eq!(winners(&cached), winners(&plain), "{value}");
        }
    }
}

#[test]
fn dispatchers_and_methods_skip_the_guards_but_not_the_handler() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    fn is_even(n: u8) -> bool {
        CALLS.fetch_add(1, Relaxed);
        n.is_multiple_of(2)
    }
    dispatch_on_value! { #[dov(cache = 64)] dispatcher Cached(kind: &str, event: &Value, step: u8) -> u8 match (kind, event) { _ => 0 } }

    #[dispatch(pattern = ("n", n) if is_even(n))]
    fn even(n: u8, step: u8) -> u8 {
        n + step
    }

    struct Methods;

    #[dispatch_method(cache = 64)]
    impl Methods {
        #[dispatch_method(pattern = n @ |n: u8| is_even(n))]
        fn even(n: u8, step: u8) -> u8 {
            n + step
        }
    }
    for step in 0..3 {
        assert_eq!([2, 3].map(|n| Cached::global().dispatch("n", &json!(n), step).unwrap()), [2 + step, 0]);
        assert_eq!(Cached::global().dispatch("m", &json!(2), step).unwrap(), 0);
        assert_eq!([2, 3].map(|n| Methods::dispatch(&json!(n), step).ok()), [Some(2 + step), None]);
    }
    assert_eq!(CALLS.load(Relaxed), 4);
}
