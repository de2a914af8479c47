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

/// A wide fork reads a text with no array and no dotted key from the scan alone. Plain rules share its paths.
#[test]
fn wide_tables_on_flat_events() {
    let shapes = [
        r#"eventbridge({"A": {"B": [N]}})"#,
        r#"eventbridge({"A": {"B": [{"exists": true}]}, "C": [{"exists": false}]})"#,
        r#"eventbridge({"A": [{"anything-but": N}]})"#,
        r#"{"A": eventbridge({"B": [N]})}"#,
        r#"{"A": {"B": N}}"#,
        r#"{"A": {"B": !N} & {"b0": _}}"#,
        r#"{"A": N} | dict[str, int]"#,
        r#"{"A": json({"B": N})}"#,
    ];
    for seed in seeds(8) {
        let rng = &mut Rng::with_seed(seed);
        // One `json(..)` sends the whole table the other way.
        let shapes = &shapes[..shapes.len() - usize::from(seed % 4 > 0)];
        let pattern = |_| {
            let text = shapes[rng.usize(..shapes.len())].replace('N', &rng.u8(..2).to_string());
            let [a, c] = [(); 2].map(|()| format!("a{}", rng.u8(..30)));
            text.replace('A', &a).replace('B', &format!("b{}", rng.u8(..2))).replace('C', &c).parse().unwrap()
        };
        let patterns: Vec<Pattern> = (0..150).map(pattern).collect();
        let member = |rng: &mut Rng| {
            let inner = dov::json!({format!("b{}", rng.u8(..2)): rng.u8(..2), "b0": rng.u8(..2)});
            let values = [rng.u8(..2).into(), inner.to_string().into(), inner.clone(), inner];
            (format!("a{}", rng.u8(..30)), values[rng.usize(..values.len())].clone())
        };
        let events: Vec<Value> = (0..60).map(|_| (0..rng.usize(..8)).map(|_| member(rng)).collect()).collect();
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
