//! `--eventbridge`, and the JSON that `aws events list-rules` prints.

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
        (r#"{"Rules": {}}"#, r#"1:1: expected an array under the key "Rules""#),
        (r#"{"Rules": [{}]}"#, r#"1:12: this rule has no "Name""#),
        (r#"{"Rules": [{"Name": "a", "EventPattern": {}}]}"#, r#"1:42: "EventPattern" must be a string"#),
        (r#"{"Rules": []}"#, " there are no enabled rules"),
    ] {
        let result = dov(&["check", "-"], listing);
        assert!(result.status == 1 && result.output.starts_with(&format!("<stdin>:{headline}")), "{result:?}");
    }
    assert!(dov(&["check", "-"], r#"{"Rules": [], "NextToken": "x"}"#).errors.contains("only some of the rules"));
}
