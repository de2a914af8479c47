//! `memory_limit` against the allocator's count.

use dov::{PatternParser, Value};
use dov_random::{Dialect, Table, event, event_pattern, seeds};
use fastrand::Rng;

use crate::bounds::Footprint;
use crate::families;
use crate::template::expand;

/// The least limit under which `text` is accepted, to within a sixteenth.
fn least_limit(text: &str) -> Option<usize> {
    let accepts = |limit: usize| PatternParser::new().memory_limit(limit).parse(text).is_ok();
    let power = (10..28).map(|bits| 1 << bits).find(|limit| accepts(*limit))?;
    (9..=16).map(|sixteenths| power / 16 * sixteenths).find(|limit| accepts(*limit))
}

/// Gives how many times the real memory the pattern is charged.
fn assert_fits(text: &str, event: &Value) -> Option<usize> {
    let limit = least_limit(text)?;
    let kept = Footprint::of(text, event, limit).kept?;
    assert!(kept <= limit, "{kept} bytes under a limit of {limit}, for {text}");
    Some(limit / kept)
}

#[test]
fn a_pattern_takes_no_more_than_its_limit() {
    let mut charges = Vec::new();
    for seed in seeds(40) {
        let table = Table::new(seed, 8, Dialect::Text);
        charges.extend(table.rules.iter().filter_map(|rule| assert_fits(&rule.text, &table.values[0])));
        let rng = &mut Rng::with_seed(seed);
        let event = event(rng, 3);
        charges.extend(assert_fits(&format!("eventbridge({})", event_pattern(rng, &event, 3)), &event));
    }
    for (_, template) in families() {
        let input = expand(template, 100, 1 << 20).unwrap();
        let mut lines = input.lines();
        let event = lines.next().unwrap().parse().unwrap();
        charges.extend(assert_fits(lines.next().unwrap(), &event));
    }
    charges.sort_unstable();
    assert!(charges.len() > 380 && charges[charges.len() / 2] <= 5, "{charges:?}");
}

#[test]
fn the_copies_of_an_argument_are_charged_no_less_than_their_text() {
    let argument = format!("[{}]", ["[_]"; 200].join(","));
    let copies = |text: &str| format!("[{}]", [text; 20].join(","));
    let limit = least_limit(&copies(&argument)).unwrap();
    let parse = |limit: usize| {
        let parser = PatternParser::new().memory_limit(limit).define(&format!("many(x) = {}", copies("x"))).unwrap();
        parser.parse(&format!("many!({argument})"))
    };
    assert!(parse(limit / 8 * 7).unwrap_err().message().contains("memory_limit"));
    assert!(parse(2 * limit).is_ok());
}

#[cfg(feature = "regex")]
#[test]
fn a_regex_takes_no_more_than_its_limit_after_it_has_run() {
    let rng = &mut Rng::with_seed(0);
    let text: String = (0..20_000).map(|_| ['a', 'b', 'é', '7', ' '][rng.usize(..5)]).collect();
    for source in
        ["a", r"\w{200}x", "[ab]*a[ab]{20}x", r"(?i)\bstraße\b", r"\pL+\d{3}@", "(a|b|é){50}x", "a{1000}", ".{300}x"]
    {
        assert!(assert_fits(&format!(r#"regex(r"{source}")"#), &text.as_str().into()).is_some(), "{source}");
    }
}

#[test]
fn a_pattern_is_refused_before_much_more_than_its_limit_is_spent() {
    const LIMIT: usize = 64 << 10;
    let mut refused_count = 0;
    let regexes =
        [r"\w{200}{200}", r"«\pL»", "«(a|b)»", "a{1000}{1000}"].map(|source| format!("1\nregex(r\"{source}\")"));
    for template in families().map(|(_, template)| template).chain(regexes.iter().map(String::as_str)) {
        for count in [30, 100, 300, 10_000] {
            let input = expand(template, count, 1 << 20).unwrap();
            let pattern = input.lines().nth(1).unwrap();
            let footprint = Footprint::of(pattern, &Value::Null, LIMIT);
            assert!(footprint.is_within(pattern, LIMIT), "{footprint:?} for {count} of {template}");
            refused_count += usize::from(footprint.kept.is_none());
        }
    }
    assert!(refused_count > 40, "{refused_count}");
}

#[test]
fn a_short_pattern_that_describes_a_large_value_is_parsed_within_the_limit() {
    const LIMIT: usize = 64 << 10;
    let nested = format!(r#"{}"a"{}"#, "base64(".repeat(60), ")".repeat(60));
    for text in ["dict & len(190000)", "list[_] & len(75000)", "str & len(1500000)", &nested] {
        let parser = PatternParser::new().memory_limit(LIMIT);
        let definition = allocation_counter::measure(|| drop(parser.define(&format!("name = {text}"))));
        let peaks = [Footprint::of(text, &Value::Null, LIMIT).peak, definition.bytes_max as usize];
        assert!(peaks.iter().all(|peak| *peak <= LIMIT), "{peaks:?} for {text}");
    }
}
