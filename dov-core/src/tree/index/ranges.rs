//! Ranges that may overlap, searched by a number that they hold.
//!
//! This is a B-tree sorted by where ranges start. Beside each subtree stand the least start, the
//! greatest end and the best rank in it, so a search enters only subtrees that may hold the number
//! and may still win. That is one subtree a level when the ranges are apart, and also when they nest
//! in rank order, as thresholds do.

use super::{Ranked, Visitor};
use crate::number::NumberKey;
use crate::tree::Rank;

/// The most entries in a node.
const WIDTH: usize = 16;

/// A range's first and last key.
type Ends = (NumberKey, NumberKey);

#[derive(Clone, Debug)]
pub(super) struct Ranges<V> {
    /// Apart from `entries`, so that a search reads few cache lines.
    spans: Vec<Span>,
    entries: Vec<Entry<V>>,
}

/// The numbers that an entry may hold, by the top 64 bits of their keys.
#[derive(Clone, Copy, Debug)]
struct Span {
    first: u64,
    last: u64,
}

#[derive(Clone, Debug)]
enum Entry<V> {
    Range(Ends, V),
    /// No range in `below` sorts before `least`.
    Subtree {
        least: Ends,
        best: Rank,
        below: Ranges<V>,
    },
}

fn coarse(key: NumberKey) -> u64 {
    u64::try_from(key >> 16).unwrap_or(u64::MAX)
}

impl<V: Ranked> Entry<V> {
    fn subtree(below: Ranges<V>) -> Option<Self> {
        Some(Self::Subtree {
            least: below.entries.first()?.least(),
            best: below.entries.iter().map(Self::best).min()?,
            below,
        })
    }

    fn least(&self) -> Ends {
        let (Self::Range(least, _) | Self::Subtree { least, .. }) = self;
        *least
    }

    fn best(&self) -> Rank {
        match self {
            Self::Range(_, child) => child.best(),
            Self::Subtree { best, .. } => *best,
        }
    }

    fn span(&self) -> Span {
        let last = match self {
            Self::Range((_, last), _) => coarse(*last),
            Self::Subtree { below, .. } => below.spans.iter().map(|span| span.last).max().unwrap_or(0),
        };
        Span { first: coarse(self.least().0), last }
    }
}

impl<V> Default for Ranges<V> {
    fn default() -> Self {
        Self { spans: Vec::new(), entries: Vec::new() }
    }
}

impl<V: Ranked> Ranges<V> {
    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Replaces the child of one range. `None` stands for no such range, both ways.
    pub(super) fn edit(&mut self, first: NumberKey, last: NumberKey, edit: impl FnOnce(Option<V>) -> Option<V>) {
        if let Some(upper) = self.edit_below((first, last), edit) {
            let lower = std::mem::take(self);
            [upper, lower].into_iter().for_each(|half| self.put(0, Entry::subtree(half)));
        }
    }

    /// Gives back the upper part of this node if it grew too wide.
    fn edit_below(&mut self, ends: Ends, edit: impl FnOnce(Option<V>) -> Option<V>) -> Option<Self> {
        let after = self.entries.partition_point(|entry| entry.least() <= ends);
        let index = after.saturating_sub(1);
        let is_found = self
            .entries
            .get(index)
            .is_some_and(|entry| matches!(entry, Entry::Subtree { .. }) || entry.least() == ends);
        match is_found.then(|| self.take(index)) {
            None => self.put(after, edit(None).map(|child| Entry::Range(ends, child))),
            Some(Entry::Range(_, child)) => self.put(index, edit(Some(child)).map(|child| Entry::Range(ends, child))),
            Some(Entry::Subtree { mut below, .. }) => {
                let upper = below.edit_below(ends, edit);
                self.put(index, upper.and_then(Entry::subtree));
                self.put(index, Entry::subtree(below));
            }
        }
        (self.entries.len() > WIDTH).then(|| {
            // Rules often come in ascending order, and then the lower part will get no more.
            let kept = if after == WIDTH { WIDTH } else { WIDTH / 2 };
            let upper = Self { spans: self.spans.split_off(kept), entries: self.entries.split_off(kept) };
            self.spans.shrink_to_fit();
            self.entries.shrink_to_fit();
            upper
        })
    }

    fn take(&mut self, index: usize) -> Entry<V> {
        self.spans.remove(index);
        self.entries.remove(index)
    }

    fn put(&mut self, index: usize, entry: Option<Entry<V>>) {
        if let Some(entry) = entry {
            self.entries.reserve_exact(1);
            self.spans.insert(index, entry.span());
            self.entries.insert(index, entry);
        }
    }

    /// Visits the children of the ranges that hold `key`, those with the best ranks first.
    pub(super) fn search(&self, key: NumberKey, visitor: &mut impl Visitor<V>) {
        let coarse_key = coarse(key);
        let holds = |span: &Span| u32::from((span.first <= coarse_key) & (coarse_key <= span.last));
        let mut hits = self.spans.iter().rev().fold(0, |hits, span| hits << 1 | holds(span));
        while hits != 0 {
            let index = self.best_of(hits);
            hits &= !(1 << index);
            match &self.entries[index] {
                entry if !visitor.wants(entry.best()) => return,
                Entry::Range((first, last), child) if (first..=last).contains(&&key) => visitor.visit(child),
                Entry::Range(..) => {}
                Entry::Subtree { below, .. } => below.search(key, visitor),
            }
        }
    }

    fn best_of(&self, hits: u32) -> usize {
        let lowest = hits.trailing_zeros() as usize;
        if hits.is_power_of_two() {
            return lowest;
        }
        (lowest..self.entries.len())
            .filter(|index| hits >> index & 1 == 1)
            .min_by_key(|index| self.entries[*index].best())
            .unwrap_or(lowest)
    }

    pub(super) fn for_each<'a>(&'a self, visit: &mut impl FnMut(NumberKey, NumberKey, &'a V)) {
        for entry in &self.entries {
            match entry {
                Entry::Range((first, last), child) => visit(*first, *last, child),
                Entry::Subtree { below, .. } => below.for_each(visit),
            }
        }
    }
}
