//! Where and how a value does not fit, in words that are safe to show.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;

use dov_base::{Kind, one_of, place_in_words, short_line};

use crate::view::{Segment, View};

/// The most bytes that are shown of what was expected, or of a type's own message. Both can quote the value.
const MOST_CAUSE_BYTES: usize = 400;

const OUT_OF_RANGE: &str = "a number that is out of range";

/// A place where a value does not fit. Only its `message` can hold a string or a number from the value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Misfit {
    pub pointer: String,
    /// Whether `pointer` leads to the value at fault. If false, the fault is somewhere inside the value at `pointer`.
    pub(crate) is_exact: bool,
    pub(crate) expected: String,
    pub(crate) found: Kind,
    /// A description of the value that was found. It is empty if the value is not known.
    pub(crate) found_in_words: Cow<'static, str>,
    pub message: Option<String>,
}

impl Misfit {
    pub fn new(pointer: String, expected: String, found: Kind, found_in_words: Cow<'static, str>) -> Self {
        let is_out_of_range = takes_some(&expected, found);
        let found_in_words = if is_out_of_range { OUT_OF_RANGE.into() } else { found_in_words };
        Self { pointer, is_exact: true, expected, found, found_in_words, message: None }
    }

    /// `view` itself is not what was `expected`.
    #[cold]
    pub(crate) fn of_kind(expected: &str, view: View<'_>) -> Self {
        // An integer beyond 64 bits is of the kind `Float`, but its size is the cause.
        let is_huge = view.as_number().is_some_and(|number| number.is_beyond_integers());
        let is_out_of_range = is_huge && takes_some(expected, Kind::Int);
        let found_in_words = if is_out_of_range { OUT_OF_RANGE } else { view.kind().in_words() };
        Self::new(String::new(), expected.to_owned(), view.kind(), found_in_words.into())
    }

    /// Joins the misfits of one value for several rules, as in "expected int or str". `None` if there are none.
    #[cold]
    pub(crate) fn of_choices(choices: impl Iterator<Item = Self>) -> Option<Self> {
        let mut seen = HashSet::new();
        let mut choices: Vec<Self> = choices.filter(|choice| seen.insert(choice.expected.clone())).collect();
        let expected = one_of(choices.iter().map(|choice| choice.expected.clone()));
        // "another string" says more than "a string".
        let telling = choices.iter().position(|choice| choice.found_in_words != choice.found.in_words());
        Some(Self { expected, ..choices.drain(..).nth(telling.unwrap_or(0))? })
    }

    /// Whether the fault is in a member of the value that was converted, and not in that value's own kind.
    pub fn is_inside(&self) -> bool {
        !self.pointer.is_empty() || !self.is_exact
    }

    pub(crate) fn with_len(self, view: View<'_>) -> Self {
        Self {
            found_in_words: view.array_len().map_or(self.found_in_words, |len| format!("an array of {len}").into()),
            ..self
        }
    }

    pub(crate) fn inside(pointer: String, expected: String, found: Kind) -> Self {
        Self { is_exact: false, ..Self::new(pointer, expected, found, found.in_words().into()) }
    }

    /// Puts `trail` in front of the pointer, so that the pointer starts where `trail` starts.
    #[cold]
    pub(crate) fn below(mut self, trail: &[Segment<'_>]) -> Self {
        trail.iter().rev().for_each(|segment| segment.prepend_to(&mut self.pointer));
        self
    }
}

impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (preposition, place) = (if self.is_exact { "at " } else { "inside " }, place_in_words(&self.pointer));
        let cause = short_line(self.message.as_ref().unwrap_or(&self.expected), MOST_CAUSE_BYTES);
        let pieces: &[&str] = match &self.message {
            Some(_) => &[preposition, &place, ", ", &cause],
            None if self.found_in_words.is_empty() => &[preposition, &place, ", expected ", &cause],
            None => &[preposition, &place, ", expected ", &cause, ", found ", &self.found_in_words],
        };
        // One piece lets `to_string` allocate once.
        f.write_str(&pieces.concat())
    }
}

/// Whether `expected` names a type of number that takes some numbers of the kind `found`. A number of that kind which
/// does not fit is then out of range. `expected` may be a choice of names, such as `u8 | null`.
fn takes_some(expected: &str, found: Kind) -> bool {
    const INTEGERS: [&str; 12] =
        ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];
    let takes = |name: &str| {
        let name = name.trim();
        let name = name.strip_prefix("a nonzero ").unwrap_or(name);
        (name == "f32" && matches!(found, Kind::Int | Kind::Float)) || (INTEGERS.contains(&name) && found == Kind::Int)
    };
    // A name inside brackets is about another value.
    matches!(found, Kind::Int | Kind::Float) && !expected.contains(['[', '{', '(']) && expected.split('|').any(takes)
}
