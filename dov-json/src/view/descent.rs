//! Walks through a value and everything inside it, for `anywhere`. A parsed value may be very deep, so the walk does
//! not recurse.

use dov_base::{push_pointer_segment, steps};
use smallvec::SmallVec;

use super::members::ElementViews;
use super::{EntryViews, MAPS_ARE_SORTED, View};

/// A container that the walk is in.
pub struct Level<'a> {
    remaining: Unvisited<'a>,
    /// The key of the member that the walk is at, if it has one.
    key: Option<&'a str>,
    /// How many members the walk has reached, including the current one.
    count: usize,
}

enum Unvisited<'a> {
    Elements(ElementViews<'a>),
    Entries(EntryViews<'a>),
    Sorted(std::vec::IntoIter<(&'a str, View<'a>)>),
}

#[derive(Clone, Copy, PartialEq)]
enum KeyOrder {
    AsStored,
    Sorted,
}

impl<'a> Level<'a> {
    #[inline]
    fn of(container: View<'a>, order: KeyOrder) -> Option<Self> {
        let remaining = match container.entries() {
            None => Unvisited::Elements(container.elements()?),
            Some(entries @ EntryViews::Map(_)) if MAPS_ARE_SORTED => Unvisited::Entries(entries),
            Some(entries) if order == KeyOrder::AsStored => Unvisited::Entries(entries),
            Some(_) => Unvisited::Sorted(Vec::from_iter(container.sorted_entries()?).into_iter()),
        };
        Some(Self { remaining, key: None, count: 0 })
    }

    #[inline]
    fn next(&mut self) -> Option<View<'a>> {
        self.count += 1;
        let (key, member) = match &mut self.remaining {
            Unvisited::Elements(elements) => return elements.next(),
            Unvisited::Entries(entries) => entries.next()?,
            Unvisited::Sorted(entries) => entries.next()?,
        };
        self.key = Some(key);
        Some(member)
    }

    /// Adds the member that the walk is at to a JSON Pointer.
    pub(crate) fn push_segment(&self, pointer: &mut String) {
        push_pointer_segment(pointer, self.key.unwrap_or(&(self.count - 1).to_string()));
    }
}

impl<'a> View<'a> {
    /// Whether this value, or any value inside it, passes `test`.
    #[inline]
    pub fn any_inside(self, mut test: impl FnMut(Self) -> bool) -> bool {
        self.descend(KeyOrder::AsStored, &mut |view, _| test(view))
    }

    /// The first `Some` that `read` returns for this value or for a value inside it. Parents come before their
    /// children, and keys are in sorted order.
    #[inline]
    pub fn find_inside<T>(self, mut read: impl FnMut(Self, &[Level<'a>]) -> Option<T>) -> Option<T> {
        let mut found = None;
        self.descend(KeyOrder::Sorted, &mut |view, levels| {
            found = read(view, levels);
            found.is_some()
        });
        found
    }

    fn descend(self, order: KeyOrder, test: &mut dyn FnMut(Self, &[Level<'a>]) -> bool) -> bool {
        let mut levels: SmallVec<[Level<'a>; 8]> = SmallVec::new();
        let mut view = self;
        loop {
            steps::note(1);
            if view.is_present() && test(view, &levels) {
                return true;
            }
            if let Some(level) = Level::of(view, order) {
                levels.push(level);
            }
            view = loop {
                let Some(level) = levels.last_mut() else { return false };
                match level.next() {
                    Some(member) => break member,
                    None => levels.truncate(levels.len() - 1),
                }
            };
        }
    }
}
