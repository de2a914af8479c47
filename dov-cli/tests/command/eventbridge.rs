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
    let unwrapped = dov(&["grep", pattern], EVENTS);
    assert!(unwrapped.status == 1 && unwrapped.errors.contains("add --eventbridge"), "{unwrapped:?}");
    assert!(dov(&["explain", "--eventbridge", "-e", pattern], EVENTS).output.ends_with(":2: the pattern wins\n"));
    assert_eq!(dov(&["grep", "--eventbridge", r#"{"source": ["a"]}) | (_"#], EVENTS).status, 2);
}

#[test]
fn a_listing_is_a_file_of_rules_in_which_overlap_is_no_finding() {
    let shell = Shell::new().with("rules", LISTING);
    assert_eq!(shell.run(&["route", "rules"], EVENTS), ran(0, "shop\tlarge\n-\n", NOTES));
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
        (r#"{"Rules": {}}"#, "1:11: this file holds no rules"),
        (r#"{"Rules": [{}]}"#, r#"1:12: this rule has no "Name""#),
        (r#"{"Rules": [{"Name": "a", "EventPattern": {}}]}"#, "1:42: in the pattern of a: an object"),
        ("{\n  \"name\": \"app\",\n  \"version\": 1\n}", "2:11: this file holds no rules"),
        ("{\"a\": 1}\n{\"a\": 2}\n", "1:1: this file holds several JSON values"),
        ("```json\n{\n  \"Rules\": []\n}\n```", "1:1: this is a Markdown fence"),
        ("{\"a\": int}\n", "1:1: a rule is a name"),
    ] {
        let result = dov(&["check", "-"], listing);
        assert!(result.status == 1 && result.output.starts_with(&format!("<stdin>:{headline}")), "{result:?}");
        assert_eq!(result.output.matches("<stdin>").count(), 1, "{result:?}");
    }
}

#[test]
fn rules_are_found_in_each_kind_of_file() {
    let rule = r#"{"Name": "one", "EventPattern": "{\"source\": [\"shop\"]}", "State": "ENABLED"}"#;
    let resources = r#"{"Shop": {"Type": "AWS::Events::Rule", "Properties": {"Name": {"Ref": "N"}, "EventPattern": {"source": ["shop"]}}},
        "Bank": {"Properties": {"Name": "bank", "EventPattern": {"$or": [{"source": ["bank"]}, {"Ref": ["x"]}]}}}}"#;
    let archive = r#"{"ArchiveName": "all", "EventPattern": "{\"source\": [\"bank\"]}"}"#;
    for (rules, output) in [
        (rule, "one\n-\n"),
        (&format!("[{rule}, {archive}]"), "one\n-\n"),
        ("Rules:\n- Name: one\n  EventPattern: '{\"source\": [\"shop\"]}'", "one\n-\n"),
        (r#"{"source": ["bank"]}"#, "-\npattern\n"),
        ("source:\n  - bank", "-\npattern\n"),
        (resources, "Shop\nbank\n"),
        (&format!(r#"{{"Rules": {{"CheckVersion": {{}}}}, "Resources": {resources}}}"#), "Shop\nbank\n"),
        (&format!(r#"{{"TemplateBody": {{"Resources": {resources}}}}}"#), "Shop\nbank\n"),
    ] {
        assert_eq!(Shell::new().with("rules", rules).run(&["route", "rules"], EVENTS), ran(0, output, ""), "{rules}");
    }
}

#[test]
fn a_file_with_no_rule_is_an_empty_table() {
    for rules in [
        r#"{"Rules": []}"#,
        "[]",
        "Resources: {}",
        r#"{"Parameters": {"V": {"Type": "String"}}}"#,
        r#"{"format_version": "1.0"}"#,
    ] {
        let shell = Shell::new().with("rules", rules).with("one", r#"{"source": ["bank"]}"#);
        assert_eq!(shell.run(&["check", "rules"], ""), ran(0, "", ""), "{rules}");
        assert_eq!(shell.run(&["route", "rules"], EVENTS), ran(1, "-\n-\n", ""));
        assert_eq!(
            shell.run(&["diff", "rules", "one"], ""),
            ran(1, "pattern now matches\n  {\"source\":\"bank\"}\n", "")
        );
    }
}

#[test]
fn only_a_rule_in_the_right_state_gets_a_read_only_event() {
    let listing = |state: &str| {
        format!(r#"{{"Rules": [{{"Name": "kms", "State": "{state}", "EventPattern": {{"source": ["aws.kms"]}}}}]}}"#)
    };
    let call = |category: &str, read_only: bool| {
        let detail = dov::json!({"eventCategory": category, "readOnly": read_only});
        dov::json!({"source": "aws.kms", "detail-type": "AWS API Call via CloudTrail", "detail": detail}).to_string()
    };
    let events = [call("Management", true), call("Management", false), call("Data", true)].join("\n");
    let shell = Shell::new()
        .with("plain", listing("ENABLED"))
        .with("all", listing("ENABLED_WITH_ALL_CLOUDTRAIL_MANAGEMENT_EVENTS"));
    assert_eq!(shell.run(&["route", "plain"], &events).output, "-\nkms\nkms\n");
    assert_eq!(shell.run(&["route", "all"], &events).output, "kms\nkms\nkms\n");
    assert!(shell.run(&["explain", "plain"], &events).output.contains("this is a read-only management event"));
    assert!(shell.run(&["diff", "all", "plain"], "").output.starts_with("kms no longer matches"));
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
