//! Entries for `aws events put-events`.

use dov::json;

use crate::shell::{Shell, ran, rule};

fn shell(properties: &str) -> Shell {
    Shell::new().with("t", format!("Resources:\n{}", rule("R", properties)))
}

#[test]
fn an_entry_is_routed_as_its_event_in_each_form_that_aws_takes() {
    let shell = shell("EventPattern: {source: [shop], detail-type: [paid], resources: [r], detail: {id: [7]}}");
    let entry = |id: u8| json!({"Source": "shop", "DetailType": "paid", "Resources": ["r"], "Detail": format!(r#"{{"id": {id}}}"#)});
    for input in [
        format!("{}{}", entry(7), entry(8)),
        format!("{:#}", json!([entry(7), entry(8)])),
        json!({"Entries": [entry(7), entry(8)]}).to_string(),
    ] {
        assert_eq!(shell.run(&["route", "t"], input), ran(0, "R\n-\n", ""));
    }
    assert_eq!(shell.run(&["test", "t"], json!({"event": entry(7), "expect": "R"}).to_string()).status, 0);
    assert!(shell.run(&["explain", "t"], entry(8).to_string()).output.contains("at /detail/id, expected [7]"));
}

#[test]
fn what_aws_adds_to_an_entry_is_unknown() {
    let shell = shell("EventPattern: {source: [shop], account: ['1']}");
    let entries = r#"[{"Source": "shop", "DetailType": "a", "Detail": "{}"}, {"Source": "bank", "DetailType": "a", "Detail": "{}"}]"#;
    let result = shell.run(&["route", "t"], entries);
    assert!(result.output == "!\n-\n" && result.errors.contains("add --parameter AWS::AccountId=VALUE"), "{result:?}");
    assert_eq!(shell.run(&["route", "t", "--parameter", "AWS::AccountId=1"], entries).output, "R\n-\n");
    assert_eq!(shell.run(&["route", "t", "--parameter", "AWS::AccountId=2"], entries).output, "-\n-\n");
}

#[test]
fn an_entry_goes_to_the_bus_that_it_names() {
    let shell = shell("EventPattern: {source: [shop]}, EventBusName: orders");
    let entries = [json!("orders"), json!("other")]
        .map(|bus| json!({"Source": "shop", "DetailType": "a", "Detail": "{}", "EventBusName": bus}));
    let entries = format!(r#"{}{}{{"Source": "shop", "DetailType": "a", "Detail": "{{}}"}}"#, entries[0], entries[1]);
    assert_eq!(shell.run(&["route", "t"], &entries).output, "R\n-\n-\n");
    assert_eq!(shell.run(&["route", "t", "--bus", "orders"], &entries).output, "R\n-\nR\n");
    assert!(shell.run(&["explain", "t"], &entries).output.contains("this entry goes to the bus default"));
}

#[test]
fn an_entry_that_aws_refuses_is_a_bad_event() {
    for (entry, cause) in [
        (json!({"Source": "a", "Detail": "{}"}), r#"it needs a string under "DetailType""#),
        (json!({"Source": "a", "DetailType": "b", "Detail": {}}), r#"it needs a string under "Detail""#),
        (json!({"Source": "a", "DetailType": "b", "Detail": "{'n': 1}"}), "JSON needs double quotes"),
        (json!({"Source": "a", "DetailType": "b", "Detail": "1"}), "must hold a JSON object"),
        (json!({"Source": "a", "DetailType": "b", "Detail": "{}", "Bus": "c"}), r#""Bus" is not one of its keys"#),
    ] {
        let result = shell("EventPattern: {source: [a]}").run(&["route", "t"], entry.to_string());
        assert!((result.status, &*result.output) == (2, "!\n") && result.errors.contains(cause), "{result:?}");
    }
}

#[test]
fn an_entry_is_not_answered_by_the_rules_of_a_bus_that_it_may_not_go_to() {
    let entry =
        |bus: &str| json!({"Source": "shop", "DetailType": "a", "Detail": "{}", "EventBusName": bus}).to_string();
    let on = |id: &str, bus: &str| rule(id, &format!("EventPattern: {{source: [shop]}}, EventBusName: {bus}"));
    let shell = Shell::new().with("two", format!("Resources:\n{}{}", on("A", "a"), on("B", "b"))).with(
        "arn",
        format!("Resources:\n{}", on("A", "!Sub 'arn:aws:events:eu-west-1:${AWS::AccountId}:event-bus/a'")),
    );
    assert_eq!(shell.run(&["route", "two", "--bus", "a"], ["a", "b", "c"].map(entry).concat()).output, "A\n!\n-\n");
    let buses = ["a", "arn:aws:events:eu-west-1:2:event-bus/a", "arn:aws:events:us-east-1:2:event-bus/a"];
    assert_eq!(shell.run(&["route", "arn"], buses.map(entry).concat()).output, "A\n!\n-\n");
}
