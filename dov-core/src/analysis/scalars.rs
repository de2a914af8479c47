//! The few scalars that stand for all the others.

use serde_json::Value;

use super::Claim;
use crate::form::Form;
use crate::kind::Kind;
use crate::number::{Number, Range};

/// Values of `kind` to try against claims whose leaves are `leaves`.
///
/// The bounds that the leaves name cut the numbers into stretches within which no claim changes. The
/// neighbours of the bounds reach into every stretch, so if any number fits, one of these does. Of
/// strings, these are only the literals that some claim wants.
pub(super) fn worth_trying(kind: Kind, leaves: &[Claim<'_>]) -> Vec<Value> {
    match kind {
        Kind::Null => vec![Value::Null],
        Kind::Bool => vec![false.into(), true.into()],
        Kind::Int => {
            let floor = |bound: Number| {
                bound.as_integer().unwrap_or_else(|| bound.nearest_float().floor().clamp(-1e20, 1e20) as i128)
            };
            let neighbours = bounds(leaves).map(floor).flat_map(|floor| [floor, floor + 1, floor - 1]);
            [0].into_iter().chain(neighbours).filter_map(Number::from_integer).map(Number::to_json).collect()
        }
        Kind::Float => {
            let near = || bounds(leaves).map(Number::nearest_float);
            // Halves first, since they read better in a message than 4.000000000000001.
            let halves = near().flat_map(|bound| [bound + 0.5, bound - 0.5]);
            let neighbours = near().flat_map(|bound| [bound, bound.next_up(), bound.next_down()]);
            [0.5]
                .into_iter()
                .chain(halves)
                .chain(neighbours)
                .filter(|float| float.is_finite())
                .map(Value::from)
                .collect()
        }
        Kind::String => leaves
            .iter()
            .filter_map(|leaf| match &leaf.node.form {
                Form::String(text) if leaf.holds => Some(Value::from(&**text)),
                _ => None,
            })
            .collect(),
        _ => Vec::new(),
    }
}

fn bounds(leaves: &[Claim<'_>]) -> impl Iterator<Item = Number> {
    let ends = |range: Range| [range.start, range.end];
    let each = leaves.iter().flat_map(move |leaf| match &leaf.node.form {
        Form::Number(number) => [Some(*number), None],
        Form::Range(range) => ends(**range),
        Form::Type(name) => name.range().map_or([None, None], ends),
        _ => [None, None],
    });
    each.flatten()
}
