//! `dov route`

use crate::shell::{Shell, ran};

const RULES: &str = "# sizes\nvery small\t{\"n\": ..10}\nnumber {\"n\": int}\ntext {\"n\": str}\n";
const EVENTS: &str = "{\"n\": 1}\n{\"n\": }\n{\"n\": 50}\n{}\n";

#[test]
fn each_event_gives_one_line_or_one_count() {
    let shell = Shell::new().with("rules", RULES);
    let rows: &[(&[&str], &str)] = &[
        (&[], "very small\n!\nnumber\n-\n"),
        (&["--all"], "very small\tnumber\n!\nnumber\n-\n"),
        (&["--count"], "1  very small\n1  number\n0  text\n1  -\n1  !\n"),
        (&["--count", "--all"], "1  very small\n2  number\n0  text\n1  -\n1  !\n"),
    ];
    for (flags, output) in rows {
        let result = shell.run(&[&["route", "rules"], *flags].concat(), EVENTS);
        assert_eq!(result, ran(2, output, "<stdin>:2:7: expected value\n"), "{flags:?}");
    }
    assert_eq!(shell.run(&["route", "rules"], "{}\n{\"n\": 1}"), ran(0, "-\nvery small\n", ""));
    assert_eq!(shell.run(&["route", "rules"], "{}"), ran(1, "-\n", ""));
}

#[test]
fn a_count_covers_all_files() {
    let shell = Shell::new().with("a", "{\"n\": 1}\n".repeat(9)).with("b", "{\"n\": 1}");
    let table = "10  very small\n 0  number\n 0  text\n 0  -\n";
    assert_eq!(shell.run(&["route", "--count", "-", "a", "b"], RULES), ran(0, table, ""));
}

#[test]
fn nothing_is_routed_by_a_part_of_the_rules() {
    let shell = Shell::new().with("rules", "any _\nbad nul");
    let errors = "rules:2:5: `nul` is not a pattern: did you mean `null`?\n    bad nul\n        ^\n";
    assert_eq!(shell.run(&["route", "rules"], "1"), ran(2, "", errors));
    let errors = "the rules and the events cannot both come from standard input\n";
    assert_eq!(shell.run(&["route", "-"], RULES), ran(2, "", errors));
}

#[test]
fn json_has_the_place_the_rules_the_captures_and_the_event() {
    let shell = Shell::new().with("rules", "small {\"n\": n @ ..10}\nany {}");
    let output = r#"{"file":"<stdin>","line":1,"rules":[{"name":"small","captures":{"n":1.5}},{"name":"any","captures":{}}],"event":{"n":1.5,"m":2.50,"s":" \" "}}
{"file":"<stdin>","line":4,"error":"expected value"}
{"file":"<stdin>","line":5,"rules":[],"event":[]}
"#;
    let events = "{\n  \"n\": 1.5, \"m\": 2.50, \"s\": \" \\\" \"\n}\n{\"n\": }\n[ ]";
    assert_eq!(
        shell.run(&["route", "--json", "--all", "rules"], events),
        ran(2, output, "<stdin>:4:7: expected value\n")
    );
}
