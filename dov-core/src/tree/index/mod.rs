//! A map from tests to values. Each kind of test is stored in the data structure that suits it.
//!
//! A search reads one view, and visits the value of every test that the view passes. The cost depends on the view and
//! on the tests that pass, but hardly on the tests that fail. Adding or removing a test never rebuilds an index.

pub(crate) mod affixes;
mod networks;
mod ranges;
mod substrings;
mod texts;

use dov_base::{HashMap, NumberKey, TextMap};
use dov_json::View;
use dov_pattern::{Rank, Test};
use smallvec::SmallVec;

use self::ranges::Ranges;
use self::texts::Texts;

/// The value that an index stores for a test.
pub(super) trait Ranked {
    /// A bound on the ranks: no rule that this value leads to has a better rank.
    fn best(&self) -> Rank;
}

pub(super) trait Visitor<V> {
    /// Whether a rule of this rank could still be wanted.
    fn wants(&self, rank: Rank) -> bool;
    /// Called with the value of each test that passes. For a substring test, it is called once for each occurrence.
    fn visit(&mut self, value: &V);
}

#[derive(Clone)]
pub(super) struct Index<V> {
    strings: TextMap<V>,
    /// The tests of kind, length, `bool` and integer type, which are few. They are sorted by best rank. A single test
    /// is stored inline, which saves a cache miss.
    others: SmallVec<[(Test, V); 1]>,
    /// Most indexes need neither `numbers` nor `texts`, so both are boxed.
    numbers: Option<Box<Numbers<V>>>,
    texts: Option<Box<Texts<V>>>,
}

#[derive(Clone)]
struct Numbers<V> {
    equal: HashMap<NumberKey, V>,
    ranges: Ranges<NumberKey, V>,
}

impl<V> Default for Index<V> {
    fn default() -> Self {
        Self { strings: TextMap::default(), others: SmallVec::new(), numbers: None, texts: None }
    }
}

impl<V: Ranked> Index<V> {
    pub(super) fn is_empty(&self) -> bool {
        self.strings.is_empty() && self.others.is_empty() && self.numbers.is_none() && self.texts.is_none()
    }

    /// Replaces the value for `test`. As the argument or the result of `edit`, `None` means that the test is not in the
    /// index.
    pub(super) fn edit(&mut self, test: &Test, edit: &mut dyn FnMut(Option<V>) -> Option<V>) {
        match test {
            Test::String(text) => drop(self.strings.edit(text.as_bytes(), edit)),
            Test::Number(number) => {
                let equal = &mut self.numbers().equal;
                let value = edit(equal.remove(&number.key()));
                equal.extend(value.map(|value| (number.key(), value)));
            }
            Test::Range(range) => self.numbers().ranges.edit(range.keys().into_inner(), edit),
            Test::Text(text) if text.can_be_looked_up() => self.texts.get_or_insert_default().edit(text, edit),
            Test::Text(_)
            | Test::Integer(_)
            | Test::Bool(_)
            | Test::Len { .. }
            | Test::Kinds(_)
            | Test::OneOf(_)
            | Test::Absent => self.edit_other(test, edit),
        }
        self.numbers.take_if(|numbers| numbers.equal.is_empty() && numbers.ranges.is_empty());
        self.texts.take_if(|texts| texts.is_empty());
    }

    fn edit_other(&mut self, test: &Test, edit: impl FnOnce(Option<V>) -> Option<V>) {
        let known = self.others.iter().position(|(other, _)| other == test);
        if let Some(value) = edit(known.map(|index| self.others.remove(index).1)) {
            let index = self.others.partition_point(|(_, other)| other.best() <= value.best());
            self.others.reserve_exact(1);
            self.others.insert(index, (test.clone(), value));
        }
    }

    fn numbers(&mut self) -> &mut Numbers<V> {
        self.numbers.get_or_insert_with(|| Box::new(Numbers { equal: HashMap::default(), ranges: Ranges::default() }))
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
        for (test, value) in &self.others {
            if visitor.wants(value.best()) && test.passes(view) {
                visitor.visit(value);
            }
        }
    }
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

/// How many tests there are of each size, in ascending order. A search makes one lookup for each size.
#[derive(Clone, Default)]
struct Sizes(SmallVec<[(u32, u32); 2]>);

impl Sizes {
    /// Counts `change` more tests of this size.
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
