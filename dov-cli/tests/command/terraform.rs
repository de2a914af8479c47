//! What `terraform show -json` prints. The shapes are those of Terraform 1.15 with version 6 of the provider.

use dov::{Value, json};

use crate::shell::{Shell, ran};

const EVENT: &str = r#"{"x": 1}"#;

fn values() -> Value {
    json!({"name": "r", "event_pattern": r#"{"x": [1]}"#, "event_bus_name": "default", "region": "eu-west-1", "state": null, "is_enabled": null})
}

/// A plan with one rule in a module, in which `edits` replace attributes and `unknown` is not known yet.
fn plan(edits: Value, unknown: &str) -> Value {
    let (address, mut values) = ("module.m.aws_cloudwatch_event_rule.r", values());
    values.as_object_mut().unwrap().extend(edits.as_object().unwrap().clone());
    values.as_object_mut().unwrap().remove(unknown);
    let resource = |kind: &str, mode: &str, address: &str| json!({"address": address, "mode": mode, "type": kind, "values": values});
    json!({
        "format_version": "1.2",
        "complete": true,
        "planned_values": {
            "outputs": {"event_pattern": {"value": "{}"}},
            "root_module": {
                "resources": [resource("aws_cloudwatch_event_archive", "managed", "a"), resource("awscc_events_rule", "data", "d")],
                "child_modules": [{"resources": [resource("aws_cloudwatch_event_rule", "managed", address)]}],
            },
        },
        "resource_changes": [{"address": address, "change": {"before": {"event_pattern": "old"}, "after_unknown": {unknown: true}}}],
    })
}

#[test]
fn a_plan_and_a_state_give_their_rules() {
    let state = json!({"format_version": "1.0", "values": plan(json!({}), "id")["planned_values"]});
    let file = json!({"terraform_version": "1.15.5", "resources": [{"mode": "managed", "type": "aws_cloudwatch_event_rule", "instances": [{"attributes": values()}]}]});
    for (rules, output) in [
        (plan(json!({}), "id"), "r\n"),
        (plan(json!({}), "name"), "module.m.aws_cloudwatch_event_rule.r\n"),
        (plan(json!({"state": "DISABLED"}), "id"), "-\n"),
        (plan(json!({"is_enabled": false}), "id"), "-\n"),
        (state, "r\n"),
        (file, "r\n"),
    ] {
        assert_eq!(
            Shell::new().with("plan", rules.to_string()).run(&["route", "plan"], EVENT).output,
            output,
            "{rules}"
        );
    }
}

#[test]
fn what_a_plan_does_not_know_is_never_proven_unchanged() {
    let mut incomplete = plan(json!({}), "id");
    incomplete["complete"] = false.into();
    let unknown = ["event_pattern", "state", "event_bus_name"].map(|key| plan(json!({}), key));
    let only_values = unknown.each_ref().map(|plan| plan["planned_values"].clone());
    let configuration =
        json!({"resource": {"aws_cloudwatch_event_rule": {"r": {"event_pattern": "${local.pattern}"}}}});
    let stack = json!({"resource": {"aws_cloudformation_stack": {"s": {"template_url": "a"}}}});
    for rules in unknown.into_iter().chain(only_values).chain([incomplete, configuration, stack]) {
        let shell = Shell::new().with("plan", rules.to_string());
        assert_eq!(shell.run(&["route", "--bus", "default", "plan"], EVENT).output, "!\n", "{rules}");
        assert!(shell.run(&["diff", "plan", "plan"], "").output.starts_with("cannot tell"), "{rules}");
    }
}

#[test]
fn a_region_counts_if_both_files_have_one() {
    let shell = Shell::new()
        .with("old", plan(json!({}), "id").to_string())
        .with("new", plan(json!({"region": "us-east-1"}), "id").to_string())
        .with("deployed", r#"{"Rules": [{"Name": "r", "EventPattern": "{\"x\": [1]}"}]}"#);
    assert!(
        shell.run(&["diff", "old", "new"], "").output.starts_with("r on the bus eu-west-1:default no longer matches")
    );
    assert_eq!(
        shell.run(&["diff", "deployed", "new"], ""),
        ran(0, "no change: this is proven for every possible event\n", "")
    );
}
