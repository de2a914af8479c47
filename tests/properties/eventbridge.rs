//! EventBridge patterns, on events with arrays and dotted keys at every level.

use dov::{Finding, Pattern, Registry, Value};
use dov_random::{event, event_pattern, seeds, spelled};
use fastrand::Rng;

use crate::tree::add_and_remove;

fn table(rng: &mut Rng, rule_count: usize) -> (Vec<Pattern>, Vec<Value>) {
    let events: Vec<Value> = (0..rule_count).map(|_| event(rng, 3)).collect();
    (events.iter().map(|event| Pattern::eventbridge(&event_pattern(rng, event, 3)).unwrap()).collect(), events)
}

#[test]
fn each_pattern_alone_gets_the_naive_answer() {
    let mut verdicts = [0; 2];
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let (patterns, events) = table(rng, 10);
        for pattern in patterns {
            assert_eq!(pattern.to_string().parse().as_ref(), Ok(&pattern));
            let rules = Registry::from_iter([(pattern.clone(), ())]);
            for event in &events {
                let text = spelled(rng, event);
                let found = [rules.find_strict(event).is_some(), rules.find_json(&text).unwrap().is_some()];
                assert_eq!(found, [pattern.matches(event); 2], "{pattern} on {text}");
                assert_eq!(rules.explain(event).misses().len(), usize::from(!found[0]), "{pattern} on {text}");
                verdicts[usize::from(found[0])] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|count| *count > 1000), "{verdicts:?}");
}

/// The rules with keys of their own make the root a wide fork.
#[test]
fn tables_across_adds_and_removes() {
    for seed in seeds(12) {
        let rng = &mut Rng::with_seed(seed);
        let (mut patterns, mut events) = table(rng, 30);
        if seed % 2 == 0 {
            patterns.extend((0..70).map(|key| Pattern::eventbridge(&format!(r#"{{"k{key}.a": [1]}}"#)).unwrap()));
            for event in &mut events {
                event[format!("k{}.a", rng.u16(..2000))] = 1.into();
                event[format!("k{}", rng.u16(..2000))] = dov::json!([{"a": 1}]);
            }
        }
        add_and_remove(&patterns, &events, rng);
    }
}

#[test]
fn no_event_reaches_a_rule_that_is_called_dead() {
    let mut dead_count = 0;
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let (patterns, mut events) = table(rng, 25);
        events.extend((0..100).map(|_| event(rng, 3)));
        let rules: Registry<()> = patterns.into_iter().map(|pattern| (pattern, ())).collect();
        for finding in rules.lint() {
            let covering = if let Finding::NeverWins { covered_by, .. } = &finding { &covered_by[..] } else { &[] };
            for event in events.iter().filter(|event| finding.rule().pattern().matches(event)) {
                assert!(covering.iter().any(|rule| rule.pattern().matches(event)), "{event} reaches: {finding}");
            }
            dead_count += 1;
        }
    }
    assert!(dead_count > 50, "only {dead_count} dead rules were found");
}
