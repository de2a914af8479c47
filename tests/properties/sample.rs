//! The solver has a value type of its own. Its reader is held to serde_json, and its matcher to the naive matcher.

use dov::{Pattern, Value};
use dov_base::{Elements, Strictness};
use dov_core::root_of;
use dov_pattern::{Approximation, Sample, Side, lower};
use dov_random::{Dialect, Table, corrupted, event, event_pattern, seeds, spelled, value};
use fastrand::Rng;

use crate::{naive_matches, parsed};

#[test]
fn a_sample_is_read_and_written_as_serde_json_does_it() {
    let mut refused_count = 0;
    for seed in seeds(3000) {
        let rng = &mut Rng::with_seed(seed);
        let value = value(rng, 3);
        let text = spelled(rng, &value);
        let Ok(text) = String::from_utf8(if rng.bool() { corrupted(rng, &text) } else { text.into_bytes() }) else {
            continue;
        };
        let expected = serde_json::from_str::<Value>(&text).ok();
        let written = Sample::parse(&text).map(|sample| sample.to_string().parse::<Value>().unwrap());
        // dov reads a lone surrogate, which serde_json refuses.
        if expected.is_some() || !text.to_lowercase().contains("\\ud") {
            let same = |value: Option<Value>| value.map(|value| Pattern::value(value).build().unwrap());
            assert_eq!(same(written), same(expected.clone()), "{text}");
            refused_count += usize::from(expected.is_none());
        }
    }
    assert!(refused_count > 300, "{refused_count}");
}

/// Checks that the lower approximation takes only values of `pattern`, and the upper one all of them. Gives how many
/// values each of the two decides.
fn decided_counts(pattern: &Pattern, values: &[Value], strictness: Strictness) -> [usize; 2] {
    let term = lower(root_of(pattern));
    let sides =
        [Side::Lower, Side::Upper].map(|side| Approximation::new(&term, strictness, Elements::All).of(&term, side));
    let mut counts = [0; 2];
    for value in values {
        let sample = Sample::parse(&value.to_string()).unwrap();
        let (is_sure, is_possible) = (sample.matches(&sides[0]), sample.matches(&sides[1]));
        let matches = naive_matches(pattern, value, strictness == Strictness::Strict);
        assert!(if matches { is_possible } else { !is_sure }, "{pattern} on {value}");
        counts = [counts[0] + usize::from(is_sure), counts[1] + usize::from(!is_possible)];
    }
    counts
}

#[test]
fn a_sample_matches_as_the_naive_matcher_says() {
    let mut counts = Vec::new();
    for seed in seeds(150) {
        let (table, rng) = (Table::new(seed, 4, Dialect::Text), &mut Rng::with_seed(seed));
        let strictness = if seed % 3 == 0 { Strictness::Strict } else { Strictness::Open };
        counts.extend(parsed(&table).iter().map(|pattern| decided_counts(pattern, &table.values, strictness)));
        let events = [(); 4].map(|()| event(rng, 3));
        let pattern = Pattern::eventbridge(&event_pattern(rng, &events[0], 3)).unwrap();
        counts.push(decided_counts(&pattern, &events, Strictness::Open));
    }
    let totals = [0, 1].map(|side| counts.iter().map(|count| count[side]).sum::<usize>());
    assert!(totals.iter().all(|total| *total > 500), "{totals:?}");
}
