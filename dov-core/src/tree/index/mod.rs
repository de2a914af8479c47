//! Probes, each with a value, in the index that suits its kind.
//!
//! A search reads one view and visits the value of every probe that it passes. Its cost depends on the view and on
//! the probes that pass, but hardly on those that do not. Adding or removing a probe never rebuilds an index.

mod affixes;
mod networks;
mod ranges;
mod substrings;

use std::sync::Arc;

use smallvec::SmallVec;

use self::affixes::Affixes;
use self::networks::Networks;
use self::ranges::Ranges;
use self::substrings::Substrings;
use super::Rank;
use super::probe::{Anchor, Probe};
use crate::number::NumberKey;
use crate::text::folded_bytes;
use crate::text_map::{HashMap, TextMap};
use crate::view::View;

/// What an index holds for a probe.
pub(super) trait Ranked {
    /// No rule that it leads to has a better rank.
    fn best(&self) -> Rank;
}

/// What a search reports to.
pub(super) trait Visitor<V> {
    /// Whether a rule of this rank could still be wanted.
    fn wants(&self, rank: Rank) -> bool;
    fn visit(&mut self, value: &V);
    /// Visits a value that this search may come to more than once.
    fn visit_once(&mut self, value: &V);
}

#[derive(Clone, Debug)]
pub(super) struct Index<V> {
    strings: TextMap<V>,
    /// Probes of kind, length and truth, of which there are few. The best comes first, and needs no further
    /// cache miss.
    others: SmallVec<[(Probe, V); 1]>,
    /// Most indexes do without these two.
    numbers: Option<Box<Numbers<V>>>,
    texts: Option<Box<Texts<V>>>,
}

#[derive(Clone, Debug)]
struct Numbers<V> {
    equal: HashMap<NumberKey, V>,
    ranges: Ranges<V>,
}

#[derive(Clone, Debug)]
struct Texts<V> {
    prefixes: Affixes<V>,
    suffixes: Affixes<V>,
    substrings: Option<Box<Substrings<V>>>,
    /// One for each [`Anchor`], in its order.
    folded: Option<Box<[Affixes<V>; 3]>>,
    networks: Option<Box<Networks<V>>>,
}

const ANCHORS: [Anchor; 3] = [Anchor::Whole, Anchor::Start, Anchor::End];

impl<V> Default for Index<V> {
    fn default() -> Self {
        Self { strings: TextMap::default(), others: SmallVec::new(), numbers: None, texts: None }
    }
}

impl<V: Ranked> Index<V> {
    pub(super) fn is_empty(&self) -> bool {
        self.strings.is_empty() && self.others.is_empty() && self.numbers.is_none() && self.texts.is_none()
    }

    /// Replaces the value for `probe`. `None` stands for no such probe, both ways.
    pub(super) fn edit(&mut self, probe: &Probe, edit: impl FnOnce(Option<V>) -> Option<V>) {
        match probe {
            Probe::String(text) => drop(self.strings.edit(text.as_bytes(), edit)),
            Probe::Number(key) => {
                let equal = &mut self.numbers().equal;
                let value = edit(equal.remove(key));
                equal.extend(value.map(|value| (*key, value)));
            }
            Probe::Range(first, last) => self.numbers().ranges.edit(*first, *last, edit),
            Probe::Prefix(text) => self.texts().prefixes.edit(text, edit),
            Probe::Suffix(text) => self.texts().suffixes.edit(text, edit),
            Probe::Substring(text) => self.texts().substrings.get_or_insert_default().edit(text, edit),
            Probe::Folded(anchor, text) => {
                let folded = self.texts().folded.get_or_insert_with(|| Box::new(ANCHORS.map(Affixes::new)));
                folded[*anchor as usize].edit(text, edit);
            }
            Probe::Network(network) => self.texts().networks.get_or_insert_default().edit(*network, edit),
            Probe::Bool(_) | Probe::Len(_) | Probe::MinLen(_) | Probe::Kinds(_) | Probe::AnyOf(_) => {
                let known = self.others.iter().position(|(other, _)| other == probe);
                if let Some(value) = edit(known.map(|index| self.others.remove(index).1)) {
                    let index = self.others.partition_point(|(_, other)| other.best() <= value.best());
                    self.others.reserve_exact(1);
                    self.others.insert(index, (probe.clone(), value));
                }
            }
        }
        self.numbers.take_if(|numbers| numbers.equal.is_empty() && numbers.ranges.is_empty());
        self.texts.take_if(|texts| texts.shed_empty());
    }

    fn numbers(&mut self) -> &mut Numbers<V> {
        self.numbers.get_or_insert_with(|| Box::new(Numbers { equal: HashMap::default(), ranges: Ranges::default() }))
    }

    fn texts(&mut self) -> &mut Texts<V> {
        self.texts.get_or_insert_with(|| {
            let prefixes = Affixes::new(Anchor::Start);
            Box::new(Texts {
                prefixes,
                suffixes: Affixes::new(Anchor::End),
                substrings: None,
                folded: None,
                networks: None,
            })
        })
    }

    #[inline(always)]
    pub(super) fn search(&self, view: View<'_>, visitor: &mut impl Visitor<V>) {
        if (!self.strings.is_empty() || self.texts.is_some())
            && let Some(text) = view.string_bytes()
        {
            if let Some(value) = self.strings.get(text) {
                visitor.visit(value);
            }
            if let Some(texts) = &self.texts {
                texts.search(text, visitor);
            }
        }
        if let Some(numbers) = &self.numbers {
            numbers.search(view, visitor);
        }
        for (probe, value) in &self.others {
            if visitor.wants(value.best()) && probe.passes_inline(view) {
                visitor.visit(value);
            }
        }
    }

    /// Every probe with its value, in no certain order.
    pub(super) fn entries(&self) -> Vec<(Probe, &V)> {
        let mut all: Vec<(Probe, &V)> = self.others.iter().map(|(probe, value)| (probe.clone(), value)).collect();
        all.extend(probes(&self.strings, Probe::String));
        if let Some(numbers) = &self.numbers {
            all.extend(numbers.equal.iter().map(|(key, value)| (Probe::Number(*key), value)));
            numbers.ranges.for_each(&mut |first, last, value| all.push((Probe::Range(first, last), value)));
        }
        if let Some(texts) = &self.texts {
            all.extend(probes(texts.prefixes.texts(), Probe::Prefix));
            all.extend(probes(texts.suffixes.texts(), Probe::Suffix));
            all.extend(texts.substrings.iter().flat_map(|substrings| probes(substrings.texts(), Probe::Substring)));
            for (affixes, anchor) in texts.folded.iter().flat_map(|folded| folded.iter().zip(ANCHORS)) {
                all.extend(probes(affixes.texts(), |text| Probe::Folded(anchor, text)));
            }
            let networks = texts.networks.iter().flat_map(|networks| networks.entries());
            all.extend(networks.map(|(network, value)| (Probe::Network(network), value)));
        }
        all
    }
}

fn probes<V>(texts: &TextMap<V>, probe: impl Fn(Arc<str>) -> Probe) -> impl Iterator<Item = (Probe, &V)> {
    texts.entries().map(move |(text, value)| (probe(text.into()), value))
}

impl<V: Ranked> Numbers<V> {
    #[inline(never)]
    fn search(&self, view: View<'_>, visitor: &mut impl Visitor<V>) {
        let Some(key) = view.number_key() else { return };
        if let Some(value) = self.equal.get(&key) {
            visitor.visit(value);
        }
        self.ranges.search(key, visitor);
    }
}

impl<V> Texts<V> {
    /// Drops the indexes that are empty, and says whether all are.
    fn shed_empty(&mut self) -> bool {
        self.substrings.take_if(|substrings| substrings.texts().is_empty());
        self.folded.take_if(|folded| folded.iter().all(|affixes| affixes.texts().is_empty()));
        self.networks.take_if(|networks| networks.is_empty());
        let has_rare = self.substrings.is_some() || self.folded.is_some() || self.networks.is_some();
        self.prefixes.texts().is_empty() && self.suffixes.texts().is_empty() && !has_rare
    }

    #[inline(never)]
    fn search(&self, text: &[u8], visitor: &mut impl Visitor<V>) {
        self.prefixes.search(text, visitor);
        self.suffixes.search(text, visitor);
        if let Some(substrings) = &self.substrings {
            substrings.search(text, visitor);
        }
        if let Some(indexes) = &self.folded {
            let mut folded = SmallVec::new();
            folded_bytes(text, &mut folded);
            indexes.iter().for_each(|affixes| affixes.search(&folded, visitor));
        }
        if let Some(networks) = &self.networks {
            networks.search(text, visitor);
        }
    }
}

/// How many probes there are of each size, in ascending order. A search makes one lookup for each size.
#[derive(Clone, Debug, Default)]
struct Sizes(SmallVec<[(u32, u32); 2]>);

impl Sizes {
    /// Counts `change` more probes of this size.
    fn adjust(&mut self, size: usize, change: i32) {
        let size = u32::try_from(size).unwrap_or(u32::MAX);
        let index = self.0.binary_search_by_key(&size, |(own, _)| *own).unwrap_or_else(|index| {
            self.0.insert(index, (size, 0));
            index
        });
        self.0[index].1 = self.0[index].1.saturating_add_signed(change);
        if self.0[index].1 == 0 {
            self.0.remove(index);
        }
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|(size, _)| *size as usize)
    }
}
