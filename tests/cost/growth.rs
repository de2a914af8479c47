//! How the work grows with the rules and with the value, counted in steps.

use dov::{Order, Pattern, Registry, Value, json};
use dov_base::steps;

/// Two functions of an index: one writes a rule, and the other writes an event for which that rule wins.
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

/// Asserts that `steps(size)` grows by at most the factor `most_growth` when the size grows ten times.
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

/// A second scan counts one step for each byte, and trailing spaces add no other steps. So the steps grow with the
/// spaces only if the text is scanned twice.
#[test]
fn one_scan_records_all_that_the_rules_read() {
    let others = [
        (r#"{"a": {"b": [_, {"c": [1, ..]}]}}"#, r#"{"a": {"b": [[], {"c": [1]}]}}"#),
        (r#"{"a": [.., {"c": !{"d": 1}}]}"#, r#"{"a": [[], {"c": {}}]}"#),
        (r#"{"a": dict[str, list[{"b": int}]]}"#, r#"{"a": {"k": [{"b": 1}, {"b": 2}]}}"#),
        (r#"{"a": any_a, "b": any_a}"#, r#"{"a": {"k": [1]}, "b": {"k": [1]}}"#),
        (r#"eventbridge({"a": {"b": [{"anything-but": 1}]}})"#, r#"{"a": [[{"b": [[2]]}]]}"#),
    ];
    let families = FAMILIES.iter().map(|(rule, event)| (rule(0), event(0)));
    for (rule, event) in families.chain(others.map(|(rule, event)| (rule.to_owned(), event.to_owned()))) {
        let rules = table(Order::First, [rule.clone()]);
        assert_growth(&rule, 1, |size| {
            let text = event.clone() + &" ".repeat(100 * size);
            steps::of(|| assert!(rules.find_json(&text).unwrap().is_some(), "{rule}"))
        });
    }
}

#[test]
fn a_set_of_literals_is_one_lookup_in_every_way_to_match() {
    assert_growth("literals", 1, |count| {
        let rule = format!(r#"{{"user": {}}}"#, joined(0..count, " | ", |index| format!(r#""u{index}""#)));
        let (rules, pattern) = (table(Order::First, [rule.clone()]), rule.parse::<Pattern>().unwrap());
        let event = json!({"user": format!("u{}", count - 1)});
        steps::of(|| assert!(rules.find_strict(&event).is_some() && pattern.matches(&event)))
    });
}

#[test]
fn a_rule_on_an_array_adds_no_work_for_the_other_rules() {
    let event = r#"{"source": "shop", "detail": {"name": "n7", "state": "done"}, "resources": ["r1"]}"#;
    let steps = |rules: &[&str]| {
        let rules = table(Order::First, rules.iter().map(|rule| format!("eventbridge({rule})")));
        steps::of(|| drop(rules.find_all_json(event).unwrap()))
    };
    let flat = r#"{"source": ["shop"], "detail": {"name": ["n7"], "state": ["done"]}}"#;
    let on_array = r#"{"resources": ["r2"]}"#;
    assert!(steps(&[flat, on_array]) <= steps(&[flat]) + steps(&[on_array]));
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
                let bounds: Vec<usize> = rules.rules().map(|rule| bound(*rules.item(rule.id()).unwrap())).collect();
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
