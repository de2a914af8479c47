//! What a service needs for the rules that its customers write.

use dov::{Example, Finding, Pattern, PatternParser, Registry, RuleId, Value, json, pattern};

use crate::table;

fn parsed(text: &str) -> Pattern {
    text.parse().unwrap()
}

/// Eleven `$or`s over one object, which is also named beside them.
fn many_combinations() -> String {
    let choice = |index| format!(r#""$or": [{{"o": {{"a{index}": [1]}}}}, {{"o": {{"b{index}": [1]}}}}]"#);
    format!(r#"{{"o": {{"x": [1]}}, {}}}"#, (0..11).map(choice).collect::<Vec<_>>().join(", "))
}

#[test]
fn a_parser_without_settings_is_pattern_parse() {
    fn shared<T: Clone + Send + Sync>(value: T) -> T {
        value
    }
    let parser = shared(PatternParser::new());
    for text in [r#"{"a": [1, 2]}"#, "nul", "", r#"{"a": 1}"#, &many_combinations()] {
        assert_eq!(parser.parse(text), Pattern::parse(text));
        assert_eq!(parser.eventbridge(text), Pattern::eventbridge(text));
    }
}

#[test]
fn a_refusal_names_the_limit_and_the_place() {
    let parser = PatternParser::new().memory_limit(32 << 10).regex(false);
    let error = parser.parse("{\n  \"a\": regex(\"x\")}").unwrap_err();
    assert_eq!(error.line(), 2);
    assert!(error.message().starts_with("`regex` is not allowed here"), "{error}");

    let wide = json!({"id": Vec::from_iter(0..2000)}).to_string();
    for error in [parser.parse(&wide), parser.eventbridge(&wide)].map(Result::unwrap_err) {
        assert!(error.message().contains("`memory_limit` of 32768 bytes"), "{error}");
    }
    assert!(parser.eventbridge(r#"{"source": ["shop"], "detail": {"total": [{"numeric": [">", 9]}]}}"#).is_ok());
}

#[test]
fn too_many_combinations_are_refused_under_a_limit_and_reported_without_one() {
    let text = many_combinations();
    let error = PatternParser::new().memory_limit(64 << 20).eventbridge(&text).unwrap_err();
    assert!(error.message().contains("1000 combinations"), "{error}");
    let rules = Registry::from_iter([(Pattern::eventbridge(&text).unwrap(), ())]);
    assert!(matches!(&rules.lint()[..], [Finding::Costly { .. }]));
}

#[test]
fn a_plain_string_test_has_an_example() {
    let regexes = [r#"regex(r"^\d{3}-[A-Z]+$")"#, r#"{"a": regex("(?i)error|warn"), "b": regex(r"\bid\b")}"#];
    let others = [r#"glob("logs/*/?.gz")"#, r#"substring("x")"#, r#"cidr("10.0.0.0/8")"#, "[any_a, any_a, !any_a]"];
    for text in others.into_iter().chain(regexes.into_iter().filter(|_| cfg!(feature = "regex"))) {
        let pattern = parsed(text);
        assert!(matches!(pattern.example(), Example::Found(value) if pattern.matches(&value)), "{text}");
    }
}

#[cfg(feature = "regex")]
#[test]
fn no_example_is_made_that_would_take_minutes_to_check() {
    assert!(matches!(parsed(r#"regex("a{1000}")"#).example(), Example::Found(_)));
    assert_eq!(parsed(r#"regex("a{300}{300}")"#).example(), Example::Unknown);
}

#[test]
fn captures_make_no_difference_and_a_guard_is_unknown() {
    let (plain, capturing) = (parsed(r#"{"a": 1 | 2}"#), parsed(r#"{"a": n @ (2 | 1)}"#));
    assert_eq!(plain.example_without(&capturing), Example::Impossible);
    assert_eq!(capturing.example_without(&plain), Example::Impossible);
    assert_eq!(pattern!(|n: i64| n == 12_345).example(), Example::Unknown);
}

#[test]
fn one_pattern_explains_only_itself() {
    let pattern = parsed(r#"{"total": 100..}"#);
    assert!(pattern.explain(&json!({"total": 100})).winner().is_some());
    let why = pattern.explain(&json!({"total": 5}));
    assert_eq!(why.misses().iter().map(|miss| miss.pointer()).collect::<Vec<_>>(), ["/total"]);
}

#[cfg(feature = "regex")]
#[test]
fn large_regexes_are_small_and_equal_ones_are_shared() {
    let bytes_for = |source: fn(usize) -> String| {
        let mut patterns = Vec::new();
        let parse = |index| parsed(&format!(r#"regex(r"{}")"#, source(index)));
        allocation_counter::measure(|| patterns.extend((0..40).map(parse))).bytes_current
    };
    let (different, equal) = (bytes_for(|index| format!(r"\w{{200}}{index}")), bytes_for(|_| r"\w{200}z".to_owned()));
    assert!(different < 8 << 20 && equal * 20 < different, "{different}, {equal}");
}

#[test]
fn a_table_gives_back_the_memory_of_its_removed_rules() {
    let mut rules = Registry::new();
    let mut kept: Vec<(usize, RuleId)> = Vec::new();
    let held = allocation_counter::measure(|| {
        let add = |index| (index, rules.add(parsed(&format!(r#"{{"k{index}": prefix("p{index}")}}"#)), index));
        let all: Vec<(usize, RuleId)> = (0..5000).map(add).collect();
        for (index, id) in all {
            if index % 500 == 499 { kept.push((index, id)) } else { assert_eq!(rules.remove(id), Some(index)) }
        }
    });
    assert!(held.bytes_current < 256 << 10, "{held:?}");
    // The rules keep their ids and their order.
    assert!(rules.rules().map(|rule| rule.id()).eq(kept.iter().map(|(_, id)| *id)));
    for (index, id) in kept {
        let event = json!({format!("k{index}"): format!("p{index}!")}).to_string();
        assert_eq!(rules.find_json(&event).unwrap().map(|found| found.id()), Some(id));
        assert_eq!((rules.remove(id), rules.remove(id)), (Some(index), None));
    }
}

#[test]
fn a_deep_value_is_captured_and_passed_over_without_recursion() {
    let deep =
        || (0..200_000).fold(json!(1), |inner, _| Value::Object([("a.b".to_owned(), inner)].into_iter().collect()));
    // Dropping such a value is what would overflow.
    let list = std::mem::ManuallyDrop::new(Value::Array(vec![deep()]));
    assert!(table(&["list[x @ _]"]).find(&list).unwrap().get::<&Value>("x").is_some_and(Value::is_array));
    assert!(table(&[r#"eventbridge({"a": {"c": [1]}})"#]).find(&list[0]).is_none());
}

#[test]
fn a_message_does_not_repeat_a_long_name() {
    let error = Pattern::parse(&"x".repeat(900_000)).unwrap_err();
    assert!(error.to_string().len() < 1000, "{}", error.to_string().len());
}
