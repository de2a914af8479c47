//! Seeded values, patterns and JSON texts for the property tests.
//!
//! Patterns are made by blurring values, and the same values are then tried, whole and mutated. So
//! about as many cases match as do not.

mod eventbridge;
mod patterns;
mod places;
mod texts;
mod values;

// For build scripts. One that named serde_json itself would get its `--features`, and the macros would be built anew.
pub use serde_json::{Value, json};

pub use self::eventbridge::{event, event_pattern};
pub use self::patterns::{Dialect, Written, pattern, selective_pattern};
pub use self::places::Place;
pub use self::texts::{corrupted, spelled};
pub use self::values::{mutated, value};

/// The seeds of a test: `usual` of them, or as many times more as `DOV_TEST_SCALE` says.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("DOV_TEST_SCALE").map_or(1, |scale| scale.parse().expect("DOV_TEST_SCALE is a number"))
}

/// Patterns, and values to try them on.
#[derive(Debug)]
pub struct Table {
    /// In order.
    pub rules: Vec<Written>,
    /// Those that the patterns were made from, and others near them.
    pub values: Vec<serde_json::Value>,
}

impl Table {
    /// The same seed always gives the same table.
    pub fn new(seed: u64, rule_count: usize, dialect: Dialect) -> Self {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut values = vec![value(rng, 3)];
        while values.len() < 12 + 2 * rule_count {
            let index = rng.usize(..values.len());
            values.push(if rng.u8(..4) == 0 { value(rng, 3) } else { mutated(rng, &values[index]) });
        }
        let rules = (0..rule_count).map(|index| pattern(rng, &values[2 * index], dialect)).collect();
        Self { rules, values }
    }
}
