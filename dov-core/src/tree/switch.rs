//! All the branches that one fork has for one path, each kind of test in the index that suits it.

use std::collections::BTreeMap;

use super::Rank;
use super::fork::Child;
use super::ranges::Ranges;
use super::routes::Probe;
use crate::number::NumberKey;
use crate::path::PathId;
use crate::text_map::{HashMap, TextMap};

#[derive(Clone, Debug)]
pub(super) struct Switch {
    pub(super) path: PathId,
    /// That of its path.
    pub(super) gate: u8,
    /// No rank below is better.
    pub(super) best: Rank,
    pub(super) strings: TextMap<Child>,
    /// Tests of kind, length and truth, of which there are few. The best comes first.
    pub(super) others: Vec<(Probe, Child)>,
    pub(super) indexes: Option<Box<Indexes>>,
}

/// The indexes that most switches do without.
#[derive(Clone, Debug, Default)]
pub(super) struct Indexes {
    pub(super) numbers: HashMap<NumberKey, Child>,
    pub(super) prefixes: TextMap<Child>,
    /// How many prefixes there are of each length. A string is looked up once for each.
    pub(super) prefix_lengths: BTreeMap<usize, usize>,
    pub(super) ranges: Ranges,
}

impl Switch {
    pub(super) fn new(path: PathId, gate: u8) -> Self {
        Self { path, gate, best: Rank::MAX, strings: TextMap::default(), others: Vec::new(), indexes: None }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.strings.is_empty() && self.others.is_empty() && self.indexes.is_none()
    }

    /// Replaces the child for `test`. `None` stands for no branch, both ways.
    pub(super) fn edit(&mut self, test: &Probe, edit: impl FnOnce(Option<Child>) -> Option<Child>) {
        let best = &mut self.best;
        let edit = |child| edit(child).inspect(|child| *best = child.best().min(*best));
        match test {
            Probe::String(text) => edit_map(&mut self.strings, text, edit),
            Probe::Number(key) => {
                let numbers = &mut self.indexes.get_or_insert_default().numbers;
                let child = edit(numbers.remove(key));
                numbers.extend(child.map(|child| (*key, child)));
            }
            Probe::Prefix(prefix) => self.indexes.get_or_insert_default().edit_prefix(prefix, edit),
            Probe::Range(first, last) => self.indexes.get_or_insert_default().ranges.edit(*first, *last, edit),
            _ => {
                let known = self.others.iter().position(|(other, _)| other == test);
                if let Some(child) = edit(known.map(|index| self.others.remove(index).1)) {
                    let index = self.others.partition_point(|(_, other)| other.best() <= child.best());
                    self.others.reserve_exact(1);
                    self.others.insert(index, (test.clone(), child));
                }
            }
        }
        self.indexes
            .take_if(|indexes| indexes.numbers.is_empty() && indexes.prefixes.is_empty() && indexes.ranges.is_empty());
    }

    /// Every branch, in no certain order.
    pub(super) fn branches(&self) -> Vec<(Probe, &Child)> {
        let mut branches: Vec<(Probe, &Child)> =
            self.others.iter().map(|(test, child)| (test.clone(), child)).collect();
        branches.extend(self.strings.entries().map(|(text, child)| (Probe::String(text), child)));
        if let Some(indexes) = &self.indexes {
            branches.extend(indexes.numbers.iter().map(|(key, child)| (Probe::Number(*key), child)));
            branches.extend(indexes.prefixes.entries().map(|(text, child)| (Probe::Prefix(text), child)));
            indexes.ranges.for_each(&mut |first, last, child| branches.push((Probe::Range(first, last), child)));
        }
        branches
    }
}

impl Indexes {
    fn edit_prefix(&mut self, prefix: &str, edit: impl FnOnce(Option<Child>) -> Option<Child>) {
        let before = self.prefixes.len();
        edit_map(&mut self.prefixes, prefix, edit);
        let count = self.prefix_lengths.entry(prefix.len()).or_default();
        *count = *count + self.prefixes.len() - before;
        if *count == 0 {
            self.prefix_lengths.remove(&prefix.len());
        }
    }
}

fn edit_map(map: &mut TextMap<Child>, text: &str, edit: impl FnOnce(Option<Child>) -> Option<Child>) {
    if let Some(child) = edit(map.remove(text.as_bytes())) {
        map.insert(text.as_bytes(), child);
    }
}
