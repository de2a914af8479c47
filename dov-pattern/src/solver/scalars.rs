//! Picks a few scalars to try, which together represent all scalars.

use dov_base::{Kind, Number, Range};

use super::{Claim, Sample};
use crate::terms::Test;

/// Values of `kind` to try against claims whose leaves are `leaves`.
///
/// The bounds in the leaves cut the numbers into intervals, and no claim changes its truth inside an interval. Every
/// interval contains a bound or the neighbour of a bound. So if any number satisfies the claims, one of the returned
/// numbers does. For strings, the result has only the literals that some claim requires.
pub(super) fn worth_trying(kind: Kind, leaves: &[Claim<'_>]) -> Vec<Sample> {
    match kind {
        Kind::Null => vec![Sample::Null],
        Kind::Bool => vec![Sample::Bool(false), Sample::Bool(true)],
        Kind::Int => {
            let mut integers = vec![Sample::of_len(0)];
            bounds(leaves).into_iter().for_each(|bound| integers.append(&mut nearest_integers(bound)));
            integers
        }
        Kind::Float => {
            // Halves first, since they read better in a message than 4.000000000000001.
            let (mut halves, mut nearest) = (finite(&[0.5]), Vec::new());
            for bound in bounds(leaves) {
                halves.append(&mut finite(&[bound.nearest_float() + 0.5, bound.nearest_float() - 0.5]));
                nearest.append(&mut nearest_floats(bound));
            }
            [halves, nearest].concat()
        }
        Kind::String => {
            let wanted = leaves.iter().filter(|leaf| leaf.holds).filter_map(|leaf| leaf.term.as_test());
            wanted.filter_map(|test| Some(Sample::String(test.as_string()?.to_owned()))).collect()
        }
        _ => Vec::new(),
    }
}

/// The values that the sets among `leaves` add to [`worth_trying`]. A set may be large, so the values are made lazily.
pub(super) fn near_sets(kind: Kind, leaves: &[Claim<'_>]) -> impl Iterator<Item = Sample> {
    let sets = leaves.iter().filter_map(|leaf| {
        if let Some(Test::OneOf(set)) = leaf.term.as_test() { Some((set, leaf.holds)) } else { None }
    });
    sets.flat_map(move |(set, holds)| -> Box<dyn Iterator<Item = Sample>> {
        let numbers = set.numbers().map(Number::from_key);
        match kind {
            Kind::Int => Box::new(numbers.flat_map(nearest_integers)),
            Kind::Float => Box::new(numbers.flat_map(nearest_floats)),
            Kind::String if holds => Box::new(set.strings().map(|text| Sample::String(text.to_owned()))),
            _ => Box::new(std::iter::empty()),
        }
    })
}

fn nearest_integers(bound: Number) -> Vec<Sample> {
    let floor = bound.as_integer().unwrap_or_else(|| bound.nearest_float().floor().clamp(-1e20, 1e20) as i128);
    [floor, floor + 1, floor - 1].into_iter().filter_map(Number::from_integer).map(Sample::Number).collect()
}

fn nearest_floats(bound: Number) -> Vec<Sample> {
    let bound = bound.nearest_float();
    finite(&[bound, bound.next_up(), bound.next_down()])
}

fn finite(floats: &[f64]) -> Vec<Sample> {
    floats.iter().filter(|float| float.is_finite()).map(|float| Sample::Number(Number::Float(*float))).collect()
}

fn bounds(leaves: &[Claim<'_>]) -> Vec<Number> {
    let ends = |range: Range| [range.start, range.end];
    let each = leaves.iter().filter_map(|leaf| leaf.term.as_test()).flat_map(move |test| match test {
        Test::Number(number) => [Some(*number), None],
        Test::Range(range) => ends(**range),
        Test::Integer(name) => name.range().map_or([None, None], ends),
        Test::Absent
        | Test::Kinds(_)
        | Test::Bool(_)
        | Test::String(_)
        | Test::Text(_)
        | Test::OneOf(_)
        | Test::Len { .. } => [None, None],
    });
    each.flatten().collect()
}
