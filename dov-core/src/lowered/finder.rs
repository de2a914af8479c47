//! Where a wildcard gets its value.

use super::{Op, Part, Presence, Sampling, Term};
use crate::context::Context;
use crate::form::wildcards::Letter;
use crate::path::Step;
use crate::view::View;

/// Says how to find the value of a wildcard: the first value that is present at one of the wildcard's places in a
/// scope. There may be no such value.
#[derive(Clone, Debug)]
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

    /// The value, or [`View::Absent`].
    pub(crate) fn find<'a>(&self, view: View<'a>, context: &'a Context) -> View<'a> {
        match self {
            _ if !view.is_present() => view,
            Self::Here => view,
            Self::Step(step, finder) => finder.find(view.step(step, context), context),
            Self::UnlessNull(_) if view.is_null() => View::Absent,
            Self::UnlessNull(finder) => finder.find(view, context),
            Self::Elements(sampling, finder) => {
                view.first_in_elements(sampling.under(context.elements), |element| finder.find(element, context))
            }
            Self::Entries(sampling, finders) => Self::find_in_entries(*sampling, finders, view, context),
            Self::First(finders) => finders
                .iter()
                .map(|finder| finder.find(view, context))
                .find(|found| found.is_present())
                .unwrap_or(View::Absent),
        }
    }

    /// This is separate from `find`, so that the iterator over entries takes stack space only for a `dict`.
    #[inline(never)]
    fn find_in_entries<'a>(
        sampling: Sampling,
        [in_key, in_value]: &[Option<Self>; 2],
        view: View<'a>,
        context: &'a Context,
    ) -> View<'a> {
        let find =
            |finder: &Option<Self>, view| finder.as_ref().map_or(View::Absent, |finder| finder.find(view, context));
        view.first_in_entries(sampling.under(context.elements), |key, value| {
            find(in_key, key).or_else(|| find(in_value, value))
        })
    }
}
