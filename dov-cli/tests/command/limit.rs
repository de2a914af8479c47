//! `--memory-limit`

use crate::shell::Shell;

#[test]
fn each_command_takes_a_limit() {
    let ids = format!("{:?}", Vec::from_iter(0..500));
    let shell = Shell::new()
        .with("rules", format!("ids {ids}"))
        .with("names", format!("let ids = {ids}\nany _"))
        .with("aws", format!(r#"{{"EventPattern": {{"id": {ids}}}}}"#));
    let commands: [&[&str]; 9] = [
        &["grep", &ids],
        &["explain", "-e", &ids],
        &["explain", "rules"],
        &["route", "rules"],
        &["route", "names"],
        &["route", "aws"],
        &["check", "rules"],
        &["test", "rules"],
        &["diff", "rules", "rules"],
    ];
    for command in commands {
        let is_refused = |size: &str| {
            let result = shell.run(&[command, &["--memory-limit", size]].concat(), "");
            (result.output + &result.errors).contains("more than the `--memory-limit`")
        };
        assert_eq!(["16k", "4M"].map(is_refused), [true, false], "{}", command[0]);
    }
    assert!(shell.run(&["check", "rules", "--memory-limit", "much"], "").errors.contains("K, M or G"));
}

#[test]
fn the_default_limit_can_be_raised() {
    // Each dot of a key is charged as an object.
    let pattern = format!("{{{}}}", vec![format!(r#""{}b": [1]"#, "a.".repeat(100)); 600].join(","));
    let shell = Shell::new().with("rules", format!("deep eventbridge({pattern})"));
    let refused = shell.run(&["route", "rules"], "{}");
    assert!(refused.status == 2 && refused.errors.contains("`--memory-limit` of 134217728 bytes"), "{refused:?}");
    assert_eq!(shell.run(&["route", "--memory-limit", "1G", "rules"], "{}").output, "-\n");
}
