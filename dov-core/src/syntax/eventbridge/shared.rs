//! Finds the places that an `$or` shares with its siblings.
//!
//! In `{"a": {"x": [1]}, "$or": [{"a": {"y": [2]}}, {"b": [3]}]}`, the object `a` is written twice. If the event has an
//! array there, `x` and `y` must hold in the same element. So that element is chosen once, for the whole root.

use std::collections::BTreeSet;

use crate::form::eventbridge::Group;

/// Fills in `shared` for `root` and the groups in it.
pub(super) fn mark(root: &mut Group) {
    places_below(root);
}

/// The places of the objects under `group`'s keys, at any depth.
fn places_below(group: &mut Group) -> BTreeSet<usize> {
    let mut seen = BTreeSet::new();
    for nested in group.nested.values_mut() {
        seen.insert(nested.place);
        seen.extend(places_below(nested));
    }
    let mut shared = BTreeSet::new();
    for branches in &mut group.choices {
        let in_choice: BTreeSet<usize> = branches.iter_mut().flat_map(places_below).collect();
        shared.extend(in_choice.into_iter().filter(|place| !seen.insert(*place)));
    }
    group.shared = shared.into_iter().collect();
    seen
}
