//! Runs a pattern backwards, for `ToJson`: from the fields, it writes the JSON that the pattern would read them from.
//!
//! The generated expression is made of the types in dov-core's `runtime/write/`. Each field is reached as an
//! `Option<&T>`, even if the field is required, so that one `Option` can serve several nested `?`s.

use std::collections::BTreeSet;

use dov_core::__compile_time::{Array, Form, Node, Number, Place, Presence, Reading};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::rule::{Rule, Source};
use crate::syntax::lex::{RustTest, rust_test};

/// Why a pattern cannot be written.
pub(crate) enum Unwritable {
    /// The part of the pattern at this place does not say which value to write, as `int` does not.
    Vague(Place),
    /// The capture with this name stands on a side of `&` that is not written.
    Lost(String),
}

/// A field of the derived type. Inside a loop, it is the field's value for the current element.
#[derive(Clone)]
struct Held<'r> {
    /// `None` for the field that takes the whole value.
    capture: Option<&'r str>,
    label: String,
    /// An `Option<&T>`.
    value: TokenStream,
    /// The layers inside that `Option`.
    inner_layers: &'r [Presence],
}

/// `fields` are the label of each field, the index of its binding, and a variable that holds a reference to it.
pub(crate) fn value(rule: &Rule, fields: &[(String, usize, Ident)]) -> Result<TokenStream, Unwritable> {
    let held = fields.iter().map(|(label, index, variable)| {
        let binding = &rule.bindings[*index];
        let capture = if let Source::Capture(name) = &binding.source { Some(&**name) } else { None };
        let value = flattened(quote!(__dov::Some(#variable)), binding.layers[0]);
        Held { capture, label: label.clone(), value, inner_layers: &binding.layers[1..] }
    });
    let (whole, held): (Vec<Held<'_>>, Vec<Held<'_>>) = held.partition(|one| one.capture.is_none());
    let mut writer = Writer { rule, covered: BTreeSet::new(), depth: 0, is_lenient: false };
    let value = writer.all_of(&[&rule.node], whole.first(), &held).map_err(Unwritable::Vague)?;
    match held.iter().filter_map(|one| one.capture).find(|name| !writer.covered.contains(name)) {
        Some(name) => Err(Unwritable::Lost(name.to_owned())),
        None => Ok(value),
    }
}

fn flattened(value: TokenStream, presence: Presence) -> TokenStream {
    if presence == Presence::Required { value } else { quote!(#value.and_then(__dov::Option::as_ref)) }
}

/// Nested pairs, which are balanced so that a wide pattern does not reach the compiler's limit on recursion.
fn in_pairs(pieces: &[TokenStream]) -> TokenStream {
    match pieces {
        [] => quote!(()),
        [only] => only.clone(),
        _ => {
            let (left, right) = pieces.split_at(pieces.len() / 2);
            let (left, right) = (in_pairs(left), in_pairs(right));
            quote!((#left, #right))
        }
    }
}

/// The fields among `held` that one of `nodes` captures.
fn held_by<'h, 'r>(nodes: &[&Node], held: &'h [Held<'r>]) -> Vec<&'h Held<'r>> {
    let is_there =
        |name: &str| nodes.iter().any(|node| node.any(&|form| matches!(form, Form::Capture(own, _) if **own == *name)));
    held.iter().filter(|one| one.capture.is_some_and(is_there)).collect()
}

/// Adds `node` to `sides`, with each node inside it that tests the same value. Of a `|`, only the first side is taken.
fn flatten<'n>(node: &'n Node, sides: &mut Vec<&'n Node>) {
    sides.push(node);
    let count = if matches!(node.form, Form::Or(_)) { 1 } else { usize::MAX };
    if node.role().stays_in_place() && !matches!(node.form, Form::Not(_)) {
        node.children().take(count).for_each(|inner| flatten(inner, sides));
    }
}

/// The error is the place of a part that does not say which value to write.
type Written = Result<TokenStream, Place>;

struct Writer<'r> {
    rule: &'r Rule,
    /// The captures whose values have been written.
    covered: BTreeSet<&'r str>,
    /// How many loops enclose the current part.
    depth: usize,
    /// Whether the current part is inside a captured field. The field has the whole value, so a key whose pattern gives
    /// no value can be left out.
    is_lenient: bool,
}

impl<'r> Writer<'r> {
    /// The value that matches all of `nodes`, of which there is at least one.
    fn all_of(&mut self, nodes: &[&Node], whole: Option<&Held<'r>>, held: &[Held<'r>]) -> Written {
        let mut sides = Vec::new();
        nodes.iter().for_each(|node| flatten(node, &mut sides));
        let captured = |side: &&Node| {
            let Form::Capture(name, _) = &side.form else { return None };
            held.iter().find(|one| one.capture == Some(name))
        };
        if let Some(Held { label, value, .. }) = whole.or_else(|| sides.iter().find_map(captured)) {
            self.covered.extend(held_by(nodes, held).into_iter().filter_map(|one| one.capture));
            let was_lenient = std::mem::replace(&mut self.is_lenient, true);
            let keys = self.object(&sides, held).and_then(Result::ok);
            self.is_lenient = was_lenient;
            let field = quote!(__dov::write::Needed(#label, #value));
            return Ok(keys.map_or_else(|| field.clone(), |keys| quote!(__dov::write::Merged(#field, #keys))));
        }
        if let Some(object) = self.object(&sides, held) {
            return object;
        }
        // A side with captures goes first, since its fields must not be lost.
        sides.sort_by_key(|side| held_by(&[side], held).is_empty());
        sides.iter().find_map(|side| self.single(side, held)).unwrap_or(Err(nodes[0].place))
    }

    /// `None` if `node` is only a test.
    fn single(&mut self, node: &Node, held: &[Held<'r>]) -> Option<Written> {
        let array = |items: TokenStream| quote!(__dov::write::Array(#items));
        Some(match &node.form {
            Form::Null => Ok(quote!(())),
            Form::Bool(value) => Ok(quote!(#value)),
            Form::Number(Number::Unsigned(value)) => Ok(quote!(#value)),
            Form::Number(Number::Negative(value)) => Ok(quote!(#value)),
            Form::Number(Number::Float(value)) => Ok(quote!(#value)),
            Form::String(text) => {
                let text = &**text;
                Ok(quote!(#text))
            }
            Form::Guard(_) => {
                let RustTest::Eq(expected) = rust_test(node, &self.rule.tests)? else { return None };
                Ok(quote!(__dov::Expected(&(#expected)).to_json()))
            }
            Form::Array(written) => self.array(written, held).map(array),
            Form::Contains(inner) => {
                self.all_of(&[inner], None, held).map(|item| array(quote!(__dov::write::Item(__dov::Some(#item)))))
            }
            Form::Anywhere(inner) => self.all_of(&[inner], None, held),
            Form::Read(Reading::Json, inner) => {
                self.all_of(&[inner], None, held).map(|content| quote!(__dov::write::Embedded(#content)))
            }
            Form::Read(Reading::Base64, inner) => {
                self.all_of(&[inner], None, held).map(|text| quote!(__dov::write::Encoded(#text)))
            }
            Form::List(inner) | Form::AllSame(inner) => {
                self.each(node, held, |this, held| this.all_of(&[inner], None, held))?.map(array)
            }
            Form::Dict(pair) => {
                let entry = |this: &mut Self, held: &[Held<'r>]| {
                    let (key, value) = (this.all_of(&[&pair[0]], None, held)?, this.all_of(&[&pair[1]], None, held)?);
                    Ok(quote!((#key, #value)))
                };
                self.each(node, held, entry)?.map(|members| quote!(__dov::write::Object(#members)))
            }
            Form::Any | Form::Absent | Form::Type(_) | Form::Range(_) | Form::Text(_) | Form::Wildcard(_) => {
                return None;
            }
            Form::Not(_) | Form::IgnoreCase(_) | Form::EventBridge(_) | Form::Read(Reading::Len, _) => return None,
            // `all_of` has taken these apart.
            Form::Object(_) | Form::Optional(_) | Form::Or(_) | Form::And(_) | Form::Capture(..) | Form::Must(_) => {
                return None;
            }
        })
    }

    /// The keys of all the objects among `sides`. `None` if there is no object.
    fn object(&mut self, sides: &[&Node], held: &[Held<'r>]) -> Option<Written> {
        let objects =
            sides.iter().filter_map(|side| if let Form::Object(object) = &side.form { Some(object) } else { None });
        let first_place = sides.iter().find(|side| matches!(side.form, Form::Object(_)))?.place;
        let fields: Vec<_> = objects.flat_map(|object| &object.fields).collect();
        let mut seen = BTreeSet::new();
        let mut members = Vec::new();
        for key in fields.iter().map(|field| &*field.key).filter(|key| seen.insert(*key)) {
            let own = || fields.iter().filter(|field| *field.key == *key);
            let nodes: Vec<&Node> = own().map(|field| &field.node).collect();
            let may_be_missing = own().all(|field| field.optional || field.node.accepts_absent());
            let is_there = is_there(&nodes, held).filter(|_| may_be_missing).unwrap_or_else(|| quote!(true));
            match self.all_of(&nodes, None, held) {
                Ok(value) => members.push(quote!(__dov::write::Member(#key, (#is_there).then_some(#value)))),
                Err(_) if self.is_lenient || (may_be_missing && held_by(&nodes, held).is_empty()) => {}
                Err(place) => return Some(Err(place)),
            }
        }
        let pairs = in_pairs(&members);
        Some(if members.is_empty() && self.is_lenient {
            Err(first_place)
        } else {
            Ok(quote!(__dov::write::Object(#pairs)))
        })
    }

    fn array(&mut self, array: &Array, held: &[Held<'r>]) -> Written {
        let mut items = Vec::new();
        for (index, item) in array.items.iter().enumerate() {
            let value = self.all_of(&[item], None, held);
            if index < array.least_len() {
                let value = value?;
                items.push(quote!(__dov::write::Item(__dov::Some(#value))));
                continue;
            }
            // An element that is missing must be `null` if a later one is there.
            let from_here =
                is_there(&array.items[index..].iter().collect::<Vec<_>>(), held).unwrap_or_else(|| quote!(false));
            let value = match is_there(&[item], held) {
                Some(is_there) => value.map(|value| quote!((#is_there).then_some(#value)))?,
                None => value.unwrap_or_else(|_| quote!(())),
            };
            items.push(quote!(__dov::write::Item((#from_here).then_some(#value))));
        }
        if let Some(rest) = &array.rest
            && let [Held { capture, label, value, .. }] = held_by(&[&rest.node], held)[..]
        {
            self.covered.extend(capture);
            let each = quote!(__dov::write::Each([(#label, #value.map(|__rest| __rest.len()))], move |__index| #value.map(|__rest| &__rest[__index])));
            items.insert(rest.after, each);
        }
        Ok(in_pairs(&items))
    }

    /// A loop over the fields that `collection` captures. `None` if there are none.
    fn each(
        &mut self,
        collection: &Node,
        held: &[Held<'r>],
        write: impl FnOnce(&mut Self, &[Held<'r>]) -> Written,
    ) -> Option<Written> {
        let lists = Some(held_by(&[collection], held)).filter(|lists| !lists.is_empty())?;
        let index = format_ident!("__index{}", self.depth);
        let element = |list: &&Held<'r>| {
            let value = &list.value;
            let value = flattened(quote!(#value.and_then(|__list| __list.get(#index))), list.inner_layers[0]);
            Held { value, inner_layers: &list.inner_layers[1..], ..Held::clone(list) }
        };
        self.depth += 1;
        let member = write(self, &lists.iter().map(element).collect::<Vec<_>>());
        self.depth -= 1;
        let lens = lists.iter().map(|Held { label, value, .. }| quote!((#label, #value.map(|__list| __list.len()))));
        Some(
            member.map(
                |member| quote!(__dov::write::Each([#(#lens),*], move |#index: ::core::primitive::usize| #member)),
            ),
        )
    }
}

/// Whether a field that `nodes` capture has a value. `None` if they capture no field.
fn is_there(nodes: &[&Node], held: &[Held<'_>]) -> Option<TokenStream> {
    let values: Vec<&TokenStream> = held_by(nodes, held).into_iter().map(|one| &one.value).collect();
    (!values.is_empty()).then(|| quote!(#(#values.is_some())||*))
}
