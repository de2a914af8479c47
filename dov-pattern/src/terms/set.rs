//! Sets of tests, of which a value must pass one. Literals are looked up, and not compared one by one.

use std::cmp::Ordering;
use std::hash::{DefaultHasher, Hash, Hasher};

use dov_base::{Kind, Kinds, Number, NumberKey, Testable, sorting};

use super::Test;

/// Two sets are equal if they have the same members.
#[derive(Debug)]
pub struct TestSet {
    /// Sorted, without repeats: first the strings, then the numbers, and then the other tests.
    members: Box<[Test]>,
    string_count: usize,
    literal_count: usize,
    /// A hash of the members, so that hashing a large set costs little.
    digest: u64,
}

impl TestSet {
    /// The set of `tests`. If one of the tests is itself a set, its members are added instead.
    pub(crate) fn new(tests: &[Test]) -> Self {
        let mut members = Vec::new();
        for test in tests {
            if let Test::OneOf(set) = test {
                members.extend_from_slice(&set.members)
            } else {
                members.push(test.clone())
            }
        }
        sorting::make_set(&mut members);
        let mut hasher = DefaultHasher::new();
        members.hash(&mut hasher);
        Self {
            string_count: members.partition_point(|member| matches!(member, Test::String(_))),
            literal_count: members.partition_point(|member| matches!(member, Test::String(_) | Test::Number(_))),
            members: members.into(),
            digest: hasher.finish(),
        }
    }

    #[inline]
    pub fn members(&self) -> &[Test] {
        &self.members
    }

    pub fn strings(&self) -> impl Iterator<Item = &str> {
        self.members[..self.string_count].iter().filter_map(Test::as_string)
    }

    pub fn numbers(&self) -> impl Iterator<Item = NumberKey> {
        self.members[self.string_count..self.literal_count].iter().filter_map(Test::as_number_key)
    }

    #[inline]
    pub fn others(&self) -> &[Test] {
        &self.members[self.literal_count..]
    }

    pub(super) fn kinds(&self) -> Kinds {
        let of_strings = if self.string_count == 0 { Kinds::NONE } else { Kinds::only(Kind::String) };
        let of_literals =
            if self.string_count == self.literal_count { of_strings } else { of_strings.or(Kinds::NUMBER) };
        self.others().iter().map(Test::kinds).fold(of_literals, Kinds::or)
    }

    pub(super) fn passes<'a>(&self, view: impl Testable<'a>) -> bool {
        let (strings, numbers) = self.members[..self.literal_count].split_at(self.string_count);
        let is_literal = match view.string_bytes() {
            Some(text) => {
                let own =
                    |member: &Test| member.as_string().map_or(Ordering::Less, |own| by_length(own.as_bytes(), text));
                strings.binary_search_by(own).is_ok()
            }
            None => numbers.binary_search_by_key(&view.as_number().map(Number::key), Test::as_number_key).is_ok(),
        };
        is_literal || self.others().iter().any(|member| member.passes_in_a_call(view))
    }
}

/// Orders strings by length first, so that most comparisons do not read the bytes.
pub(super) fn by_length(left: &[u8], right: &[u8]) -> Ordering {
    left.len().cmp(&right.len()).then_with(|| left.cmp(right))
}

impl Hash for TestSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest);
    }
}
