//! What cannot be read stays in the table, and no verdict that depends on it is a success.

use crate::shell::{Shell, ran, rule};

const HEAD: &str = "\
Parameters:
  Stage: {Type: String, Default: test}
  Stored: {Type: 'AWS::SSM::Parameter::Value<String>', Default: /key}
Mappings:
  Stages: {test: {x: t}, prod: {x: p}}
Globals:
  Function: {AutoPublishAlias: live}
Conditions:
  IsProd: !Equals [!Ref Stage, prod]
Resources:
  Queue: {Type: AWS::SQS::Queue, Properties: {QueueName: jobs}}
  Job: {Type: AWS::Serverless::Function, Properties: {RolePath: /a/}}
";

const PROVEN: &str = "no change: this is proven for every possible event\n";

#[test]
fn an_unknown_value_spoils_only_the_answers_that_depend_on_it() {
    for (properties, cause) in [
        ("EventPattern: {k: [1], x: [!Ref 'AWS::AccountId']}", "AWS::AccountId; add --parameter AWS::AccountId=VALUE"),
        ("EventPattern: {k: [1], x: [!GetAtt Queue.Arn]}", "Queue.Arn"),
        ("EventPattern: {k: [1], x: [!Ref Stored]}", "Stored"),
        ("EventPattern: {k: [1], x: ['{{resolve:ssm:key}}']}", "the dynamic reference ssm:key"),
        ("EventPattern: {k: [1], x: [!FindInMap [Stages, !Ref Stage, x]]}", "Stage"),
        ("EventPattern: {k: [1], x: [!If [IsProd, p, t]]}", "the condition IsProd; add --parameter Stage=VALUE"),
        (r#"EventPattern: !Sub '{"k": [1], "x": ["${Queue}"]}'"#, "Queue"),
        ("EventPattern: {k: [1]}, State: !If [IsProd, ENABLED, DISABLED]", "the condition IsProd"),
    ] {
        let template = HEAD.to_owned() + &rule("R", properties);
        let shell = Shell::new().with("t", &template).with("edited", template.replace("[1]", "[2]"));
        let result = shell.run(&["route", "t"], "{\"k\": 0, \"x\": \"p\"}\n{\"k\": 1, \"x\": \"p\"}");
        let error = format!("<stdin>:2: cannot tell whether this event goes to R: it depends on {cause}");
        assert!((result.status, &*result.output) == (2, "-\n!\n") && result.errors.starts_with(&error), "{result:?}");
        assert_eq!(shell.run(&["explain", "t"], r#"{"k": 1, "x": "p"}"#).status, 2);
        assert_eq!(shell.run(&["test", "t"], r#"{"event": {"k": 1, "x": "p"}, "expect": null}"#).status, 2);
        assert_eq!(shell.run(&["check", "t"], "").status, 0);
        assert_eq!(shell.run(&["diff", "t", "t"], ""), ran(0, PROVEN, ""));
        assert!(
            shell
                .run(&["diff", "t", "edited"], "")
                .output
                .starts_with("cannot tell whether events of R change: it depends on")
        );
        let with_events = shell.run(&["diff", "t", "edited", "-"], r#"{"k": 1, "x": "p"} {"k": 0}"#);
        assert!(
            with_events.status == 1 && with_events.output.ends_with("1 of 2 events may have changed\n"),
            "{with_events:?}"
        );
    }
}

#[test]
fn the_known_part_of_a_list_or_of_a_string_still_decides() {
    let shell = Shell::new().with("t", HEAD.to_owned() + &rule("R", "EventPattern: {x: [a, !Sub 'b.${Queue}.*']}"));
    assert_eq!(shell.run(&["route", "t"], r#"{"x": "a"} {"x": "b.1.c"} {"x": "b.1.*"}"#).output, "R\n-\n!\n");
}

#[test]
fn diff_sees_an_edit_behind_the_same_text() {
    for (value, from, to) in [
        ("!Ref Queue", "jobs", "tasks"),
        ("!GetAtt JobRole.Arn", "RolePath: /a/", "RolePath: /b/"),
        ("!Ref Job.Alias", "Alias: live", "Alias: blue"),
        ("!Ref Stored", "/key", "/other"),
        ("!FindInMap [Stages, !Ref Stage, x]", "{x: p}", "{x: q}"),
        ("!If [IsProd, p, t]", "Stage, prod]", "Stage, live]"),
        ("!If [IsProd, p, t]", "IsProd, p", "IsProd, q"),
        ("!Ref Stage", "Default: test", "Default: dev"),
    ] {
        let template = HEAD.to_owned() + &rule("R", &format!("EventPattern: {{x: [{value}]}}"));
        let shell = Shell::new().with("old", &template).with("new", template.replace(from, to));
        assert_eq!(shell.run(&["diff", "old", "new"], "").status, 1, "{value}");
    }
}

#[test]
fn diff_compares_an_unknown_state_as_text() {
    let template =
        HEAD.to_owned() + &rule("R", "EventPattern: {x: [1]}, State: !Select [0, [!Ref Stored, !Ref Queue]]");
    let shell = Shell::new().with("old", &template).with("new", template.replace("[0,", "[1,"));
    assert_eq!(["old", "new"].map(|new| shell.run(&["diff", "old", new], "").status), [0, 1]);
}

#[test]
fn an_included_check_may_pass_for_a_missing_key() {
    let shell =
        Shell::new().with("t", HEAD.to_owned() + &rule("R", "EventPattern: {x: [!Transform {Name: AWS::Include}]}"));
    assert_eq!(shell.run(&["route", "t"], "{}").output, "!\n");
}

#[test]
fn diff_names_the_defaults_that_it_took_but_no_secret() {
    let template = HEAD.to_owned() + &rule("R", "EventPattern: {x: [!Ref Stage]}");
    let shell = Shell::new()
        .with("t", &template)
        .with("secret", template.replace("Default: test", "Default: test, NoEcho: true"));
    assert!(shell.run(&["diff", "t", "t"], "").output.contains("the defaults Stage=test;"));
    assert!(shell.run(&["diff", "secret", "secret"], "").output.contains("the defaults Stage;"));
}

#[test]
fn a_given_value_decides_a_condition() {
    let template = format!("{HEAD}{}    Condition: IsProd\n", rule("R", "EventPattern: {x: [1]}"));
    let shell = Shell::new().with("t", template);
    for (arguments, output) in
        [(&[][..], "!\n"), (&["--parameter", "Stage=prod"], "R\n"), (&["--parameter", "Stage=test"], "-\n")]
    {
        assert_eq!(shell.run(&[&["route", "t"], arguments].concat(), r#"{"x": 1}"#).output, output);
    }
}

#[test]
fn a_part_that_is_not_read_fails_every_command_until_it_is_ignored() {
    let known = format!("Resources:\n{}", rule("R", "EventPattern: {x: [1]}"));
    let with = |more: &str| format!("{known}{more}");
    for (rules, name) in [
        (with("  Child: {Type: AWS::CloudFormation::Stack, Properties: {TemplateURL: child.yaml}}"), "Child"),
        (with("  App: {Type: AWS::Serverless::Application}"), "App"),
        (with("  Part: {Type: My::Own::Part::MODULE}"), "Part"),
        (with("Transform: [AWS::Serverless-2016-10-31, Count]"), "Count"),
        (with("  Fn::Transform: {Name: AWS::Include}"), "Fn::Transform"),
        (
            with("  Fn::ForEach::Each: [N, [a], {'R${N}': {Type: AWS::Events::Rule, Properties: {}}}]"),
            "Fn::ForEach::Each",
        ),
        (
            with("  Job: {Type: AWS::Serverless::Function, Properties: {Events: !Transform {Name: AWS::Include}}}"),
            "Job",
        ),
        (with("  Typo: {Type: AWS::Event::Rule, Properties: {EventPattern: {x: [1]}}}"), "Typo"),
        (
            with(
                "  F: {Type: AWS::Serverless::Function, Properties: {Events: {E: {Type: EventBridge, Properties: {Pattern: {}}}}}}",
            ),
            "FE",
        ),
        (with("  Colon: {Type: 'AWS:Events::Rule', Properties: {EventPattern: {x: [1]}}}"), "Colon"),
        (with(&rule("Whole", "EventPattern: !Ref Pattern")), "Whole"),
        (with(&rule("Included", "EventPattern: !Transform {Name: AWS::Include}")), "Included"),
        (r#"{"Rules": [{"Name": "R", "EventPattern": {"x": [1]}}], "NextToken": "more"}"#.to_owned(), "NextToken"),
    ] {
        let shell = Shell::new().with("t", &rules).with("known", &known);
        let input = r#"{"x": 1, "event": {"x": 1}, "expect": "R"}"#;
        let commands: [(&[&str], i32); 6] = [
            (&["route", "t"], 2),
            (&["explain", "t"], 2),
            (&["test", "t"], 2),
            (&["check", "t"], 1),
            (&["diff", "known", "t"], 1),
            (&["diff", "t", "known", "-"], 1),
        ];
        for (command, status) in commands {
            let result = shell.run(command, input);
            assert!(
                result.status == status && format!("{result:?}").contains(name),
                "{command:?} on {rules}: {result:?}"
            );
            assert_eq!(shell.run(&[command, &["--ignore", name]].concat(), input).status, 0, "{command:?} on {rules}");
        }
        // Only a parameter is the same whenever its text is.
        assert_eq!(shell.run(&["diff", "t", "t"], "").status, i32::from(name != "Whole"), "{rules}");
    }
}
