//! A line of JSON, then a pattern on each line. The tree, the scanner, `explain` and `lint` must all
//! agree with the naive matcher on the winner.

#![no_main]

use dov::{Pattern, Registry, Value};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((json, patterns)) = text.split_once('\n') else { return };
    let Ok(value) = json.parse::<Value>() else { return };
    let rules: Registry<()> = patterns.lines().filter_map(|line| Some((Pattern::parse(line).ok()?, ()))).collect();
    let first = |matches: fn(&Pattern, &Value) -> bool| {
        rules.rules().find(|rule| matches(rule.pattern(), &value)).map(|rule| rule.id())
    };
    let (winner, strict_winner) = (first(dov_naive::matches), first(dov_naive::matches_strict));
    assert_eq!((first(Pattern::matches), first(Pattern::matches_strict)), (winner, strict_winner));

    assert_eq!(rules.find(&value).map(|found| found.id()), winner);
    assert_eq!(rules.find_strict(&value).map(|found| found.id()), strict_winner);
    assert_eq!(rules.find_json(json).unwrap().map(|found| found.id()), winner);
    assert_eq!(rules.find_json_strict(json).unwrap().map(|found| found.id()), strict_winner);
    assert_eq!(rules.explain(&value).winner().map(|rule| rule.id()), winner);
    assert!(rules.lint().iter().all(|finding| Some(finding.rule().id()) != winner));
    assert!(rules.lint_strict().iter().all(|finding| Some(finding.rule().id()) != strict_winner));
});
