//! A table of alerts. `DOV_ALERTS` names a folder with `rules.txt`, `events.jsonl`, `expected.txt` and, for
//! rsigma-eval, `rules.yml`.

use std::path::PathBuf;
use std::{env, fs};

use dov::Registry;

pub struct Alerts {
    /// On each line a name, a tab and a pattern.
    pub rules: String,
    /// The same rules in Sigma's format.
    pub sigma_rules: String,
    pub events: Vec<String>,
    /// For each event, how many rules match it.
    pub match_counts: Vec<usize>,
}

impl Alerts {
    /// `None` if no folder is named.
    pub fn read() -> Option<Self> {
        let folder = PathBuf::from(env::var_os("DOV_ALERTS")?);
        let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
        let count = |names: &str| names.split([' ', '\t', ',']).filter(|name| !matches!(*name, "" | "-")).count();
        Some(Self {
            rules: read("rules.txt"),
            sigma_rules: read("rules.yml"),
            events: read("events.jsonl").lines().map(str::to_owned).collect(),
            match_counts: read("expected.txt").lines().map(count).collect(),
        })
    }

    /// The rules, and nine altered copies of them, which have the same shapes but match no event.
    ///
    /// In each copy, every string argument of more than five characters has one character changed to a digit. Short
    /// strings are kept, because they are the strings that many events contain. An altered rule that would still match
    /// an event is left out.
    pub fn ten_times_the_rules(&self) -> String {
        const MOST_COMMON_LEN: usize = 5;
        let events: Vec<dov::Value> = self.events.iter().map(|event| event.parse().unwrap()).collect();
        let mut rules = self.rules.clone();
        for (digit, line) in ('1'..='9').flat_map(|digit| self.rules.lines().map(move |line| (digit, line))) {
            let mut pieces: Vec<String> = line.split('"').map(str::to_owned).collect();
            for index in (1..pieces.len()).step_by(2) {
                let mut letters: Vec<char> = pieces[index].chars().collect();
                let len = letters.len();
                if pieces[index - 1].ends_with('(') && len > MOST_COMMON_LEN {
                    letters[(index + digit as usize) % len] = digit;
                    pieces[index] = String::from_iter(letters);
                }
            }
            let line = pieces.join("\"");
            let pattern = pattern_of(&line);
            if !events.iter().any(|event| pattern.matches(event)) {
                rules += &(line + "\n");
            }
        }
        rules
    }
}

fn pattern_of(line: &str) -> dov::Pattern {
    line.split_once('\t').unwrap().1.parse().unwrap()
}

/// A table of `rules`, each with its index.
pub fn load(rules: &str) -> Registry<usize> {
    rules.lines().map(pattern_of).zip(0..).collect()
}

/// rsigma-eval, in each of its modes.
#[cfg(feature = "rsigma")]
pub mod rsigma {
    use rsigma_eval::Engine;
    use rsigma_eval::event::JsonEvent;

    pub struct Mode {
        pub name: &'static str,
        switch_on: fn(&mut Engine),
    }

    pub const MODES: [Mode; 3] = [
        Mode { name: "rsigma-eval with its cross-rule index", switch_on: |engine| engine.set_cross_rule_ac(true) },
        Mode { name: "rsigma-eval with its Bloom filter", switch_on: |engine| engine.set_bloom_prefilter(true) },
        Mode { name: "rsigma-eval", switch_on: |_| {} },
    ];

    impl Mode {
        pub fn load(&self, rules: &str) -> Engine {
            let mut engine = Engine::new();
            (self.switch_on)(&mut engine);
            engine.add_collection(&rsigma_parser::parse_sigma_yaml(rules).unwrap()).unwrap();
            engine
        }
    }

    pub fn match_count(engine: &Engine, event: &serde_json::Value) -> usize {
        engine.evaluate(&JsonEvent::borrow(event)).len()
    }
}
