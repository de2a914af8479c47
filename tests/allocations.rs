//! A dispatch with borrowed captures allocates nothing: on a `Value` ever, and from bytes once warm.

use allocation_counter::measure;
use dov::{Pattern, Registry, Value, dispatch, dispatch_method, dispatch_on_value};

const TEXT: &str = r#"{"action": "opened", "issue": {"number": 7, "title": "a\nb", "labels": [{"name": "x"}, {"name": "bug"}]}, "to": 1, "from": 1}"#;

const RULE: &str = r#"{"action": "opened", "to": any_a, "from": any_a, "issue": {"number": n @ u64, "title": title @ str, "labels": contains({"name": "bug"})}}"#;

dispatch_on_value! { dispatcher Hooks(event: &Value) -> usize { {"action": "opened", "issue": {"number": n @ u64}} if n > 10 => 0, exact({"action": _}) => 0 } }

#[dispatch(pattern = {"action": "opened", "issue": {"number": n, "title": title, "labels": contains({"name": "bug"})}})]
fn bug(n: usize, title: &str) -> usize {
    n + title.len()
}

struct Bot;

#[dispatch_method]
impl Bot {
    #[dispatch_method(pattern = {"to": any_a, "from": any_a, "issue": {"number": n, "title": title, "labels": [.., {"name": "bug"}]}})]
    fn bug(n: usize, title: &str) -> usize {
        n + title.len()
    }
}

#[track_caller]
fn assert_allocates_nothing(dispatch: impl Fn() -> usize) {
    assert_eq!(measure(|| assert_eq!(dispatch(), 10)).count_total, 0);
}

#[test]
fn on_a_value() {
    let (event, hooks, rules): (Value, _, _) =
        (TEXT.parse().unwrap(), Hooks::new(), Registry::from_iter([(Pattern::parse(RULE).unwrap(), ())]));
    assert_allocates_nothing(
        || dispatch_on_value!(match &event { {"issue": {"number": n @ u8, "title": title @ str}} => usize::from(n) + title.len(), _ => 0 }),
    );
    assert_allocates_nothing(|| hooks.dispatch(&event).unwrap());
    assert_allocates_nothing(|| Bot::dispatch(&event).unwrap());
    assert_allocates_nothing(|| {
        rules
            .find(&event)
            .map(|found| found.get::<usize>("n").unwrap() + found.get::<&str>("title").unwrap().len())
            .unwrap()
    });
}

#[test]
fn from_bytes_once_warm() {
    let (hooks, rules) = (Hooks::new(), Registry::from_iter([(Pattern::parse(RULE).unwrap(), ())]));
    let find = || {
        rules
            .find_json(TEXT)
            .unwrap()
            .map(|found| found.get::<usize>("n").unwrap() + found.get::<&str>("title").unwrap().len())
            .unwrap()
    };
    for dispatch in
        [&find as &dyn Fn() -> usize, &|| hooks.dispatch_json(TEXT).unwrap(), &|| Bot::dispatch_json(TEXT).unwrap()]
    {
        dispatch();
        assert_allocates_nothing(dispatch);
    }
}

#[test]
fn the_parts_that_are_skipped_take_no_memory() {
    let hooks = Hooks::new();
    let padded = format!(r#"{{"padding": [{}0], {}"#, r#"{"a\n": [1.5, "é\u00e9"]},"#.repeat(40_000), &TEXT[1..]);
    hooks.dispatch_json(TEXT).unwrap();
    assert_allocates_nothing(|| hooks.dispatch_json(&padded).unwrap());
}

#[test]
fn what_a_dispatch_builds_is_freed() {
    let rules = Registry::from_iter([(Pattern::parse(r#"{"body": json({"n": n @ _})}"#).unwrap(), ())]);
    let event = dov::json!({"body": r#"{"n": [1, 2]}"#});
    let counts = measure(|| assert!(rules.find(&event).unwrap().get::<&Value>("n").is_some()));
    assert!(counts.count_total > 0 && counts.bytes_current == 0, "{counts:?}");
}
