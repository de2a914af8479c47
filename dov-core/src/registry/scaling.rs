//! How the work grows with the rules and with the value, counted in steps.

use serde_json::Value;

use super::{Order, Registry};
use crate::steps;

/// How to write the rule with an index, and an event for which it wins.
type Family = (fn(usize) -> String, fn(usize) -> String);

fn network(index: usize) -> String {
    format!("10.{}.{}", index / 256, index % 256)
}

fn joined(indices: std::ops::Range<usize>, between: &str, each: impl Fn(usize) -> String) -> String {
    indices.map(each).collect::<Vec<_>>().join(between)
}

fn repos(index: usize, test: &str) -> String {
    joined(0..9, " | ", |repo| format!(r#"{test}("r{index}-{repo}")"#))
}

const FAMILIES: &[Family] = &[
    (|i| format!(r#"suffix("@w{i}.org")"#), |i| format!(r#""me@w{i}.org""#)),
    (|i| format!(r#"ignore_case("Id{i}")"#), |i| format!(r#""ID{i}""#)),
    (|i| format!(r#"substring("E{i}:")"#), |i| format!(r#""got E{i}: full""#)),
    (|i| format!(r#"glob("logs/*/w{i}/*.gz")"#), |i| format!(r#""logs/a/w{i}/b.gz""#)),
    (|i| format!(r#"cidr("{}.0/24")"#, network(i)), |i| format!(r#""{}.7""#, network(i))),
    (|i| format!(r#"contains("w{i}")"#), |i| format!(r#"["a", "w{i}"]"#)),
    (
        |i| format!(r#"contains({{"op": "put", "to": "w{i}"}})"#),
        |i| format!(r#"[{{}}, {{"op": "put", "to": "w{i}"}}]"#),
    ),
    (|i| format!(r#"contains({{"k{i}": 1}})"#), |i| format!(r#"[{{"k{i}": 1}}]"#)),
    (|i| format!(r#"{{"a": "x" | "y", "b": {}}}"#, repos(i, "")), |i| format!(r#"{{"a": "y", "b": "r{i}-8"}}"#)),
    (|i| format!(r#"{{"b": {}, "a": "x" | "y"}}"#, repos(i, "prefix")), |i| format!(r#"{{"a": "y", "b": "r{i}-8!"}}"#)),
    (
        |i| format!(r#"{{"a": {}, "b": {}}}"#, repos(0, ""), repos(i, "")),
        |i| format!(r#"{{"a": "r0-3", "b": "r{i}-8"}}"#),
    ),
    (
        |i| format!(r#"eventbridge({{"a": ["x"], "d": {{"b": ["y"], "c": [{{"suffix": "-{i}"}}]}}}})"#),
        |i| format!(r#"{{"a": "x", "d": [{{}}, {{"b": "y", "c": ["w-{i}"]}}]}}"#),
    ),
    (|i| format!(r#"eventbridge({{"k{i}": [{{"exists": true}}]}})"#), |i| format!(r#"{{"k{i}": 1}}"#)),
    #[cfg(feature = "regex")]
    (|i| format!(r#"regex("^[a-z]+-w{i}-[0-9]+$")"#), |i| format!(r#""ab-w{i}-12""#)),
    #[cfg(feature = "regex")]
    (|i| format!(r#"regex("id=(a{i}x|b{i}x)")"#), |i| format!(r#""the id=b{i}x""#)),
];

fn table(order: Order, texts: impl IntoIterator<Item = String>) -> Registry<usize> {
    let mut rules = Registry::new().order(order);
    rules.extend(texts.into_iter().map(|text| text.parse().unwrap()).zip(0..));
    rules
}

/// `steps` gives the steps for a size. At ten times the size, they may be `most_growth` times as many.
#[track_caller]
fn assert_growth(what: &str, most_growth: usize, steps: impl Fn(usize) -> usize) {
    let small = steps(50);
    let large = steps(500);
    assert!(small > 0 && large <= most_growth * small, "{what}: {small} steps became {large}");
}

#[test]
fn a_lookup_does_not_grow_with_the_rules() {
    for (rule, event) in FAMILIES {
        assert_growth(&rule(0), 2, |count| {
            let rules = table(Order::First, (0..count).map(rule));
            let text = event(count - 1);
            let value: Value = text.parse().unwrap();
            steps::of(|| {
                assert_eq!(rules.find(&value).map(|found| *found.item()), Some(count - 1));
                assert_eq!(rules.find_json(&text).unwrap().map(|found| *found.item()), Some(count - 1));
            })
        });
    }
}

#[test]
fn lint_and_the_specific_order_are_linear() {
    for (rule, _) in FAMILIES {
        assert_growth(&rule(0), 15, |count| {
            steps::of(|| assert!(table(Order::Specific, (0..count).map(rule)).lint().is_empty()))
        });
    }
}

#[test]
fn nested_rules_find_their_places_in_linear_time() {
    /// An order of arrival in which each rule goes between the last two.
    fn inward(index: usize) -> usize {
        if index.is_multiple_of(2) { index } else { 1000 - index }
    }
    let orders: [fn(usize) -> usize; 4] = [|index| index, |index| 1000 - index, inward, |index| index * 379 % 1000];
    for (number, bound) in orders.into_iter().enumerate() {
        for shape in ["..#", "#.."] {
            assert_growth(&format!("{shape} in order {number}"), 20, |count| {
                let texts = (0..count).map(|index| shape.replace('#', &(bound(index) + 1).to_string()));
                let mut rules = Registry::new();
                let steps = steps::of(|| rules = table(Order::Specific, texts));
                let bounds: Vec<usize> = rules.items().map(|(index, _)| bound(*index)).collect();
                assert!(bounds.is_sorted_by(|left, right| (left < right) == (shape == "..#")), "{bounds:?}");
                steps
            });
        }
    }
}

#[test]
fn an_array_is_read_once_however_many_rules_look_inside() {
    let text = format!("[{}]", joined(0..200, ",", |id| format!(r#"{{"id": {}, "a": 1, "b": [1, 2]}}"#, id + 1000)));
    assert_growth("rules", 1, |count| {
        let rules = table(Order::First, (0..count).map(|id| format!(r#"contains({{"id": {id}, "a": 1}})"#)));
        steps::of(|| assert!(rules.find_json(&text).unwrap().is_none()))
    });
    assert_growth("keys", 11, |count| {
        let record = |value: &str| format!("{{{}}}", joined(0..count, ",", |key| format!(r#""k{key}": {value}"#)));
        let rules = table(Order::First, [format!("list[{}]", record("1"))]);
        steps::of(|| assert!(rules.find_json(format!("[{0}, {0}]", record("1"))).unwrap().is_some()))
    });
}

#[test]
fn many_elements_that_pass_do_not_multiply() {
    let rules = table(Order::First, (0..40).map(|id| format!(r#"contains("a") & contains("b") & contains("c{id}")"#)));
    assert_growth("elements", 11, |count| {
        let text = format!("[{}]", joined(0..count, ",", |_| r#""a", "b""#.to_owned()));
        steps::of(|| assert!(rules.find_json(&text).unwrap().is_none()))
    });
}

#[test]
fn many_objects_with_many_wanted_keys_are_linear() {
    assert_growth("objects", 11, |count| {
        let rule = |index: usize| format!(r#"{{"o{}": {{"k{}": 1}}}}"#, index / 25, index % 25);
        let rules = table(Order::First, (0..25 * count).map(rule));
        let object = joined(0..25, ",", |key| format!(r#""k{key}": 0"#));
        let text = format!("{{{}}}", joined(0..count, ",", |index| format!(r#""o{index}": {{{object}}}"#)));
        steps::of(|| assert!(rules.find_json(&text).unwrap().is_none()))
    });
}
