//! The schema of a table: the values that one of its rules takes without an error.
//!
//! That is less than the union of the rules, because a chosen rule that cannot be filled ends the dispatch. So a rule
//! also refuses the values that an earlier rule would report:
//!
//! ```text
//! {"op": "cut", only}    an object with this `op`, and an `only` of the right type
//! {"op": "cut"}          an object with this `op` and no `only`, because it gets its turn only for a missing key
//! _                      any value but an object with this `op`
//! ```
//!
//! Which rules wait for a later rule is known in advance. They are the earlier rules whose tests it has, since those
//! tests pass whenever its own do. An earlier rule that reports nothing needs no such care: what it takes from a later
//! rule is in the union anyway.

use dov_base::{Elements, Run, Strictness};
use dov_pattern::{Absence, Approximation, Claim, Node, Side, Solver, Term, lower};
use schemars::SchemaGenerator;
use serde_json::{Map, Value};

use super::definitions::shared;
use super::join::{all, any, not};
use super::keywords::{Types, described, listed, object_with, schema_of, take};
use super::names::TypedName;
use super::walk::schema_of_term;

/// What a macro knows about a rule. The three patterns are explained in the macros' `rule/filling.rs`.
pub struct RuleShape {
    pub doc: &'static str,
    /// The part of its pattern that chooses it.
    pub tests: Node,
    /// Its pattern without the `must`s, if it can be chosen for a value that does not fill it.
    pub keys: Option<Node>,
    /// Its whole pattern.
    pub whole: Node,
    pub names: Vec<TypedName>,
    /// Whether a value that passes its tests may still go to a later rule, as with an `if`.
    pub may_refuse: bool,
}

impl RuleShape {
    pub(super) fn accepted(&self, generator: &mut SchemaGenerator, elements: Elements) -> Value {
        schema_of_term(generator, &lower(&self.whole), Side::Upper, elements, &self.names)
    }
}

/// A rule that can end a dispatch with an error.
struct Reporter<'r> {
    rule: &'r RuleShape,
    /// What the solver knows of its tests.
    chosen: Term,
    /// The schemas of the values that are sure to pass its tests, and of those that also have its keys.
    sure: [Value; 2],
}

/// The last of `rules` may be a default.
pub(super) fn schema_of_table(
    generator: &mut SchemaGenerator,
    (rules, has_default): (&[RuleShape], bool),
    run: Run,
    elements: Elements,
) -> Value {
    let mut reporters: Vec<Reporter<'_>> = Vec::new();
    let (mut branches, mut demands) = (Vec::new(), Vec::new());
    for (index, rule) in rules.iter().enumerate() {
        let mut accepted = rule.accepted(generator, elements);
        // Under `until_some`, any handler may pass a value on, so a later rule can be reached in too many ways.
        let keys = rule.keys.as_ref().filter(|_| run != Run::UntilSome && !(has_default && index + 1 == rules.len()));
        let mut sure = |node: &Node| schema_of_term(generator, &lower(node), Side::Lower, elements, &[]);
        if run == Run::All && keys.is_some() && !rule.may_refuse {
            let is_chosen = sure(&rule.tests);
            accepted = shared(generator, accepted);
            demands.push(any([not(is_chosen), accepted.clone()]));
        } else if run == Run::First && (keys.is_some() || !reporters.is_empty()) {
            let own = keys.map(|keys| [sure(&rule.tests), sure(keys)]);
            let tests = lower(&rule.tests);
            let chosen = Approximation::new(&tests, Strictness::Open, elements).of(&tests, Side::Upper);
            let refusals = refusals(generator, &mut reporters, (rule, &chosen), &accepted);
            accepted = all([accepted].into_iter().chain(refusals));
            reporters.extend(own.map(|sure| Reporter { rule, chosen, sure }));
        }
        branches.push(described(accepted, rule.doc.trim()));
    }
    all([any(branches)].into_iter().chain(demands))
}

/// What a value must also pass, so that none of the earlier `reporters` keeps it from `rule`.
fn refusals(
    generator: &mut SchemaGenerator,
    reporters: &mut [Reporter<'_>],
    (rule, chosen): (&RuleShape, &Term),
    accepted: &Value,
) -> Vec<Value> {
    let (mut all_refused, mut waiting): (Vec<Value>, Option<&Node>) = (Vec::new(), None);
    for Reporter { rule: earlier, chosen: earlier_chosen, sure } in reporters {
        if waiting.is_some_and(|tests| !earlier.tests.has_tests_of(tests)) {
            continue;
        }
        let gives_turn = rule.tests.has_tests_of(&earlier.tests);
        match (earlier.may_refuse, gives_turn) {
            // It is not known whether this rule waits, and so which of the next rules are tried.
            (true, true) => break,
            (true, false) => continue,
            (false, true) => waiting = Some(&earlier.tests),
            (false, false) if are_disjoint(chosen, earlier_chosen) => continue,
            (false, false) => {}
        }
        let refused = &mut sure[usize::from(gives_turn)];
        *refused = shared(generator, refused.take());
        all_refused.push(refused.clone());
    }
    with_tags_joined(all_refused).into_iter().map(|refused| refusing(refused, accepted)).collect()
}

/// Joins neighbours that test only the same key, so that a default refuses one list of tags.
fn with_tags_joined(schemas: Vec<Value>) -> Vec<Value> {
    let runs = schemas
        .chunk_by(|left, right| only_test(left).zip(only_test(right)).is_some_and(|(left, right)| left.0 == right.0));
    let joined = |run: &[Value]| match only_test(&run[0]) {
        Some((key, _)) => object_with(key, any(run.iter().filter_map(|one| Some(only_test(one)?.1.clone())))),
        None => run[0].clone(),
    };
    runs.map(joined).collect()
}

/// The key and its schema, if `schema` asks only for an object with that key.
fn only_test(schema: &Value) -> Option<(&str, &Value)> {
    let (key, test) = schema["properties"].as_object()?.iter().next()?;
    (*schema == object_with(key, test.clone())).then_some((key, test))
}

fn are_disjoint(left: &Term, right: &Term) -> bool {
    matches!(Solver::default().solve(&[Claim::holds(left), Claim::holds(right)], Absence::OfArguments), Ok(None))
}

/// `not(refused)`, for a value that is known to pass `accepted`. What both ask of an object is left out.
fn refusing(refused: Value, accepted: &Value) -> Value {
    let are_objects = [&refused, accepted].map(Types::allowed_by) == [Types::OBJECT; 2];
    let Value::Object(mut keywords) = refused else { return not(refused) };
    if !are_objects || keywords.contains_key("additionalProperties") {
        return not(keywords.into());
    }
    take(&mut keywords, "type");
    let mut required = take(&mut keywords, "required").map(listed).unwrap_or_default();
    required.retain(|key| !accepted["required"].as_array().is_some_and(|known| known.contains(key)));
    let mut properties =
        if let Some(Value::Object(own)) = take(&mut keywords, "properties") { own } else { Map::new() };
    properties.retain(|key, schema| *schema != true && *schema != accepted["properties"][key]);
    match &required[..] {
        [Value::String(key)] if properties.is_empty() && keywords.is_empty() => {
            Types::ALL.with([("properties", Value::from_iter([(&**key, false)]))])
        }
        _ => not(all([
            Types::ALL.with([("properties", properties.into()), ("required", required.into())]),
            schema_of(keywords),
        ])),
    }
}
