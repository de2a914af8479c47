//! Tables of alerts for logs. Each contender finds all the matches of an event, from bytes.

#[cfg(feature = "rsigma")]
use dov_benches::alerts::rsigma;
use dov_benches::alerts::{Alerts, load};
use dov_benches::kinds::Word;
use dov_benches::registry_of;
use serde_json::Value;

use crate::suite::{Suite, contender};

fn count(rules: &dov::Registry<usize>, event: &str) -> usize {
    rules.find_all_json(event).unwrap().len()
}

fn beside_rsigma(suite: &mut Suite, alerts: &Alerts) {
    let Alerts { events, match_counts, .. } = alerts;
    if suite.group("alerts: all matches") {
        let rules = load(&alerts.rules);
        let mut contenders = Vec::new();
        #[cfg(feature = "rsigma")]
        contenders.extend(rsigma::MODES.iter().map(|mode| {
            let engine = mode.load(&alerts.sigma_rules);
            contender(mode.name, events, match_counts, move |event| {
                rsigma::match_count(&engine, &event.parse().unwrap())
            })
        }));
        contenders.extend([contender("dov", events, match_counts, move |event| count(&rules, event))]);
        suite.compare(contenders);
    }
    if suite.group("alerts: loading") {
        let (once, rule_count) = (&[()], [alerts.rules.lines().count()]);
        let mut contenders = Vec::new();
        #[cfg(feature = "rsigma")]
        contenders.extend(
            rsigma::MODES
                .iter()
                .map(|mode| contender(mode.name, once, &rule_count, |()| mode.load(&alerts.sigma_rules).rule_count())),
        );
        contenders.extend([contender("dov", once, &rule_count, |()| load(&alerts.rules).len())]);
        suite.compare(contenders);
    }
}

/// How often `words` occur in the strings of `value`, counted as a program without dov would do it.
fn by_hand(words: &aho_corasick::AhoCorasick, value: &Value) -> usize {
    match value {
        Value::String(text) => words.find_overlapping_iter(text).count(),
        Value::Array(items) => items.iter().map(|item| by_hand(words, item)).sum(),
        Value::Object(map) => map.values().map(|item| by_hand(words, item)).sum(),
        _ => 0,
    }
}

fn anywhere(suite: &mut Suite, alerts: &Alerts) {
    let word = |rule: usize| format!("{}_{rule}!", Word::of(rule).text);
    let events: Vec<String> = alerts
        .events
        .iter()
        .enumerate()
        .map(|(index, event)| event.replacen(r#":""#, &format!(r#":"{}"#, word(index % 10)), 1))
        .collect();
    let expected = vec![1; events.len()];
    let words = aho_corasick::AhoCorasick::new((0..1000).map(word)).unwrap();
    let tables = [10, 1000].map(|rule_count| {
        let patterns: Vec<String> =
            (0..rule_count).map(|rule| format!(r#"anywhere(substring("{}"))"#, word(rule))).collect();
        registry_of(&patterns)
    });
    suite.compare([
        contender("serde_json and aho-corasick, 1,000 words", &events, &expected, |event| {
            by_hand(&words, &event.parse().unwrap())
        }),
        contender("dov, 10 rules", &events, &expected, |event| count(&tables[0], event)),
        contender("dov, 1,000 rules", &events, &expected, |event| count(&tables[1], event)),
    ]);
}

pub fn run(suite: &mut Suite) {
    let Some(alerts) = Alerts::read() else { return };
    beside_rsigma(suite, &alerts);
    if suite.group("alerts: ten times the rules") {
        let tables = [load(&alerts.rules), load(&alerts.ten_times_the_rules())];
        suite.compare(tables.iter().map(|rules| {
            contender(&format!("dov, {} rules", rules.len()), &alerts.events, &alerts.match_counts, |event| {
                count(rules, event)
            })
        }));
    }
    if suite.group("alerts: anywhere") {
        anywhere(suite, &alerts);
    }
}
