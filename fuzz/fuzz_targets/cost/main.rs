//! Searches for the input that costs the most steps and memory for its size. It fails if a cost exceeds the bounds in
//! docs/errors.md.
//!
//! The first byte gives a number of copies, and the other bytes choose a template as in `tests/cost/families.txt`.
//! libFuzzer keeps each input that comes nearer to a bound than the earlier inputs, and so moves toward the worst case.

#![no_main]

#[path = "../../../tests/cost/bounds.rs"]
mod bounds;
mod grammar;
#[path = "../../../tests/cost/template.rs"]
mod template;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::iter::successors;
use std::sync::atomic::{AtomicU8, Ordering};

use self::bounds::{Footprint, readings};

const MOST_INPUT_BYTES: usize = 32 << 10;
/// With more, the comparisons of `order = specific` would take most of the time.
const MOST_LINES: usize = 64;
const LIMIT: usize = 64 << 10;

/// libFuzzer counts each byte here that is not 0 as coverage.
#[unsafe(link_section = "__libfuzzer_extra_counters")]
static NEARNESS: [AtomicU8; 1 << 14] = [const { AtomicU8::new(0) }; 1 << 14];

/// Sets the counter for this operation and the size of `cost / bound`. There are four counters for each power of two.
fn reward(operation: impl Hash, cost: usize, bound: usize) {
    let mut hasher = DefaultHasher::new();
    (operation, ((cost as f64 / bound as f64).log2().max(-12.0) * 4.0) as i8).hash(&mut hasher);
    NEARNESS[hasher.finish() as usize % NEARNESS.len()].store(1, Ordering::Relaxed);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((count, choices)) = bytes.split_first() else { return };
    let template = grammar::template(choices);
    let counts = successors(Some(1 + usize::from(*count).pow(2) / 32), |count| (*count > 1).then_some(count / 2));
    let expanded = |count: usize| Some((count, template::expand(&template, count, MOST_INPUT_BYTES)?));
    let Some((count, input)) = counts.filter_map(expanded).find(|(_, input)| input.lines().count() <= MOST_LINES)
    else {
        return;
    };
    for reading in readings(&input).unwrap_or_default() {
        assert!(reading.is_within_bound(), "{reading:?} for {count} copies in\n{template}");
        reward((reading.operation, reading.work as u8, "steps"), reading.cost.steps, reading.bound.steps);
        reward((reading.operation, reading.work as u8, "bytes"), reading.cost.bytes, reading.bound.bytes);
    }
    let mut lines = input.lines();
    if let (Some(Ok(event)), Some(pattern)) = (lines.next().map(str::parse), lines.next()) {
        let footprint = Footprint::of(pattern, &event, LIMIT);
        assert!(footprint.is_within(pattern, LIMIT), "{footprint:?} for {count} copies in\n{template}");
        reward("kept", footprint.kept.unwrap_or(0), LIMIT);
        reward("peak", footprint.peak, LIMIT);
    }
});
