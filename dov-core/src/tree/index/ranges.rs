//! An index of ranges that may overlap. A search finds the ranges that contain a given number or string.
//!
//! This is a B-tree sorted by the start of each range. Each subtree stores its least start, its greatest end and its
//! best rank, so a search enters only subtrees that may contain the value and may still win. A search enters one
//! subtree on each level when the ranges are disjoint, and also when they nest in rank order, as thresholds such as
//! `..10`, `..20` and `..30` do.

use std::sync::Arc;

use dov_base::{NumberKey, first_word, steps};
use dov_pattern::Rank;

use super::{Ranked, Visitor};

/// The most entries in a node.
const WIDTH: usize = 16;

/// One end of a range.
pub(super) trait End: Clone + Ord {
    type Value<'v>: Copy;

    /// A 64-bit approximation that is fast to compare. It preserves order: if `a <= b`, then
    /// `a.coarse() <= b.coarse()`.
    fn coarse(&self) -> u64;
    fn coarse_value(value: Self::Value<'_>) -> u64;
    fn is_between(value: Self::Value<'_>, lower: &Self, upper: &Self) -> bool;
}

/// A range of numbers holds both of its ends.
impl End for NumberKey {
    type Value<'v> = Self;

    fn coarse(&self) -> u64 {
        Self::coarse_value(*self)
    }

    fn coarse_value(key: Self) -> u64 {
        u64::try_from(key >> 16).unwrap_or(u64::MAX)
    }

    fn is_between(key: Self, first: &Self, last: &Self) -> bool {
        (first..=last).contains(&&key)
    }
}

/// A range of strings does not hold its upper end.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum TextEnd {
    At(Arc<str>),
    AfterAll,
}

impl TextEnd {
    pub(super) fn text(&self) -> Option<&str> {
        if let Self::At(text) = self { Some(text) } else { None }
    }
}

impl End for TextEnd {
    type Value<'v> = &'v [u8];

    fn coarse(&self) -> u64 {
        self.text().map_or(u64::MAX, |text| Self::coarse_value(text.as_bytes()))
    }

    fn coarse_value(text: &[u8]) -> u64 {
        first_word(text).swap_bytes()
    }

    fn is_between(text: &[u8], start: &Self, end: &Self) -> bool {
        let is_before = |end: &Self| end.text().is_none_or(|end| text < end.as_bytes());
        steps::note(1);
        !is_before(start) && is_before(end)
    }
}

#[derive(Clone)]
pub(super) struct Ranges<E, V> {
    /// The span of each entry. The spans are stored separately from `entries`, so that a search reads few cache lines.
    spans: Vec<Span>,
    entries: Vec<RangeEntry<E, V>>,
}

/// The `coarse` forms of the lower and the upper bound of an entry.
#[derive(Clone, Copy)]
struct Span {
    first: u64,
    last: u64,
}

#[derive(Clone)]
enum RangeEntry<E, V> {
    Range((E, E), V),
    /// No range in `below` sorts before `least`, or ends after `upper`.
    Subtree {
        least: (E, E),
        upper: E,
        best: Rank,
        below: Ranges<E, V>,
    },
}

impl<E: End, V: Ranked> RangeEntry<E, V> {
    fn subtree(below: Ranges<E, V>) -> Option<Self> {
        Some(Self::Subtree {
            least: below.entries.first()?.least().clone(),
            upper: below.entries.iter().map(Self::upper).max()?.clone(),
            best: below.entries.iter().map(Self::best).min()?,
            below,
        })
    }

    fn least(&self) -> &(E, E) {
        let (Self::Range(least, _) | Self::Subtree { least, .. }) = self;
        least
    }

    fn upper(&self) -> &E {
        let (Self::Range((_, upper), _) | Self::Subtree { upper, .. }) = self;
        upper
    }

    fn best(&self) -> Rank {
        match self {
            Self::Range(_, child) => child.best(),
            Self::Subtree { best, .. } => *best,
        }
    }

    fn span(&self) -> Span {
        Span { first: self.least().0.coarse(), last: self.upper().coarse() }
    }
}

impl<E, V> Default for Ranges<E, V> {
    fn default() -> Self {
        Self { spans: Vec::new(), entries: Vec::new() }
    }
}

impl<E: End, V: Ranked> Ranges<E, V> {
    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Replaces the child of one range. As the argument or the result of `edit`, `None` means that the range is not in
    /// the index.
    pub(super) fn edit(&mut self, ends: (E, E), edit: &mut dyn FnMut(Option<V>) -> Option<V>) {
        if let Some(upper) = self.edit_below(ends, edit) {
            let lower = std::mem::take(self);
            [upper, lower].into_iter().for_each(|half| self.put(0, RangeEntry::subtree(half)));
        }
    }

    /// Edits the range in this subtree. If this node then has more than `WIDTH` entries, splits it and returns the
    /// upper part.
    fn edit_below(&mut self, ends: (E, E), edit: &mut dyn FnMut(Option<V>) -> Option<V>) -> Option<Self> {
        let after = self.entries.partition_point(|entry| *entry.least() <= ends);
        let index = after.saturating_sub(1);
        let is_found = self
            .entries
            .get(index)
            .is_some_and(|entry| matches!(entry, RangeEntry::Subtree { .. }) || *entry.least() == ends);
        match is_found.then(|| self.take(index)) {
            None => self.put(after, edit(None).map(|child| RangeEntry::Range(ends, child))),
            Some(RangeEntry::Range(_, child)) => {
                self.put(index, edit(Some(child)).map(|child| RangeEntry::Range(ends, child)))
            }
            Some(RangeEntry::Subtree { mut below, .. }) => {
                let upper = below.edit_below(ends, edit);
                self.put(index, upper.and_then(RangeEntry::subtree));
                self.put(index, RangeEntry::subtree(below));
            }
        }
        (self.entries.len() > WIDTH).then(|| {
            // Rules often arrive in ascending order. The lower part then gets no more entries, so it is left full.
            let kept = if after == WIDTH { WIDTH } else { WIDTH / 2 };
            let upper = Self { spans: self.spans.split_off(kept), entries: self.entries.split_off(kept) };
            self.spans.shrink_to_fit();
            self.entries.shrink_to_fit();
            upper
        })
    }

    fn take(&mut self, index: usize) -> RangeEntry<E, V> {
        self.spans.remove(index);
        self.entries.remove(index)
    }

    fn put(&mut self, index: usize, entry: Option<RangeEntry<E, V>>) {
        if let Some(entry) = entry {
            self.entries.reserve_exact(1);
            self.spans.insert(index, entry.span());
            self.entries.insert(index, entry);
        }
    }

    /// Visits the children of the ranges that hold `value`, those with the best ranks first.
    pub(super) fn search(&self, value: E::Value<'_>, visitor: &mut impl Visitor<V>) {
        let coarse = E::coarse_value(value);
        let holds = |span: &Span| u32::from((span.first <= coarse) & (coarse <= span.last));
        let mut hits = self.spans.iter().rev().fold(0, |hits, span| hits << 1 | holds(span));
        // Different values can have the same coarse form, such as strings with the same first eight bytes. So each hit
        // is checked exactly.
        let mut unchecked = hits;
        while unchecked != 0 {
            let index = unchecked.trailing_zeros() as usize;
            unchecked &= unchecked - 1;
            let entry = &self.entries[index];
            hits ^= u32::from(!E::is_between(value, &entry.least().0, entry.upper())) << index;
        }
        while hits != 0 {
            let index = self.best_of(hits);
            hits &= !(1 << index);
            match &self.entries[index] {
                entry if !visitor.wants(entry.best()) => return,
                RangeEntry::Range(_, child) => visitor.visit(child),
                RangeEntry::Subtree { below, .. } => below.search(value, visitor),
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
}
