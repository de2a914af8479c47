//! `--eventbridge`, and the JSON in which EventBridge rules are kept.

use crate::shell::{Shell, dov, ran};

const LISTING: &str = r#"{
    "Rules": [
        {"Name": "shop", "EventPattern": "{\"source\": [\"shop\"]}", "State": "ENABLED"},
        {"Name": "off", "EventPattern": "{\"source\": [\"shop\"]}", "State": "DISABLED"},
        {"Name": "nightly", "ScheduleExpression": "rate(1 day)", "State": "ENABLED"},
        {
            "Name": "large",
            "EventPattern": "{\n  \"source\": [\"shop\"], \"total\": [{\"numeric\": [\">\", 100]}]}"
        }
    ]
}"#;

const NOTES: &str = "rules: note: off is left out, because it is disabled\n\
                     rules: note: nightly is left out, because it has no event pattern\n";

const EVENTS: &str = "{\"source\": \"shop\", \"total\": 500}\n{\"source\": \"bank\"}\n";

#[test]
fn the_flag_takes_a_pattern_as_aws_does() {
    let pattern = r#"{"source": ["bank", "post"]}"#;
    assert_eq!(dov(&["grep", "--eventbridge", pattern], EVENTS), ran(0, "{\"source\": \"bank\"}\n", ""));
    assert_eq!(dov(&["grep", pattern], EVENTS), ran(1, "", ""));
    assert!(dov(&["explain", "--eventbridge", "-e", pattern], EVENTS).output.ends_with(":2: the pattern wins\n"));
    assert_eq!(dov(&["grep", "--eventbridge", r#"{"source": ["a"]}) | (_"#], EVENTS).status, 2);
}

#[test]
fn a_listing_is_a_file_of_rules_in_which_overlap_is_no_finding() {
    let shell = Shell::new().with("rules", LISTING);
    assert_eq!(shell.run(&["route", "--all", "rules"], EVENTS), ran(0, "shop\tlarge\n-\n", NOTES));
    assert_eq!(shell.run(&["check", "rules"], ""), ran(0, "", NOTES));
}

#[test]
fn a_caret_points_into_the_escaped_pattern() {
    let listing = LISTING.replace("total", r"\u00e9\ud83d\ude00é").replace("numeric", "numerik");
    let result = dov(&["check", "-"], listing);
    let lines: Vec<&str> = result.output.lines().collect();
    assert!(result.status == 1 && lines[0].starts_with("<stdin>:8:") && lines[0].contains("of large"), "{result:?}");
    let pointed_at: String = lines[1].chars().skip(lines[2].find('^').unwrap()).collect();
    assert!(pointed_at.starts_with(r#"\"numerik"#), "{result:?}");
}

#[test]
fn a_broken_listing_is_named_by_its_cause() {
    for (listing, headline) in [
        ("{\"Rules\": [\n", "1:12: the JSON is cut short"),
        (r#"{"Rules": {}}"#, "1:11: this JSON holds no rules"),
        (r#"{"Rules": [{}]}"#, r#"1:12: this rule has no "Name""#),
        (r#"{"Rules": [{"Name": "a", "EventPattern": {}}]}"#, "1:42: in the pattern of a: an object"),
        ("{\n  \"name\": \"app\",\n  \"version\": 1\n}", "2:11: this JSON holds no rules"),
        ("{\"a\": 1}\n{\"a\": 2}\n", "1:1: this file holds several JSON values"),
        ("```json\n{\n  \"Rules\": []\n}\n```", "1:1: this is a Markdown fence"),
        ("{\"a\": int}\n", "1:1: a rule is a name"),
        (r#"{"Rules": []}"#, " there are no enabled rules"),
    ] {
        let result = dov(&["check", "-"], listing);
        assert!(result.status == 1 && result.output.starts_with(&format!("<stdin>:{headline}")), "{result:?}");
        assert_eq!(result.output.matches("<stdin>").count(), 1, "{result:?}");
    }
    assert!(dov(&["check", "-"], r#"{"Rules": [], "NextToken": "x"}"#).errors.contains("only some of the rules"));
}

#[test]
fn rules_are_found_in_each_kind_of_file() {
    let template = r#"{"Rules": {"CheckVersion": {}}, "Resources": {
        "Shop": {"Type": "AWS::Events::Rule", "Properties": {"Name": {"Ref": "Name"}, "EventPattern": {"source": ["shop"]}}},
        "Bucket": {"Properties": {"EventPattern": {"source": [{"Ref": "Source"}]}}},
        "Joined": {"Properties": {"EventPattern": {"Fn::Sub": "{}"}}},
        "Bank": {"Properties": {"Name": "bank", "EventPattern": {"$or": [{"source": ["bank"]}, {"Ref": ["x"]}]}}}}}"#;
    let plan = r#"{"planned_values": {"root_module": {"resources": [
          {"address": "aws_cloudwatch_event_rule.a", "type": "aws_cloudwatch_event_rule", "name": "a",
           "values": {"event_pattern": "{\"source\": [\"shop\"]}"}},
          {"address": "aws_cloudwatch_event_rule.b", "type": "aws_cloudwatch_event_rule", "values": {"name": "later"}},
          {"values": {"name": "off", "is_enabled": false, "event_pattern": "{\"$or\": [1]}"}}]}},
        "resource_changes": [{"change": {"before": {"name": "old", "event_pattern": "{\"source\": [\"bank\"]}"}}}]}"#;
    for (rules, output, left_out) in [
        (r#"{"Name": "one", "EventPattern": "{\"source\": [\"shop\"]}", "State": "ENABLED"}"#, "one\n-\n", &[][..]),
        (r#"{"source": ["bank"]}"#, "-\npattern\n", &[]),
        (template, "Shop\nbank\n", &["Bucket", "Joined"]),
        (plan, "aws_cloudwatch_event_rule.a\n-\n", &["later", "off"]),
    ] {
        let result = Shell::new().with("rules", rules).run(&["route", "--all", "rules"], EVENTS);
        let noted: Vec<&str> = result.errors.lines().map(|line| line.split(' ').nth(2).unwrap()).collect();
        assert_eq!((result.status, &*result.output, &*noted), (0, output, left_out), "{result:?}");
    }
}

#[test]
fn a_disabled_rule_cannot_stop_the_others_and_explain_names_all_that_match() {
    let shell = Shell::new()
        .with("rules", LISTING.replace(r#"[\"shop\"]}", "State": "DISABLED""#, r#"1}", "State": "DISABLED""#));
    let output = shell.run(&["explain", "rules"], EVENTS).output;
    assert!(
        output.starts_with("<stdin>:1: shop (rules:3) and large (rules:8) match\n<stdin>:2: no rule matches"),
        "{output}"
    );
}

#[test]
fn spelling_that_aws_refuses_gets_a_warning() {
    let result = dov(&["check", "-"], r#"{"Name": "a", "EventPattern": "{\"source\": [\"shop\"],}"}"#);
    assert!(
        result.status == 0 && result.output.starts_with("<stdin>:1:56: warning: AWS refuses the pattern of a"),
        "{result:?}"
    );
}

#[test]
fn an_operator_without_its_list_is_named() {
    for operator in [r#"{"prefix": "in/"}"#, r#"{"exists": true}"#, r#"{"anything-but": {"suffix": "x"}}"#] {
        let errors = dov(&["grep", "--eventbridge", &format!(r#"{{"key": {operator}}}"#)], "").errors;
        assert!(errors.contains(&format!("write `[{operator}]`")), "{errors}");
    }
    let output = dov(&["explain", "--eventbridge", "-e", r#"{"n": {"numeric": [">", 5]}}"#], r#"{"n": 9}"#).output;
    assert!(output.contains(r#"for the operator, write `[{"numeric": ..}]`"#), "{output}");
}
