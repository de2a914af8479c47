//! `dov check`

use crate::shell::{Shell, dov, ran};

#[test]
fn it_reports_bad_patterns_and_dead_rules_in_the_order_of_their_lines() {
    let shell = Shell::new().with("rules", b"any   int\nsmall   1..5 & int\nbad\t[nul]\nfine null\nlonely\n");
    let output = "\
rules:2:9: small (rules:2) can never win: its values go to any (rules:1)
    small   1..5 & int
            ^
rules:3:6: `nul` is not a pattern: did you mean `null`?
    bad [nul]
         ^
rules:5:1: a rule is a name, a tab or spaces, and a pattern
    lonely
    ^
";
    assert_eq!(shell.run(&["check", "rules"], ""), ran(1, output, ""));
}

#[test]
fn the_status_tells_a_clean_file_from_a_finding_and_from_an_error() {
    assert_eq!(dov(&["check", "-"], "small 1..5\nany int"), ran(0, "", ""));
    assert_eq!(dov(&["check", "-"], "# nothing"), ran(0, "", ""));
    assert_eq!(dov(&["check", "-"], "\n"), ran(1, "<stdin>: it is empty\n", ""));
    assert_eq!(dov(&["check", "missing"], "").status, 2);
}

#[test]
fn a_long_line_is_shown_around_its_caret() {
    let filler = "1, ".repeat(500);
    let output = dov(&["check", "-"], format!("long [{filler}nul, {filler}]")).output;
    let lines: Vec<&str> = output.lines().collect();
    assert!(lines[1].len() < 140, "{output}");
    assert_eq!(lines[1].find("nul"), lines[2].find('^'));
}

#[test]
fn a_costly_rule_gets_a_warning_that_leaves_the_status_alone() {
    let choice = |index| format!(r#""$or": [{{"o": {{"a{index}": [1]}}}}, {{"o": {{"b{index}": [1]}}}}]"#);
    let choices: Vec<String> = (0..11).map(choice).collect();
    let result = dov(&["check", "-"], format!(r#"slow eventbridge({{"o": {{"x": [1]}}, {}}})"#, choices.join(", ")));
    assert_eq!(result.status, 0);
    assert!(result.output.starts_with("<stdin>:1:6: warning: slow (<stdin>:1) can be very slow"), "{}", result.output);
}
