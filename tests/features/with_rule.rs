//! `with_rule`, and the names that it shows.

use std::marker::PhantomData;
use std::sync::atomic::{AtomicUsize, Ordering};

use dov::{
    DispatchFailed, Invalid, Rule, RuleOptions, Value, dispatch, dispatch_method, dispatch_on_value, json, pattern,
};

fn named<T>((result, rule): (T, Option<&Rule>)) -> (T, Option<&str>) {
    (result, rule.and_then(Rule::name))
}

static GUARD_CALLS: AtomicUsize = AtomicUsize::new(0);

fn counted() -> bool {
    GUARD_CALLS.fetch_add(1, Ordering::Relaxed);
    true
}

fn refuse(_: Invalid) -> u8 {
    40
}

dispatch_on_value! {
    #[dov(with_rule, on_invalid = refuse)]
    async dispatcher Hooks(event: &Value) -> u8 {
        #[dov(name = "ping")]
        {"zen": str} => 1,
        #[dov(name = "guarded")]
        "guarded" if counted() => 2,
        _ => 0,
    }
}

#[dispatch(pattern = {"n": n}, on = Hooks)]
async fn number(n: u8) -> u8 {
    n
}

#[tokio::test]
async fn each_result_comes_with_its_rule() {
    let hooks = Hooks::global();
    assert_eq!(named(hooks.dispatch(&json!({"zen": ""})).await), (1, Some("ping")));
    assert_eq!(named(hooks.dispatch_json(r#"{"n": 7}"#).await.unwrap()), (7, Some("number")));
    assert_eq!(named(hooks.dispatch(&json!({"n": -7})).await), (40, Some("number")));
    assert!(matches!(hooks.dispatch(&json!(null)).await, (0, None)));
    assert_eq!(named(hooks.dispatch(&json!("guarded")).await), (2, Some("guarded")));
    assert_eq!(GUARD_CALLS.load(Ordering::Relaxed), 1);
}

#[tokio::test]
async fn a_rule_that_is_added_with_captures_or_as_async_can_have_options() {
    let mut hooks = Hooks::new();
    let first = RuleOptions::new().name("first").priority(1);
    hooks.add_async(pattern!({"zen": "a"}).with_options(first), |_, _| Box::pin(async { 8 }));
    let placed = RuleOptions::new().name("placed").place("rules.toml", 3);
    let id = hooks.add_with_captures(pattern!(true).with_options(placed), |_, _| 9);
    assert_eq!(named(hooks.dispatch(&json!({"zen": "a"})).await), (8, Some("first")));
    let (_, rule) = hooks.dispatch(&json!(true)).await;
    assert_eq!(rule.map(|rule| (rule.id(), rule.to_string())), Some((id, "placed (rules.toml:3)".to_owned())));
}

#[test]
fn a_name_shows_in_explanations_and_findings() {
    let mut hooks = Hooks::new();
    assert!(hooks.explain(&json!({"zen": ""})).to_string().starts_with("ping (tests/features/with_rule.rs:"));
    hooks.add(pattern!({"zen": "a"}), |_| 0);
    assert!(hooks.lint()[0].to_string().contains("its values go to ping ("));
}

trait Limit {
    const MOST: u8;
}

struct Small;
struct Large;

impl Limit for Small {
    const MOST: u8 = 1;
}

impl Limit for Large {
    const MOST: u8 = 2;
}

struct Generic<L>(PhantomData<L>);

#[dispatch_method(with_rule)]
impl<L: Limit> Generic<L> {
    #[dispatch_method(pattern = eq(L::MOST))]
    fn most(&self) -> u8 {
        L::MOST
    }

    #[dispatch_method(pattern = str, priority = 1)]
    fn text(&self) -> u8 {
        0
    }
}

#[test]
fn each_type_of_a_generic_impl_has_its_own_rules() {
    let pattern_of = |(_, rule): (u8, Option<&'static Rule>)| rule.unwrap().pattern().to_string();
    assert_eq!(Generic::<Small>(PhantomData).dispatch(&json!(1)).map(pattern_of).unwrap(), "1");
    assert_eq!(Generic::<Large>(PhantomData).dispatch(&json!(2)).map(pattern_of).unwrap(), "2");
    assert_eq!(Generic::<Large>(PhantomData).dispatch(&json!("a")).map(named), Ok((0, Some("text"))));
    assert_eq!(Generic::<Large>(PhantomData).dispatch(&json!(1)).map(named), Err(DispatchFailed));
}

#[test]
fn a_result_may_borrow_from_the_value_while_the_rule_borrows_from_the_dispatcher() {
    dispatch_on_value! { #[dov(with_rule)] dispatcher Texts(event: &Value) -> &str { text @ str => text } }
    let event = json!("a");
    let text = Texts::new().dispatch(&event).map(|(text, _)| text);
    assert_eq!(text, Ok("a"));
}
