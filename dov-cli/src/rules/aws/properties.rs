//! Reads the properties of one rule of a template.

use super::bus::Bus;
use super::evaluation::{Evaluation, Scope};
use super::listing::{Description, Draft, State};
use super::node::{Flaw, Kind, Node};
use crate::rules::table::Cause;

/// A rule is read once for each outcome of its undecided conditions, up to this many.
pub const MOST_OUTCOMES: usize = 64;

/// The keys of a rule's properties.
pub struct Keys {
    pub name: &'static str,
    pattern: &'static str,
    others: &'static [&'static str],
}

impl Keys {
    pub const OF_A_RESOURCE: Self = Self {
        name: "Name",
        pattern: "EventPattern",
        others: &["Description", "RoleArn", "ScheduleExpression", "Tags", "Targets"],
    };

    pub const OF_SAM: Self = Self {
        name: "RuleName",
        pattern: "Pattern",
        others: &["DeadLetterConfig", "Enabled", "Input", "InputPath", "InputTransformer", "RetryPolicy", "Target"],
    };

    pub fn has(&self, key: &str) -> bool {
        [self.name, self.pattern, "EventBusName", "State"].contains(&key)
            || self.others.contains(&key)
            || key.starts_with("Fn::")
    }
}

/// `resource` has the condition, and `rule` has the properties. The result is `None` if there are too many outcomes.
pub fn describe(
    scope: &Scope<'_>,
    name: &str,
    resource: &Node,
    rule: &Node,
    keys: &Keys,
) -> Result<Option<Description>, Flaw> {
    let mut evaluation = Evaluation::new(scope);
    let (mut drafts, mut outline) = (Vec::new(), String::new());
    while drafts.len() < MOST_OUTCOMES {
        drafts.push(draft_of(&mut evaluation, resource, rule, keys, &mut outline)?);
        outline += &evaluation.outcome_in_words();
        if !evaluation.go_to_next_outcome() {
            let (causes, basis) = evaluation.finish()?;
            let basis = basis.map(|basis| [vec![outline.into()], basis].concat());
            return Ok(Some(Description { name: name.to_owned(), drafts, causes, basis }));
        }
    }
    Ok(None)
}

/// The rule in the current outcome. The text of its values is added to `outline`, which is a part of its basis.
fn draft_of(
    evaluation: &mut Evaluation<'_>,
    resource: &Node,
    rule: &Node,
    keys: &Keys,
    outline: &mut String,
) -> Result<Draft, Flaw> {
    if let Some(condition) = resource.get("Condition")
        && !evaluation.condition_called(condition)?
    {
        return Ok(Draft::LeftOut("its condition is false"));
    }
    let properties = evaluation.chosen(rule.get("Properties").unwrap_or(rule))?;
    if let Some(function) = properties.function() {
        let bus = Bus { written: format!("${{{function}}}"), causes: vec![Cause::new(function)], ..Bus::default() };
        return Ok(Draft::new(Some(evaluation.opaque(function, properties)), State::Unknown, bus));
    }
    let mut property =
        |key: &str| Ok::<_, Flaw>(properties.get(key).map(|node| evaluation.value(node)).transpose()?.flatten());
    let (pattern, state) = (property(keys.pattern)?, property("State")?);
    if !properties.has(keys.pattern) && !properties.has("ScheduleExpression") {
        return Err(Flaw::new(properties.at, format!("this rule has no `{}` among its `Properties`", keys.pattern)));
    }
    // SAM tests this flag before CloudFormation has replaced any function in it.
    let enabled = properties.get("Enabled").map(|flag| match flag.function() {
        Some(function) => evaluation.opaque(&format!("{function} in `Enabled`"), flag),
        None => flag.clone(),
    });
    let has_empty_part = |pattern: &Node| {
        pattern.any(&|node| matches!(node.kind, Kind::List(_) | Kind::Map(_)) && node.children().next().is_none())
    };
    if evaluation.has_guessed_a_removal() && pattern.as_ref().is_some_and(has_empty_part) {
        return Ok(Draft::LeftOut("AWS would refuse its pattern"));
    }
    let bus = evaluation.bus(properties.get("EventBusName"))?;
    [&pattern, &state, &enabled]
        .into_iter()
        .for_each(|part| *outline += &part.as_ref().map_or("-".to_owned(), Node::to_json));
    *outline += &bus.written;
    Ok(Draft::new(pattern, State::of(state.as_ref(), enabled.as_ref())?, bus))
}
