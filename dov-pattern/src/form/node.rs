//! The one model of a pattern, shared by the text parser, the macros and the constructors.

use std::sync::Arc;

use dov_base::{Number, Position, Range, Reading, TextTest, steps};

use super::{Guard, Letter, TypeName};
use crate::eventbridge::EventPattern;

/// The first and last token of a node, which each front end maps to its own kind of position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub first: u32,
    pub last: u32,
}

impl Place {
    pub fn of_token(index: usize) -> Self {
        Self { first: index as u32, last: index as u32 }
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub form: Form,
    pub place: Place,
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.form == other.form
    }
}

impl From<Form> for Node {
    fn from(form: Form) -> Self {
        Self { form, place: Place::default() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// `_`
    Any,
    /// `absent`
    Absent,
    /// `null`
    Null,
    /// `true`, `false`
    Bool(bool),
    /// `3`, `-2.5`
    Number(Number),
    /// `"text"`
    String(Arc<str>),
    /// `int`, `u8`, `list`
    Type(TypeName),
    /// `1..10`
    Range(Box<Range>),
    /// `prefix("a")` and the other string tests
    Text(Arc<TextTest>),
    /// `ignore_case(p)`, unless `p` is one string, which makes it a [`Text`](Self::Text)
    IgnoreCase(Box<Node>),
    /// `[p, .., q]`
    Array(Box<Array>),
    /// `{"k": p, rest @ ..}`, `exact({"k": p})`
    Object(Object),
    /// `all_same(p)`
    AllSame(Box<Node>),
    /// `list[p]`, which differs from `all_same(p)` only under `elements = first`
    List(Box<Node>),
    /// `dict[k, p]`
    Dict(Box<[Node; 2]>),
    /// `contains(p)`
    Contains(Box<Node>),
    /// `anywhere(p)`
    Anywhere(Box<Node>),
    /// `json(p)`, `base64(p)`, `len(p)`
    Read(Reading, Box<Node>),
    /// `p?`, which stands only for the value of a key, or for one of the last elements of an array
    Optional(Box<Node>),
    /// `!p`
    Not(Box<Node>),
    /// `p | q`; with no alternatives, it matches nothing
    Or(Box<[Node]>),
    /// `p & q`
    And(Box<[Node]>),
    /// `any_a`
    Wildcard(Letter),
    /// `name @ p`
    Capture(Box<str>, Box<Node>),
    /// `must(p)`, which takes no part in choosing a rule. A name alone is `name @ must(_)`. Only a macro has this form.
    Must(Box<Node>),
    /// `eventbridge({..})`
    EventBridge(Arc<EventPattern>),
    /// A test written in Rust
    Guard(Arc<Guard>),
}

impl Form {
    /// `ignore_case(inner)`
    pub fn ignoring_case(inner: Box<Node>) -> Self {
        let Form::String(text) = &inner.form else { return Self::IgnoreCase(inner) };
        Self::Text(Arc::new(TextTest::any_case_of(text)))
    }
}

/// How a form applies the patterns inside it. The checks need no more than this.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The form has no patterns inside.
    Leaf,
    /// The value itself must match all of them: `p & q`, `name @ p`.
    Group,
    /// The value itself must match one of them.
    Choice,
    /// The value itself must match, unless it is missing or `null`.
    Option,
    /// The value itself must not match.
    Negation,
    /// Each pattern is matched against one part of the value, or against what is read from the value.
    Parts,
    /// The patterns are matched against every member of a collection.
    Repetition,
    /// One of many values must match.
    Search,
}

impl Role {
    /// Whether the patterns inside are matched against the value itself, and not against a part of it.
    pub fn stays_in_place(self) -> bool {
        matches!(self, Self::Group | Self::Choice | Self::Option | Self::Negation)
    }

    /// Whether each pattern inside is a scope for wildcards.
    pub fn opens_scope(self) -> bool {
        matches!(self, Self::Choice | Self::Negation | Self::Search)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    pub items: Box<[Node]>,
    pub rest: Option<Rest>,
}

/// The `..` of an array pattern.
#[derive(Clone, Debug, PartialEq)]
pub struct Rest {
    /// How many items stand before it.
    pub after: usize,
    /// `_`, or a capture for `name @ ..`.
    pub node: Node,
}

impl Array {
    /// How many items count from the start, and how many from the end.
    pub fn ends(&self) -> (usize, usize) {
        let head = self.rest.as_ref().map_or(self.items.len(), |rest| rest.after);
        (head, self.items.len() - head)
    }

    /// Each item with the position of the element that it matches.
    pub fn positioned(&self) -> impl Iterator<Item = (Position, &Node)> {
        let (head, _) = self.ends();
        self.items.iter().enumerate().map(move |(index, item)| {
            let position =
                if index < head { Position::FromStart(index) } else { Position::FromEnd(self.items.len() - index) };
            (position, item)
        })
    }

    /// How many elements there must be: one for each item, except for the last ones if they are `p?`.
    pub fn least_len(&self) -> usize {
        self.items.iter().rposition(|item| item.role() != Role::Option).map_or(0, |last| last + 1)
    }

    /// Whether the pattern allows an array of `len` elements.
    pub fn admits(&self, len: usize) -> bool {
        len >= self.least_len() && (self.rest.is_some() || len <= self.items.len())
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Object {
    /// The keys that it names, as written.
    pub fields: Box<[Field]>,
    pub exact: bool,
    /// The capture of `name @ ..`, which takes the other keys.
    pub rest: Option<Box<Node>>,
}

impl Object {
    /// An object without `name @ ..`.
    pub fn new(fields: Box<[Field]>, exact: bool) -> Self {
        Self { fields, exact, rest: None }
    }
}

/// `"key": node`, `"key"?: node` or `"key" | "alias": node`.
#[derive(Clone, Debug)]
pub struct Field {
    /// The key, with escapes decoded.
    pub key: Box<str>,
    /// Its other names. The first name that the object has counts.
    pub aliases: Box<[Box<str>]>,
    /// The index of the key's token.
    pub(crate) key_token: u32,
    pub optional: bool,
    pub node: Node,
}

impl Field {
    /// A field that was not read from tokens.
    pub fn new(key: &str, optional: bool, node: Node) -> Self {
        Self { key: key.into(), aliases: Box::default(), key_token: 0, optional, node }
    }

    /// The key and its aliases.
    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        std::iter::once(&self.key).chain(&self.aliases).map(|name| &**name)
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.names().eq(other.names()) && self.optional == other.optional && self.node == other.node
    }
}

/// Matches each form that has no patterns inside.
macro_rules! leaf_form {
    () => {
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
    };
}

impl Node {
    pub fn role(&self) -> Role {
        match self.form {
            leaf_form!() => Role::Leaf,
            Form::And(_) | Form::Capture(..) | Form::Must(_) => Role::Group,
            Form::Or(_) => Role::Choice,
            Form::Optional(_) => Role::Option,
            Form::Not(_) => Role::Negation,
            Form::Array(_) | Form::Object(_) | Form::Read(..) | Form::IgnoreCase(_) => Role::Parts,
            Form::AllSame(_) | Form::List(_) | Form::Dict(_) => Role::Repetition,
            Form::Contains(_) | Form::Anywhere(_) => Role::Search,
        }
    }

    /// The children that must match something whenever this node matches.
    pub fn required_children(&self) -> impl Iterator<Item = &Node> {
        let fields = if let Form::Object(object) = &self.form { &object.fields[..] } else { &[] };
        let can_require = matches!(self.role(), Role::Group | Role::Parts);
        let is_required = move |index: usize| can_require && fields.get(index).is_none_or(|field| !field.optional);
        self.children().enumerate().filter(move |(index, _)| is_required(*index)).map(|(_, child)| child)
    }

    pub fn children(&self) -> impl Iterator<Item = &Node> {
        let (nodes, fields, rest): (&[Node], &[Field], Option<&Node>) = match &self.form {
            Form::Array(array) => (&array.items, &[], self.rest()),
            Form::Object(object) => (&[], &object.fields, self.rest()),
            Form::Or(nodes) | Form::And(nodes) => (nodes, &[], None),
            Form::Dict(pair) => (&pair[..], &[], None),
            Form::AllSame(inner)
            | Form::List(inner)
            | Form::Contains(inner)
            | Form::Anywhere(inner)
            | Form::IgnoreCase(inner)
            | Form::Read(_, inner)
            | Form::Optional(inner)
            | Form::Not(inner)
            | Form::Must(inner)
            | Form::Capture(_, inner) => (std::slice::from_ref(inner), &[], None),
            leaf_form!() => (&[], &[], None),
        };
        // `Iterator::chain` would compile to far more code, in each of the many callers.
        let (mut nodes, mut fields, mut rest) = (nodes.iter(), fields.iter(), rest);
        std::iter::from_fn(move || nodes.next().or_else(|| Some(&fields.next()?.node)).or_else(|| rest.take()))
    }

    /// The `..` of an array or an object, which is `_` or a capture.
    pub fn rest(&self) -> Option<&Node> {
        if let Form::Array(array) = &self.form {
            return array.rest.as_ref().map(|rest| &rest.node);
        }
        if let Form::Object(object) = &self.form { object.rest.as_deref() } else { None }
    }

    /// Takes the name from `name @ ..`.
    pub fn unname_rest(&mut self) {
        if let Form::Array(array) = &mut self.form {
            array.rest.iter_mut().for_each(|rest| rest.node.form = Form::Any);
        } else if let Form::Object(object) = &mut self.form {
            object.rest = None;
        }
    }

    pub fn rest_mut(&mut self) -> Option<&mut Node> {
        if let Form::Array(ref mut array) = self.form {
            return array.rest.as_mut().map(|rest| &mut rest.node);
        }
        if let Form::Object(object) = &mut self.form { object.rest.as_deref_mut() } else { None }
    }

    /// The patterns directly inside this one, except its `..`.
    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Node> {
        let (nodes, fields): (&mut [Node], &mut [Field]) = match &mut self.form {
            Form::Array(array) => (&mut array.items, &mut []),
            Form::Object(object) => (&mut [], &mut object.fields),
            Form::Or(nodes) | Form::And(nodes) => (nodes, &mut []),
            Form::Dict(pair) => (&mut pair[..], &mut []),
            Form::AllSame(inner)
            | Form::List(inner)
            | Form::Contains(inner)
            | Form::Anywhere(inner)
            | Form::IgnoreCase(inner)
            | Form::Read(_, inner)
            | Form::Optional(inner)
            | Form::Not(inner)
            | Form::Must(inner)
            | Form::Capture(_, inner) => (std::slice::from_mut(inner), &mut []),
            leaf_form!() => (&mut [], &mut []),
        };
        nodes.iter_mut().chain(fields.iter_mut().map(|field| &mut field.node))
    }

    /// This node and all the nodes inside it, each before its children.
    pub fn descendants(&self) -> Vec<&Node> {
        fn collect<'n>(node: &'n Node, nodes: &mut Vec<&'n Node>) {
            nodes.push(node);
            node.children().for_each(|child| collect(child, nodes));
        }
        let mut nodes = Vec::new();
        collect(self, &mut nodes);
        steps::note(nodes.len());
        nodes
    }

    /// Whether `test` holds for this node or one inside it.
    pub fn any(&self, test: &impl Fn(&Form) -> bool) -> bool {
        test(&self.form) || self.children().any(|child| child.any(test))
    }

    pub fn has_captures(&self) -> bool {
        self.any(&|form| matches!(form, Form::Capture(..)))
    }

    /// Whether `elements = first` applies to this node. It does not apply to a `list` or a `dict` with a capture
    /// inside, because the capture needs every element.
    pub fn can_look_at_one(&self) -> bool {
        matches!(self.form, Form::List(_) | Form::Dict(_)) && !self.has_captures()
    }

    pub fn accepts_absent(&self) -> bool {
        match self.role() {
            Role::Leaf => self.form == Form::Absent,
            Role::Choice => self.children().any(Self::accepts_absent),
            Role::Group => self.children().all(Self::accepts_absent),
            Role::Option => true,
            Role::Negation | Role::Parts | Role::Repetition | Role::Search => false,
        }
    }

    /// `p & q & ..`, or the one pattern given.
    pub fn all_of(nodes: Vec<Node>) -> Node {
        Self::joined(nodes, Form::And)
    }

    /// `p | q | ..`, or the one pattern given.
    pub fn any_of(nodes: Vec<Node>) -> Node {
        Self::joined(nodes, Form::Or)
    }

    /// `absent | self`
    pub fn or_absent(self) -> Self {
        Self::any_of(vec![Form::Absent.into(), self])
    }

    fn joined(nodes: Vec<Node>, join: fn(Box<[Node]>) -> Form) -> Node {
        match <[Node; 1]>::try_from(nodes) {
            Ok([only]) => only,
            Err(nodes) => {
                let ends = nodes.first().zip(nodes.last());
                let place = ends.map(|(first, last)| Place { first: first.place.first, last: last.place.last });
                Node { form: join(nodes.into()), place: place.unwrap_or_default() }
            }
        }
    }

    /// `[p, q]`, with no `..`.
    pub fn tuple(items: Vec<Node>) -> Node {
        Form::Array(Box::new(Array { items: items.into(), rest: None })).into()
    }
}
