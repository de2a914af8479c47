//! Seeded patterns, against the naive matcher.

use dov::__private::Strictness;
use dov::{Elements, Pattern, Registry, Value};
use dov_base::{Kind, Kinds, Reading, TextOperator};
use dov_core::root_of;
use dov_pattern::{Form, Node, Role};
use dov_random::{Dialect, Table, event, event_pattern, mutated, seeds};
use fastrand::Rng;

use crate::schemas::Checked;
use crate::{has, has_whole_float};

/// Whether docs/schema.md promises that the schema of `node` is exact for `value`.
fn is_exact(node: &Node, value: &Value, is_negated: bool) -> bool {
    let is_ascii = value.to_string().is_ascii();
    let own = match &node.form {
        Form::Wildcard(_) | Form::Read(Reading::Json | Reading::Base64, _) => false,
        // A length has one spelling.
        Form::Read(Reading::Len, inner) => return !inner.any(&|form| matches!(form, Form::Wildcard(_))),
        Form::Array(array) => array.ends().1 == 0,
        Form::Type(name) if name.kinds() == Kinds::only(Kind::Int) => !is_negated && !has_whole_float(value),
        Form::Type(name) if name.kinds() == Kinds::only(Kind::Float) => is_negated && !has_whole_float(value),
        Form::Text(test) => match &test.operator {
            TextOperator::Cidr(network) => !network.is_v6,
            TextOperator::Folded(..) => is_ascii,
            TextOperator::Range(range) => range.start().len().max(range.end().map_or(0, str::len)) <= 32,
            _ => true,
        },
        Form::IgnoreCase(_) => is_ascii,
        Form::EventBridge(pattern) => {
            let has_dot = |one: &Value| one.as_object().is_some_and(|map| map.keys().any(|key| key.contains('.')));
            !has(value, &has_dot)
                && !pattern.text.contains("::")
                && pattern.combinations() == 1
                && !has_shared_place(&pattern.root)
        }
        _ => true,
    };
    own && node.children().all(|child| is_exact(child, value, is_negated != (node.role() == Role::Negation)))
}

fn has_shared_place(group: &dov_pattern::Group) -> bool {
    !group.shared.is_empty() || group.nested.values().chain(group.choices.iter().flatten()).any(has_shared_place)
}

/// Counts the values on which the schema had to be exact, by whether they match.
fn assert_agrees(pattern: &Pattern, values: &[Value], exact_counts: &mut [usize; 2]) {
    let schema = Checked::new(pattern.schema());
    for value in values {
        let (matches, is_exact) = (dov_naive::matches(pattern, value), is_exact(root_of(pattern), value, false));
        schema.assert_agrees(value, matches, is_exact);
        exact_counts[usize::from(matches)] += usize::from(is_exact);
    }
}

/// The pattern of `text`, and its negation if that is allowed.
fn both_ways(text: &str) -> impl Iterator<Item = Pattern> {
    [text.parse().unwrap()].into_iter().chain(format!("!({text})").parse())
}

#[test]
fn a_pattern_and_its_schema_agree() {
    let mut counts = [0; 2];
    for seed in seeds(400) {
        let table = Table::new(seed, 4, Dialect::Text);
        let joined =
            ["&", "|"].map(|join| format!("({}) {join} ({})", table.rules[0].text, table.rules[1].text).parse());
        for pattern in table.rules.iter().flat_map(|rule| both_ways(&rule.text)).chain(joined.into_iter().flatten()) {
            assert_agrees(&pattern, &table.values, &mut counts);
        }
    }
    assert!(counts.iter().all(|count| *count > 10_000), "{counts:?}");
}

#[test]
fn an_eventbridge_pattern_and_its_schema_agree() {
    let mut counts = [0; 2];
    for seed in seeds(300) {
        let rng = &mut Rng::with_seed(seed);
        let dotted = event(rng, 3);
        let plain: Value = dotted.to_string().replace("a.", "c").replace("b.", "d").parse().unwrap();
        for original in [dotted, plain] {
            let values: Vec<Value> = (0..12).map(|_| mutated(rng, &original)).chain([original.clone()]).collect();
            let Ok(pattern) = Pattern::eventbridge(&event_pattern(rng, &original, 3)) else { continue };
            both_ways(&pattern.to_string()).for_each(|pattern| assert_agrees(&pattern, &values, &mut counts));
        }
    }
    assert!(counts.iter().all(|count| *count > 1000), "{counts:?}");
}

#[test]
fn a_registry_and_its_schema_agree() {
    for seed in seeds(150) {
        let table = Table::new(seed, 3, Dialect::Text);
        let patterns: Vec<Pattern> = table.rules.iter().map(|rule| rule.text.parse().unwrap()).collect();
        let elements = if seed % 2 == 0 { Elements::All } else { Elements::First };
        let registry = Registry::from_iter(patterns.iter().cloned().zip(0..)).elements(elements);
        let (whole, first) = (Checked::new(registry.schema()), Checked::new(registry.rules().next().unwrap().schema()));
        for value in &table.values {
            let matches = |pattern: &Pattern| dov_naive::matches_with(pattern, value, Strictness::Open, elements);
            let is_exact = |pattern: &Pattern| {
                let samples_dict =
                    elements == Elements::First && root_of(pattern).any(&|form| matches!(form, Form::Dict(_)));
                is_exact(root_of(pattern), value, false) && !samples_dict
            };
            whole.assert_agrees(value, patterns.iter().any(matches), patterns.iter().all(is_exact));
            first.assert_agrees(value, matches(&patterns[0]), is_exact(&patterns[0]));
        }
    }
}

#[test]
fn the_schema_of_a_place_takes_that_part_of_each_match() {
    fn pointers(value: &Value, start: String, all: &mut Vec<String>) {
        let elements = value.as_array().into_iter().flatten().enumerate().map(|(index, one)| (index.to_string(), one));
        let members = value.as_object().into_iter().flatten();
        for (step, inner) in elements.chain(members.map(|(key, one)| (key.replace('~', "~0").replace('/', "~1"), one)))
        {
            pointers(inner, format!("{start}/{step}"), all);
        }
        all.push(start);
    }
    let mut inner_count = 0;
    for seed in seeds(400) {
        let table = Table::new(seed, 2, Dialect::Text);
        let registry: Registry<()> = table.rules.iter().map(|rule| (rule.text.parse().unwrap(), ())).collect();
        for rule in registry.rules() {
            for value in table.values.iter().filter(|value| dov_naive::matches(rule.pattern(), value)).take(2) {
                let mut all = Vec::new();
                pointers(value, String::new(), &mut all);
                for (pointer, schema) in all.iter().filter_map(|pointer| Some((pointer, rule.schema_at(pointer)?))) {
                    Checked::new(schema).assert_agrees(value.pointer(pointer).unwrap(), true, true);
                    inner_count += usize::from(!pointer.is_empty());
                }
            }
        }
    }
    assert!(inner_count > 500, "{inner_count}");
}
