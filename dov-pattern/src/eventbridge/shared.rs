//! Finds the places that an `$or` shares with its siblings.
//!
//! In `{"a": {"x": [1]}, "$or": [{"a": {"y": [2]}}, {"b": [3]}]}`, the object `a` is written twice. If the event has an
//! array there, `x` and `y` must hold in the same element. So `a` is a shared place of the root group, and a match
//! chooses one element of `a` for that whole group.

use dov_base::sorting;

use super::Group;

/// Fills in `shared` for `group` and the groups in it. Gives the places of the objects under its keys, at any depth.
pub(super) fn mark(group: &mut Group) -> Vec<usize> {
    let mut seen = Vec::new();
    for nested in group.nested.values_mut() {
        seen.push(nested.place);
        seen.append(&mut mark(nested));
    }
    sorting::make_set(&mut seen);
    for branches in &mut group.choices {
        let mut in_choice = Vec::new();
        for branch in branches {
            in_choice.append(&mut mark(branch));
        }
        sorting::make_set(&mut in_choice);
        seen.append(&mut in_choice);
    }
    sorting::sort_by(&mut seen, Ord::cmp);
    group.shared = seen.chunk_by(PartialEq::eq).filter_map(|same| same.get(1).copied()).collect();
    seen.dedup();
    seen
}
