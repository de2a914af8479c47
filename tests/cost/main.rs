//! Holds each operation to the time and memory that docs/errors.md states. Time is counted in steps, which only a build
//! with debug assertions counts.

#![cfg(debug_assertions)]

mod assertion;
mod bounds;
mod changes;
mod growth;
mod limit;
mod template;

use dov_random::{Dialect, Table, event, event_pattern, seeds};
use fastrand::Rng;

use self::bounds::{Cost, Reading, Work, readings};
use self::template::expand;

/// The name and the template of each.
fn families() -> impl Iterator<Item = (&'static str, &'static str)> {
    let mut rest = include_str!("families.txt").split_once("\n\n").map_or("", |(_comment, rest)| rest);
    std::iter::from_fn(move || {
        let (name, body) = rest.split_once('\n')?;
        let ends = [body.find("\n\n"), body.find("\n»\n").map(|start| start + "\n»".len())];
        let end = ends.into_iter().flatten().min().unwrap_or(body.len());
        rest = body[end..].trim_start();
        Some((name, &body[..end]))
    })
}

fn assert_within_bounds(input: &str) {
    let above: Vec<Reading> = readings(input).unwrap().into_iter().filter(|one| !one.is_within_bound()).collect();
    assert!(above.is_empty(), "{above:#?} for\n{input}");
}

#[test]
fn seeded_tables_stay_within_the_bounds() {
    for seed in seeds(60) {
        let table = Table::new(seed, 1 + seed as usize % 8, Dialect::Text);
        let rules: Vec<&str> = table.rules.iter().map(|rule| &*rule.text).collect();
        table.values[..3].iter().for_each(|value| assert_within_bounds(&format!("{value}\n{}", rules.join("\n"))));
    }
}

#[test]
fn seeded_eventbridge_patterns_stay_within_the_bounds() {
    for seed in seeds(50) {
        let rng = &mut Rng::with_seed(seed);
        let event = event(rng, 4);
        let rules = [(); 2].map(|()| format!("eventbridge({})", event_pattern(rng, &event, 4)));
        assert_within_bounds(&format!("{event}\n{}", rules.join("\n")));
    }
}

#[test]
fn ten_times_the_input_costs_what_the_bounds_say() {
    let mut faults = Vec::new();
    for (name, template) in families() {
        let [small, large] = [40, 400].map(|count| readings(&expand(template, count, 1 << 20).unwrap()).expect(name));
        assert!(large.len() > 1 || name == "an unknown name", "{name} does not parse");
        for (small, large) in small.iter().zip(&large) {
            // Only a lookup shares work between rules.
            let tries_each_rule = template.lines().count() > 2 && !large.operation.starts_with("find");
            let is_product = name.starts_with("product") || tries_each_rule;
            let most_growth = match large.work {
                Work::Patterns => Cost { steps: 20, bytes: 20 },
                Work::Match => Cost { steps: if is_product { 130 } else { 20 }, bytes: 20 },
                Work::Analysis => Cost { steps: 160, bytes: 160 },
            };
            // Below these, the costs are too small to show a trend.
            let grows_slowly = large.cost.steps <= most_growth.steps * small.cost.steps.max(400)
                && large.cost.bytes <= most_growth.bytes * small.cost.bytes.max(8 << 10);
            if !grows_slowly || !small.is_within_bound() || !large.is_within_bound() {
                faults.push(format!("{name}: {:?} became {large:?}", small.cost));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
