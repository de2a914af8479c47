//! Applies the rule that the last list for a path counts, where one list is in an `$or` and the other beside it.
//!
//! The list beside the `$or` is moved into each branch, and there the later of the two stays. So
//! `{"a": [1], "$or": [{"a": [2]}, {"b": [3]}]}` becomes `{"$or": [{"a": [2]}, {"a": [1], "b": [3]}]}`.

use std::collections::BTreeSet;

use crate::form::eventbridge::{Group, Leaf, ObjectPlace};

/// The most checks that may be copied, which keeps the size of a pattern near that of its text.
const MOST_COPIED: usize = 100_000;

/// A pattern would need more copies than the limit.
pub(super) struct TooManyCopies;

pub(super) fn resolve(root: &mut Group, places: &[ObjectPlace]) -> Result<(), TooManyCopies> {
    Resolver { places, copies_left: MOST_COPIED }.group(root)
}

struct Resolver<'a> {
    places: &'a [ObjectPlace],
    copies_left: usize,
}

impl Resolver<'_> {
    fn group(&mut self, group: &mut Group) -> Result<(), TooManyCopies> {
        for index in 0..group.choices.len() {
            let mut paths = BTreeSet::new();
            group.choices[index].iter().for_each(|branch| collect_paths(branch, &mut paths));
            for (place, key) in paths {
                let way = self.way(group.place, place);
                let Some(leaf) = self.take(group, &way, &key) else { continue };
                for branch in &mut group.choices[index] {
                    self.copies_left =
                        self.copies_left.checked_sub(leaf.checks.len() + way.len() + 1).ok_or(TooManyCopies)?;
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

fn collect_paths(group: &Group, paths: &mut BTreeSet<(usize, Box<str>)>) {
    paths.extend(group.leaves.keys().map(|key| (group.place, key.clone())));
    group.inner().for_each(|inner| collect_paths(inner, paths));
}
