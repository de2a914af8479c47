//! Where and how a value does not fit, in words that are safe to show.

use std::collections::HashSet;
use std::fmt;

use super::error::{Complaint, Error, Fault};
use super::wording;
use crate::kind::Kind;
use crate::nesting::Limit;

use crate::view::{Segment, View};
use crate::words::{MOST_KEY_BYTES, Quoted, one_of, place_in_words, push_pointer_segment, short_line, shortened};

/// The most bytes that are shown of what was expected, or of a type's own message. Both can quote the value.
const MOST_CAUSE_BYTES: usize = 400;

const OUT_OF_RANGE: &str = "a number that is out of range";

/// A place where a value does not fit. Only its `message` can hold a string or a number from the value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Misfit {
    pub(crate) pointer: String,
    /// Whether `pointer` leads to the value at fault. If false, the fault is somewhere inside the value at `pointer`.
    is_exact: bool,
    pub(crate) expected: String,
    pub(crate) found: Kind,
    /// A description of the value that was found. It is empty if the value is not known.
    found_in_words: String,
    /// What the type's own `Deserialize` wrote.
    pub(crate) message: Option<String>,
}

impl Misfit {
    pub(crate) fn new(pointer: String, expected: String, found: Kind, found_in_words: String) -> Self {
        let is_out_of_range = wording::takes_some(&expected, found);
        let found_in_words = if is_out_of_range { OUT_OF_RANGE.to_owned() } else { found_in_words };
        Self { pointer, is_exact: true, expected, found, found_in_words, message: None }
    }

    /// `view` itself is not what was `expected`.
    #[cold]
    pub(crate) fn of_kind(expected: &str, view: View<'_>) -> Self {
        // An integer beyond 64 bits is of the kind `Float`, but its size is the cause.
        let is_huge = view.as_number().is_some_and(|number| number.is_beyond_integers());
        let is_out_of_range = is_huge && wording::takes_some(expected, Kind::Int);
        let found_in_words = if is_out_of_range { OUT_OF_RANGE.to_owned() } else { view.kind().to_string() };
        Self::new(String::new(), expected.to_owned(), view.kind(), found_in_words)
    }

    /// Reading has passed a limit, somewhere inside the value.
    pub(crate) fn of_limit(limit: Limit) -> Self {
        let misfit = Self::of_kind("a value within the limits", View::Absent);
        Self { is_exact: false, message: Some(limit.to_string()), ..misfit }
    }

    /// Joins the misfits of one value for several rules, as in "expected int or str". `None` if there are none.
    #[cold]
    pub(crate) fn of_choices(choices: impl Iterator<Item = Self>) -> Option<Self> {
        let mut seen = HashSet::new();
        let mut choices: Vec<Self> = choices.filter(|choice| seen.insert(choice.expected.clone())).collect();
        let expected = one_of(choices.iter().map(|choice| choice.expected.clone()));
        // "another string" says more than "a string".
        let telling = choices.iter().position(|choice| choice.found_in_words != choice.found.to_string());
        Some(Self { expected, ..choices.drain(..).nth(telling.unwrap_or(0))? })
    }

    /// `view` is not an array of `len` elements.
    #[cold]
    pub(super) fn of_len(len: usize, view: View<'_>) -> Self {
        Self::of_kind(&format!("an array of {len}"), view).with_len(view)
    }

    /// Whether the fault is in a member of the value that was converted, and not in that value's own kind.
    pub(crate) fn is_inside(&self) -> bool {
        !self.pointer.is_empty() || !self.is_exact
    }

    fn with_len(self, view: View<'_>) -> Self {
        Self {
            found_in_words: view.array_len().map_or(self.found_in_words, |len| format!("an array of {len}")),
            ..self
        }
    }

    /// Converts an `error` that occurred while `root` was deserialized.
    #[cold]
    pub(super) fn of_error(error: Error, root: View<'_>) -> Self {
        let Fault { mut pointer, is_here, found, complaint } = *error.0;
        let view = root.pointed_at(&pointer);
        let has_members = view.key_count() > 0 || view.array_len().is_some_and(|len| len > 0);
        let is_exact = is_here || !has_members;
        match complaint {
            Complaint::Placed(inner) => Self { pointer: pointer + &inner.pointer, ..*inner },
            // An enum and a struct inside it may have fields of the same name, so the key can be there all the same.
            Complaint::Missing(key) if is_exact && !view.get(key).is_present() => {
                push_pointer_segment(&mut pointer, key);
                Self { pointer, ..Self::of_kind("a value", View::Absent) }
            }
            Complaint::Missing(key) => Self::inside(pointer, format!("the key {}", Quoted(key)), Kind::Absent),
            Complaint::Unknown(key) if !is_exact => {
                Self::inside(pointer, format!("no key {}", Quoted(&shortened(&key, MOST_KEY_BYTES))), Kind::Object)
            }
            _ if is_exact => Self { pointer, ..Self::of_complaint(complaint, view) },
            _ => match (Self::of_complaint(complaint, view), found) {
                (whole, Some(found)) => Self::inside(pointer, whole.expected, found),
                (whole, None) => Self { pointer, is_exact: false, found_in_words: String::new(), ..whole },
            },
        }
    }

    fn inside(pointer: String, expected: String, found: Kind) -> Self {
        Self { is_exact: false, ..Self::new(pointer, expected, found, found.to_string()) }
    }

    fn of_complaint(complaint: Complaint, view: View<'_>) -> Self {
        match complaint {
            Complaint::Variant(words) if view.kind() == Kind::String => {
                Self { found_in_words: "another string".to_owned(), ..Self::of_kind(&words, view) }
            }
            // A `&str` cannot borrow a string whose escapes had to be decoded.
            Complaint::Expected(words) if words == "str" && view.kind() == Kind::String => {
                Self { found_in_words: "one with an escape".to_owned(), ..Self::of_kind("a plain string", view) }
            }
            Complaint::Placed(misfit) => *misfit,
            Complaint::Expected(words) => Self::of_kind(&words, view),
            Complaint::Variant(words) => Self::of_kind(&words, view),
            Complaint::Length(words) => Self::of_kind(&words, view).with_len(view),
            Complaint::Key(words) => Self { found_in_words: "another key".to_owned(), ..Self::of_kind(words, view) },
            Complaint::Missing(_) => Self::of_kind("a value", view),
            Complaint::Unknown(_) => Self::of_kind("no such key", view),
            Complaint::Message(message) => {
                Self { message: Some(message), ..Self::of_kind("a value that its type accepts", view) }
            }
        }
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
        let preposition = if self.is_exact { "at" } else { "inside" };
        write!(f, "{preposition} {}, ", place_in_words(&self.pointer))?;
        let expected = || short_line(&self.expected, MOST_CAUSE_BYTES);
        match &self.message {
            Some(message) => f.write_str(&short_line(message, MOST_CAUSE_BYTES)),
            None if self.found_in_words.is_empty() => write!(f, "expected {}", expected()),
            None => write!(f, "expected {}, found {}", expected(), self.found_in_words),
        }
    }
}
