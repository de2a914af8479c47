//! The cost of reading a file of rules. It is counted in allocated bytes, since every stage allocates as it reads.

use dov::PatternParser;

use super::mistake::FileText;
use super::table::{MOST_MISTAKES, Rules};
use super::{Parameters, parse};
use crate::terminal::Palette;

/// Writes each of `lines` `count` times, with the number of the copy in place of `#`.
fn repeated(lines: &[&str], count: usize) -> String {
    let copies = |line: &&str| (0..count).map(|index| line.replace('#', &index.to_string()) + "\n").collect::<String>();
    lines.iter().map(copies).collect()
}

/// The file, and all the bytes that were allocated to read it.
fn read(text: &str) -> (Rules, u64) {
    let mut file = Rules::default();
    let counted = allocation_counter::measure(|| {
        file = parse(&FileText::new(text), "", &PatternParser::new(), &Parameters::new())
    });
    (file, counted.bytes_total)
}

#[test]
fn four_times_the_mistakes_cost_about_four_times_as_much() {
    let shapes: [&[&str]; 6] = [
        &["let good# = 1", "let bad# = 5..5"],
        &["let known# = 1", "rule# other#!()"],
        &["rule# [1,"],
        &["rule# 1 |"],
        &[r#"rule# {"a": 1"#],
        &["let name# = [1,"],
    ];
    for lines in shapes {
        let [small, large] = [300, 1200].map(|count| {
            let (file, bytes) = read(&repeated(lines, count));
            assert_eq!(file.mistakes.len(), MOST_MISTAKES, "{lines:?}");
            bytes
        });
        assert!(large < 6 * small, "{lines:?}: {small} bytes became {large}");
    }
}

#[test]
fn the_uses_of_a_broken_name_cost_a_fixed_number_of_passes() {
    let [small, large] = [300, 1200].map(|count| read(&format!("let x = ?\n{}", repeated(&["rule# [x!(),"], count))).1);
    assert!(large < 6 * small, "{small} bytes became {large}");
}

#[test]
fn showing_a_mistake_costs_the_same_in_a_line_of_any_length() {
    let [small, large] = [100, 1000].map(|count| {
        let rules = repeated(&[r#"{"Name": "é#", "EventPattern": {"source": "shop"}},"#], count).replace('\n', "");
        let text = format!(r#"{{"Rules": [{}]}}"#, rules.trim_end_matches(','));
        let mistakes = read(&text).0.mistakes;
        let mut shown = String::new();
        let counted = allocation_counter::measure(|| shown = mistakes[count / 2].show("", Palette::Plain));
        let [_, line, caret] = shown.lines().collect::<Vec<_>>()[..] else { panic!("{shown}") };
        assert!(line.chars().skip(caret.len() - 1).collect::<String>().starts_with(r#""shop""#), "{shown}");
        counted.bytes_total
    });
    assert!(large < 2 * small, "{small} bytes became {large}");
}

#[test]
fn a_long_unknown_name_costs_what_its_text_does() {
    let name = "a".repeat(5000);
    let (file, bytes) = read(&format!("let {name}b = 1\nrule {name}c!()"));
    assert_eq!(file.mistakes.len(), 1);
    assert!(bytes < 200 * 5000, "{bytes} bytes");
}

#[test]
fn an_entry_of_any_number_of_lines_is_read_whole() {
    for count in 1..70 {
        let keys = repeated(&[r#""key#": int,"#, "", "// a note"], count);
        let alternatives = repeated(&["int & #.. |"], count);
        let text = format!("let big = {{\n{keys}}}\nfirst {{\n{keys}}}\nsecond {alternatives}null\nthird big!()");
        let (file, _) = read(&text);
        assert!(file.mistakes.is_empty(), "{:?}", file.mistakes);
        let [first, second, third] = &file.rules[..] else { panic!("{} rules", file.rules.len()) };
        assert_eq!(first.pattern.to_string().matches("key").count(), count);
        assert_eq!(first.pattern.to_string(), third.pattern.to_string());
        assert!(second.pattern.to_string().ends_with("null"));

        let (file, _) = read(&format!("first {{\n{}second 2", repeated(&[r#""key#": int,"#], count)));
        assert_eq!((file.mistakes.len(), file.mistakes[0].spot.as_ref().unwrap().line), (1, count + 1));
        assert_eq!(file.rules[0].name, "second");
    }
}
