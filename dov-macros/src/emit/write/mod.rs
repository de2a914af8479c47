//! Runs a pattern backwards, for `ToJson`: from the fields, it writes the JSON that the pattern would read them from.
//!
//! The generated expression is made of the types in dov-json's `write/`. Each field is reached as an
//! `Option<&T>`, even if the field is required, so that one `Option` can serve several nested `?`s.
//!
//! Beside the expression, it gives a pattern that every written value matches. With that, the compiler can often prove
//! that the value reads back.

mod held;

use dov_base::{Number, Reading, sorting};
use dov_pattern::{Array, Field, Form, Node, Object, Place, Rest, Role};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub(crate) use self::held::{Held, Nothing};
use crate::input::lex::{RustTest, rust_test};
use crate::rule::{MacroRule, holds_capture};

/// Why a pattern cannot be written.
pub(crate) enum Unwritable {
    /// The part of the pattern at this place does not say which value to write, as `int` does not.
    Vague(Place),
    /// The capture with this name stands on a side of `&` that is not written.
    Lost(String),
    /// The first capture holds the second, so the same value would have two fields.
    Nested(String, String),
    /// The `name @ ..` at this place would also take the keys of another object pattern.
    SharedRest(Place),
}

/// How a variant is written.
pub(crate) struct Writing {
    /// The statements that `value` and `conditions` need.
    pub(crate) statements: TokenStream,
    /// The `bool` expressions that must be true for `value.outline` to hold. `__to` is the serializer.
    pub(crate) conditions: Vec<TokenStream>,
    pub(crate) value: Written,
}

/// An expression that is `Serialize`.
pub(crate) struct Written {
    pub(crate) code: TokenStream,
    /// A pattern that the value is sure to match. The shape of each field's type stands in a `must`.
    pub(crate) outline: Node,
}

impl Written {
    fn new(code: TokenStream, outline: Form) -> Self {
        Self { code, outline: outline.into() }
    }
}

pub(crate) fn value(rule: &MacroRule, fields: Vec<Held<'_>>) -> Result<Writing, Unwritable> {
    let (whole, held): (Vec<Held<'_>>, Vec<Held<'_>>) = fields.into_iter().partition(|one| one.capture.is_none());
    let mut writer = Writer { rule, covered: Vec::new(), depth: 0, statements: Vec::new(), conditions: Vec::new() };
    let value = writer.all_of(&[&rule.node], whole.first(), &held)?;
    if let Some(name) = held.iter().filter_map(|one| one.capture).find(|name| !writer.covered.contains(name)) {
        return Err(Unwritable::Lost(name.to_owned()));
    }
    Ok(Writing { statements: writer.statements.into_iter().collect(), conditions: writer.conditions, value })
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
    held.iter()
        .filter(|one| one.capture.is_some_and(|name| nodes.iter().any(|node| holds_capture(node, name))))
        .collect()
}

/// Adds `node` to `sides`, with each node inside it that tests the same value. Of a `|`, only the first side is taken.
fn flatten<'n>(node: &'n Node, sides: &mut Vec<&'n Node>) {
    sides.push(node);
    let count = if matches!(node.form, Form::Or(_)) { 1 } else { usize::MAX };
    if node.role().stays_in_place() && !matches!(node.form, Form::Not(_)) {
        node.children().take(count).for_each(|inner| flatten(inner, sides));
    }
}

fn sides_of<'n>(nodes: &[&'n Node]) -> Vec<&'n Node> {
    let mut sides = Vec::new();
    nodes.iter().for_each(|node| flatten(node, &mut sides));
    sides
}

fn objects<'n>(sides: &[&'n Node]) -> Vec<&'n Object> {
    sides.iter().filter_map(|side| if let Form::Object(object) = &side.form { Some(object) } else { None }).collect()
}

/// The fields of `objects`, in one group for each key.
fn by_key<'n>(objects: &[&'n Object]) -> Vec<Vec<&'n Field>> {
    let mut groups: Vec<Vec<&Field>> = Vec::new();
    for field in objects.iter().flat_map(|object| &object.fields) {
        match groups.iter_mut().find(|group| group[0].key == field.key) {
            Some(group) => group.push(field),
            None => groups.push(vec![field]),
        }
    }
    groups
}

/// An object with the `members`, which has no other key of `objects`. If it `is_open`, it may have keys beside these.
fn outline_of_object(mut members: Vec<Field>, objects: &[&Object], is_open: bool) -> Form {
    for name in objects.iter().flat_map(|object| &object.fields).flat_map(Field::names).filter(|_| is_open) {
        if members.iter().all(|member| *member.key != *name) {
            members.push(Field::new(name, false, Form::Absent.into()));
        }
    }
    Form::Object(Object::new(members.into(), !is_open))
}

type Outcome = Result<Written, Unwritable>;

struct Writer<'r> {
    rule: &'r MacroRule,
    /// The captures whose values have been written.
    covered: Vec<&'r str>,
    /// How many loops enclose the current part.
    depth: usize,
    statements: Vec<TokenStream>,
    conditions: Vec<TokenStream>,
}

impl<'r> Writer<'r> {
    /// The value that matches all of `nodes`, of which there is at least one.
    fn all_of(&mut self, nodes: &[&Node], whole: Option<&Held<'r>>, held: &[Held<'r>]) -> Outcome {
        let mut sides = sides_of(nodes);
        let objects = objects(&sides);
        let captured = |side: &&Node| {
            let Form::Capture(name, _) = &side.form else { return None };
            held.iter().find(|one| one.capture == Some(name))
        };
        if let Some(field) = whole.or_else(|| sides.iter().find_map(captured)) {
            let mut inside = held_by(&sides, held).into_iter().filter_map(|one| one.capture);
            if let (Some(outer), Some(inner)) = (field.capture, inside.find(|name| Some(*name) != field.capture)) {
                return Err(Unwritable::Nested(outer.to_owned(), inner.to_owned()));
            }
            self.covered.extend(field.capture);
            return Ok(if objects.is_empty() { self.field(field, &sides) } else { self.payload(field, &objects) });
        }
        if !objects.is_empty() {
            return self.object(&objects, held);
        }
        // A side with captures goes first, since its fields must not be lost.
        sorting::sort_by_key(&mut sides, |side| held_by(&[side], held).is_empty());
        sides.iter().find_map(|side| self.single(side, held)).unwrap_or(Err(Unwritable::Vague(nodes[0].place)))
    }

    /// `None` if `node` is only a test.
    fn single(&mut self, node: &Node, held: &[Held<'r>]) -> Option<Outcome> {
        let literal = |code: TokenStream| Ok(Written::new(code, node.form.clone()));
        let around = |inner: Outcome, code: fn(TokenStream) -> TokenStream, form: &dyn Fn(Box<Node>) -> Form| {
            inner.map(|inner| Written::new(code(inner.code), form(Box::new(inner.outline))))
        };
        Some(match &node.form {
            Form::Null => literal(quote!(())),
            Form::Bool(value) => literal(quote!(#value)),
            Form::Number(Number::Unsigned(value)) => literal(quote!(#value)),
            Form::Number(Number::Negative(value)) => literal(quote!(#value)),
            Form::Number(Number::Float(value)) => literal(quote!(#value)),
            Form::String(text) => literal(quote!(#text)),
            Form::Guard(_) => {
                let RustTest::Eq(expected) = rust_test(node, &self.rule.tests)? else { return None };
                Ok(Written::new(quote!(__dov::write::constant(__dov::Expected(&(#expected)).to_json())), Form::Any))
            }
            Form::Array(written) => self.array(written, held),
            Form::Contains(inner) => around(
                self.all_of(&[inner], None, held),
                |item| quote!(__dov::write::WrittenArray(__dov::write::WrittenItem(__dov::Some(#item)))),
                &|item| Node::tuple(vec![*item]).form,
            ),
            Form::Anywhere(inner) => self.all_of(&[inner], None, held),
            Form::Read(Reading::Json, inner) => around(
                self.all_of(&[inner], None, held),
                |content| quote!(__dov::write::Embedded(#content)),
                &|content| Form::Read(Reading::Json, content),
            ),
            Form::Read(Reading::Base64, inner) => {
                around(self.all_of(&[inner], None, held), |text| quote!(__dov::write::Encoded(#text)), &|text| {
                    Form::Read(Reading::Base64, text)
                })
            }
            Form::List(inner) | Form::AllSame(inner) => around(
                self.each(node, held, &|this, held| this.all_of(&[inner], None, held))?,
                |items| quote!(__dov::write::WrittenArray(#items)),
                &Form::List,
            ),
            Form::Dict(pair) => {
                let entry = |this: &mut Self, held: &[Held<'r>]| {
                    let key = this.all_of(&[&pair[0]], None, held)?.code;
                    let Written { code, outline } = this.all_of(&[&pair[1]], None, held)?;
                    Ok(Written { code: quote!((#key, #code)), outline })
                };
                around(
                    self.each(node, held, &entry)?,
                    |members| quote!(__dov::write::Dict(#members, Self::__DOV_IS_READ)),
                    &|value| Form::Dict(Box::new([Form::Any.into(), *value])),
                )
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

    /// A field that must match `sides`. An integer is compared with its range directly, which spares the whole check.
    fn field(&mut self, field: &Held<'r>, sides: &[&Node]) -> Written {
        let Written { code, outline } = field.alone(sides.iter().any(|side| side.role() == Role::Option));
        let mut outlines = vec![outline];
        for side in sides.iter().filter(|_| self.depth == 0) {
            if let Form::Range(range) = &side.form
                && let Some(condition) = field.is_within(range)
            {
                self.conditions.push(condition);
                // A `None` may be written as `null`.
                outlines.push(if field.is_optional {
                    Node::any_of(vec![Node::clone(side), Form::Null.into()])
                } else {
                    Node::clone(side)
                });
            }
        }
        Written { code, outline: Node::all_of(outlines) }
    }

    /// A field that takes the whole of `objects`.
    fn payload(&mut self, field: &Held<'r>, objects: &[&Object]) -> Written {
        let (opened, (keys, outline)) = (field.opened(), self.named_keys(objects));
        let merged = quote!(__dov::write::Merged::new(#opened, [#(#keys),*], ()));
        if self.depth > 0 {
            return Written::new(merged, Form::Object(Object::default()));
        }
        let variable = format_ident!("__payload{}", self.statements.len());
        self.statements.push(quote!(let #variable = #merged;));
        self.conditions.push(quote!(!#variable.has_own_values(__to.is_human_readable())));
        Written::new(quote!(&#variable), outline)
    }

    /// Each key of `objects` with its `Named`, and the outline for a payload that has none of these keys.
    fn named_keys(&mut self, objects: &[&Object]) -> (Vec<TokenStream>, Form) {
        let (mut keys, mut members) = (Vec::new(), Vec::new());
        for fields in by_key(objects) {
            let nodes: Vec<&Node> = fields.iter().map(|field| &field.node).collect();
            let inner = self::objects(&sides_of(&nodes));
            let (named, outline) = if inner.is_empty() {
                match self.all_of(&nodes, None, &[]) {
                    Ok(Written { code, outline }) if matches!(outline.form, Form::String(_)) => {
                        (quote!(__dov::write::PatternKey::String(#code)), Some(outline))
                    }
                    Ok(Written { code, outline }) => (quote!(__dov::write::PatternKey::literal(&#code)), Some(outline)),
                    Err(_) => (quote!(__dov::write::PatternKey::Tested), None),
                }
            } else {
                let (keys, outline) = self.named_keys(&inner);
                let has_value =
                    matches!(&outline, Form::Object(own) if own.fields.iter().any(|own| own.node.form != Form::Absent));
                (
                    quote!(__dov::write::PatternKey::Object(::std::vec::Vec::from([#(#keys),*]))),
                    has_value.then(|| outline.into()),
                )
            };
            let key = &*fields[0].key;
            keys.push(quote!((#key, #named)));
            let aliases = fields.iter().flat_map(|field| &field.aliases);
            keys.extend(aliases.map(|alias| quote!((#alias, __dov::write::PatternKey::Tested))));
            members.extend(outline.map(|outline| Field::new(key, false, outline)));
        }
        (keys, outline_of_object(members, objects, true))
    }

    fn object(&mut self, objects: &[&Object], held: &[Held<'r>]) -> Outcome {
        let (mut members, mut outlines) = (Vec::new(), Vec::new());
        for fields in by_key(objects) {
            let (key, nodes): (&str, Vec<&Node>) = (&fields[0].key, fields.iter().map(|field| &field.node).collect());
            let may_be_missing = fields.iter().all(|field| field.optional || field.node.accepts_absent());
            let is_there = is_there(&nodes, held).filter(|_| may_be_missing);
            let Written { code, outline } = match self.all_of(&nodes, None, held) {
                Err(Unwritable::Vague(_)) if may_be_missing && is_there.is_none() => continue,
                written => written?,
            };
            outlines.push(Field::new(key, is_there.is_some(), outline));
            let is_there = is_there.unwrap_or_else(|| quote!(true));
            members.push(quote!(__dov::write::WrittenMember(#key, (#is_there).then_some(#code))));
        }
        let pairs = in_pairs(&members);
        let rests: Vec<&Node> = objects.iter().filter_map(|object| object.rest.as_deref()).collect();
        let Some(rest) = held_by(&rests, held).pop() else {
            return Ok(Written::new(
                quote!(__dov::write::WrittenObject(#pairs)),
                outline_of_object(outlines, objects, false),
            ));
        };
        if objects.len() > 1 {
            return Err(Unwritable::SharedRest(rests[0].place));
        }
        self.covered.extend(rest.capture);
        let (opened, taken) = (rest.opened(), objects[0].fields.iter().flat_map(Field::names));
        let merged =
            quote!(__dov::write::Merged::new(#opened, [#((#taken, __dov::write::PatternKey::Taken)),*], #pairs));
        Ok(Written::new(merged, outline_of_object(outlines, objects, true)))
    }

    fn array(&mut self, array: &Array, held: &[Held<'r>]) -> Outcome {
        let (mut items, mut outlines) = (Vec::new(), Vec::new());
        for (index, item) in array.items.iter().enumerate() {
            let value = self.all_of(&[item], None, held);
            if index < array.least_len() {
                let Written { code, outline } = value?;
                items.push(quote!(__dov::write::WrittenItem(__dov::Some(#code))));
                outlines.push(outline);
                continue;
            }
            // An element that is missing must be `null` if a later one is there.
            let from_here =
                is_there(&array.items[index..].iter().collect::<Vec<_>>(), held).unwrap_or_else(|| quote!(false));
            let is_there = is_there(&[item], held);
            let Written { code, outline } = if is_there.is_some() {
                value?
            } else {
                value.unwrap_or_else(|_| Written::new(quote!(()), Form::Null))
            };
            let code = is_there.map_or(code.clone(), |is_there| quote!((#is_there).then_some(#code)));
            items.push(quote!(__dov::write::WrittenItem((#from_here).then_some(#code))));
            outlines.push(Form::Optional(Box::new(outline)).into());
        }
        let mut others = None;
        if let Some(rest) = &array.rest
            && let [field] = held_by(&[&rest.node], held)[..]
        {
            self.covered.extend(field.capture);
            items.insert(rest.after, field.spread().ok_or(Unwritable::Vague(rest.node.place))?);
            others = Some(Rest { after: rest.after, node: Form::Any.into() });
        }
        let (items, outline) = (in_pairs(&items), Array { items: outlines.into(), rest: others });
        Ok(Written::new(quote!(__dov::write::WrittenArray(#items)), Form::Array(Box::new(outline))))
    }

    /// A loop over the fields that `collection` captures, with the outline of one member. `None` if there are none.
    fn each(
        &mut self,
        collection: &Node,
        held: &[Held<'r>],
        write: &dyn Fn(&mut Self, &[Held<'r>]) -> Outcome,
    ) -> Option<Outcome> {
        let lists = Some(held_by(&[collection], held)).filter(|lists| !lists.is_empty())?;
        let index = format_ident!("__index{}", self.depth);
        self.depth += 1;
        let member = write(self, &lists.iter().map(|list| list.element(&index)).collect::<Vec<_>>());
        self.depth -= 1;
        let lens = lists.iter().map(|list| list.len());
        Some(member.map(|Written { code, outline }| Written {
            code: quote!(__dov::write::Each([#(#lens),*], move |#index: ::core::primitive::usize| #code)),
            outline,
        }))
    }
}

/// Whether a field that `nodes` capture has a value. `None` if they capture no field.
fn is_there(nodes: &[&Node], held: &[Held<'_>]) -> Option<TokenStream> {
    let values: Vec<&TokenStream> = held_by(nodes, held).into_iter().map(|one| &one.value).collect();
    (!values.is_empty()).then(|| quote!(#(#values.is_some())||*))
}
