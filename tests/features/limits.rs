//! Large and deep input gives an answer or an error, on a test thread's small stack.

use dov::{Pattern, PatternBuilder, PatternParser, Registry, Value, dispatch_on_value, json};

use crate::table;

const NESTINGS: [(&str, &str); 8] = [
    ("[", "]"),
    (r#"{"a": "#, "}"),
    ("(", ")"),
    ("!", ""),
    ("all_same(", ")"),
    ("dict[str, ", "]"),
    ("contains(1 | ", ")"),
    (r#"{"a"?: int & !1 | "#, "}"),
];

fn nested((open, close): (&str, &str), depth: usize) -> String {
    format!("{}1{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn a_pattern_at_the_depth_limit_works_everywhere() {
    let values: Vec<Value> =
        NESTINGS[..2].iter().map(|nesting| json!([nested(*nesting, 127).parse::<Value>().unwrap()])).collect();
    for nesting in NESTINGS {
        let text = nested(nesting, if nesting.0.contains('?') { 127 } else { 128 });
        let (pattern, rules) = (Pattern::parse(&text).unwrap(), table(&[&text, &text]));
        assert_eq!(Pattern::parse(&pattern.to_string()).unwrap(), pattern);
        for value in values.iter().chain([&values[1][0]]) {
            assert_eq!(rules.find(value).is_some(), pattern.matches(value));
            assert_eq!(rules.explain(value).winner().is_some(), pattern.matches(value));
        }
        assert!(rules.lint().len() <= 1 && !rules.tree().to_string().is_empty());
    }
}

#[test]
fn a_pattern_past_a_limit_is_refused_by_its_name() {
    for nesting in NESTINGS {
        for depth in [129, 50_000] {
            assert!(Pattern::parse(&nested(nesting, depth)).unwrap_err().message().contains("limit of 128"));
        }
    }
    assert!(Pattern::parse(&format!("{}1", " ".repeat(1 << 20))).unwrap_err().message().contains("limit of 1 MiB"));
}

#[test]
fn a_very_wide_pattern_works() {
    let numbers: Vec<String> = (0..30_000).map(|number| number.to_string()).collect();
    let (array, choice) = (format!("[{}]", numbers.join(",")), numbers.join("|"));
    let rules = table(&[&array, &choice]);
    assert_eq!(
        [&*array, "29999", "30000"].map(|json| rules.find_json(json).unwrap().map(|found| *found.item())),
        [Some(0), Some(1), None]
    );
}

#[test]
fn very_deep_values_are_compared_without_recursion() {
    let deep = |leaf: u8| (0..200_000).fold(json!(leaf), |inner, _| Value::Array(vec![inner]));
    for (pair, expected) in [([1, 1], true), ([1, 2], false)] {
        // Dropping such a value is what would overflow.
        let pair = std::mem::ManuallyDrop::new(Value::Array(pair.map(deep).into()));
        assert_eq!(table(&["[any_a, any_a]"]).find(&pair).is_some(), expected);
        assert_eq!(
            dispatch_on_value!(match &*pair {
                [any_a, any_a] => true,
                _ => false,
            }),
            expected
        );
    }
}

#[test]
fn json_past_a_limit_is_refused_by_its_name() {
    let rules = Registry::<()>::new();
    assert!(rules.find_json(nested(NESTINGS[0], 127)).is_ok());
    assert!(rules.find_json(nested(NESTINGS[0], 128)).unwrap_err().message().contains("127 deep"));
    assert!(rules.find_json(vec![0; (1 << 30) + 1]).unwrap_err().message().contains("1 GiB"));
}

#[test]
fn a_miss_is_explained_at_the_depth_limit() {
    let objects = |leaf: &str| format!("{}{leaf}{}", r#"{"a":"#.repeat(127), "}".repeat(127));
    let arrays = |leaf: &str| format!("{}{leaf}{}", "[".repeat(127), "]".repeat(127));
    type Nest<'a> = &'a dyn Fn(&str) -> String;
    let rows: [(&str, &str, Nest<'_>); 5] = [
        ("dict[str, 2 | _ & ", "]", &objects),
        ("dict[any_a, 2 | _ & ", "]", &objects),
        (r#"{"a"?: 2 | _ & "#, "}", &objects),
        ("list[2 | _ & ", "]", &arrays),
        ("[2 | _ & ", ", ..]", &arrays),
    ];
    for (open, close, nest) in rows {
        let open = |depth: usize| if depth == 0 { open.to_owned() } else { open.replace("any_a", "str") };
        let opened: String = (0..127).map(open).collect();
        let rules = table(&[&format!("{opened}json(1){}", close.repeat(127))]);
        let value: Value = nest(&Value::from(nest("1")).to_string()).parse().unwrap();
        assert_eq!(rules.explain(&value).misses().len(), 1);
    }
}

#[test]
fn nested_json_is_analysed_in_little_memory() {
    for depth in [30, 120] {
        let text = format!("str & {}1{}", "json(".repeat(depth), ")".repeat(depth));
        let peak = allocation_counter::measure(|| assert!(table(&[&text, &text]).lint().len() <= 1)).bytes_max;
        assert!(peak < 64 << 20, "{peak}");
    }
}

#[test]
fn a_wide_choice_is_not_multiplied_by_what_stands_beside_it() {
    let long = "x".repeat(64_000);
    let numbers = |option: fn(usize) -> String| (0..10_000).map(option).collect::<Vec<_>>().join("|");
    let plain = numbers(|number| number.to_string());
    let keyed = numbers(|number| format!(r#"{{"k{}":{number}}}"#, number % 2));
    for text in [
        plain.clone(),
        format!(r#"{{"a": {plain}, "b": "{long}"}}"#),
        format!(r#"{{"a": {plain}, "b": prefix("{long}")}}"#),
        format!(r#"{{"a": {keyed}, "b": "{long}"}}"#),
        format!(r#"{{"a": {keyed}, "b": {plain}}}"#),
    ] {
        let mut picture = String::new();
        let peak = allocation_counter::measure(|| picture = table(&[&text, &text]).tree().to_string()).bytes_max;
        assert!(peak < 64 << 20 && picture.len() < 8 << 20, "{peak}, {}", picture.len());
    }
}

/// An EventBridge pattern that is charged more than the default limit, because each dot counts as an object.
fn past_the_default_limit() -> String {
    format!("{{{}}}", vec![format!(r#""{}b": [1]"#, "a.".repeat(100)); 600].join(","))
}

#[test]
fn every_way_to_load_has_the_default_limit() {
    let inner = past_the_default_limit();
    let text = format!("eventbridge({inner})");
    let errors = [
        Pattern::parse(&text).unwrap_err().to_string(),
        Pattern::eventbridge(&inner).unwrap_err().to_string(),
        text.parse::<Pattern>().unwrap_err().to_string(),
        serde_json::from_value::<Pattern>(json!(text)).unwrap_err().to_string(),
        PatternParser::new().parse(&text).unwrap_err().to_string(),
        PatternParser::new().eventbridge(&inner).unwrap_err().to_string(),
        PatternParser::new().define(&format!("name = {text}")).unwrap_err().to_string(),
    ];
    for error in errors {
        assert!(error.contains("`memory_limit` of 134217728 bytes"), "{error}");
    }
}

#[test]
fn a_pattern_past_the_default_limit_is_stored_only_by_who_has_raised_it() {
    let text = format!("eventbridge({})", past_the_default_limit());
    let parser = PatternParser::new().memory_limit(1 << 30).define(&format!("name = {text}")).unwrap();
    for pattern in [&*text, "name!()"].map(|text| parser.parse(text).unwrap()) {
        let stored = serde_json::to_value(&pattern).unwrap();
        assert_eq!(parser.parse(stored.as_str().unwrap()).as_ref(), Ok(&pattern));
        let built = PatternBuilder::from(pattern).build().unwrap();
        assert!(serde_json::to_value(built).unwrap_err().to_string().contains("`memory_limit`"));
    }
}

#[test]
fn the_default_limit_takes_the_longest_list_and_many_combinations() {
    let ids = (0..165_000).map(|id| id.to_string()).collect::<Vec<_>>().join("|");
    for text in [format!(r#"{{"id": {ids}, "type": "paid"}}"#), "1|".repeat((1 << 19) - 1) + "1"] {
        assert!(text.len() > 1_040_000 && serde_json::to_string(&Pattern::parse(&text).unwrap()).is_ok());
    }
    let choices = (0..11).map(|key| format!(r#""$or": [{{"a.x{key}": [1]}}, {{"a.y{key}": [1]}}]"#));
    let costly = format!("{{{}}}", choices.collect::<Vec<_>>().join(","));
    let loads = |limit: usize| PatternParser::new().memory_limit(limit).eventbridge(&costly).is_ok();
    assert_eq!([Pattern::eventbridge(&costly).is_ok(), loads(1 << 30), loads(1 << 20)], [true, true, false]);
}

#[cfg(feature = "regex")]
#[test]
fn the_default_limit_takes_one_large_regex_or_many_small_ones() {
    let choice = |count: usize, source: &str| {
        let regexes: Vec<String> = (0..count).map(|index| format!(r#"regex("{source}x{index}")"#)).collect();
        Pattern::parse(&regexes.join("|")).map(drop).map_err(|error| error.to_string())
    };
    assert_eq!([choice(1, "[a-z]{1000}{140}"), choice(500, "^[a-z]+-")], [Ok(()), Ok(())]);
    assert!(choice(1, "[a-z]{1000}{150}").unwrap_err().contains("exceeds size limit"));
    assert!(choice(60, "[a-z]{1000}{100}").unwrap_err().contains("`memory_limit`"));
}
