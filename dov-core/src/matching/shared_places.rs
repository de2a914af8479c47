//! EventBridge patterns in which an `$or` names an object that is also named beside it.
//!
//! In `{"a": {"x": [1]}, "$or": [{"a": {"y": [2]}}, {"b": [3]}]}`, the object `a` is written twice. If the event has an
//! array there, `x` and `y` must hold in the same element. Terms cannot express that, so a guard checks it. The guard
//! *picks* a branch of the `$or`, and then looks for one element of `a` that passes all the tests on `a`.
//!
//! An `$or` needs a pick only if the event has an array at such a shared place. The search backtracks as soon as a pick
//! fails. In the worst case it does one plain match for each combination of branches. No method is much better, because
//! a pattern with several `$or`s can encode Boolean satisfiability.

use dov_base::{sorting, steps};
use dov_json::{Context, View};
use dov_pattern::JointDemands;
use serde_json::Value;

use super::Evaluator;

/// Whether all of `demands` hold in `object`.
pub(super) fn hold_jointly<'a>(mut demands: Vec<&JointDemands>, object: View<'a>, context: &'a Context) -> bool {
    let needs_pick = |branches: &[JointDemands]| branches.iter().any(|branch| reaches_array(branch, object, context));
    // For each pick, the branches that are not tried yet. The current branch of each pick is pushed onto `demands`.
    let mut picks: Vec<std::slice::Iter<'_, JointDemands>> = Vec::new();
    loop {
        let choices = || demands.iter().flat_map(|own| &own.choices);
        let next = choices().filter(|branches| needs_pick(branches)).nth(picks.len());
        // Check nothing before the first pick. That check would be repeated for each pick in the enclosing objects.
        let is_possible = (picks.is_empty() && next.is_some())
            || parts_hold(&demands, object, context)
                && choices().all(|branches| {
                    needs_pick(branches) || branches.iter().any(|branch| hold_jointly(vec![branch], object, context))
                });
        if is_possible {
            let Some(branches) = next else { return true };
            picks.push(branches.iter());
        } else {
            demands.pop();
        }
        loop {
            let Some(untried) = picks.last_mut() else { return false };
            if let Some(branch) = untried.next() {
                break demands.push(branch);
            }
            picks.pop();
            demands.pop();
        }
    }
}

/// Whether `demands` hold, apart from their own `$or`s.
fn parts_hold<'a>(demands: &[&JointDemands], object: View<'a>, context: &'a Context) -> bool {
    steps::note(demands.len());
    if !demands.iter().flat_map(|own| &own.leaves).all(|leaf| Evaluator::new(context).matches(leaf, object)) {
        return false;
    }
    let mut nested = Vec::new();
    for own in demands {
        nested.extend(own.nested.iter().map(|(key, inner)| (&**key, inner)));
    }
    sorting::grouped(nested).into_iter().all(|(key, nested)| {
        // A scalar, or nothing at all, counts as an empty object.
        object.read_field(key, context, &mut |field| {
            let field = if field.any_leaf(|_| true) { field } else { View::of_value(&Value::Null) };
            field.any_leaf(|inner| hold_jointly(nested.clone(), inner, context))
        })
    })
}

/// Whether `object` has an array at a shared place that `demands` name.
fn reaches_array<'a>(demands: &JointDemands, object: View<'a>, context: &'a Context) -> bool {
    steps::note(1);
    let is_at_or_above_one = |(key, nested): &(Box<str>, JointDemands)| {
        nested.is_shared
            && object.read_field(key, context, &mut |field| field.is_array() || reaches_array(nested, field, context))
    };
    demands.nested.iter().any(is_at_or_above_one)
        || demands.choices.iter().flatten().any(|branch| reaches_array(branch, object, context))
}
