//! Captures at run time: found on request, by walking the winning pattern again.

use std::collections::HashSet;
use std::fmt;

use dov_base::{Reading, Step};
use dov_json::{Captured, Context, Gathered, View, read_text};
use dov_pattern::{Among, Binder, Extent, Letter, Op, Term};
use serde_core::Deserialize;

use super::finder::find_wildcard;
use super::{Evaluator, FromCapture};
use crate::pattern::Pattern;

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
        T::deserialize(Gathered(self.locate(name)?, Some(self.context))).ok()
    }

    pub(crate) fn locate(&self, name: &str) -> Option<Captured<'a>> {
        self.locate_as(name, Wrapping::Value)
    }

    /// The JSON text of the capture called `name`.
    pub(crate) fn text(&self, name: &str) -> Option<String> {
        Some(joined(&self.locate_as(name, Wrapping::Text)?))
    }

    fn locate_as(&self, name: &str, wrapping: Wrapping) -> Option<Captured<'a>> {
        let root = self.pattern.checked().kept_lowered();
        let Some(letter) = Letter::named(name) else {
            return locate(Evaluator::new(self.context), root, self.view, name, wrapping);
        };
        let Op::Scope(scope) = &root.op else { return None };
        let (_, finder) = scope.finders.iter().find(|(own, _)| *own == letter && scope.certain.contains(letter))?;
        Some(wrapping.of(find_wildcard(finder, self.view, self.context), self.context))
    }
}

impl fmt::Debug for Captures<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Captures").field("pattern", self.pattern).finish_non_exhaustive()
    }
}

fn wrapped(text: String, context: &Context) -> Captured<'_> {
    Captured::One(View::of_value(context.keep(text.into())))
}

/// Joins the parts of a capture that was located with [`Wrapping::Text`].
fn joined(captured: &Captured<'_>) -> String {
    captured.text(|text| text.as_str().unwrap_or_default().into())
}

/// What a [`Captured::One`] holds.
#[derive(Clone, Copy, PartialEq)]
enum Wrapping {
    Value,
    /// A string with the JSON text of the value. A parsed value would lose digits and the order of keys.
    Text,
}

impl Wrapping {
    fn of<'a>(self, view: View<'a>, context: &'a Context) -> Captured<'a> {
        if self == Self::Text { wrapped(view.json_text().into_owned(), context) } else { Captured::One(view) }
    }

    fn of_bound<'a>(self, binder: &Binder, view: View<'a>, context: &'a Context) -> Option<Captured<'a>> {
        Some(match (binder.extent, self) {
            (Extent::Whole, _) => self.of(view, context),
            (Extent::OtherKeys, Self::Value) => Captured::One(view.without(&binder.keys(), context)),
            (Extent::OtherKeys, Self::Text) => {
                let named: HashSet<&str> = binder.keys().into_iter().collect();
                let others = view.entries()?.filter(|(key, _)| !named.contains(key));
                let members: Vec<String> = others
                    .map(|(key, value)| format!("{}:{}", View::of_str(key).json_text(), value.json_text()))
                    .collect();
                wrapped(format!("{{{}}}", members.join(",")), context)
            }
            (Extent::Between { head, tail }, Self::Value) => {
                Captured::One(View::between(view.value(context), head, tail))
            }
            (Extent::Between { head, tail }, Self::Text) => {
                Captured::Many(view.elements_between(head, tail)?.map(|element| self.of(element, context)).collect())
            }
        })
    }
}

/// What `name` captures in `term`, given that `view` matches it.
fn locate<'a>(
    evaluator: Evaluator<'_, 'a>,
    term: &Term,
    view: View<'a>,
    name: &str,
    wrapping: Wrapping,
) -> Option<Captured<'a>> {
    if !term.captures(name) {
        return None;
    }
    if !view.is_present() {
        return Some(wrapping.of(view, evaluator.context));
    }
    let inside = |inner: &Term, view: View<'a>| locate(evaluator, inner, view, name, wrapping);
    let if_it_matches = |inner: &Term, view: View<'a>| evaluator.matches(inner, view).then(|| inside(inner, view))?;
    match &term.op {
        Op::Bind(binder) if *binder.name == *name => wrapping.of_bound(binder, view, evaluator.context),
        Op::And(_) | Op::Bind(_) => term.children().find_map(|side| inside(side, view)),
        Op::Scope(scope) => {
            evaluator.enter(scope, view, |evaluator| locate(evaluator, &scope.body, view, name, wrapping))
        }
        Op::Or(alternatives) => alternatives.iter().find_map(|alternative| if_it_matches(alternative, view)),
        Op::Some(Among::Anywhere, inner) => view.find_inside(|found, _| if_it_matches(inner, found)),
        Op::Some(_, inner) => view.find_element(|element| if_it_matches(inner, element)),
        Op::Every(_, inner) => view.collect_elements(|element| inside(inner, element)).map(Captured::Many),
        Op::Entries(_, pair) => view
            .collect_entries(|key, value| inside(&pair[0], key).or_else(|| inside(&pair[1], value)))
            .map(Captured::Many),
        Op::Parts(parts) => {
            let part = parts.each.iter().find(|part| part.term.captures(name))?;
            if wrapping == Wrapping::Text && matches!(part.step, Step::Read(Reading::Json)) {
                let read = |inner: View<'_>| Some(joined(&locate(evaluator, &part.term, inner, name, wrapping)?));
                return Some(wrapped(read_text(view.string_bytes()?, read)?, evaluator.context));
            }
            let found = view.step(&part.step, evaluator.context);
            inside(&part.term, if part.presence.excuses(found) { View::ABSENT } else { found })
        }
        Op::Test(_) | Op::Not(_) | Op::Same(_) | Op::Guard(_) => None,
    }
}
