//! `eventbridge(..)` and `Pattern::eventbridge`

use dov::{Finding, Pattern, Registry, Value, dispatch_method, dispatch_on_value, json, pattern};

use crate::{table, value};

fn rules(texts: &[&str]) -> Registry<usize> {
    texts.iter().map(|text| Pattern::eventbridge(text).unwrap()).zip(0..).collect()
}

/// Both rules have the scan look for keys, and only the plain one wants the dotted key as it stands.
#[test]
fn a_dotted_key_that_a_plain_rule_reads_still_counts_as_nesting() {
    let rules: Registry<usize> =
        [pattern!({"a.b": 1}), pattern!(eventbridge({"a": {"b": [1]}}))].into_iter().zip(0..).collect();
    for padding in [0, 20, 1000] {
        let event = format!(r#"{{"a.b":1,"other":"{}"}}"#, "x".repeat(padding));
        assert_eq!(rules.find_all_json(&event).unwrap().len(), 2, "{event}");
    }
}

#[test]
fn it_means_what_aws_means() {
    let shared = r#"{"a": {"x": [1]}, "$or": [{"a.y": [2]}, {"b": [3]}]}"#;
    let rows = [
        (r#"{"a": [1]}"#, r#"{"a": [[0], [[1.0]]]}"#, true),
        (r#"{"a": [null]}"#, "{}", false),
        (r#"{"a": [{"exists": true}]}"#, r#"{"a": {"b": 1}}"#, false),
        (r#"{"a": {"b": [{"exists": false}]}}"#, r#"{"a": 1}"#, true),
        (r#"{"a": [{"exists": false}]}"#, "[]", false),
        (r#"{"a": [{"anything-but": "x"}]}"#, r#"{"a": ["x", 1]}"#, true),
        (r#"{"a": [{"anything-but": "x"}]}"#, r#"{"a": []}"#, false),
        (r#"{"a": [{"wildcard": "?*"}]}"#, r#"{"a": "ab"}"#, false),
        (r#"{"a": [{"cidr": "10.1.2.3/8"}]}"#, r#"{"a": "10.0.0.1"}"#, true),
        (r#"{"a": [{"numeric": [">", 9007199254740992]}]}"#, r#"{"a": 9007199254740993}"#, true),
        (r#"{"a": [100000000000000000000]}"#, r#"{"a": 1e20}"#, true),
        (r#"{"a.x": [1], "a": {"y": [2]}}"#, r#"{"a": [{"x": 1}, {"y": 2}]}"#, false),
        (r#"{"a.x": [1], "a": {"y": [2]}}"#, r#"{"a.y": 2, "a": {"x": 1}}"#, true),
        (r#"{"a": [1], "a": [2]}"#, r#"{"a": 2}"#, true),
        (r#"{"d.a": [1], "$or": [{"d": {"a": [2]}}, {"b": [3]}]}"#, r#"{"d": {"a": 2}}"#, true),
        (r#"{"d.a": [1], "$or": [{"d": {"a": [2]}}, {"b": [3]}]}"#, r#"{"d": {"a": 0}, "b": 3}"#, false),
        (r#"{"$or": [{"a": [2]}, {"b": [3]}], "a": [1]}"#, r#"{"a": 1}"#, true),
        (shared, r#"{"a": [{"x": 1}, {"y": 2}]}"#, false),
        (shared, r#"{"a": [{"y": 2}, {"x": 1, "y": 2}]}"#, true),
        (shared, r#"{"a": [{"x": 1}, {"y": 2}], "b": 3}"#, true),
    ];
    for (text, event, expected) in rows {
        let rules = rules(&[text]);
        let naive = rules.rules().all(|rule| rule.pattern().matches(&value(event)));
        let found = [naive, rules.find_strict(&value(event)).is_some(), rules.find_json(event).unwrap().is_some()];
        assert_eq!(found, [expected; 3], "{text} on {event}");
    }
}

#[test]
fn it_combines_with_other_forms_in_every_macro() {
    struct Shop;

    #[dispatch_method]
    impl Shop {
        #[dispatch_method(pattern = eventbridge({"detail.total": [{"numeric": [">", 100]}]}) & {"id": id})]
        fn large(id: &str) -> String {
            format!("large {id}")
        }

        #[dispatch_method(pattern = {"body": json(eventbridge({"a": {"x": [1]}, "$or": [{"a.y": [2]}, {"b": [3]}]}))})]
        fn queued() -> String {
            "queued".to_owned()
        }
    }

    assert_eq!(Shop::dispatch_json(r#"{"id": "7", "detail": [{"total": 1}, {"total": 101}]}"#).unwrap(), "large 7");
    let queued = |body: Value| Shop::dispatch(&json!({"body": body.to_string()})).is_ok();
    assert_eq!([json!({"a": [{"x": 1, "y": 2}]}), json!({"a": [{"x": 1}, {"y": 2}]})].map(queued), [true, false]);
    assert!(dispatch_on_value!(strict match json!({"a": [1], "b": 2}) { eventbridge({"a": [1]}) => true, _ => false }));
    assert_eq!(
        pattern!(!eventbridge({"b": [-1.5], "a": ["x"]})).to_string(),
        r#"!eventbridge({"b": [-1.5], "a": ["x"]})"#
    );
}

#[test]
fn a_bad_pattern_is_refused_with_its_place_and_its_remedy() {
    let deep = format!(r#"{{"{}a": [1]}}"#, "a.".repeat(100_000));
    let rows = [
        (r#"{"a": "x"}"#, r#"line 1, column 7: EventBridge takes a list of values here: write `["x"]`"#),
        (
            r#"{"a": [{"prefx": "x"}]}"#,
            "line 1, column 9: `prefx` is not an operator of EventBridge: did you mean `prefix`?",
        ),
        (
            "{\"a\":\n [{\"wildcard\": \"**\"}]}",
            "line 2, column 16: a wildcard cannot have `**`: one `*` matches any text",
        ),
        (r#"{"a": [1]}) | _ | eventbridge({"a": [1]}"#, "line 1, column 11: expected the end of the pattern"),
        (&deep, "line 1, column 200007: this pattern nests deeper than the limit of 128"),
    ];
    for (text, message) in rows {
        assert_eq!(Pattern::eventbridge(text).unwrap_err().to_string(), message);
    }
}

#[test]
fn many_choices_and_the_depth_limit_cost_little() {
    let choices: Vec<String> = (0..2000).map(|key| format!(r#""$or": [{{"a{key}": [1]}}, {{"b": [1]}}]"#)).collect();
    let wide = format!("{{{}}}", choices.join(", "));
    let nested = format!(
        r#"{}{{"b": [1]}}{}"#,
        r#"{"a": [1, {"exists": false}], "$or": [{"c": [1]}, "#.repeat(62),
        "]}".repeat(62)
    );
    let dotted = format!(r#"{{"{}c": [{{"exists": false}}], "b": [1]}}"#, "a.".repeat(125));
    let deep = json!({"a.".repeat(125) + "c": 1, "b": 2});
    for text in [wide, nested, dotted] {
        let rules = rules(&[&text]);
        assert!(rules.find_json(r#"{"b": 1}"#).unwrap().is_some() && rules.lint().is_empty());
        assert!(rules.rules().all(|rule| rule.pattern().matches(&json!({"b": 1})) && !rule.pattern().matches(&deep)));
        assert_eq!(rules.explain(&deep).misses().len(), 1);
    }
}

#[test]
fn lint_finds_dead_rules() {
    let rows: [(&[&str], Option<usize>); 7] = [
        (&[r#"{"s": [{"prefix": "aws."}]}"#, r#"{"s": ["aws.ec2", "aws.s3"], "d": {"n": [1]}}"#], Some(1)),
        (
            &[r#"{"d.n": [{"numeric": ["<", 5]}]}"#, r#"{"d": {"n": [{"numeric": [">=", 5]}]}}"#, r#"{"d.n": [1, 7]}"#],
            Some(2),
        ),
        (&[r#"{"a": [{"exists": false}]}"#, r#"{"a": [{"exists": true}]}"#, r#"{"b": [1]}"#], Some(2)),
        (&[r#"{"$or": [{"a": [1]}, {"b": [1]}]}"#, r#"{"b": [1], "c": [1]}"#], Some(1)),
        (
            &[r#"{"$or": [{"a": [1]}, {"a": [2]}], "$or": [{"a": [{"exists": false}]}, {"a": [{"exists": false}]}]}"#],
            Some(0),
        ),
        // An array can hold both.
        (&[r#"{"$or": [{"a": [0]}, {"a": [1]}], "$or": [{"a": [2]}, {"a": [3]}]}"#], None),
        (&[r#"{"a": [1], "b": [1]}"#, r#"{"a": [1]}"#], None),
    ];
    let covering_count =
        |finding: &Finding| if let Finding::NeverWins { covered_by, .. } = finding { covered_by.len() } else { 0 };
    for (texts, expected) in rows {
        assert_eq!(rules(texts).lint().first().map(covering_count), expected, "{texts:?}");
    }
    assert_eq!(table(&[r#"eventbridge({"a": ["x", "y"]})"#, r#"{"a": "x"}"#]).lint().len(), 1);
    assert_eq!(table(&[r#"{"a": "x"}"#, r#"eventbridge({"a": ["x"]})"#]).lint().len(), 0);
}

#[test]
fn explain_says_which_field_failed_which_test() {
    let pattern = r#"eventbridge({
        "source": ["shop"],
        "detail": {"items": {"sku": [{"prefix": "A"}], "qty": [{"numeric": [">", 1]}]}, "void": [{"exists": false}]},
        "$or": [{"region": ["eu"]}, {"account": ["7"]}]
    })"#;
    let rules = crate::table(&[pattern]);
    let event = |detail: &str| format!(r#"{{"source": "shop", "region": "eu", "detail": {detail}}}"#);
    for (event, expected) in [
        ("[]".to_owned(), "expected an object, found an array"),
        (event("1"), "at /detail, expected an object, found an int"),
        (event(r#"{"items": []}"#), "at /detail/items, expected an object, found an array"),
        (event(r#"{"items": {"sku": "A1"}}"#), r#"at /detail/items/qty, expected [{"numeric": [">", 1]}], found"#),
        (event(r#"{"items": [{"sku": "B", "qty": 2}, {"sku": "A1", "qty": 1}]}"#), "at /detail/items/1/qty, expected"),
        (
            event(r#"{"items.sku": "A1", "items.qty": 2, "void": true}"#),
            r#"at /detail/void, expected [{"exists": false}]"#,
        ),
        (event("{}").replace("shop", "bank"), r#"at /source, expected ["shop"], found another string"#),
        (event(r#"{"items": {"sku": "A1", "qty": 2}}"#).replace("eu", "us"), r#"at /region, expected ["eu"]"#),
    ] {
        let cause = rules.explain(&crate::value(&event)).misses()[0].cause().to_string();
        assert!(cause.contains(expected), "{event}: {cause}");
    }
}

#[test]
fn explain_suggests_the_form_where_it_would_help() {
    for (pattern, event, is_suggested) in [
        (r#"{"source": ["shop"]}"#, r#"{"source": "shop"}"#, true),
        (r#"{"key": [{"prefix": "a"}]}"#, r#"{"key": ["ab"]}"#, true),
        (r#"{"key": [{"exists": false}]}"#, "{}", true),
        (r#"{"a/b": [{"prefix": "a"}], "id": id @ int}"#, r#"{"a/b": "ab", "id": 1}"#, true),
        (r#"{"source": ["shop"]}"#, r#"{"source": "bank"}"#, false),
        (r#"{"point": [int, int]}"#, r#"{"point": 1}"#, false),
        (r#"eventbridge({"source": ["shop"]})"#, r#"{"source": "bank"}"#, false),
    ] {
        let text = crate::table(&[pattern]).explain(&crate::value(event)).to_string();
        assert_eq!(text.ends_with("write it inside `eventbridge(..)`"), is_suggested, "{text}");
    }
}

#[test]
fn each_character_of_the_pattern_may_be_in_either_case() {
    for (wanted, text, expected) in [
        ("Straße", "sTRAßE", true),
        ("straße", "STRASSE", true),
        ("straße", "strasse", false),
        ("strasse", "straße", false),
        ("kapı", "KAPI", true),
        ("KAPI", "kapı", false),
        ("kapı", "kapi", false),
        ("ΟΔΟΣ", "οδος", false),
        ("οδος", "ΟΔΟΣ", true),
        ("k", "\u{212a}", false),
        ("\u{212a}", "k", true),
        ("ǅ", "ǅ", false),
        ("a😀", "A😀", true),
        ("𐐀", "𐐨", false),
    ] {
        let check = json!({"equals-ignore-case": wanted});
        for (check, text, expected) in [
            (check.clone(), text.to_owned(), expected),
            (json!({"prefix": check}), format!("{text}!"), expected),
            (json!({"suffix": check}), format!("!{text}"), expected),
            (json!({"anything-but": check}), text.to_owned(), !expected),
        ] {
            let (rules, event) = (rules(&[&json!({"a": [check]}).to_string()]), json!({"a": text}));
            let alone = rules.rules().all(|rule| rule.pattern().matches(&event));
            assert_eq!([alone, rules.find_json(event.to_string()).unwrap().is_some()], [expected; 2], "{check} {text}");
        }
    }
    let is_door = |name: &str| dov::is_match!(json!({"a": name}), eventbridge({"a": [{"equals-ignore-case": "kapı"}]}));
    assert_eq!(["KAPI", "kapi"].map(is_door), [true, false]);
}

#[test]
fn tests_that_ignore_case_are_compared_with_others() {
    let starts = r#"eventbridge({"a": [{"prefix": {"equals-ignore-case": "S"}}]})"#;
    for (earlier, later, is_dead) in [
        (starts, r#"eventbridge({"a": [{"equals-ignore-case": "sh"}]})"#, true),
        (starts, r#"eventbridge({"a": [{"prefix": {"equals-ignore-case": "sh"}}]})"#, true),
        (starts, r#"{"a": prefix("sh")}"#, true),
        // The long `ſ` folds to `s`, but is neither case of it.
        (starts, r#"{"a": ignore_case(prefix("sh"))}"#, false),
        (starts, r#"eventbridge({"a": [{"equals-ignore-case": "ſh"}]})"#, false),
    ] {
        assert_eq!(table(&[earlier, later]).lint().len(), usize::from(is_dead), "{later}");
    }
}
