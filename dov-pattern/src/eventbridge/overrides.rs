//! If an EventBridge pattern has two lists for the same path, the later list overrides the earlier one. This module
//! applies that rule when one list is inside an `$or` and the other is beside the `$or`.
//!
//! The list beside the `$or` is moved into each branch, and there the later of the two stays. So
//! `{"a": [1], "$or": [{"a": [2]}, {"b": [3]}]}` becomes `{"$or": [{"a": [2]}, {"a": [1], "b": [3]}]}`.
//!
//! An `$or` with many branches is first split into a few nested `$or`s. A list is not copied further into a nested
//! `$or` that does not name its path, so the list needs few copies. The copies share their checks.

use dov_base::{Allowance, sorting, steps};

use super::read::{BYTES_FOR_A_GROUP, BYTES_FOR_A_PARENT};
use super::{Group, Leaf, ObjectPlace};

/// The limit on the lists and objects that are copied. A lower limit could refuse a pattern that users have stored.
const MOST_COPIED: usize = 400_000;

/// An `$or` with more branches is split into this many parts.
const MOST_BRANCHES: usize = 8;

/// Applies the overrides in `root`. The error is the message with which the pattern is refused.
pub(super) fn resolve(root: &mut Group, places: &[ObjectPlace], allowance: &Allowance) -> Result<(), String> {
    Resolver { places, allowance, copies_left: MOST_COPIED }.group(root)
}

struct Resolver<'a> {
    places: &'a [ObjectPlace],
    allowance: &'a Allowance,
    copies_left: usize,
}

impl Resolver<'_> {
    fn group(&mut self, group: &mut Group) -> Result<(), String> {
        for index in 0..group.choices.len() {
            let mut paths = Vec::new();
            group.choices[index].iter().for_each(|branch| collect_paths(branch, &mut paths));
            steps::note(paths.len());
            sorting::make_set(&mut paths);
            for (place, key) in paths {
                let way = self.way(group.place, place);
                let Some(leaf) = self.take(group, &way, &key) else { continue };
                narrow(&mut group.choices[index], group.place);
                for branch in &mut group.choices[index] {
                    self.copies_left = self.copies_left.checked_sub(way.len() + 1).ok_or(
                        "too many keys stand both beside an `$or` and inside it: write each key in only one of the two places",
                    )?;
                    let key_bytes = way.iter().map(|place| self.places[*place].key.len()).sum::<usize>() + key.len();
                    let group_bytes = (way.len() + 1) * BYTES_FOR_A_GROUP + way.len() * BYTES_FOR_A_PARENT;
                    self.allowance.spend(group_bytes + 4 * key_bytes)?;
                    self.put(branch, &way, &key, &leaf);
                }
            }
        }
        group.nested.values_mut().chain(group.choices.iter_mut().flatten()).try_for_each(|inner| self.group(inner))
    }

    /// The places that lead from `start` down to `end`.
    fn way(&self, start: usize, end: usize) -> Vec<usize> {
        let up = std::iter::successors(Some(end), |place| Some(self.places[*place].parent));
        let mut way: Vec<usize> = up.take_while(|place| *place != start).collect();
        way.reverse();
        way
    }

    fn take(&self, group: &mut Group, way: &[usize], key: &str) -> Option<Leaf> {
        let Some((first, rest)) = way.split_first() else { return group.leaves.remove(key) };
        let first = &self.places[*first].key;
        let nested = group.nested.get_mut(first)?;
        let leaf = self.take(nested, rest, key);
        if nested.leaves.is_empty() && nested.inner().next().is_none() {
            group.nested.remove(first);
        }
        leaf
    }

    fn put(&self, branch: &mut Group, way: &[usize], key: &str, leaf: &Leaf) {
        let group = way.iter().fold(branch, |group, place| {
            group
                .nested
                .entry(self.places[*place].key.clone())
                .or_insert_with(|| Group { place: *place, ..Group::default() })
        });
        if group.leaves.get(key).is_none_or(|own| own.list < leaf.list) {
            group.leaves.insert(key.into(), leaf.clone());
        }
    }
}

/// Turns the branches of a wide `$or` at `place` into a few, each of which is an `$or` of its own.
fn narrow(branches: &mut Vec<Group>, place: usize) {
    if branches.len() <= MOST_BRANCHES {
        return;
    }
    let count = branches.len();
    let mut rest = std::mem::take(branches).into_iter();
    for part in 0..MOST_BRANCHES {
        let own: Vec<Group> = rest.by_ref().take((count + part) / MOST_BRANCHES).collect();
        branches.push(match <[Group; 1]>::try_from(own) {
            Ok([only]) => only,
            Err(own) => Group { place, choices: vec![own], ..Group::default() },
        });
    }
}

fn collect_paths(group: &Group, paths: &mut Vec<(usize, Box<str>)>) {
    paths.extend(group.leaves.keys().map(|key| (group.place, key.clone())));
    group.inner().for_each(|inner| collect_paths(inner, paths));
}
