//! The naive matcher: what patterns mean. Every faster path is tested against it.

use crate::context::Context;
use crate::form::wildcards::LETTER_COUNT;
use crate::form::{Array, Field, Form, Node, Object, TypeName};
use crate::kind::Kind;
use crate::view::View;

type Bindings<'a> = [View<'a>; LETTER_COUNT];

/// Matches nodes against views, within one scope of wildcards.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Matcher<'scope, 'a> {
    pub(crate) context: &'a Context,
    /// `None` if the pattern has no wildcards.
    bindings: Option<&'scope Bindings<'a>>,
}

impl<'a> Matcher<'_, 'a> {
    pub(crate) fn new(context: &'a Context, has_wildcards: bool) -> Self {
        Self { context, bindings: has_wildcards.then_some(&const { [View::Absent; LETTER_COUNT] }) }
    }

    /// Whether `view` matches `node`, which is a scope of its own.
    pub(crate) fn matches_scope(self, node: &Node, view: View<'a>) -> bool {
        self.in_scope(node, view, |matcher| matcher.matches(node, view))
    }

    /// Finds the values of the wildcards that belong to the scope `node`, then calls `run` within it.
    pub(crate) fn in_scope<R>(self, node: &Node, view: View<'a>, run: impl FnOnce(Matcher<'_, 'a>) -> R) -> R {
        let Some(outer) = self.bindings else { return run(self) };
        let mut bindings = *outer;
        self.bind(node, view, &mut bindings);
        run(Matcher { context: self.context, bindings: Some(&bindings) })
    }

    pub(crate) fn wildcard(self, letter: u8) -> View<'a> {
        self.bindings.map_or(View::Absent, |bindings| bindings[usize::from(letter)])
    }

    fn bind(self, node: &Node, view: View<'a>, bindings: &mut Bindings<'a>) {
        match &node.form {
            Form::Wildcard(letter) if !bindings[usize::from(*letter)].is_present() => {
                bindings[usize::from(*letter)] = view
            }
            Form::Or(_) | Form::Not(_) | Form::Contains(_) => {}
            _ => drop(self.all_parts(node, view, &mut |_, part, part_view| {
                self.bind(part, part_view, bindings);
                true
            })),
        }
    }

    /// Whether `view` matches `node`.
    pub(crate) fn matches(self, node: &Node, view: View<'a>) -> bool {
        if !view.is_present() {
            return node.accepts_absent();
        }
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
            Form::Wildcard(letter) => view.equals(self.wildcard(*letter)),
            Form::Guard(guard) => guard.passes(view, self.context),
            Form::Not(inner) => !self.matches_scope(inner, view),
            Form::Or(alternatives) => alternatives.iter().any(|alternative| self.matches_scope(alternative, view)),
            Form::Contains(inner) => {
                view.elements().is_some_and(|mut elements| elements.any(|element| self.matches_scope(inner, element)))
            }
            _ => {
                self.has_outline(node, view)
                    && self.all_parts(node, view, &mut |_, part, part_view| self.matches(part, part_view))
            }
        }
    }

    /// For a node made of parts, whether `view` has the right kind, length and keys to be taken apart.
    pub(crate) fn has_outline(self, node: &Node, view: View<'a>) -> bool {
        match &node.form {
            Form::Array(array) => view.array_len().is_some_and(|len| array.admits(len)),
            Form::Object(object) => view.kind() == Kind::Object && self.allows_other_keys(object, view),
            Form::AllSame(_) | Form::List(_) => view.kind() == Kind::Array,
            Form::Dict(_) => view.kind() == Kind::Object,
            Form::Json(_) => view.json(self.context).is_present(),
            _ => true,
        }
    }

    fn allows_other_keys(self, object: &Object, view: View<'a>) -> bool {
        !(object.exact || self.context.strict) || view.has_only_keys(object.fields.iter().map(|field| &*field.key))
    }

    /// Whether `test` holds for every part that must match for `node` to, with the view that it meets.
    pub(crate) fn all_parts<'n>(
        self,
        node: &'n Node,
        view: View<'a>,
        test: &mut impl FnMut(Part<'n>, &'n Node, View<'a>) -> bool,
    ) -> bool {
        match &node.form {
            Form::And(parts) => parts.iter().all(|part| test(Part::Same, part, view)),
            Form::Capture(_, inner) => test(Part::Same, inner, view),
            Form::Json(inner) => test(Part::Same, inner, view.json(self.context)),
            Form::Array(array) => {
                items(array, view).all(|(index, item, element)| test(Part::Element(index), item, element))
            }
            Form::Object(object) => object.fields.iter().all(|field| match view.get(&field.key) {
                View::Absent if field.optional => true,
                value => test(Part::Field(field), &field.node, value),
            }),
            Form::AllSame(inner) | Form::List(inner) => {
                let elements = view.sampled_elements(self.looks_at_one(node)).into_iter().flatten();
                elements.enumerate().all(|(index, element)| test(Part::Element(index), inner, element))
            }
            Form::Dict(pair) => self.all_entries(pair, view, self.looks_at_one(node), test),
            _ => true,
        }
    }

    /// Apart from `all_parts`, so that the entries take stack space only where there is a `dict`.
    #[inline(never)]
    fn all_entries<'n>(
        self,
        pair: &'n [Node; 2],
        view: View<'a>,
        first_only: bool,
        test: &mut impl FnMut(Part<'n>, &'n Node, View<'a>) -> bool,
    ) -> bool {
        let Some(mut entries) = view.sampled_entries(first_only) else { return true };
        entries.all(|(key, value)| test(Part::Same, &pair[0], View::Str(key)) && test(Part::Same, &pair[1], value))
    }

    pub(crate) fn looks_at_one(self, node: &Node) -> bool {
        self.context.first_only && node.can_look_at_one()
    }
}

/// Where a part of a pattern looks, from the value that the whole looks at.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Part<'n> {
    /// At the same place, or at one that the pattern does not name.
    Same,
    Element(usize),
    Field(&'n Field),
}

fn is_of_type(view: View<'_>, name: TypeName) -> bool {
    view.is(name.kinds())
        && name.range().is_none_or(|range| view.number_key().is_some_and(|key| range.keys().contains(&key)))
}

/// Each item of `array` with the element that it meets, and that element's index.
fn items<'n, 'a>(array: &'n Array, view: View<'a>) -> impl Iterator<Item = (usize, &'n Node, View<'a>)> {
    let (head, tail) = array.ends();
    let gap = if tail == 0 { 0 } else { view.array_len().unwrap_or(0).saturating_sub(head + tail) };
    let mut elements = view.elements();
    array.items.iter().enumerate().map_while(move |(index, item)| {
        let element = elements.as_mut()?.nth(if index == head { gap } else { 0 })?;
        Some((if index < head { index } else { index + gap }, item, element))
    })
}
