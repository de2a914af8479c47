//! Templates of CloudFormation and SAM: their YAML, their functions and their mistakes.

use crate::shell::{Shell, dov, ran, rule};

const HEAD: &str = "\
Parameters:
  Stage: {Type: String, Default: test}
  Sources: {Type: CommaDelimitedList, Default: 'a, b'}
  Limit: {Type: Number, Default: 10}
Mappings:
  Stages: {prod: {source: live}}
Resources:
  Bucket: {Type: AWS::S3::Bucket, Properties: {BucketName: !Sub 'files-${Stage}'}}
";

#[test]
fn each_function_and_scalar_has_the_value_that_cloudformation_gives_it() {
    for (pattern, parameters, matching) in [
        ("{x: [!Ref Stage]}", &[][..], r#""test""#),
        ("{x: [{Ref: Stage}]}", &["Stage=a=b"], r#""a=b""#),
        ("{x: !Ref Sources}", &[], r#""b""#),
        ("{x: [!Ref Limit]}", &[], r#""10""#),
        ("{x: [!Ref Bucket]}", &[], r#""files-test""#),
        ("{x: [!GetAtt Bucket.Arn]}", &["Bucket.Arn=arn"], r#""arn""#),
        ("{x: [!Sub ['${A}.${!B}.${Stage}', {A: !Select [1, !Ref Sources]}]]}", &[], r#""b.${B}.test""#),
        ("{x: [!Join [':', !Split [',', 'p,q']]]}", &[], r#""p:q""#),
        ("{x: [!FindInMap [Stages, !Ref Stage, source]]}", &["Stage=prod"], r#""live""#),
        ("{x: [!ImportValue shared]}", &["shared=1"], r#""1""#),
        ("{x: [c], y: !Ref 'AWS::NoValue'}", &[], r#""c""#),
        (r#"!Sub '{"x": [{"numeric": [">", ${Limit}]}]}'"#, &[], "11"),
        ("{x: [on]}", &[], "true"),
        ("{x: ['on']}", &[], r#""on""#),
        ("{x: [!!str 1]}", &[], r#""1""#),
        ("{x: [~]}", &[], "null"),
        ("{x: [1.50]}", &[], "1.5"),
        ("{x: [2026-01-02]}", &[], r#""2026-01-02""#),
        ("{x: [10.0.0.1]}", &[], r#""10.0.0.1""#),
    ] {
        let shell = Shell::new().with("t", HEAD.to_owned() + &rule("R", &format!("EventPattern: {pattern}")));
        let arguments = Vec::from_iter(
            ["route", "t"].into_iter().chain(parameters.iter().flat_map(|given| ["--parameter", given])),
        );
        assert_eq!(
            shell.run(&arguments, format!(r#"{{"x": {matching}}} {{"x": "other"}}"#)),
            ran(0, "R\n-\n", ""),
            "{pattern}"
        );
    }
}

#[test]
fn a_rule_is_known_by_its_type() {
    let template = "
Resources:
  Archive: {Type: AWS::Events::Archive, Properties: {EventPattern: {x: [1]}}}
  Job:
    Type: AWS::Serverless::Function
    Properties:
      Events:
        New: {Type: EventBridgeRule, Properties: {Pattern: {x: [1]}}}
        Old: {Type: CloudWatchEvent, Properties: {RuleName: old, Pattern: {x: [1]}}}
        Off: {Type: CloudWatchEvent, Properties: {Enabled: false, Pattern: {x: [1]}}}
        Queue: {Type: SQS, Properties: {FilterCriteria: {Filters: [{Pattern: '{\"x\": [1]}'}]}}}
  Flow:
    Type: AWS::Serverless::StateMachine
    Properties: {Events: {Start: {Type: EventBridgeRule, Properties: {Pattern: {x: [1]}}}}}
Outputs:
  EventPattern: {Value: x}
";
    let note = "t: note: JobOff is left out, because it is disabled\n";
    assert_eq!(
        Shell::new().with("t", template).run(&["route", "t"], r#"{"x": 1}"#),
        ran(0, "JobNew\told\tFlowStart\n", note)
    );
}

#[test]
fn each_mistake_is_reported_once_at_its_own_line() {
    let start = "Resources:\n  R:\n    Type: AWS::Events::Rule\n    Properties:\n      Description: é\n";
    for (rest, headline) in [
        ("      EventPattern:\n        x:\n          - prefx: !Ref A\n", "8:13: in the pattern of R: `prefx` is not"),
        ("      EventPattern:\n        x: !Ref A\n", "7:12: in the pattern of R: EventBridge takes a list"),
        (
            "      EventPattern: |\n        {\n          \"x\": 1\n        }\n",
            "8:16: in the pattern of R: EventBridge takes a list",
        ),
        ("      EventPattern: '{\"it''s\": 1}'\n", "6:32: in the pattern of R: EventBridge takes a list"),
        (
            "      EventPattern: !Sub |\n        {\n          \"x\": 1\n        }\n",
            "8:16: in the pattern of R: EventBridge takes a list",
        ),
        ("      EventPattern: &a !Sub '{\"x\": 1}'\n", "6:36: in the pattern of R: EventBridge takes a list"),
        ("      EventPattern: {account: [012345678901]}\n", "6:32: in the pattern of R: YAML may read `012345678901`"),
        ("      EventPattern: {x: [1]}\n      State: enabled\n", "7:14: the state of a rule is"),
        ("      Eventpattern: {x: [1]}\n", "5:7: this rule has no `EventPattern`"),
        ("      EventPattern: {x: [1]}\n    Condition: Gone\n", "7:16: there is no condition called `Gone`"),
        (
            "      EventPattern: {x: [1]}\nS:\n  Type: AWS::Events::Rule\n  Properties: {}\n",
            "8:9: this rule is not directly under",
        ),
        ("      EventPattern: {x: [1]}\n---\nResources: {}\n", "8:1: a second YAML document"),
        ("      EventPattern: {x: [1]\n", "7:1: this is not valid YAML"),
        ("\tEventPattern: {x: [1]}\n", "6:1: YAML does not take a tab"),
        ("      EventPattern:\u{a0}\n        x: [1]\n", "6:20: this is a no-break space"),
        ("\u{a0} EventPattern: {x: [1]}\n", "6:1: this is a no-break space"),
    ] {
        let result = dov(&["check", "-"], start.to_owned() + rest);
        let mistakes = Vec::from_iter(
            result
                .output
                .lines()
                .filter_map(|line| line.strip_prefix("<stdin>:"))
                .filter(|line| !line.contains("warning")),
        );
        assert!(result.status == 1 && mistakes.len() == 1 && mistakes[0].starts_with(headline), "{rest}{result:?}");
    }
}

#[test]
fn a_repeated_id_gets_a_warning_and_the_last_counts() {
    let shell = Shell::new().with(
        "t",
        format!("Resources:\n{}{}", rule("R", "EventPattern: {x: [1]}"), rule("R", "EventPattern: {x: [2]}")),
    );
    assert_eq!(shell.run(&["route", "t"], r#"{"x": 1} {"x": 2}"#).output, "-\nR\n");
    let result = shell.run(&["check", "t"], "");
    assert!(result.status == 0 && result.output.starts_with("t:2:3: warning: the key `R` is repeated"), "{result:?}");
}

#[test]
fn a_misspelt_parameter_is_refused() {
    let shell = Shell::new().with("t", HEAD);
    for command in [&["route", "t"][..], &["check", "t"], &["diff", "t", "t"]] {
        let result = shell.run(&[command, &["--parameter", "stage=prod"]].concat(), "");
        assert_eq!(result, ran(2, "", "--parameter: the rules have nothing called `stage`\n"));
    }
}

#[test]
fn a_template_that_grows_without_bound_is_refused() {
    let aliases: String = (1..40).map(|n| format!("  a{n}: &a{n} [*a{0}, *a{0}]\n", n - 1)).collect();
    let doubling = (0..40).fold("x".to_owned(), |inner, _| format!("!Sub ['${{A}}${{A}}', {{A: {inner}}}]"));
    for (template, cause) in [
        (format!("Metadata:\n  a0: &a0 x\n{aliases}Resources: {{}}"), "limit of 16 MiB"),
        (format!("Resources: {}{}", "[".repeat(200), "]".repeat(200)), "limit of 128 levels"),
        (format!("Resources:\n{}", rule("R", &format!("EventPattern: {{x: [{doubling}]}}"))), "limit of 64 MiB"),
        (
            "Conditions: {C: !Not [!Condition C]}\nResources: {R: {Type: AWS::Events::Rule, Condition: C}}".to_owned(),
            "refers to itself",
        ),
    ] {
        let result = dov(&["check", "-"], template);
        assert!(result.status == 1 && result.output.contains(cause), "{cause}: {result:?}");
    }
}

#[test]
fn slips_around_a_pattern_are_named() {
    let template = "Parameters: {Stage: {Type: String, AllowedValues: [dev, prod]}}\nResources:\n".to_owned()
        + &rule("R", "EventPattern: {x: [!Ref Stage, !Ref Stag]}, detail-type: [paid]");
    let shell = Shell::new().with("t", template);
    let result = shell.run(&["check", "t"], "");
    assert!(result.output.contains("warning: `detail-type` is not a property of a rule"), "{result:?}");
    assert!(result.errors.contains("Stag, which the template does not declare"), "{result:?}");
    assert_eq!(
        ["Stage=prod", "Stage=prd"].map(|given| shell.run(&["check", "t", "--parameter", given], "").status),
        [0, 1]
    );
}
