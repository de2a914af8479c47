//! Where a wildcard gets its value.

use dov_base::{Presence, Step};

use super::{Op, Part, Sampling, Term};
use crate::form::Letter;

/// Says how to find the value of a wildcard: the first value that is present at one of the wildcard's places in a
/// scope. There may be no such value.
#[derive(Clone)]
pub enum Finder {
    /// The value itself.
    Here,
    /// In one part of the value.
    Step(Step, Box<Finder>),
    /// In the value, unless it is `null`.
    UnlessNull(Box<Finder>),
    /// In the first element in which the inner finder finds a value.
    Elements(Sampling, Box<Finder>),
    /// In the first entry in which a finder finds a value. The key is searched before the value.
    Entries(Sampling, Box<[Option<Finder>; 2]>),
    /// With the first of these finders that finds a value.
    First(Box<[Finder]>),
}

impl Finder {
    /// The finder for `letter` in `term`. `None` if the letter occurs only under `!`, `|`, `contains` or `anywhere`, or
    /// not at all.
    pub(super) fn of(term: &Term, letter: Letter) -> Option<Self> {
        let inside = |inner: &Term| Self::of(inner, letter);
        match &term.op {
            Op::Same(own) => (*own == letter).then_some(Self::Here),
            Op::Parts(parts) => Self::first(parts.each.iter().filter_map(|part| Self::of_part(part, letter))),
            Op::Every(sampling, element) => Some(Self::Elements(*sampling, Box::new(inside(element)?))),
            Op::Entries(sampling, pair) => {
                let finders = pair.each_ref().map(inside);
                finders.iter().any(Option::is_some).then(|| Self::Entries(*sampling, Box::new(finders)))
            }
            Op::And(_) | Op::Bind(_) => Self::first(term.children().filter_map(inside)),
            Op::Test(_) | Op::Guard(_) | Op::Some(..) | Op::Or(_) | Op::Not(_) | Op::Scope(_) => None,
        }
    }

    fn of_part(part: &Part, letter: Letter) -> Option<Self> {
        let inside = Self::of(&part.term, letter)?;
        let inside = if part.presence == Presence::Nullable { Self::UnlessNull(Box::new(inside)) } else { inside };
        Some(Self::Step(part.step.clone(), Box::new(inside)))
    }

    fn first(finders: impl Iterator<Item = Self>) -> Option<Self> {
        let mut finders: Vec<Self> = finders.collect();
        if finders.len() > 1 { Some(Self::First(finders.into())) } else { finders.pop() }
    }
}
