//! `?` in a rule's `if`.

use std::num::ParseIntError;

use dov::{DispatchFailed, Value, dispatch, dispatch_method, dispatch_on_value, json, pattern};

fn number(text: &str) -> Option<u64> {
    text.parse().ok()
}

struct Shop {
    limit: u64,
}

#[dispatch_method]
impl Shop {
    #[dispatch_method(pattern = {"qty": qty @ str} if number(qty)? > 9)]
    fn bulk(&self) -> Option<&'static str> {
        Some("bulk")
    }

    #[dispatch_method(pattern = {"qty": "many"})]
    fn many(&self) -> Option<&'static str> {
        Some("many")
    }

    #[dispatch_method(pattern = _)]
    fn otherwise(&self) -> Option<&'static str> {
        Some("default")
    }
}

#[test]
fn methods_go_on_to_later_rules_and_the_default() {
    let shop = Shop { limit: 0 };
    for (qty, expected) in [("10", "bulk"), ("9", "default"), ("many", "many"), ("few", "default")] {
        assert_eq!(shop.dispatch(&json!({"qty": qty})), Some(expected));
    }
}

#[test]
fn explain_agrees_with_dispatch() {
    let why = Shop { limit: 0 }.explain(&json!({"qty": "many"}));
    assert_eq!(why.winner().and_then(|rule| rule.name()), Some("many"));
    assert_eq!(why.undecided().len(), 0);
}

#[dispatch_method(async fn check(&mut self, order: &Value) -> Result<u64, ParseIntError>)]
impl Shop {
    async fn remaining(&mut self, text: &str) -> Result<u64, ParseIntError> {
        Ok(self.limit.saturating_sub(text.parse()?))
    }

    #[dispatch_method(pattern = text @ str if self.remaining(text).await? > number(text)?)]
    fn small(&self) -> Result<u64, ParseIntError> {
        Ok(self.limit)
    }
}

#[tokio::test]
async fn it_takes_a_result_too_and_may_follow_await() {
    let mut shop = Shop { limit: 10 };
    assert_eq!(shop.check(&json!("4")).await, Ok(Ok(10)));
    assert_eq!(shop.check(&json!("four")).await, Err(DispatchFailed));
}

dispatch_on_value! {
    dispatcher Orders(order: &Value, limit: u64) -> u64 {
        {"arm": text @ str} if number(text)? > limit => 1,
        _ => limit,
    }
}

#[dispatch(pattern = {"handler": text @ str} if text.parse::<u64>()? > limit)]
fn large() -> u64 {
    2
}

#[test]
fn a_dispatcher_keeps_the_parameters_that_the_condition_read() {
    let orders = Orders::new();
    assert_eq!(orders.dispatch(&json!({"arm": "many", "handler": "many"}), 7).unwrap(), 7);
    assert_eq!(orders.dispatch(&json!({"arm": "many", "handler": "8"}), 7).unwrap(), 2);
    assert_eq!(orders.dispatch(&json!({"arm": "8"}), 7).unwrap(), 1);
}

#[test]
fn it_is_found_wherever_it_would_leave_the_condition() {
    let patterns = [
        pattern!(text @ str if number(text)? == 7),
        pattern!(text @ str if !(number(text.get(..1)?)?.pow(2) != 49)),
        pattern!(text @ str if matches!(number(text)?, 1..=4 | 6..=9 if number(text)? == 7)),
        pattern!(text @ str if format!("{n}", n = number(text)?) == "7"),
        pattern!(text @ str if json!({"n": [number(text)?], "m": null}) == json!({"n": [7], "m": null})),
        pattern!(text @ str if { let mut sum = 0; for part in text.split('+') { sum += number(part)?; } sum == 7 }),
    ];
    for pattern in patterns {
        assert_eq!(["7", "8", "x", ""].map(|text| pattern.matches(&json!(text))), [true, false, false, false]);
    }
}

#[test]
fn it_keeps_its_meaning_in_a_closure_and_in_a_function() {
    let patterns = [
        pattern!(text @ str if text.lines().find_map(|line| Some(number(line)? + 1)).is_none()),
        pattern!(text @ str if { fn next(text: &str) -> Option<u64> { Some(number(text)? + 1) } next(text).is_none() }),
    ];
    for pattern in patterns {
        assert_eq!(["7", "x"].map(|text| pattern.matches(&json!(text))), [false, true]);
    }
}

#[test]
fn in_a_match_expression_it_leaves_the_function() {
    fn size(order: &Value) -> Option<&'static str> {
        Some(dispatch_on_value!(match order {
            text @ str if number(text)? > 9 => "bulk",
            _ => "default",
        }))
    }
    assert_eq!(["10", "9", "x"].map(|text| size(&json!(text))), [Some("bulk"), Some("default"), None]);
}

#[test]
fn in_is_match_only_the_pattern_keeps_its_own() {
    let pattern =
        pattern!(order @ dict if dov::is_match!(order.get("item")?, {"n": int?, "id": id @ str} if number(id)? > 1));
    let orders = [json!({"item": {"id": "2"}}), json!({"item": {"id": "x"}}), json!({})];
    assert_eq!(orders.map(|order| pattern.matches(&order)), [true, false, false]);
}
