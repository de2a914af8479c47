//! `example` and the related questions, against the naive matcher.

use dov::{Example, Pattern, Value};
use dov_naive::matches;
use dov_random::{Dialect, Table, event, event_pattern, seeds};
use fastrand::Rng;

use crate::parsed;

/// How many questions got `Found`, `Impossible` and `Unknown`.
type Counts = [usize; 3];

fn ask_about_pairs(patterns: &[Pattern], values: &[Value], counts: &mut Counts) {
    for (first, second) in patterns.iter().zip(patterns.iter().cycle().skip(1)) {
        let questions = [
            (first.example(), None),
            (first.example_with(second), Some(true)),
            (first.example_without(second), Some(false)),
        ];
        for (answer, second_must) in questions {
            let fits =
                |value: &Value| matches(first, value) && second_must.is_none_or(|must| matches(second, value) == must);
            let (is_right, index) = match &answer {
                Example::Found(value) => (fits(value), 0),
                Example::Impossible => (!values.iter().any(fits), 1),
                Example::Unknown => (true, 2),
            };
            assert!(is_right, "{answer:?} for {first}, where {second} must give {second_must:?}");
            counts[index] += 1;
        }
    }
}

fn assert_mostly_answered(counts @ [found, impossible, unknown]: Counts) {
    assert!(found > 500 && impossible > 20 && unknown * 10 < found, "{counts:?}");
}

#[test]
fn an_example_fits_and_no_value_fits_what_is_impossible() {
    let mut counts = [0; 3];
    for seed in seeds(250) {
        let table = Table::new(seed, 6, Dialect::Text);
        ask_about_pairs(&parsed(&table), &table.values, &mut counts);
    }
    assert_mostly_answered(counts);
}

#[test]
fn the_same_holds_for_eventbridge_patterns() {
    let mut counts = [0; 3];
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let events: Vec<Value> = (0..60).map(|_| event(rng, 3)).collect();
        let pattern = |event: &Value| Pattern::eventbridge(&event_pattern(rng, event, 2)).unwrap();
        let mut patterns: Vec<Pattern> = events[..4].iter().map(pattern).collect();
        // Few of these exclude or cover each other, but this one covers the one before it.
        patterns.push(format!("{} | {}", patterns[0], patterns[3]).parse().unwrap());
        ask_about_pairs(&patterns, &events, &mut counts);
    }
    assert_mostly_answered(counts);
}

#[test]
fn string_tests_beside_each_other_have_an_example() {
    for (text, example) in [
        (r#"glob("a?c*") & substring("zz")"#, "axczz"),
        (r#"substring("zz") & glob("*a?c") & prefix("p")"#, "pzzaxc"),
        (r#"glob("a?c*") & glob("?b*") & glob("*y?") & suffix("z")"#, "abcyz"),
        (r#"glob("a????") & substring("zz") & suffix("e")"#, "azzxe"),
        (r#"glob("a?c*") & substring("zz") & len(5)"#, "axczz"),
        (r#"ignore_case(glob("a?c*")) & substring("ZZ")"#, "axcZZ"),
    ] {
        assert_eq!(dov::Pattern::parse(text).unwrap().example(), Example::Found(example.into()), "{text}");
    }
}
