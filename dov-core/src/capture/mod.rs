//! Captures at run time: found on request, by walking the winning pattern again.

mod typed;

use std::fmt;

use serde_core::Deserialize;

pub use self::typed::FromCapture;
use crate::context::Context;
use crate::deserialize::{Gathered, Reader};
use crate::form::wildcards::Letter;
use crate::lowered::{Among, Evaluator, Extent, Op, Term};
use crate::pattern::Pattern;
use crate::view::View;

/// The captures of a rule that matched, as `add_with_captures` hands them to its closure.
#[derive(Clone, Copy)]
pub struct Captures<'a> {
    pub(crate) pattern: &'a Pattern,
    pub(crate) view: View<'a>,
    pub(crate) context: &'a Context,
}

impl<'a> Captures<'a> {
    /// The capture called `name`, or `None` if there is none or it is not a `T`.
    ///
    /// A capture under `?:` can be read as an `Option`. A capture under `all_same`, `list` or `dict` is a `Vec`. A
    /// wildcard that always has a value can be read by its name, such as `"any_a"`.
    #[must_use]
    pub fn get<T: FromCapture<'a>>(&self, name: &str) -> Option<T> {
        T::from_capture(self.locate(name)?, self.context)
    }

    /// The capture called `name`, deserialized, or `None` if there is none or it is not a `T`.
    #[must_use]
    pub fn deserialize<T: Deserialize<'a>>(&self, name: &str) -> Option<T> {
        T::deserialize(self.locate(name)?.gather(Some(self.context))).ok()
    }

    pub(crate) fn locate(&self, name: &str) -> Option<Captured<'a>> {
        let root = self.pattern.kept_lowered();
        let Some(letter) = Letter::named(name) else {
            return locate(Evaluator::new(self.context), root, self.view, name);
        };
        let Op::Scope(scope) = &root.op else { return None };
        let (_, finder) = scope.finders.iter().find(|(own, _)| *own == letter && scope.certain.contains(letter))?;
        Some(Captured::One(finder.find(self.view, self.context)))
    }
}

impl fmt::Debug for Captures<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Captures").field("pattern", self.pattern).finish_non_exhaustive()
    }
}

/// What a name captured.
#[derive(Debug)]
pub enum Captured<'a> {
    /// One value, or [`View::Absent`] under `?:`.
    One(View<'a>),
    /// One capture for each element of an array, or for each entry of an object.
    Many(Vec<Captured<'a>>),
}

impl<'a> Captured<'a> {
    pub(crate) fn map<'b>(self, change: &impl Fn(View<'a>) -> View<'b>) -> Captured<'b> {
        match self {
            Self::One(view) => Captured::One(change(view)),
            Self::Many(each) => Captured::Many(each.into_iter().map(|one| one.map(change)).collect()),
        }
    }

    /// Converts the capture to a serde `Deserializer`.
    pub(crate) fn gather<L: Copy>(self, lender: L) -> Gathered<'a, L> {
        match self {
            Self::One(view) => Gathered::One(Reader::new(view, lender)),
            Self::Many(each) => Gathered::Many(each.into_iter().map(|one| one.gather(lender)).collect(), lender),
        }
    }

    pub(crate) fn into_value(self, context: &'a Context) -> &'a serde_json::Value {
        match self {
            Self::One(view) => view.value(context),
            Self::Many(_) => context.keep(self.build()),
        }
    }

    pub(crate) fn build(self) -> serde_json::Value {
        match self {
            Self::One(view) => view.build(),
            Self::Many(each) => each.into_iter().map(Self::build).collect(),
        }
    }
}

/// What `name` captures in `term`, given that `view` matches it.
fn locate<'a>(evaluator: Evaluator<'_, 'a>, term: &Term, view: View<'a>, name: &str) -> Option<Captured<'a>> {
    if !term.captures(name) {
        return None;
    }
    if !view.is_present() {
        return Some(Captured::One(view));
    }
    let inside = |inner: &Term, view: View<'a>| locate(evaluator, inner, view, name);
    let if_it_matches = |inner: &Term, view: View<'a>| evaluator.matches(inner, view).then(|| inside(inner, view))?;
    match &term.op {
        Op::Bind(binder) if *binder.name == *name => Some(Captured::One(match binder.extent {
            Extent::Whole => view,
            Extent::OtherKeys => view.without(&binder.keys(), evaluator.context),
            Extent::Between { head, tail } => View::between(view.value(evaluator.context), head, tail),
        })),
        Op::And(_) | Op::Bind(_) => term.children().find_map(|side| inside(side, view)),
        Op::Scope(scope) => evaluator.enter(scope, view, |evaluator| locate(evaluator, &scope.body, view, name)),
        Op::Or(alternatives) => alternatives.iter().find_map(|alternative| if_it_matches(alternative, view)),
        Op::Some(Among::Anywhere, inner) => view.find_inside(|found, _| if_it_matches(inner, found)),
        Op::Some(_, inner) => view.find_element(|element| if_it_matches(inner, element)),
        Op::Every(_, inner) => view.collect_elements(|element| inside(inner, element)).map(Captured::Many),
        Op::Entries(_, pair) => view
            .collect_entries(|key, value| inside(&pair[0], key).or_else(|| inside(&pair[1], value)))
            .map(Captured::Many),
        Op::Parts(parts) => {
            let part = parts.each.iter().find(|part| part.term.captures(name))?;
            let found = view.step(&part.step, evaluator.context);
            inside(&part.term, if part.presence.excuses(found) { View::Absent } else { found })
        }
        Op::Test(_) | Op::Not(_) | Op::Same(_) | Op::Guard(_) => None,
    }
}
