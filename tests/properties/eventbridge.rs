//! EventBridge patterns, on events with arrays and dotted keys at every level.

use dov::{Finding, Pattern, Registry, Value};
use dov_random::{event, event_pattern, message, seeds};
use fastrand::Rng;
use serde_json::Map;

use crate::tree::add_and_remove;

fn table(rng: &mut Rng, rule_count: usize) -> (Vec<Pattern>, Vec<Value>) {
    let events: Vec<Value> = (0..rule_count).map(|_| event(rng, 3)).collect();
    (events.iter().map(|event| Pattern::eventbridge(&event_pattern(rng, event, 3)).unwrap()).collect(), events)
}

#[test]
fn each_pattern_alone_gets_the_naive_answer() {
    let mut verdicts = [0; 2];
    for seed in seeds(50) {
        let rng = &mut Rng::with_seed(seed);
        let (patterns, events) = table(rng, 10);
        for pattern in patterns {
            assert_eq!(pattern.to_string().parse().as_ref(), Ok(&pattern));
            let rules = Registry::from_iter([(pattern.clone(), ())]);
            for event in &events {
                let text = message(rng, event);
                let found = [
                    rules.find_strict(event).is_some(),
                    rules.find_json(&text).unwrap().is_some(),
                    pattern.matches(event),
                ];
                assert_eq!(found, [dov_naive::matches(&pattern, event); 3], "{pattern} on {text}");
                assert_eq!(rules.explain(event).misses().len(), usize::from(!found[0]), "{pattern} on {text}");
                verdicts[usize::from(found[0])] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|count| *count > 300), "{verdicts:?}");
}

/// Objects are named in several `$or`s and beside them, and the events have arrays there.
#[test]
fn an_or_and_its_siblings_look_at_one_element() {
    fn object(rng: &mut Rng, depth: usize) -> String {
        let member = |rng: &mut Rng| match rng.u8(..if depth == 0 { 2 } else { 8 }) {
            0 | 1 => format!(r#""k{}": [{}]"#, rng.u8(..4), ["0", "0", r#"0, {"exists": false}"#][rng.usize(..3)]),
            2..5 => format!(r#""o{}": {}"#, rng.u8(..2), object(rng, depth - 1)),
            _ => format!(r#""$or": [{}, {}]"#, object(rng, depth - 1), object(rng, depth - 1)),
        };
        format!("{{{}}}", (0..rng.u8(1..4)).map(|_| member(rng)).collect::<Vec<_>>().join(", "))
    }
    fn value(rng: &mut Rng, depth: usize) -> Value {
        let mut object: Value = (0..8).map(|_| (format!("k{}", rng.u8(..4)), rng.u8(..3) / 2)).collect();
        for key in ["o0", "o1"].into_iter().filter(|_| depth > 0) {
            let inner = |rng: &mut Rng| if rng.u8(..8) == 0 { 0.into() } else { value(rng, depth - 1) };
            object[key] = if rng.bool() { inner(rng) } else { (0..rng.u8(..4)).map(|_| inner(rng)).collect() };
        }
        object
    }
    let mut verdicts = [0; 2];
    for seed in seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let pattern = Pattern::eventbridge(&object(rng, 3)).unwrap();
        let rules = Registry::from_iter([(pattern.clone(), ())]);
        for event in (0..10).map(|_| value(rng, 3)) {
            let found = [pattern.matches(&event), rules.find_json(event.to_string()).unwrap().is_some()];
            assert_eq!(found, [dov_naive::matches(&pattern, &event); 2], "{pattern} on {event}");
            verdicts[usize::from(found[0])] += 1;
        }
    }
    assert!(verdicts.iter().all(|count| *count > 400), "{verdicts:?}");
}

/// The naive matcher reads a pattern after the keys beside an `$or` were copied into it. Here the test copies them.
#[test]
fn a_key_in_a_wide_or_overrides_the_one_beside_it() {
    let mut verdicts = [0; 2];
    for seed in seeds(40) {
        let rng = &mut Rng::with_seed(seed);
        // The long lists make the copies share a guard.
        let list =
            |rng: &mut Rng| Value::from_iter((0..[1, 400][rng.usize(..2)]).map(|index| 9 * index + rng.u32(..3)));
        let object = |rng: &mut Rng| (0..rng.usize(1..4)).map(|_| (format!("k{}", rng.u8(..5)), list(rng))).collect();
        let beside: Map<String, Value> = object(rng);
        let branches: Vec<Map<String, Value>> = (0..rng.usize(2..30)).map(|_| object(rng)).collect();
        let members = Value::from(beside.clone()).to_string();
        let text = format!(r#"{}, "$or": {}}}"#, members.trim_end_matches('}'), Value::from(branches.clone()));
        let rules = Registry::from_iter([(Pattern::eventbridge(&text).unwrap(), ())]);
        for _ in 0..30 {
            let event: Value = (0..5).map(|key| (format!("k{key}"), rng.u8(..4))).collect();
            let expected = branches.iter().any(|branch| {
                let mut lists = beside.iter().filter(|(key, _)| !branch.contains_key(*key)).chain(branch);
                lists.all(|(key, list)| list.as_array().unwrap().contains(&event[key]))
            });
            assert_eq!(rules.find(&event).is_some(), expected, "{text} on {event}");
            verdicts[usize::from(expected)] += 1;
        }
    }
    assert!(verdicts.iter().all(|count| *count > 150), "{verdicts:?}");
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

/// Where no field holds an array, the tree decides these rules alone. Plain rules share their paths.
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
        let pattern = |_| {
            let text = shapes[rng.usize(..shapes.len())].replace('N', &rng.u8(..2).to_string());
            let [a, c] = [(); 2].map(|()| format!("a{}", rng.u8(..30)));
            text.replace('A', &a).replace('B', &format!("b{}", rng.u8(..2))).replace('C', &c).parse().unwrap()
        };
        let patterns: Vec<Pattern> = (0..150).map(pattern).collect();
        let member = |rng: &mut Rng| {
            let inner = dov::json!({format!("b{}", rng.u8(..2)): rng.u8(..2), "b0": rng.u8(..2)});
            let values = [
                rng.u8(..2).into(),
                inner.to_string().into(),
                inner.clone(),
                inner.clone(),
                dov::json!([inner, {"b1": 1}]),
            ];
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
            for event in events.iter().filter(|event| dov_naive::matches(finding.rule().pattern(), event)) {
                assert!(
                    covering.iter().any(|rule| dov_naive::matches(rule.pattern(), event)),
                    "{event} reaches: {finding}"
                );
            }
            dead_count += 1;
        }
    }
    assert!(dead_count > 50, "only {dead_count} dead rules were found");
}
