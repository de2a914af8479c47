//! Seeded values, patterns and JSON texts for the property tests.
//!
//! A pattern is made by generalising a value. The same values are then tried, both unchanged and mutated. So about half
//! of the cases match.

mod eventbridge;
mod logs;
mod names;
mod patterns;
mod places;
mod texts;
mod values;

// These are for build scripts. A build script that depended on serde_json itself would get its `--features`, and the
// macros would then be rebuilt.
pub use serde_json::{Value, json};

pub use self::eventbridge::{event, event_pattern};
pub use self::names::named;
pub use self::patterns::{Dialect, Written, pattern, selective_pattern};
pub use self::places::Place;
pub use self::texts::{corrupted, message, spelled};
pub use self::values::{mutated, value};

/// The seeds of a test. Their number is `usual`, multiplied by `DOV_TEST_SCALE` if that is set.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("DOV_TEST_SCALE").map_or(1, |scale| scale.parse().expect("DOV_TEST_SCALE is a number"))
}

/// Patterns, and values to try them on.
#[derive(Debug)]
pub struct Table {
    /// In order.
    pub rules: Vec<Written>,
    /// The values that the patterns were made from, and mutations of them.
    pub values: Vec<serde_json::Value>,
}

impl Table {
    /// The same seed always gives the same table.
    pub fn new(seed: u64, rule_count: usize, dialect: Dialect) -> Self {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let fresh = |rng: &mut fastrand::Rng| {
            let mut fresh = value(rng, 3);
            logs::vary_strings(rng, &mut fresh);
            fresh
        };
        let mut values = vec![fresh(rng)];
        while values.len() < 12 + 2 * rule_count {
            let index = rng.usize(..values.len());
            values.push(if rng.u8(..4) == 0 { fresh(rng) } else { mutated(rng, &values[index]) });
        }
        let rules = (0..rule_count).map(|index| pattern(rng, &values[2 * index], dialect)).collect();
        Self { rules, values }
    }
}
