//! What a program can see of a table of rules. This uses only what 0.1.0 has, so it runs there too.

use dov::{Elements, Order, Pattern, Registry, Value};
use serde::{Deserialize, Serialize};

use crate::Question;

/// A rule is named by the index of its text in the question.
#[derive(Deserialize, Serialize)]
pub struct Observed {
    /// Each pattern as serde stores it, or `None` if it is refused.
    pub stored: Vec<Option<String>>,
    pub specific_order: Vec<usize>,
    pub dead: Vec<usize>,
    /// One for each document.
    pub answers: Vec<Answer>,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub struct Answer {
    /// In plain dispatch, in strict dispatch, and under `Order::Specific`.
    winners: [Option<usize>; 3],
    /// Each rule that matches, with the names and values of its captures.
    all: Vec<(usize, Vec<(String, Value)>)>,
}

/// The names that the seeded patterns can capture.
fn capture_names() -> impl Iterator<Item = String> {
    (0..12).map(|number| format!("c{number}")).chain(["any_a".to_owned(), "any_b".to_owned()])
}

pub fn observe(question: &Question) -> Observed {
    let patterns: Vec<Option<Pattern>> = question.patterns.iter().map(|text| text.parse().ok()).collect();
    let elements = if question.looks_at_first_element { Elements::First } else { Elements::All };
    let [rules, specific] = [Order::First, Order::Specific].map(|order| {
        let mut rules = Registry::new().order(order).elements(elements);
        rules.extend(patterns.iter().zip(0..).filter_map(|(pattern, index)| Some((pattern.clone()?, index))));
        rules
    });
    let store = |pattern: &Pattern| serde_json::from_value(serde_json::to_value(pattern).unwrap()).unwrap();
    Observed {
        stored: patterns.iter().map(|pattern| pattern.as_ref().map(store)).collect(),
        specific_order: specific.rules().map(|rule| *specific.item(rule.id()).unwrap()).collect(),
        dead: rules.lint().iter().map(|finding| *rules.item(finding.rule().id()).unwrap()).collect(),
        answers: question.documents.iter().map(|document| answer(&rules, &specific, document)).collect(),
    }
}

fn answer(rules: &Registry<usize>, specific: &Registry<usize>, document: &str) -> Answer {
    let value: Value = document.parse().unwrap();
    let winners = [rules.find(&value), rules.find_strict(&value), specific.find(&value)];
    let winners = winners.map(|found| found.map(|found| *found.item()));
    let from_bytes = [rules.find_json(document), rules.find_json_strict(document), specific.find_json(document)];
    assert_eq!(from_bytes.map(|found| found.unwrap().map(|found| *found.item())), winners, "{document}");
    let all = rules.find_all(&value).into_iter().map(|found| {
        let captures = capture_names().filter_map(|name| found.deserialize(&name).map(|captured| (name, captured)));
        (*found.item(), captures.collect())
    });
    Answer { winners, all: all.collect() }
}
