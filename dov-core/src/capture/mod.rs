//! Captures at run time: found on request, by walking the winning pattern again.

mod typed;

use std::fmt;

use serde_core::Deserialize;

pub use self::typed::FromCapture;
use crate::context::Context;
use crate::form::{Form, Node, wildcards};
use crate::matcher::Matcher;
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
    /// One under `?:` can be read as an `Option`. One under `all_same`, `list` or `dict` is a `Vec`.
    /// A wildcard that always has a value can be read by its name, such as `"any_a"`.
    #[must_use]
    pub fn get<T: FromCapture<'a>>(&self, name: &str) -> Option<T> {
        T::from_capture(self.locate(name)?, self.context)
    }

    /// The capture called `name`, deserialized, or `None` if there is none or it is not a `T`.
    #[must_use]
    pub fn deserialize<T: Deserialize<'a>>(&self, name: &str) -> Option<T> {
        T::deserialize(self.locate(name)?.into_value(self.context)).ok()
    }

    pub(crate) fn locate(&self, name: &str) -> Option<Captured<'a>> {
        let root = self.pattern.root();
        self.pattern.matcher(self.context).in_scope(root, self.view, |matcher| match wildcards::letter(name) {
            Some(letter) => {
                (wildcards::certain(root) >> letter & 1 == 1).then(|| Captured::One(matcher.wildcard(letter)))
            }
            None => locate(matcher, root, self.view, name),
        })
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
    /// One for each element.
    Many(Vec<Captured<'a>>),
}

impl<'a> Captured<'a> {
    pub(crate) fn map<'b>(self, change: &impl Fn(View<'a>) -> View<'b>) -> Captured<'b> {
        match self {
            Self::One(view) => Captured::One(change(view)),
            Self::Many(each) => Captured::Many(each.into_iter().map(|one| one.map(change)).collect()),
        }
    }

    pub(crate) fn into_value(self, context: &'a Context) -> &'a serde_json::Value {
        match self {
            Self::One(view) => view.value(context),
            Self::Many(each) => context.keep(each.into_iter().map(|one| one.into_value(context).clone()).collect()),
        }
    }
}

/// What `name` captures in `node`, given that `view` matches it.
fn locate<'a>(matcher: Matcher<'_, 'a>, node: &Node, view: View<'a>, name: &str) -> Option<Captured<'a>> {
    let is_named = |form: &Form| matches!(form, Form::Capture(own, _) if **own == *name);
    if !node.any(&is_named) {
        return None;
    }
    if is_named(&node.form) || !view.is_present() {
        return Some(Captured::One(view));
    }
    let if_it_matches = |node: &Node, view: View<'a>| {
        matcher.in_scope(node, view, |matcher| {
            matcher.matches(node, view).then(|| locate(matcher, node, view, name)).flatten()
        })
    };
    match &node.form {
        Form::Or(alternatives) => alternatives.iter().find_map(|alternative| if_it_matches(alternative, view)),
        Form::Contains(inner) => view.elements()?.find_map(|element| if_it_matches(inner, element)),
        Form::AllSame(inner) | Form::List(inner) => view
            .elements()?
            .map(|element| locate(matcher, inner, element, name))
            .collect::<Option<_>>()
            .map(Captured::Many),
        Form::Dict(pair) => {
            let in_entry = |(key, value)| {
                locate(matcher, &pair[0], View::Str(key), name).or_else(|| locate(matcher, &pair[1], value, name))
            };
            view.sorted_entries()?.map(in_entry).collect::<Option<_>>().map(Captured::Many)
        }
        Form::Array(array) if array.rest.as_ref().is_some_and(|rest| is_named(&rest.node.form)) => {
            let (head, tail) = array.ends();
            Some(Captured::One(View::between(view.value(matcher.context), head, tail)))
        }
        Form::Object(object) => object.fields.iter().find_map(|field| {
            field.node.any(&is_named).then(|| locate(matcher, &field.node, view.get(&field.key), name)).flatten()
        }),
        _ => {
            let mut found = None;
            matcher.all_parts(node, view, &mut |_, part, part_view| {
                found = locate(matcher, part, part_view, name);
                found.is_none()
            });
            found
        }
    }
}
