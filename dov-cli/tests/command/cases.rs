//! `dov test`

use crate::shell::{Shell, ran};

const RULES: &str = "large {\"cents\": 10000..}\norder {\"cents\": int}\nrefund {\"refund\": true}\n";

#[test]
fn cases_that_pass_leave_only_the_rules_that_none_reaches() {
    let cases = r#"{"event": {"cents": 250}, "expect": "order"}
{"event": {}, "expect": null}
[{"event": {"cents": 20000}, "expect": ["order", "large"]}, {"event": 1, "expect": []}]"#;
    let output = "rules:3: note: no case reaches refund\n4 cases passed, 0 failed\n";
    assert_eq!(Shell::new().with("rules", RULES).run(&["test", "rules"], cases), ran(0, output, ""));
}

#[test]
fn each_failure_is_explained() {
    let cases = r#"{"event": {"cents": "250"}, "expect": "order", "name": "a string"}
{"event": {"cents": 20000}, "expect": "order"}
{"event": {"cents": 1, "refund": true}, "expect": ["order", "gone"]}"#;
    let output = "\
cases:1: a string: expected order, but found no rule
  order: at /cents, expected int, found a string
cases:2: expected order, but found large
  order matches too, but an earlier rule wins
  large (rules:1) matches
cases:3: expected gone, order, but found order, refund
  no rule is called gone
  refund (rules:3) matches
0 cases passed, 3 failed
";
    assert_eq!(
        Shell::new().with("rules", RULES).with("cases", cases).run(&["test", "rules", "cases"], ""),
        ran(1, output, "")
    );
}

#[test]
fn a_case_that_cannot_be_read_is_an_error() {
    for (cases, message) in [
        ("", "there are no cases"),
        (r#"{"event": 1}"#, r#"<stdin>:1: a case has the keys "event" and "expect""#),
        (r#"{"event": 1, "expect": [1]}"#, r#"<stdin>:1: "expect" must be"#),
        (r#"{"event": 1"#, "<stdin>:1:12: the JSON is cut short"),
    ] {
        let result = Shell::new().with("rules", RULES).run(&["test", "rules"], cases);
        assert!(result.status == 2 && result.errors.starts_with(message), "{result:?}");
    }
}
