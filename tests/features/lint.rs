//! `lint` and `uncovered`

use dov::{Finding, Order, Registry, RuleOptions, Value, dispatch, dispatch_on_value, json, pattern};

use crate::table;

/// The rules that cover the last of `texts`, if it is dead.
fn covering(texts: &[&str], strict: bool) -> Option<Vec<usize>> {
    let rules = table(texts);
    let findings = if strict { rules.lint_strict() } else { rules.lint() };
    match findings.into_iter().find(|finding| rules.item(finding.rule().id()) == Some(&(texts.len() - 1)))? {
        Finding::NeverWins { covered_by, .. } => {
            Some(covered_by.iter().map(|rule| *rules.item(rule.id()).unwrap()).collect())
        }
        _ => Some(Vec::new()),
    }
}

#[test]
fn a_dead_rule_names_just_the_rules_that_cover_it() {
    let rows: &[(&[&str], &[usize])] = &[
        (&[r#"{"px": _}"#, r#"{"px": 3, "qty": _}"#], &[0]),
        (&[r#"prefix("ab")"#, r#""abc""#], &[0]),
        (&[r#"prefix("a")"#, r#"glob("ab*c")"#], &[0]),
        (&["..5", "str", "5..", "int"], &[0, 2]),
        (&["..=4", "5..", "int"], &[0, 1]),
        (&["1", "number", "u8"], &[1]),
        (&["true", "false", "bool"], &[0, 1]),
        (&["[]", "[_, ..]", "list"], &[0, 1]),
        (&["contains(int)", "list[!int]", "list"], &[0, 1]),
        (&[r#"{"a": absent}"#, r#"{"a": _}"#, r#"{"b": 1}"#], &[0, 1]),
        (&["[true, _]", "[_, true]", "[false, false]", "[bool, bool]"], &[0, 1, 2]),
        (&[r#"cidr("10.0.0.0/9")"#, r#"cidr("10.128.0.0/9")"#, r#"cidr("10.0.0.0/8")"#], &[0, 1]),
        (&["[any_a, any_a]", "[1, 1]"], &[0]),
        (&["[any_a, any_a]", "[any_a, any_a]"], &[0]),
        (&["json(dict)", r#"json({"a": 1})"#], &[0]),
        (&["absent"], &[]),
    ];
    for (texts, expected) in rows {
        assert_eq!(covering(texts, false).as_deref(), Some(*expected), "{texts:?}");
    }
}

#[test]
fn a_rule_that_some_value_reaches_is_not_reported() {
    let rows: &[&[&str]] = &[
        &["..=4", "5..", "number"],
        &["[any_a, any_a]", "[int, int]"],
        &["list[int]", "list[str]"],
        &["int", "1"],
        &[r#"{"a": !1}"#, r#"{"a": 1}"#, "dict"],
    ];
    for texts in rows {
        assert_eq!(covering(texts, false), None, "{texts:?}");
    }
    assert!(Registry::from_iter([(pattern!(|_| true), ()), (pattern!(1), ())]).lint().is_empty());
}

#[test]
fn it_respects_strictness_priority_and_order() {
    assert_eq!(covering(&[r#"{"px": _}"#, r#"{"px": 3, "qty": _}"#], true), None);
    assert_eq!(covering(&[r#"{"px": _}"#, r#"{"px": 3}"#], true), Some(vec![0]));
    let mut rules = Registry::new().order(Order::Specific);
    rules.add(pattern!(list), ());
    let narrow = rules.add(pattern!(list[int]), ());
    assert!(rules.lint().is_empty());
    rules.add_with(pattern!(list[number]), (), RuleOptions::new().priority(1));
    assert_eq!(rules.lint().iter().map(|finding| finding.rule().id()).collect::<Vec<_>>(), [narrow]);
}

/// Nine pigeons do not fit eight holes, but showing that takes exponential work.
#[test]
fn past_its_budget_it_says_nothing() {
    let pigeons = |holes: usize| {
        let pairs = (0..=holes).flat_map(|first| {
            (0..first).flat_map(move |second| {
                (0..holes).map(move |hole| format!(r#"{{"p{first}": {hole}, "p{second}": {hole}}}"#))
            })
        });
        let all: Vec<String> = (0..=holes).map(|pigeon| format!(r#""p{pigeon}": u8 & ..{holes}"#)).collect();
        let texts: Vec<String> = pairs.chain([format!("{{{}}}", all.join(", "))]).collect();
        covering(&texts.iter().map(|text| &**text).collect::<Vec<_>>(), false).is_some()
    };
    assert_eq!((pigeons(2), pigeons(8)), (true, false));
}

#[test]
fn uncovered_gives_a_value_that_no_rule_takes() {
    assert_eq!(table(&["!dict", r#"{"a": absent | !bool}"#, r#"{"a": true}"#]).uncovered(), Some(json!({"a": false})));
    assert_eq!(table(&["!dict", "{}"]).uncovered(), None);
}

dispatch_on_value! { pub dispatcher Split(event: &Value); }

#[dispatch(pattern = {"a": 1})]
fn here() {}

#[dispatch(pattern = {"a": 1 | 2, "c": absent}, priority = 1)]
fn settled() {}

#[path = "lint_elsewhere.rs"]
mod elsewhere;

#[test]
fn handlers_of_different_files_that_overlap_at_one_priority_are_reported() {
    let findings = Split::new().lint();
    let [Finding::Overlap { rule, earlier, value, .. }] = &findings[..] else { panic!("{findings:?}") };
    assert_eq!((earlier.name(), rule.name(), value), (Some("here"), Some("there"), &json!({"a": 1, "b": 2})));
}

#[test]
fn the_narrower_rule_wins_however_many_literals_both_list() {
    for (count, quote) in [(10, ""), (79, ""), (20_000, ""), (20_000, "\"")] {
        let ids: Vec<String> = (0..count).map(|index| format!("{quote}{}{quote}", 1000 + 10 * index)).collect();
        let set = ids.join(" | ");
        let mut rules = Registry::new().order(Order::Specific);
        rules.add(format!(r#"{{"user": {set}}}"#).parse().unwrap(), "general");
        rules.add(format!(r#"{{"user": {set}, "vip": true}}"#).parse().unwrap(), "specific");
        let event = format!(r#"{{"user": {}, "vip": true}}"#, ids[5]);
        assert_eq!(*rules.find_json(event).unwrap().unwrap().item(), "specific");
        assert!(rules.lint().is_empty());
    }
}

#[test]
fn an_order_that_is_left_undecided_is_reported() {
    let ranges: Vec<String> = (0..200).map(|index| format!("{index}..={index}")).collect();
    let ranges = ranges.join(" | ");
    let mut rules = Registry::new().order(Order::Specific);
    let general = rules.add(format!(r#"{{"n": {ranges}}}"#).parse().unwrap(), ());
    let narrow = rules.add(format!(r#"{{"n": {ranges}, "vip": true}}"#).parse().unwrap(), ());
    let findings = rules.lint();
    let [Finding::UndecidedOrder { rule, earlier, .. }] = &findings[..] else { panic!("{findings:?}") };
    assert_eq!((rule.id(), earlier.id()), (narrow, general));
    rules.remove(general);
    assert!(rules.lint().is_empty());
}

#[test]
fn for_find_all_only_a_rule_that_matches_nothing_is_dead() {
    let rules = Registry::from_iter([(pattern!(str), 0), (pattern!("a"), 1), (pattern!(str & eq(1)), 2)]);
    let dead =
        |findings: Vec<Finding>| findings.iter().map(|one| *rules.item(one.rule().id()).unwrap()).collect::<Vec<_>>();
    assert_eq!((dead(rules.lint()), dead(rules.lint_all())), (vec![1, 2], vec![2]));
}
