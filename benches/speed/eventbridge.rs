//! The same EventBridge patterns in dov and in quamina, for all matches from bytes.

use dov::{Pattern, Registry};
use dov_benches::kinds::{OPERATORS, Operator, Word, event};
use dov_benches::{corpus, routes};
use fastrand::Rng;
use serde_json::{Value, json};

use crate::kinds::{affordable, quaminas};
use crate::suite::{Suite, contender};

/// The sum of the indices of the matching rules, and their count. Neither depends on the order of the matches.
type Matches = (usize, usize);

fn summary(rules: impl Iterator<Item = usize>) -> Matches {
    rules.fold((0, 0), |(sum, count), rule| (sum + rule, count + 1))
}

fn registry_of(patterns: &[String]) -> Registry<usize> {
    patterns.iter().map(|text| Pattern::eventbridge(text).unwrap()).zip(0..).collect()
}

fn by_dov(rules: &Registry<usize>, text: &str) -> Matches {
    summary(rules.find_all_json(text).unwrap().iter().map(|found| *found.item()))
}

fn by_quamina(rules: &quamina::Quamina<usize>, text: &str) -> Matches {
    summary(rules.matches_for_event(text.as_bytes()).unwrap().into_iter())
}

/// The events of one benchmark, and where the tested key stands in them.
#[derive(Clone, Copy)]
enum Shape {
    Small,
    /// At the top level, where sorting the keys puts it before the largest objects. quamina stops reading once it has
    /// found its keys.
    Early,
    /// As the first key of this object, which GitHub sends near the end of most events.
    Inside(&'static str),
}

impl Shape {
    const ALL: [Self; 4] = [Self::Small, Self::Early, Self::Inside("repository"), Self::Inside("sender")];

    fn name(self) -> String {
        match self {
            Self::Small => "small events".to_owned(),
            Self::Early => "webhooks, an early key".to_owned(),
            Self::Inside(object) => format!("webhooks, a key of the {object}"),
        }
    }

    fn pattern(self, test: Value) -> String {
        match self {
            Self::Small | Self::Early => json!({"key": test}).to_string(),
            Self::Inside(object) => json!({object: {"key": test}}).to_string(),
        }
    }

    /// `None` if `webhook` has no place for the key.
    fn event(self, webhook: &str, rule: usize, value: Value) -> Option<String> {
        match self {
            Self::Small => Some(event(rule, &value)),
            Self::Early => {
                let mut webhook: Value = webhook.parse().unwrap();
                webhook["key"] = value;
                Some(webhook.to_string())
            }
            Self::Inside(object) => {
                // Editing the text keeps the order in which the keys were sent.
                let found = sonic_rs::get(webhook, [object]).ok()?;
                let inside = found.as_raw_str().strip_prefix('{')?;
                let (before, after) = webhook.split_at(inside.as_ptr().addr() - webhook.as_ptr().addr());
                Some(format!(r#"{before}"key":{value},{after}"#))
            }
        }
    }
}

fn compare(suite: &mut Suite, operator: &Operator, count: usize, shape: Shape, webhooks: &[String]) {
    let patterns: Vec<String> =
        (0..count).map(|rule| shape.pattern((operator.pattern)(&Word::of(rule), rule))).collect();
    let dov = registry_of(&patterns);
    let quaminas = quaminas(&patterns);
    let rng = &mut Rng::with_seed(0);
    let event_count = if let Shape::Small = shape { 5000 } else { webhooks.len() };
    let hit = |webhook: &String| {
        let rule = rng.usize(..count);
        Some((shape.event(webhook, rule, (operator.value)(&Word::of(rule), rule))?, (rule, 1)))
    };
    let (texts, expected): (Vec<String>, Vec<Matches>) =
        webhooks.iter().cycle().take(event_count).filter_map(hit).unzip();
    let others = quaminas.iter().map(|(mode, quamina)| {
        let answer = |text: &String| by_quamina(quamina, text);
        let len = affordable(&texts, answer);
        contender(&format!("quamina {mode}"), &texts[..len], &expected[..len], answer)
    });
    suite.compare([contender("dov", &texts, &expected, |text| by_dov(&dov, text))].into_iter().chain(others));
}

/// The rules of routes.txt, which read keys all over an event.
fn compare_routes(suite: &mut Suite, webhooks: &[String]) {
    let patterns: Vec<String> = routes::all().iter().map(corpus::quamina_pattern).collect();
    let dov = registry_of(&patterns);
    let expected: Vec<Matches> = webhooks.iter().map(|text| by_dov(&dov, text)).collect();
    let quaminas = quaminas(&patterns);
    let others = quaminas.iter().map(|(mode, quamina)| {
        contender(&format!("quamina {mode}"), webhooks, &expected, |text| by_quamina(quamina, text))
    });
    suite.compare([contender("dov", webhooks, &expected, |text| by_dov(&dov, text))].into_iter().chain(others));
}

pub fn run(suite: &mut Suite) {
    let webhooks = corpus::events();
    if suite.group("EventBridge: the webhook routes") {
        compare_routes(suite, &webhooks);
    }
    for operator in &OPERATORS {
        for count in [100, suite.large(10_000)] {
            for shape in Shape::ALL {
                if suite.group(&format!("EventBridge: {}, {count} rules, {}", operator.name, shape.name())) {
                    compare(suite, operator, count, shape, &webhooks);
                }
            }
        }
    }
}
