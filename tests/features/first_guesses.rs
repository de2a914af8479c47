//! The advice for what people write first when they know jq.

use dov::{Pattern, Value, json};

#[test]
fn a_comparison_gets_the_pattern_that_means_it() {
    for (guess, spelling, passing) in [
        (">= 40", "40..", [false, true, true]),
        ("> 40", "40.. & !40", [false, false, true]),
        ("<= 40", "..=40", [true, true, false]),
        ("< 40", "..40", [true, false, false]),
        ("== 40", "40", [false, true, false]),
        ("!= 40", "!40", [true, false, true]),
    ] {
        let error = Pattern::parse(&format!(r#"{{"n": {guess}}}"#)).unwrap_err();
        assert_eq!(error.message(), format!("a pattern has no comparison operators: write `{spelling}`"));
        let pattern = Pattern::parse(spelling).unwrap();
        assert_eq!([39.5, 40.0, 40.5].map(|number| pattern.matches(&json!(number))), passing, "{guess}");
    }
    assert!(Pattern::parse(r#">= "2026""#).unwrap_err().message().ends_with(r#"`"2026"..`"#));
}

fn advice(pattern: &str, value: &Value) -> Option<String> {
    Pattern::parse(pattern).unwrap().explain(value).misses()[0].advice().map(str::to_owned)
}

#[test]
fn a_miss_has_advice_where_another_spelling_would_match() {
    for (pattern, value, expected) in [
        (r#"{"m": contains("x")}"#, json!({"m": "axb"}), "substring("),
        (r#"{"p": ..=4}"#, json!({"p": "3"}), "json("),
        (r#"{"p": 3}"#, json!({"p": "3"}), "json("),
        (r#"{"p": 2 | 3}"#, json!({"p": "3"}), "json("),
        (r#"{"log"."level": "warn"}"#, json!({"log.level": "warn"}), r#""log.level""#),
        (r#"{"a": {"b"."c"."d": 1}}"#, json!({"a": {"b.c.d": 1}}), r#""b.c.d""#),
    ] {
        assert!(advice(pattern, &value).is_some_and(|advice| advice.contains(expected)), "{pattern}");
    }
}

#[test]
fn there_is_no_advice_where_it_would_not_help() {
    for (pattern, value) in [
        (r#"{"m": contains("x")}"#, json!({"m": ["y"]})),
        (r#"{"p": ..=4}"#, json!({"p": "high"})),
        (r#"{"p": ..=4}"#, json!({"p": "9"})),
        (r#"{"log"."level": "warn"}"#, json!({"log.name": "warn"})),
        (r#"{"a": 1, "p": ..=4}"#, json!({"a": 2, "p": "3"})),
    ] {
        assert_eq!(advice(pattern, &value), None, "{pattern} on {value}");
    }
}
