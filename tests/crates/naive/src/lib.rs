//! The naive matcher: what patterns mean. Every faster path is tested against it.
//!
//! It reads patterns as they were written, and shares nothing with the lowered form.

mod eventbridge;
mod filling;
mod strings;
mod turns;

use dov_base::{Elements, Kind, Reading, Strictness};
use dov_core::{Pattern, passes_guard, root_of};
use dov_json::{Context, Site, View};
use dov_pattern::{Array, Field, Form, Letter, Node, Object, TypeName};
use serde_json::Value;
use typed_arena::Arena;

pub use self::filling::Handler;
use self::filling::Waiver;
pub use self::strings::from_base64;
pub use self::turns::{Attempt, Condition, Outcome, dispatch};

/// Whether `value` matches `pattern`.
pub fn matches(pattern: &Pattern, value: &Value) -> bool {
    matches_with(pattern, value, Strictness::Open, Elements::All)
}

/// Whether `value` matches `pattern`, with every object pattern taken as `exact`.
pub fn matches_strict(pattern: &Pattern, value: &Value) -> bool {
    matches_with(pattern, value, Strictness::Strict, Elements::All)
}

/// Whether `value` matches `pattern` under these options.
pub fn matches_with(pattern: &Pattern, value: &Value, strictness: Strictness, elements: Elements) -> bool {
    matches_but_for(root_of(pattern), View::of_value(value), (strictness, elements), &[])
}

/// Whether `view` matches `root`, if some of its parts are `waived`.
fn matches_but_for(
    root: &Node,
    view: View<'_>,
    (strictness, elements): (Strictness, Elements),
    waived: &[(&Node, Waiver)],
) -> bool {
    let (context, kept) = (&Context::new(strictness, elements), &Arena::new());
    Matcher { context, kept, elements, waived, bindings: &[View::ABSENT; Letter::COUNT] }.matches_scope(root, view)
}

type Bindings<'a> = [View<'a>; Letter::COUNT];

/// Matches nodes against views, within one scope of wildcards.
#[derive(Clone, Copy)]
struct Matcher<'scope, 'a> {
    context: &'a Context,
    /// The values that were read from other values.
    kept: &'a Arena<Value>,
    elements: Elements,
    waived: &'scope [(&'scope Node, Waiver)],
    bindings: &'scope Bindings<'a>,
}

impl<'a> Matcher<'_, 'a> {
    /// Whether `view` matches `node`, which is a scope of its own.
    fn matches_scope(self, node: &Node, view: View<'a>) -> bool {
        let mut bindings = *self.bindings;
        self.bind(node, view, &mut bindings);
        Matcher { bindings: &bindings, ..self }.matches(node, view)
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
        if let Some(waiver) = Waiver::of(node, self.waived) {
            return waiver == Waiver::Key || view.is_present() || node.accepts_absent();
        }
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
            Form::IgnoreCase(inner) => strings::matches_in_any_case(inner, view.as_str()),
            Form::Wildcard(letter) => view.equals(self.bindings[letter.index()]),
            Form::EventBridge(pattern) => eventbridge::matches(pattern, view.value(self.context)),
            Form::Guard(guard) => passes_guard(guard, view, self.context, Site::QUIET),
            Form::Not(inner) => !self.matches_scope(inner, view),
            Form::Or(alternatives) => alternatives.iter().any(|alternative| self.matches_scope(alternative, view)),
            Form::Contains(inner) => view.any_element(|element| self.matches_scope(inner, element)),
            Form::Anywhere(inner) => {
                let mut values = view.entries().into_iter().flatten().map(|(_, value)| value);
                self.matches_scope(inner, view)
                    || view.any_element(|element| self.matches(node, element))
                    || values.any(|value| self.matches(node, value))
            }
            Form::And(_) | Form::Capture(..) | Form::Must(_) | Form::Optional(_) => parts_match(),
            Form::Array(array) => view.array_len().is_some_and(|len| array.admits(len)) && parts_match(),
            Form::Object(object) => view.kind() == Kind::Object && self.allows_keys(object, view) && parts_match(),
            Form::AllSame(_) | Form::List(_) => view.kind() == Kind::Array && parts_match(),
            Form::Dict(_) => view.kind() == Kind::Object && parts_match(),
            Form::Read(reading, _) => self.read(*reading, view).is_present() && parts_match(),
        }
    }

    fn read(self, reading: Reading, view: View<'a>) -> View<'a> {
        let read = match (reading, view.value(self.context)) {
            (Reading::Json, Value::String(text)) => text.parse().ok(),
            (Reading::Base64, Value::String(text)) => from_base64(text).map(Value::String),
            (Reading::Len, Value::String(text)) => Some(text.chars().count().into()),
            (Reading::Len, Value::Array(elements)) => Some(elements.len().into()),
            (Reading::Len, Value::Object(members)) => Some(members.len().into()),
            _ => None,
        };
        read.map_or(View::ABSENT, |value| View::of_value(self.kept.alloc(value)))
    }

    fn allows_keys(self, object: &Object, view: View<'a>) -> bool {
        !(object.exact || self.context.is_strict()) || view.has_only_keys(object.fields.iter().flat_map(Field::names))
    }

    /// Calls `test` with each part of `node` that must match, and with the view that the part applies to. Returns
    /// whether all the calls give `true`.
    fn all_parts(self, node: &Node, view: View<'a>, test: &mut impl FnMut(&Node, View<'a>) -> bool) -> bool {
        match &node.form {
            Form::And(_) | Form::Capture(..) | Form::Must(_) => node.children().all(|part| test(part, view)),
            Form::Optional(inner) => !view.is_present() || view.is_null() || test(inner, view),
            Form::Read(reading, inner) => test(inner, self.read(*reading, view)),
            Form::Array(array) => items(array, view).all(|(item, element)| test(item, element)),
            Form::Object(object) => object.fields.iter().all(|field| {
                match field.names().map(|name| view.get(name)).find(|value| value.is_present()) {
                    None if field.optional => true,
                    value => test(&field.node, value.unwrap_or(View::ABSENT)),
                }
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
            | Form::IgnoreCase(_)
            | Form::Wildcard(_)
            | Form::EventBridge(_)
            | Form::Guard(_)
            | Form::Not(_)
            | Form::Or(_)
            | Form::Contains(_)
            | Form::Anywhere(_) => true,
        }
    }

    fn sampling(self, node: &Node) -> Elements {
        if self.elements == Elements::First && node.can_look_at_one() { Elements::First } else { Elements::All }
    }
}

fn all_entries<'a>(
    [keys, values]: &[Node; 2],
    view: View<'a>,
    elements: Elements,
    test: &mut impl FnMut(&Node, View<'a>) -> bool,
) -> bool {
    let Some(mut entries) = view.sampled_entries(elements) else { return true };
    entries.all(|(key, value)| test(keys, View::of_str(key)) && test(values, value))
}

fn is_of_type(view: View<'_>, name: TypeName) -> bool {
    view.is(name.kinds())
        && name.range().is_none_or(|range| view.number_key().is_some_and(|key| range.keys().contains(&key)))
}

/// Each item of `array`, with the element that it applies to.
fn items<'n, 'a>(array: &'n Array, view: View<'a>) -> impl Iterator<Item = (&'n Node, View<'a>)> {
    let (head, tail) = array.ends();
    let gap = if tail == 0 { 0 } else { view.array_len().unwrap_or(0).saturating_sub(head + tail) };
    let mut elements = view.elements();
    array.items.iter().enumerate().map_while(move |(index, item)| {
        let element = elements.as_mut()?.nth(if index == head { gap } else { 0 })?;
        Some((item, element))
    })
}
