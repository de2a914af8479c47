//! The same EventBridge patterns in dov and in quamina, for all matches from bytes.

use dov::{Pattern, Registry};
use dov_benches::kinds::{OPERATORS, Operator, Word, event};
use dov_benches::{corpus, routes};
use fastrand::Rng;
use serde_json::json;

use crate::kinds::{affordable, quaminas};
use crate::suite::{Suite, contender};

/// The sum and the count of the rules that match, which do not depend on their order.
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

fn compare(suite: &mut Suite, operator: &Operator, count: usize, webhooks: &[String]) {
    let pattern = |rule: usize| json!({"key": (operator.pattern)(&Word::of(rule), rule)}).to_string();
    let patterns: Vec<String> = (0..count).map(pattern).collect();
    let dov = registry_of(&patterns);
    let quaminas = quaminas(&patterns);
    let rng = &mut Rng::with_seed(0);
    let hits: Vec<usize> = (0..5000).map(|_| rng.usize(..count)).collect();
    let expected: Vec<Matches> = hits.iter().map(|rule| (*rule, 1)).collect();
    let value = |rule: usize| (operator.value)(&Word::of(rule), rule);
    let small: Vec<String> = hits.iter().map(|rule| event(*rule, &value(*rule))).collect();
    // The key goes where sorting would put it, which is near the middle. quamina stops reading once it has its keys.
    let with_key = |(webhook, rule): (&String, &usize)| {
        let mut webhook: serde_json::Value = webhook.parse().unwrap();
        webhook["key"] = value(*rule);
        webhook.to_string()
    };
    let large: Vec<String> = webhooks.iter().zip(&hits).map(with_key).collect();
    for (size, texts) in [("small events", &small), ("webhooks", &large)] {
        suite.group(&format!("EventBridge: {}, {count} rules, {size}", operator.name));
        let others = quaminas.iter().map(|(mode, quamina)| {
            let answer = |text: &String| by_quamina(quamina, text);
            let len = affordable(texts, answer);
            contender(&format!("quamina {mode}"), &texts[..len], &expected[..len], answer)
        });
        let own = contender("dov", texts, &expected[..texts.len()], |text| by_dov(&dov, text));
        suite.compare([own].into_iter().chain(others));
    }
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
            if suite.group(&format!("EventBridge: {}, {count} rules", operator.name)) {
                compare(suite, operator, count, &webhooks);
            }
        }
    }
}
