//! Rules on several event buses.

use crate::shell::{Shell, ran, rule};

const EVENT: &str = r#"{"x": 1}"#;

fn template(buses: &[&str]) -> String {
    let rules = buses
        .iter()
        .zip('A'..)
        .map(|(bus, id)| rule(&id.to_string(), &format!("EventPattern: {{x: [1]}}, EventBusName: {bus}")));
    let head = "Resources:
  Orders: {Type: AWS::Events::EventBus, Properties: {Name: orders}}
  Own: {Type: AWS::Events::EventBus, Properties: {Name: !Ref 'AWS::StackName'}}
";
    rules.fold(head.to_owned(), |text, rule| text + &rule)
}

#[test]
fn a_command_asks_for_the_bus_only_if_there_are_several() {
    let one =
        template(&["orders", "!Ref Orders", "!GetAtt Orders.Arn", "'arn:aws:events:eu-west-1:1:event-bus/orders'"]);
    let shell = Shell::new().with("one", one).with("three", template(&["default", "!Ref Orders", "!Ref Own"]));
    assert_eq!(shell.run(&["route", "one"], EVENT), ran(0, "A\tB\tC\tD\n", ""));
    let question = "three: its rules are on several buses; choose one with --bus: Own, default, orders\n";
    for command in ["route", "explain", "test"] {
        assert_eq!(shell.run(&[command, "three"], EVENT), ran(2, "", question));
    }
    for (bus, output) in [("default", "A\n"), ("orders", "B\n"), ("Orders", "B\n"), ("Own", "C\n")] {
        assert_eq!(shell.run(&["route", "three", "--bus", bus], EVENT), ran(0, output, ""));
    }
    assert_eq!(shell.run(&["route", "one", "--bus", "order"], EVENT).status, 2);
}

#[test]
fn a_bus_with_an_unknown_name_may_be_the_chosen_one() {
    let shell = Shell::new().with("t", template(&["default", "!Ref Name"]));
    let result = shell.run(&["route", "t", "--bus", "default"], EVENT);
    assert!(result.status == 2 && result.errors.contains("goes to B: it depends on Name"), "{result:?}");
    assert_eq!(shell.run(&["route", "t", "--bus", "default", "--parameter", "Name=other"], EVENT).output, "A\n");
}

#[test]
fn diff_compares_each_bus() {
    let shell = Shell::new()
        .with("old", template(&["default", "!Ref Own"]))
        .with("new", template(&["orders", "!GetAtt Own.Arn"]));
    let output = "A on the bus default no longer matches\n  {\"x\":1}\nA on the bus orders now matches\n  {\"x\":1}\n";
    assert_eq!(shell.run(&["diff", "old", "new"], ""), ran(1, output, ""));
    assert!(shell.run(&["diff", "old", "new", "-"], EVENT).output.ends_with("1 of 1 event changed\n"));
}
