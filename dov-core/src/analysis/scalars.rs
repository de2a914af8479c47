//! The few scalars that stand for all the others.

use serde_json::Value;

use super::Claim;
use crate::kind::Kind;
use crate::lowered::Test;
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
        Kind::Int => [0.into()].into_iter().chain(bounds(leaves).flat_map(nearest_integers)).collect(),
        Kind::Float => {
            // Halves first, since they read better in a message than 4.000000000000001.
            let halves = bounds(leaves).map(Number::nearest_float).flat_map(|bound| [bound + 0.5, bound - 0.5]);
            finite([0.5].into_iter().chain(halves)).chain(bounds(leaves).flat_map(nearest_floats)).collect()
        }
        Kind::String => {
            let wanted = leaves.iter().filter(|leaf| leaf.holds).filter_map(|leaf| leaf.term.as_test());
            wanted
                .filter_map(|test| if let Test::String(text) = test { Some(Value::from(&**text)) } else { None })
                .collect()
        }
        Kind::Absent | Kind::Array | Kind::Object => Vec::new(),
    }
}

/// What the sets among `leaves` add to [`worth_trying`]. A set may be large, so these are made one at a time.
pub(super) fn near_sets(kind: Kind, leaves: &[Claim<'_>]) -> impl Iterator<Item = Value> {
    let sets = leaves.iter().filter_map(|leaf| {
        if let Some(Test::OneOf(set)) = leaf.term.as_test() { Some((set, leaf.holds)) } else { None }
    });
    sets.flat_map(move |(set, holds)| -> Box<dyn Iterator<Item = Value>> {
        let numbers = set.numbers().iter().copied().map(Number::from_key);
        match kind {
            Kind::Int => Box::new(numbers.flat_map(nearest_integers)),
            Kind::Float => Box::new(numbers.flat_map(nearest_floats)),
            Kind::String if holds => Box::new(set.strings().iter().map(|text| Value::from(&**text))),
            _ => Box::new(std::iter::empty()),
        }
    })
}

fn nearest_integers(bound: Number) -> impl Iterator<Item = Value> {
    let floor = bound.as_integer().unwrap_or_else(|| bound.nearest_float().floor().clamp(-1e20, 1e20) as i128);
    [floor, floor + 1, floor - 1].into_iter().filter_map(Number::from_integer).map(Number::to_json)
}

fn nearest_floats(bound: Number) -> impl Iterator<Item = Value> {
    let bound = bound.nearest_float();
    finite([bound, bound.next_up(), bound.next_down()])
}

fn finite(floats: impl IntoIterator<Item = f64>) -> impl Iterator<Item = Value> {
    floats.into_iter().filter(|float| float.is_finite()).map(Value::from)
}

fn bounds(leaves: &[Claim<'_>]) -> impl Iterator<Item = Number> {
    let ends = |range: Range| [range.start, range.end];
    let each = leaves.iter().filter_map(|leaf| leaf.term.as_test()).flat_map(move |test| match test {
        Test::Number(number) => [Some(*number), None],
        Test::Range(range) => ends(**range),
        Test::Integer(name) => name.range().map_or([None, None], ends),
        Test::Absent | Test::Kinds(_) | Test::Bool(_) | Test::String(_) | Test::Text(_) | Test::OneOf(_) => {
            [None, None]
        }
    });
    each.flatten()
}
