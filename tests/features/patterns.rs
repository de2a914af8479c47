//! Pattern text: what it matches, what is refused, and how it is stored.

use dov::{Pattern, json, pattern};
use serde::Deserialize;

use crate::{table, value};

/// A pattern, JSON that matches it, and JSON that does not.
const MEANINGS: &[(&str, &[&str], &[&str])] = &[
    ("20", &["20", "20.0", "2e1"], &["\"20\"", "20.000000000000004"]),
    ("9007199254740993", &["9007199254740993"], &["9007199254740992.0", "9007199254740992"]),
    ("1", &["1"], &["true"]),
    ("0", &["-0", "-0.0"], &["false", "null"]),
    ("..=9007199254740992.0", &["9007199254740992"], &["9007199254740993"]),
    ("1..10", &["1", "9.99"], &["10", "0.99", "\"5\""]),
    ("int", &["-1", "18446744073709551615"], &["20.0", "-0", "1e2", "18446744073709551616"]),
    ("u8", &["0", "255"], &["256", "-1", "1.0"]),
    ("f64", &["1", "1.5"], &["null"]),
    ("[1, .., 2]", &["[1, 2]", "[1, 0, 0, 2]"], &["[1]", "[2, 1]"]),
    ("[1, .., 1]", &["[1, 1]"], &["[1]"]),
    ("(1, 2)", &["[1, 2]"], &["[1, 2, 3]"]),
    ("{}", &["{}", r#"{"a": 1}"#], &["[]", "null"]),
    (r#"exact({"a"?: {"b": 1}})"#, &["{}", r#"{"a": {"b": 1, "c": 2}}"#], &[r#"{"z": 1}"#, r#"{"a": null}"#]),
    (r#"{"a": absent}"#, &["{}"], &[r#"{"a": null}"#, "1"]),
    (r#"{"a": !1}"#, &[r#"{"a": null}"#], &["{}"]),
    (r#"{"to": !any_a, "from": any_a}"#, &[r#"{"from": 1, "to": 2}"#], &[r#"{"from": 1, "to": 1.0}"#]),
    ("[any_a, any_a]", &[r#"[{"a": 1, "b": [2]}, {"b": [2.0], "a": 1}]"#], &["[0, false]", "[[1], [1, 1]]"]),
    ("[contains(any_a), any_a]", &["[[1, 2], 2]"], &["[[1, 2], 3]"]),
    ("all_same(_)", &["[]"], &["\"ab\"", "{}"]),
    ("!1 & int | str", &["2", "\"a\""], &["1", "2.5"]),
    (r#"glob("a*b?\\*")"#, &[r#""a/x/bé*""#], &[r#""ab*""#, r#""abcd""#]),
    (r#"ignore_case("Straße")"#, &[r#""STRASSE""#], &[r#""strase""#]),
    (r#"cidr("10.0.0.0/8")"#, &[r#""10.255.0.1""#], &[r#""11.0.0.0""#, r#""10.0.0""#, r#""::1""#]),
    (r#"dict[prefix("x-"), int]"#, &["{}", r#"{"x-a": 1}"#], &[r#"{"a": 1}"#, r#"{"x-a": "1"}"#]),
    (r#"json({"a": json(1)})"#, &[r#""{\"a\": \"1\"}""#], &[r#"{"a": "1"}"#, r#""{\"a\": \"1\"""#]),
    (r#"ignore_case(prefix("Ab") | substring("ß") | "c")"#, &[r#""aBc""#, r#""MASSE""#, r#""C""#], &[r#""cab""#, "1"]),
    (r#"ignore_case(glob("*.EXE") & !suffix("\\cmd.exe"))"#, &[r#""a.Exe""#], &[r#""C:\\CMD.exe""#, r#""a.ex""#]),
    (r#"ignore_case(!"a")"#, &[r#""b""#, "1"], &[r#""A""#]),
    (
        r#"{"u"."a": 1, "v"?."b": 2, "u"."c"?: 3}"#,
        &[r#"{"u": {"a": 1}}"#],
        &[r#"{"u.a": 1}"#, r#"{"u": {"a": 1}, "v": {}}"#],
    ),
    (
        r#"anywhere("x")"#,
        &[r#""x""#, r#"{"a": [1, {"b": "x"}]}"#],
        &[r#"{"x": 1}"#, r#"{"a": "x", "a": 1}"#, r#""[\"x\"]""#],
    ),
    ("len(2)", &[r#""é😀""#, "[[], []]", r#"{"a": 1, "b": 1, "a": 2}"#], &["2", r#""é""#, r#"{"a": 1, "a": 2}"#]),
    (r#""2026-01".."2026-03""#, &[r#""2026-01""#, r#""2026-02-28T23:59Z""#], &[r#""2026-03""#, r#""2026""#, "2026"]),
    (r#"..="b""#, &[r#""""#, r#""Z""#, r#""b""#], &[r#""b\u0000""#, r#""é""#]),
    (r#""\uffff".."#, &[r#""😀""#], &[r#""é""#]),
    (r#"base64("é")"#, &[r#""w6k=""#, r#""w6k""#], &[r#""w6k==""#, r#""w6 k""#, r#""é""#]),
    (
        "base64(_)",
        &[r#""""#, r#""YQ==""#, r#""Pz4/""#],
        &[r#""YQ=""#, r#""Y""#, r#""/w==""#, r#""Pz4_""#, r#""====""#, "1"],
    ),
    ("[ // why\n \"\\ud83d\\ude00\\/\", 0x10, 1_000, r#\"\"\\\"#, ]", &[r#"["😀/", 16, 1000, "\"\\"]"#], &["[]"]),
    #[cfg(feature = "regex")]
    (r#"regex("^a+$") | regex("z")"#, &[r#""aa""#, r#""xzx""#], &[r#""ab""#, "1"]),
];

#[test]
fn each_construct_means_what_the_reference_says() {
    for (text, matching, others) in MEANINGS {
        let (pattern, rules): (Pattern, _) = (text.parse().unwrap(), table(&[text]));
        for (json, expected) in matching.iter().map(|json| (json, true)).chain(others.iter().map(|json| (json, false)))
        {
            let answers = [
                pattern.matches(&value(json)),
                rules.find(&value(json)).is_some(),
                rules.find_json(json).unwrap().is_some(),
            ];
            assert_eq!(answers, [expected; 3], "{text} on {json}");
        }
    }
}

/// A pattern, the line and column of its mistake, and part of the message.
const REFUSALS: &[(&str, (usize, usize), &str)] = &[
    ("", (1, 1), "expected a pattern"),
    ("[1,\n  nul]", (2, 3), "did you mean `null`?"),
    (r#"{"é": user}"#, (1, 7), "`user @ _` to capture"),
    (r#"{"a": 1, "\u0061": 2}"#, (1, 10), "stands twice"),
    ("[n @ _, n @ _]", (1, 9), "captured twice"),
    ("n @ 1 | 2", (1, 9), "does not capture `n`"),
    ("[.., 1, ..]", (1, 9), "only one `..`"),
    ("5..5", (1, 1), "write `..=`"),
    ("18446744073709551616", (1, 1), "out of range"),
    ("1e999", (1, 1), "out of range"),
    (r#"cidr("10.0.0.1/8")"#, (1, 6), r#"write "10.0.0.0/8""#),
    ("[int & str]", (1, 2), "nothing can match"),
    ("dict[int, _]", (1, 6), "always strings"),
    ("[!any_a, contains(any_a)]", (1, 2), "cannot bind it"),
    ("None", (1, 1), "write `null`"),
    ("[True]", (1, 2), "write `true`"),
    ("'a'", (1, 1), r#"write "a""#),
    ("lambda x: x", (1, 1), "is Python"),
    ("|x| true", (1, 1), "only in a macro"),
    ("{a: 1}", (1, 2), "double quotes"),
    ("[1 2]", (1, 4), "expected `,` or `]`"),
    ("\"a", (1, 1), "never closed"),
    (r#""\u{d83d}""#, (1, 2), "not an escape"),
    #[cfg(feature = "regex")]
    (r#"regex("(")"#, (1, 7), "unclosed group"),
    #[cfg(not(feature = "regex"))]
    (r#"regex("a")"#, (1, 7), r#"features = ["regex"]"#),
];

#[test]
fn a_mistake_is_named_with_its_place_and_remedy() {
    for (text, place, message) in REFUSALS {
        let error = Pattern::parse(text).unwrap_err();
        assert!((error.line(), error.column()) == *place && error.message().contains(message), "{text}: {error}");
    }
}

#[cfg(feature = "regex")]
#[test]
fn a_regex_works_in_every_macro() {
    let pick = |value: dov::Value| {
        dov::dispatch_on_value!(match value {
            [text @ regex(r"^\d+$")] => text.len(),
            _ => 0,
        })
    };
    assert_eq!([json!(["123"]), json!(["12a"])].map(pick), [3, 0]);
    assert_eq!(pattern!(regex(r"^\d+$")), Pattern::parse(r#"regex("^\\d+$")"#).unwrap());
}

#[test]
fn rules_load_from_toml_yaml_and_json() {
    #[derive(Debug, Deserialize)]
    struct Rule {
        when: Pattern,
    }
    let expected = pattern!({"a": prefix("x")});
    assert_eq!(toml::from_str::<Rule>(r#"when = '{"a": prefix("x")}'"#).unwrap().when, expected);
    assert_eq!(serde_norway::from_str::<Rule>("when: |\n  {\"a\":\n    prefix(\"x\")}\n").unwrap().when, expected);
    assert_eq!(serde_json::from_value::<Rule>(json!({"when": expected})).unwrap().when, expected);
    let error = toml::from_str::<Rule>("\nwhen = '[nul]'").unwrap_err().to_string();
    assert!(error.contains("at line 2") && error.contains("column 2: `nul` is not a pattern"), "{error}");
}

#[test]
fn a_pattern_with_a_closure_refuses_to_be_stored() {
    let error = serde_json::to_string(&pattern!([|x: u8| x > 1])).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the pattern `[u8 & |x: u8| x > 1]` cannot be stored, because it holds a test written in Rust"
    );
}

#[test]
fn loading_refuses_an_empty_part_only_by_its_kinds() {
    for text in [r#"{"a": 1 & "x"}"#, "[] & {}", "[!_]", "dict[1 | 2, _]", "len(str)", "base64({})", "any_a & 1 & null"]
    {
        assert!(Pattern::parse(text).unwrap_err().message().starts_with("nothing can match"), "{text}");
    }
    assert!(Pattern::parse(r#"{"a": absent & (absent | 1)}"#).is_ok());
    for text in ["1 & 2", r#"{"a": 1} & {"a": 2}"#, "len(..0)", "[!null, int & str]"] {
        assert!(matches!(crate::table(&[text]).lint()[..], [dov::Finding::MatchesNothing { .. }]), "{text}");
        assert!(dov::PatternParser::new().define(&format!("name = {text}")).is_ok(), "{text}");
        assert!(dov::PatternBuilder::from(Pattern::parse(text).unwrap()).build().is_ok(), "{text}");
    }
}

#[test]
fn lint_names_an_empty_part_of_a_rule_that_can_match() {
    for text in ["null | 1 & 2", r#"{"a"?: 1 & 2}"#, "list[1 & 2]", "!(1 & 2)"] {
        let findings = crate::table(&[text]).lint();
        let [finding @ dov::Finding::EmptyPart { .. }] = &findings[..] else { panic!("{text}: {findings:?}") };
        assert!(finding.to_string().contains("nothing can match its part `1 & 2`: no value passes"), "{finding}");
    }
}
