//! An AWS EventBridge pattern. docs/eventbridge.md says what it means.

mod json;
mod lower;
mod operators;
mod overrides;
mod read;
mod shared;

use std::collections::BTreeMap;
use std::ops::{Bound, Range};
use std::sync::Arc;

use dov_base::{Number, TextTest};

pub(crate) use self::lower::{Copies, lower_eventbridge};
pub use self::operators::OPERATORS;
pub use self::read::read_eventbridge;
use crate::terms::Term;

/// What `eventbridge(..)` holds. Two are equal if they were written alike.
#[derive(Debug)]
pub struct EventPattern {
    /// The pattern as it was written, with white space and the spelling of strings and numbers normalized.
    pub text: String,
    pub root: Group,
    /// Where in `text` each list of checks stands.
    pub(crate) lists: Vec<Range<usize>>,
    /// The paths at which the pattern has objects. The first is the root, and a parent comes before its children.
    pub places: Vec<ObjectPlace>,
    /// How deep it nests, with each dot of a key counted as a level.
    pub depth: usize,
}

/// AWS refuses a pattern whose `$or`s have more combinations than this.
pub const MOST_COMBINATIONS: usize = 1000;

/// The message for a pattern with more than `MOST_COMBINATIONS` combinations.
pub fn too_many_combinations() -> String {
    format!(
        "a match may have to try more than {MOST_COMBINATIONS} combinations of its `$or`s, because they name keys that \
         also stand beside them; move each `$or` into the object that it tests"
    )
}

/// A path in the event.
#[derive(Debug)]
pub struct ObjectPlace {
    pub parent: usize,
    pub key: Box<str>,
}

/// An object of the pattern, with its dotted keys split and its repeated keys merged.
#[derive(Debug, Default)]
pub struct Group {
    /// An index into the pattern's `places`.
    pub place: usize,
    pub leaves: BTreeMap<Box<str>, Leaf>,
    pub nested: BTreeMap<Box<str>, Group>,
    /// The branches of each `$or`.
    pub choices: Vec<Vec<Group>>,
    /// The places that an `$or` of this group shares with its siblings, parents first. If the event has an array at
    /// such a place, the `$or` and its siblings must match the same element.
    pub shared: Vec<usize>,
}

/// A list of checks, of which one must hold.
#[derive(Clone, Debug)]
pub struct Leaf {
    /// An index into the pattern's `lists`.
    pub(crate) list: usize,
    /// Whether the list has `{"exists": false}`.
    pub allows_missing: bool,
    /// The checks other than `{"exists": false}`.
    pub checks: Arc<[Check]>,
}

/// A test of one scalar.
#[derive(Debug)]
pub enum Check {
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

impl EventPattern {
    /// For each place, whether it is named both in an `$or` and beside it.
    pub(crate) fn shared_places(&self) -> Vec<bool> {
        let mut is_shared = vec![false; self.places.len()];
        self.root.for_each(&mut |group| group.shared.iter().for_each(|place| is_shared[*place] = true));
        is_shared
    }

    /// How many times a match may have to check one list against one value. It is never more than AWS's count of
    /// combinations, and for most patterns it is 1.
    pub fn combinations(&self) -> usize {
        let mut copy_counts = vec![0; self.lists.len()];
        self.root.for_each(&mut |group| group.leaves.values().for_each(|leaf| copy_counts[leaf.list] += 1));
        copy_counts.into_iter().fold(self.root.picks(&self.shared_places()).count, usize::max)
    }
}

/// The number of ways to pick branches for the `$or`s of a group, and whether the group names a shared place.
struct Picks {
    count: usize,
    names_shared_place: bool,
}

impl Group {
    /// Calls `visit` with itself and each group inside it.
    fn for_each(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
        self.inner().for_each(|inner| inner.for_each(visit));
    }

    fn picks(&self, is_shared: &[bool]) -> Picks {
        let mut all = Picks { count: 1, names_shared_place: false };
        // Parts that share no place are matched independently, so their counts do not multiply. Only the largest count
        // among them is used.
        let mut most_apart = 1;
        let mut add = |part: Picks| {
            if part.names_shared_place {
                all = Picks { count: all.count.saturating_mul(part.count), names_shared_place: true };
            } else {
                most_apart = part.count.max(most_apart);
            }
        };
        for nested in self.nested.values() {
            add(Picks { names_shared_place: is_shared[nested.place], ..nested.picks(is_shared) });
        }
        for branches in &self.choices {
            let each: Vec<Picks> = branches.iter().map(|branch| branch.picks(is_shared)).collect();
            let names_shared_place = each.iter().any(|branch| branch.names_shared_place);
            let join = if names_shared_place { usize::saturating_add } else { usize::max };
            add(Picks { count: each.iter().map(|branch| branch.count).fold(0, join), names_shared_place });
        }
        Picks { count: all.count.saturating_mul(most_apart), ..all }
    }

    pub(crate) fn inner(&self) -> impl Iterator<Item = &Group> {
        self.nested.values().chain(self.choices.iter().flatten())
    }
}

/// An object of a pattern that has shared places, with its lists lowered. dov-core's `shared_places` matches it.
pub struct JointDemands {
    /// One term for each list of checks.
    pub leaves: Vec<Term>,
    pub nested: Vec<(Box<str>, JointDemands)>,
    /// The branches of each `$or`.
    pub choices: Vec<Vec<JointDemands>>,
    /// Whether its place is named both in an `$or` and beside it.
    pub is_shared: bool,
}
