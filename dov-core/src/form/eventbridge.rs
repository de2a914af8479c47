//! An AWS EventBridge pattern. docs/eventbridge.md says what it means.

use std::collections::BTreeMap;
use std::ops::{Bound, Range};
use std::sync::Arc;

use crate::number::Number;
use crate::text::TextTest;

/// What `eventbridge(..)` holds. Two are equal if they were written alike.
#[derive(Debug)]
pub struct EventPattern {
    /// As it was written, but for white space and the spelling of strings and numbers.
    pub(crate) text: String,
    pub(crate) root: Group,
    /// Where in `text` each list of checks stands.
    pub(crate) lists: Vec<Range<usize>>,
    /// The paths at which it has objects. The first is the root, and a parent comes before its children.
    pub(crate) places: Vec<ObjectPlace>,
    /// How deep it nests, with each dot of a key counted as a level.
    pub(crate) depth: usize,
}

/// A path in the event.
#[derive(Debug)]
pub(crate) struct ObjectPlace {
    pub(crate) parent: usize,
    pub(crate) key: Box<str>,
}

/// An object of the pattern, with its dotted keys split and its repeated keys merged.
#[derive(Debug, Default)]
pub(crate) struct Group {
    /// Among the pattern's `places`.
    pub(crate) place: usize,
    pub(crate) leaves: BTreeMap<Box<str>, Leaf>,
    pub(crate) nested: BTreeMap<Box<str>, Group>,
    /// The branches of each `$or`.
    pub(crate) choices: Vec<Vec<Group>>,
    /// The places that an `$or` here shares with its siblings, parents first. If one holds an array, they must all
    /// look at the same element.
    pub(crate) shared: Vec<usize>,
}

/// A list of checks, of which one must hold.
#[derive(Clone, Debug)]
pub(crate) struct Leaf {
    /// Among the pattern's `lists`.
    pub(crate) list: usize,
    /// Whether `{"exists": false}` is among them.
    pub(crate) takes_nothing: bool,
    /// The others.
    pub(crate) checks: Vec<Check>,
}

/// A test of one scalar.
#[derive(Clone, Debug)]
pub(crate) enum Check {
    Exists,
    Null,
    Bool(bool),
    Number(Number),
    String(Arc<str>),
    Text(Arc<TextTest>),
    Numeric(Bound<Number>, Bound<Number>),
    AnythingBut(Vec<Check>),
}

impl PartialEq for EventPattern {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Group {
    /// The groups directly inside it.
    pub(crate) fn inner(&self) -> impl Iterator<Item = &Group> {
        self.nested.values().chain(self.choices.iter().flatten())
    }
}
