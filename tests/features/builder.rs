//! Patterns made from data.

use dov::{Pattern, PatternBuilder, json};

#[test]
fn each_constructor_makes_what_its_text_does() {
    let (one, any) = (|| Pattern::value(1), Pattern::any);
    let rows: Vec<(PatternBuilder, &str)> = vec![
        (Pattern::value(json!({"a": [1.5, null]})), r#"exact({"a": [1.5, null]})"#),
        (Pattern::object().key("a", Pattern::absent()).optional_key("b", any()), r#"{"a": absent, "b"?: _}"#),
        (Pattern::exact().key("a", Pattern::range(1..=2)), r#"exact({"a": 1..=2})"#),
        (Pattern::array([Pattern::wildcard('a'), !Pattern::wildcard('a')]), "[any_a, !any_a]"),
        (Pattern::array_with_rest(vec![one()], Some("rest"), vec![any()]), "[1, rest @ .., _]"),
        (
            Pattern::all_same(one()) | Pattern::list(one()) & Pattern::contains(one()),
            "all_same(1) | list[1] & contains(1)",
        ),
        (Pattern::dict(Pattern::prefix("a"), Pattern::json(one())), r#"dict[prefix("a"), json(1)]"#),
        (
            Pattern::any_of([Pattern::suffix("a"), Pattern::substring("b"), Pattern::glob("*")]).capture("s"),
            r#"s @ (suffix("a") | substring("b") | glob("*"))"#,
        ),
        (
            Pattern::ignore_case("a") | Pattern::cidr("::/0") | Pattern::range(..0.5),
            r#"ignore_case("a") | cidr("::/0") | ..0.5"#,
        ),
    ];
    for (builder, text) in rows {
        assert_eq!(builder.build(), Pattern::parse(text));
    }
}

#[test]
fn a_string_stays_a_string_whatever_it_holds() {
    for text in ["any_a", "_", "\" | _ | \"", "\\", "// x", "\u{0}\u{2028}", "prefix(\"a\")"] {
        let stored =
            serde_json::to_string(&Pattern::object().key(text, Pattern::value(text)).build().unwrap()).unwrap();
        let pattern: Pattern = serde_json::from_str(&stored).unwrap();
        assert!(pattern.matches(&json!({text: text})) && !pattern.matches(&json!({text: "other"})), "{stored}");
    }
}

#[test]
fn build_refuses_what_parsing_does() {
    let deep = (0..10_000).fold(Pattern::any(), |inner, _| Pattern::array([inner]));
    for (builder, message) in [
        (Pattern::object().key("a", Pattern::any()).key("a", Pattern::any()), "stands twice"),
        (Pattern::value(1) & Pattern::value("a"), "nothing can match"),
        (Pattern::range(f64::NAN..), "finite"),
        (Pattern::cidr("x"), "not a network"),
        (Pattern::any().capture("a b"), "cannot be the name"),
        (Pattern::any().key("a", Pattern::any()), "no object"),
        (Pattern::value("x".repeat(1 << 20)), "1 MiB"),
        (deep, "limit of 128"),
    ] {
        let error = builder.build().unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_pattern_is_stored_only_if_it_loads_again() {
    let deep = (0..128).fold(json!(1), |inner, _| json!([inner]));
    let long = "x".repeat(1 << 20);
    for (pattern, cause) in [
        (dov::pattern!({"a": eq(u128::MAX)}), "nothing can match"),
        (dov::pattern!(str & eq(1)), "nothing can match"),
        (dov::pattern!([eq(deep)]), "limit of 128"),
        (dov::pattern!(eq(long)), "1 MiB"),
    ] {
        match serde_json::to_string(&pattern) {
            // With `arbitrary_precision`, `u128::MAX` is a JSON number.
            Ok(stored) => assert_eq!(serde_json::from_str::<Pattern>(&stored).unwrap(), pattern),
            Err(error) => assert!(error.to_string().contains(cause), "{error}"),
        }
    }
}
