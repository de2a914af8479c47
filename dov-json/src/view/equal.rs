//! Equality of values, with numbers compared exactly and no recursion.

use std::{iter, slice};

use dov_base::{Kind, steps};
use serde_json::{Map, Value, map};
use smallvec::SmallVec;

use super::View;

impl View<'_> {
    /// Whether both are present and are the same JSON value.
    pub fn equals(&self, other: View<'_>) -> bool {
        match (self.kind(), other.kind()) {
            (Kind::Null, Kind::Null) => true,
            (Kind::Bool, Kind::Bool) => self.as_bool() == other.as_bool(),
            (Kind::Int | Kind::Float, Kind::Int | Kind::Float) => self.number_key() == other.number_key(),
            (Kind::String, Kind::String) => self.string_bytes() == other.string_bytes(),
            (Kind::Array, Kind::Array) | (Kind::Object, Kind::Object) => self.equals_container(other),
            _ => false,
        }
    }

    fn equals_container(self, other: View<'_>) -> bool {
        // A sender usually writes equal values as identical text, and then neither value has to be parsed.
        if self.cursor().zip(other.cursor()).is_some_and(|(left, right)| left.source() == right.source()) {
            return true;
        }
        match (self.document_value(), other.document_value()) {
            (Some(left), Some(right)) => containers_equal(left, right),
            _ => {
                self.array_len() == other.array_len()
                    && self
                        .elements()
                        .into_iter()
                        .flatten()
                        .zip(other.elements().into_iter().flatten())
                        .all(|(left, right)| left.equals(right))
            }
        }
    }
}

/// The members that are still to be compared, in two containers of equal length.
enum Remaining<'a> {
    Elements(iter::Zip<slice::Iter<'a, Value>, slice::Iter<'a, Value>>),
    Entries(map::Iter<'a>, &'a Map<String, Value>),
}

fn containers_equal<'a>(mut left: &'a Value, mut right: &'a Value) -> bool {
    let mut open = SmallVec::<[Remaining<'a>; 16]>::new();
    loop {
        steps::note(1);
        match (left, right) {
            (Value::Array(left), Value::Array(right)) if left.len() == right.len() => {
                open.push(Remaining::Elements(left.iter().zip(right)))
            }
            (Value::Object(left), Value::Object(right)) if left.len() == right.len() => {
                open.push(Remaining::Entries(left.iter(), right))
            }
            (Value::Array(_) | Value::Object(_), _) => return false,
            _ if !View::of_value(left).equals(View::of_value(right)) => return false,
            _ => {}
        }
        (left, right) = loop {
            let next = match open.last_mut() {
                None => return true,
                Some(Remaining::Elements(pairs)) => pairs.next().map(|(left, right)| (left, Some(right))),
                Some(Remaining::Entries(entries, other)) => entries.next().map(|(key, left)| (left, other.get(key))),
            };
            match next {
                Some((left, Some(right))) => break (left, right),
                Some((_, None)) => return false,
                None => drop(open.pop()),
            }
        };
    }
}
