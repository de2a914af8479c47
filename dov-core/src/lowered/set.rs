//! Sets of literals, in which a value is looked up and not compared with each member.

use std::cmp::Ordering;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::Test;
use crate::kind::{Kind, Kinds};
use crate::number::{Number, NumberKey};
use crate::view::View;

/// A string or a number.
#[derive(Clone, Debug)]
pub enum Literal {
    /// A string.
    String(Arc<str>),
    /// A number.
    Number(Number),
}

/// Two sets are equal if the same values are in both.
#[derive(Debug)]
pub struct LiteralSet {
    written: Box<[Literal]>,
    /// Sorted by [`by_length`], without repeats.
    strings: Box<[Arc<str>]>,
    /// Sorted, without repeats.
    numbers: Box<[NumberKey]>,
    /// A hash of the members, so that hashing a large set costs little.
    digest: u64,
}

/// An order in which most strings are told apart without being read.
fn by_length(left: &[u8], right: &[u8]) -> Ordering {
    left.len().cmp(&right.len()).then_with(|| left.cmp(right))
}

impl Literal {
    /// The test for just this value.
    pub fn test(&self) -> Test {
        match self {
            Self::String(text) => Test::String(Arc::clone(text)),
            Self::Number(number) => Test::Number(*number),
        }
    }
}

impl LiteralSet {
    pub(crate) fn new(written: Vec<Literal>) -> Self {
        let mut strings = Vec::new();
        let mut numbers = Vec::new();
        for literal in &written {
            match literal {
                Literal::String(text) => strings.push(Arc::clone(text)),
                Literal::Number(number) => numbers.push(number.key()),
            }
        }
        strings.sort_unstable_by(|left, right| by_length(left.as_bytes(), right.as_bytes()));
        strings.dedup();
        numbers.sort_unstable();
        numbers.dedup();
        let mut hasher = DefaultHasher::new();
        (&strings, &numbers).hash(&mut hasher);
        Self { written: written.into(), strings: strings.into(), numbers: numbers.into(), digest: hasher.finish() }
    }

    /// The members as they were written, repeats too.
    pub fn written(&self) -> &[Literal] {
        &self.written
    }

    /// The strings, each once.
    pub fn strings(&self) -> &[Arc<str>] {
        &self.strings
    }

    /// The keys of the numbers, each once.
    pub fn numbers(&self) -> &[NumberKey] {
        &self.numbers
    }

    pub(super) fn kinds(&self) -> Kinds {
        let of_strings = if self.strings.is_empty() { Kinds::NONE } else { Kinds::only(Kind::String) };
        if self.numbers.is_empty() { of_strings } else { of_strings.or(Kinds::NUMBER) }
    }

    pub(crate) fn contains(&self, view: View<'_>) -> bool {
        match view.string_bytes() {
            Some(text) => self.strings.binary_search_by(|member| by_length(member.as_bytes(), text)).is_ok(),
            None => view.number_key().is_some_and(|key| self.numbers.binary_search(&key).is_ok()),
        }
    }
}

impl PartialEq for LiteralSet {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other) == Ordering::Equal
    }
}

impl Eq for LiteralSet {}

impl PartialOrd for LiteralSet {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for LiteralSet {
    fn cmp(&self, other: &Self) -> Ordering {
        if std::ptr::eq(self, other) {
            return Ordering::Equal;
        }
        (&self.strings, &self.numbers).cmp(&(&other.strings, &other.numbers))
    }
}

impl Hash for LiteralSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest);
    }
}
