//! Each test on strings, on every short string of a few awkward characters.

use dov::{Pattern, Value};

use crate::schemas::Checked;

fn all_strings(letters: &str, most: usize) -> Vec<String> {
    (0..most).fold(vec![String::new()], |shorter, _| {
        let longer = shorter.iter().flat_map(|start| letters.chars().map(move |letter| format!("{start}{letter}")));
        longer.chain([String::new()]).collect()
    })
}

/// Checks `test` and its negation.
fn assert_agrees(test: &str, texts: &[String], is_exact: impl Fn(&str) -> bool) {
    for pattern in [test.to_owned(), format!("!({test})")].iter().flat_map(|text| Pattern::parse(text)) {
        let schema = Checked::new(pattern.schema());
        for text in texts {
            let value = Value::from(&**text);
            schema.assert_agrees(&value, dov_naive::matches(&pattern, &value), is_exact(text));
        }
    }
    assert!(Pattern::parse(test).is_ok(), "{test}");
}

#[test]
fn the_marks_of_a_regex_stay_text() {
    let marks = "\\^$.|?*+()[]{}-/&~# \n\0\u{85}é😀";
    let texts = all_strings(marks, 2);
    for mark in marks.chars().map(|mark| Value::from(mark.to_string())) {
        for test in ["prefix(M)", "suffix(M)", "substring(M)", "M..", "..=M", "ignore_case(M)"] {
            assert_agrees(&test.replace('M', &mark.to_string()), &texts, |_| true);
        }
    }
}

#[test]
fn globs_and_ranges_are_exact() {
    let texts = all_strings("ab\n😀", 4);
    for text in all_strings("a*?", 3) {
        assert_agrees(&format!("glob({text:?})"), &texts, |_| true);
    }
    for bound in all_strings("ab😀", 3) {
        assert_agrees(&format!("{bound:?}.."), &texts, |_| true);
        assert_agrees(&format!(r#"..={bound:?} | "b".."ba""#), &texts, |_| true);
    }
    let long = |end: &str| "a".repeat(40) + end;
    assert_agrees(&format!("{:?}..{:?}", long("b"), long("d")), &["a", "c", "e"].map(long), |_| false);
}

#[test]
fn any_case_is_exact_unless_a_character_grows() {
    let texts = all_strings("sSſßtﬆ\u{212a}", 3);
    for part in all_strings("stk", 2) {
        for test in ["P", "prefix(P)", "suffix(P)", "substring(P)"] {
            let test = format!("ignore_case({})", test.replace('P', &format!("{part:?}")));
            assert_agrees(&test, &texts, |text| !text.contains(['ß', 'ﬆ']));
        }
    }
    for glob in all_strings("st*?", 3) {
        assert_agrees(&format!("ignore_case(glob({glob:?}))"), &texts, str::is_ascii);
    }
}

#[test]
fn a_regex_keeps_its_meaning() {
    let texts = all_strings("aK1٣-\n\u{212a}😀 ", 3);
    let exact = [
        r"^a.$",
        r"(?s)^.{2}$",
        r"(?i)k",
        r"[^a]+$",
        r"^(?:a|K1)*$",
        r"\s",
        r"[\-\]^]",
        r"\Aa{1,2}?\z",
        r"(?x) a | ",
        r"(?P<n>a1)+",
        r"(?-u:\d)",
        r"(^|-)a",
        r"(?:^)*a",
        r"[a&&b]",
    ];
    exact.iter().for_each(|regex| assert_agrees(&format!("regex({regex:?})"), &texts, |_| true));
    for regex in [r"^\d+$", r"^\W", r"\pL\w"] {
        assert_agrees(&format!("regex({regex:?})"), &texts, str::is_ascii);
    }
    for regex in [r"\ba\b", r"(?m)^a$", r"a\B+"] {
        assert_agrees(&format!("regex({regex:?})"), &texts, |_| false);
    }
}

#[test]
fn a_network_of_ipv4_is_exact() {
    let octets = ["0", "00", "1", "10", "16", "31", "32", "199", "255", "256", ""];
    let ends = octets.iter().flat_map(|second| octets.map(|last| format!("10.{second}.0.{last}")));
    let texts: Vec<String> = ends.chain(["::1", "110.16.0.1", "10.16.0.1.1", "10x16.0.1"].map(str::to_owned)).collect();
    for network in ["0.0.0.0/0", "10.0.0.0/8", "10.16.0.0/12", "10.1.0.16/28", "10.1.0.1/32"] {
        assert_agrees(&format!("cidr({network:?})"), &texts, |_| true);
    }
    assert_agrees(r#"cidr("::/0")"#, &texts, |_| false);
}
