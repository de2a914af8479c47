//! The naive matcher: what patterns mean. Every faster path is tested against it.
//!
//! It reads patterns as they were written, and shares nothing with the lowered form.

pub(crate) mod eventbridge;

use crate::context::{Context, Elements};
use crate::form::wildcards::Letter;
use crate::form::{Array, Form, Node, Object, TypeName};
use crate::kind::Kind;
use crate::view::View;

type Bindings<'a> = [View<'a>; Letter::COUNT];

/// Matches nodes against views, within one scope of wildcards.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Matcher<'scope, 'a> {
    context: &'a Context,
    /// `None` if the pattern has no wildcards.
    bindings: Option<&'scope Bindings<'a>>,
}

impl<'a> Matcher<'_, 'a> {
    pub(crate) fn new(context: &'a Context, has_wildcards: bool) -> Self {
        Self { context, bindings: has_wildcards.then_some(&const { [View::Absent; Letter::COUNT] }) }
    }

    /// Whether `view` matches `node`, which is a scope of its own.
    pub(crate) fn matches_scope(self, node: &Node, view: View<'a>) -> bool {
        let Some(outer) = self.bindings else { return self.matches(node, view) };
        let mut bindings = *outer;
        self.bind(node, view, &mut bindings);
        Matcher { context: self.context, bindings: Some(&bindings) }.matches(node, view)
    }

    fn bind(self, node: &Node, view: View<'a>, bindings: &mut Bindings<'a>) {
        if let Form::Wildcard(letter) = node.form {
            bindings[letter.index()] = bindings[letter.index()].or_else(|| view);
        } else {
            self.all_parts(node, view, &mut |part, part_view| {
                self.bind(part, part_view, bindings);
                true
            });
        }
    }

    fn matches(self, node: &Node, view: View<'a>) -> bool {
        if !view.is_present() {
            return node.accepts_absent();
        }
        let parts_match = || self.all_parts(node, view, &mut |part, part_view| self.matches(part, part_view));
        match &node.form {
            Form::Any => true,
            Form::Absent => false,
            Form::Null => view.is_null(),
            Form::Bool(value) => view.is_bool(*value),
            Form::Number(number) => view.number_key() == Some(number.key()),
            Form::String(text) => view.is_string(text),
            Form::Type(name) => is_of_type(view, *name),
            Form::Range(range) => view.number_key().is_some_and(|key| range.keys().contains(&key)),
            Form::Text(test) => view.as_str().is_some_and(|text| test.passes(text)),
            Form::Wildcard(letter) => self.bindings.is_some_and(|bindings| view.equals(bindings[letter.index()])),
            Form::EventBridge(pattern) => eventbridge::matches(pattern, view.value(self.context)),
            Form::Guard(guard) => guard.passes(view, self.context),
            Form::Not(inner) => !self.matches_scope(inner, view),
            Form::Or(alternatives) => alternatives.iter().any(|alternative| self.matches_scope(alternative, view)),
            Form::Contains(inner) => view.any_element(|element| self.matches_scope(inner, element)),
            Form::And(_) | Form::Capture(..) | Form::Optional(_) => parts_match(),
            Form::Array(array) => view.array_len().is_some_and(|len| array.admits(len)) && parts_match(),
            Form::Object(object) => view.kind() == Kind::Object && self.allows_keys(object, view) && parts_match(),
            Form::AllSame(_) | Form::List(_) => view.kind() == Kind::Array && parts_match(),
            Form::Dict(_) => view.kind() == Kind::Object && parts_match(),
            Form::Json(_) => view.json(self.context).is_present() && parts_match(),
        }
    }

    fn allows_keys(self, object: &Object, view: View<'a>) -> bool {
        !(object.exact || self.context.is_strict()) || view.has_only_keys(object.fields.iter().map(|field| &*field.key))
    }

    /// Whether `test` holds for every part that must match for `node` to, with the view that it meets.
    fn all_parts(self, node: &Node, view: View<'a>, test: &mut impl FnMut(&Node, View<'a>) -> bool) -> bool {
        match &node.form {
            Form::And(_) | Form::Capture(..) => node.children().all(|part| test(part, view)),
            Form::Optional(inner) => !view.is_present() || view.is_null() || test(inner, view),
            Form::Json(inner) => test(inner, view.json(self.context)),
            Form::Array(array) => items(array, view).all(|(item, element)| test(item, element)),
            Form::Object(object) => object.fields.iter().all(|field| match view.get(&field.key) {
                View::Absent if field.optional => true,
                value => test(&field.node, value),
            }),
            Form::AllSame(inner) | Form::List(inner) => {
                view.sampled_elements(self.sampling(node)).into_iter().flatten().all(|element| test(inner, element))
            }
            Form::Dict(pair) => all_entries(pair, view, self.sampling(node), test),
            // These have no part that must match.
            Form::Any
            | Form::Absent
            | Form::Null
            | Form::Bool(_)
            | Form::Number(_)
            | Form::String(_)
            | Form::Type(_)
            | Form::Range(_)
            | Form::Text(_)
            | Form::Wildcard(_)
            | Form::EventBridge(_)
            | Form::Guard(_)
            | Form::Not(_)
            | Form::Or(_)
            | Form::Contains(_) => true,
        }
    }

    fn sampling(self, node: &Node) -> Elements {
        if self.context.elements == Elements::First && node.can_look_at_one() { Elements::First } else { Elements::All }
    }
}

/// Apart from `all_parts`, so that the entries take stack space only where there is a `dict`.
#[inline(never)]
fn all_entries<'a>(
    [keys, values]: &[Node; 2],
    view: View<'a>,
    elements: Elements,
    test: &mut impl FnMut(&Node, View<'a>) -> bool,
) -> bool {
    let Some(mut entries) = view.sampled_entries(elements) else { return true };
    entries.all(|(key, value)| test(keys, View::Str(key)) && test(values, value))
}

fn is_of_type(view: View<'_>, name: TypeName) -> bool {
    view.is(name.kinds())
        && name.range().is_none_or(|range| view.number_key().is_some_and(|key| range.keys().contains(&key)))
}

/// Each item of `array` with the element that it meets.
fn items<'n, 'a>(array: &'n Array, view: View<'a>) -> impl Iterator<Item = (&'n Node, View<'a>)> {
    let (head, tail) = array.ends();
    let gap = if tail == 0 { 0 } else { view.array_len().unwrap_or(0).saturating_sub(head + tail) };
    let mut elements = view.elements();
    array.items.iter().enumerate().map_while(move |(index, item)| {
        let element = elements.as_mut()?.nth(if index == head { gap } else { 0 })?;
        Some((item, element))
    })
}
