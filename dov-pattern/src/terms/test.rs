//! The tests that look at one value and at nothing inside it. Terms are made of them, and so are the tree's branches.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use dov_base::{Kind, Kinds, Number, NumberKey, Quoted, Range, Testable, TextOperator, TextTest, same_text};

use super::TestSet;
use super::set::by_length;
use crate::form::TypeName;

/// A simple test. Two are equal if they differ only in spelling, as `1` and `1.0` do.
#[derive(Clone, Debug)]
pub enum Test {
    String(Arc<str>),
    Number(Number),
    /// It is a string that passes this string test.
    Text(Arc<TextTest>),
    Range(Box<Range>),
    /// It is an integer that fits this type.
    Integer(TypeName),
    Bool(bool),
    /// It is an array of at least `least` elements, or of exactly `least` if `is_exact`. Only the tree makes this test.
    Len {
        least: usize,
        is_exact: bool,
    },
    Kinds(Kinds),
    /// It passes one of several tests. In a term, the tests are all literals, and the set is always a direct child of
    /// an [`Op::Or`](super::Op::Or).
    OneOf(Arc<TestSet>),
    Absent,
}

impl Test {
    /// Any present value passes.
    pub const ANY: Self = Self::Kinds(Kinds::PRESENT);

    pub const fn kind(kind: Kind) -> Self {
        Self::Kinds(Kinds::only(kind))
    }

    pub(crate) fn of_text(operator: TextOperator, argument: Box<str>) -> Self {
        Self::Text(Arc::new(TextTest { operator, argument }))
    }

    /// Every kind of present value that might pass.
    pub fn kinds(&self) -> Kinds {
        match self {
            Self::Absent => Kinds::NONE,
            Self::Kinds(kinds) => *kinds,
            Self::Bool(_) => Kinds::only(Kind::Bool),
            Self::Number(_) | Self::Range(_) => Kinds::NUMBER,
            Self::String(_) | Self::Text(_) => Kinds::only(Kind::String),
            Self::Integer(_) => Kinds::only(Kind::Int),
            Self::Len { .. } => Kinds::only(Kind::Array),
            Self::OneOf(set) => set.kinds(),
        }
    }

    /// Whether `view` passes. A test of the kind is the most common, so only that case is inlined.
    #[inline]
    pub fn passes<'a>(&self, view: impl Testable<'a>) -> bool {
        match self {
            Self::Kinds(kinds) => view.is(*kinds),
            _ => self.passes_in_a_call(view),
        }
    }

    #[inline(never)]
    pub fn passes_in_a_call<'a>(&self, view: impl Testable<'a>) -> bool {
        match self {
            Self::Absent => !view.is_present(),
            Self::Kinds(kinds) => view.is(*kinds),
            Self::Bool(value) => view.as_bool() == Some(*value),
            Self::Number(number) => view.as_number().is_some_and(|own| own.key() == number.key()),
            Self::String(text) => view.string_bytes().is_some_and(|own| same_text(own, text.as_bytes())),
            Self::Range(range) => view.as_number().is_some_and(|own| range.keys().contains(&own.key())),
            Self::Integer(name) => {
                let integer = view.as_unsigned().map(i128::from).or_else(|| view.as_number()?.as_integer());
                integer.is_some_and(|integer| name.holds(integer))
            }
            Self::Len { least, is_exact } => {
                view.array_len().is_some_and(|len| len == *least || (len > *least && !is_exact))
            }
            Self::Text(test) => view.as_str().is_some_and(|text| test.passes(text)),
            Self::OneOf(set) => set.passes(view),
        }
    }

    /// The string, if this test is a string literal.
    pub fn as_string(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    pub(crate) fn as_text(&self) -> Option<&TextTest> {
        if let Self::Text(test) = self { Some(test) } else { None }
    }

    /// The key of the number, if this test is a number literal.
    #[inline]
    pub fn as_number_key(&self) -> Option<NumberKey> {
        if let Self::Number(number) = self { Some(number.key()) } else { None }
    }

    /// The key by which tests are compared and hashed. Its first field identifies the variant. The key does not cover
    /// the members of a set.
    #[inline]
    fn identity(&self) -> (u8, [NumberKey; 2], &str) {
        match self {
            Self::String(text) => (0, [0; 2], text),
            Self::Number(number) => (1, [number.key(), 0], ""),
            Self::Text(test) => {
                let (operator, numbers, text) = test.identity();
                (2 + operator, numbers, text)
            }
            Self::Range(range) => (20, range.keys().into_inner().into(), ""),
            Self::Integer(name) => (21, [name.is_pointer_sized().into(), 0], name.name()),
            Self::Bool(value) => (22, [(*value).into(), 0], ""),
            Self::Len { least, is_exact } => (23, [*least as NumberKey, (*is_exact).into()], ""),
            Self::Kinds(kinds) => (24, [kinds.0.into(), 0], ""),
            Self::OneOf(_) => (25, [0; 2], ""),
            Self::Absent => (26, [0; 2], ""),
        }
    }
}

impl Ord for Test {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Self::OneOf(own), Self::OneOf(other)) = (self, other) {
            return if Arc::ptr_eq(own, other) { Ordering::Equal } else { own.members().cmp(other.members()) };
        }
        let ((variant, numbers, text), other) = (self.identity(), other.identity());
        (variant, numbers).cmp(&(other.0, other.1)).then_with(|| by_length(text.as_bytes(), other.2.as_bytes()))
    }
}

impl PartialOrd for Test {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Test {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other) == Ordering::Equal
    }
}

impl Eq for Test {}

impl Hash for Test {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        if let Self::OneOf(set) = self { set.hash(state) } else { self.identity().hash(state) }
    }
}

/// For a picture of the tree.
impl Display for Test {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Absent => f.write_str("absent"),
            Self::Kinds(kinds) => kinds.fmt(f),
            Self::Bool(value) => value.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::String(text) => Quoted(text).fmt(f),
            Self::Range(range) => range.fmt(f),
            Self::Integer(name) => f.write_str(name.name()),
            Self::Text(test) => test.fmt(f),
            Self::Len { least, is_exact } => write!(f, "list of {least}{}", if *is_exact { "" } else { " or more" }),
            Self::OneOf(set) => {
                const MOST_SHOWN: usize = 8;
                let shown: Vec<String> = set.members().iter().take(MOST_SHOWN).map(Self::to_string).collect();
                match set.members().len() - shown.len() {
                    0 => write!(f, "({})", shown.join(" | ")),
                    hidden => write!(f, "({} | {hidden} more)", shown.join(" | ")),
                }
            }
        }
    }
}

/// The members of `test`, if it counts as a set.
#[inline]
pub fn members_of(test: &Test) -> Option<&[Test]> {
    if let Test::OneOf(set) = test {
        return Some(set.members());
    }
    matches!(test, Test::Text(text) if text.is_substring()).then(|| std::slice::from_ref(test))
}
