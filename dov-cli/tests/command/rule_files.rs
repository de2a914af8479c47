//! Wrapped lines and names in a file of rules, and the slips that `dov check` warns of.

use crate::shell::{Shell, dov, ran};

#[test]
fn a_rule_can_be_wrapped_and_can_use_names() {
    let rules = r##"
let admin = "ada" |
    "grace"
let by(who) = {"by": who}

root {"user": "root"}
  # Services may do this.
  // So they are left out.
  & !{"kind": "service"}
admins by!(admin!()) &
{"note": "([" | r#"\")"#} // (
nested {
  "a": [1,
2]
}
"##;
    let events = r#"{"user": "root"} {"user": "root", "kind": "service"} {"by": "grace", "note": "(["} {"a": [1, 2]}"#;
    let shell = Shell::new().with("rules", rules);
    assert_eq!(shell.run(&["route", "rules"], events), ran(0, "root\n-\nadmins\nnested\n", ""));
}

#[test]
fn each_mistake_in_a_wrapped_rule_is_reported_once_at_its_line() {
    let rules = "open {\"a\": [1]\nnext nul\nwide [1,\n  2 3]\nlet bad = nul\nuser bad!()\nlet ok = 1\nlate ok!() |\n";
    let output = dov(&["check", "-"], rules).output;
    let places: Vec<&str> =
        output.lines().filter_map(|line| line.strip_prefix("<stdin>:")?.split(": ").next()).collect();
    assert_eq!(places, ["1:15", "2:6", "4:5", "5:11", "8:13"], "{output}");
}

#[test]
fn slips_get_warnings_that_leave_the_status_alone() {
    for (rules, warning) in [
        ("a 1\n  or 2", "2:3: warning: this is a rule called `or`"),
        ("let a =\t1", "1:1: warning: this is a rule called `let a =`"),
        ("a 1\n a 2", "2:2: warning: the rule on line 1 is called `a` too"),
        (r#"a {"source": ["shop"]}"#, "1:3: warning: this looks like an EventBridge pattern"),
    ] {
        let result = dov(&["check", "-"], rules);
        assert!(result.status == 0 && result.output.starts_with(&format!("<stdin>:{warning}")), "{result:?}");
    }
}

#[test]
fn check_takes_several_files_and_rules_that_overlap() {
    let shell = Shell::new().with("good", "a 1").with("overlapping", "a int\nb u8");
    assert_eq!(shell.run(&["check", "--all", "good", "overlapping"], ""), ran(0, "", ""));
    assert_eq!(shell.run(&["check", "overlapping", "good"], "").status, 1);
    let result = shell.run(&["check", "missing", "overlapping"], "");
    assert!(result.status == 2 && result.output.starts_with("overlapping:2:3: b"), "{result:?}");
    assert_eq!(
        shell.run(&["explain", "--all", "overlapping"], "1").output,
        "<stdin>:1: a (overlapping:1) and b (overlapping:2) match\n"
    );
}

#[test]
fn a_part_that_nothing_matches_loads_and_check_reports_it() {
    let shell = Shell::new().with("rules", "never 1 & 2\npartly null | 1 & 2");
    assert_eq!(shell.run(&["route", "rules"], "null").output, "partly\n");
    for arguments in [&["check", "rules"][..], &["check", "--all", "rules"]] {
        let result = shell.run(arguments, "");
        assert!(result.status == 1 && result.output.contains("never (rules:1) matches no value"), "{result:?}");
        assert!(result.output.contains("partly (rules:2): nothing can match its part `1 & 2`"), "{result:?}");
    }
}

#[test]
fn comments_and_continuations_need_no_indentation() {
    let rules = "//drop _\nsmall int\t# why\n// & 7..\n& ..5\n| null\t// or none\n&more 9\n";
    assert_eq!(
        Shell::new().with("rules", rules).run(&["route", "rules"], "1\nnull\n9\n7"),
        ran(0, "small\nsmall\n&more\n-\n", "")
    );
    assert!(dov(&["check", "-"], "& 1").output.starts_with("<stdin>:1:1: no rule stands before this line"));
}

#[test]
fn a_name_is_quoted_where_it_could_be_taken_for_something_else() {
    let shell = Shell::new().with("rules", "- 1\n! 2\n\"no rule\" 3\n\"// a\\tb\" 4").with("none", "# none");
    assert_eq!(
        shell.run(&["route", "rules"], "1\n2\n3\n4\n5\nx").output,
        "\"-\"\n\"!\"\n\"no rule\"\n// a\\tb\n-\n!\n"
    );
    assert!(shell.run(&["route", "--json", "rules"], "1").output.contains(r#""name":"-""#));
    assert!(shell.run(&["diff", "rules", "none"], "").output.contains("\"no rule\" -> no rule"));
    assert_eq!(shell.run(&["test", "rules"], r#"{"event": 1, "expect": "-"}"#).status, 0);
}

#[test]
fn a_mistake_in_a_long_rule_is_the_only_one_and_their_number_is_limited() {
    let output = dov(&["check", "-"], "a {\n  \"b\": 'x',\n  \"c\": [\n1,\n2]\n}\nfine 1\n").output;
    assert_eq!(output.matches("<stdin>").count(), 1, "{output}");
    let result = dov(&["check", "-"], "a nul\n".repeat(500));
    assert!(result.output.matches("<stdin>").count() == 100 && result.errors.contains("first 100 mistakes"));
}

#[test]
fn a_valid_table_is_not_taken_for_a_template() {
    let shell = Shell::new().with("rules.yaml", "Resources:list 1\nkey: 2\na {\n\"Resources\":\n  3\n}");
    assert_eq!(
        shell.run(&["route", "rules.yaml"], "1\n2\n{\"Resources\": 3}"),
        ran(0, "Resources:list\nkey:\na\n", "")
    );
}
