//! From a pattern to one that the solver can read: no guards, wildcards, captures or options.

use crate::form::wildcards::{self, Letters};
use crate::form::{Array, Field, Form, Node, Object, Rest, TypeName};
use crate::text::glob::{self, Piece};
use crate::text::{TextOperator, TextTest};

/// Which way an approximation may err.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// It matches all that the pattern does, and perhaps more.
    Upper,
    /// It matches only what the pattern does, and perhaps less.
    Lower,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Approximation<'a> {
    pub(crate) strict: bool,
    pub(crate) first_only: bool,
    /// The wildcards that mean `_`.
    pub(crate) lone: Letters,
    /// Wildcards to fix at one value each, which is sound for the lower side only.
    pub(crate) values: &'a [(u8, Node)],
}

impl Approximation<'_> {
    pub(crate) fn for_pattern(root: &Node, strict: bool, first_only: bool) -> Self {
        Self { strict, first_only, lone: wildcards::lone(root), values: &[] }
    }

    pub(crate) fn of(self, node: &Node, side: Side) -> Node {
        let inner = |node: &Node| Box::new(self.of(node, side));
        let each = |nodes: &[Node]| nodes.iter().map(|node| self.of(node, side)).collect();
        let unknown = || if side == Side::Upper { Form::Any } else { Form::Or(Box::default()) };
        let looks_at_one = self.first_only && node.can_look_at_one();
        Node::from(match &node.form {
            Form::Guard(_) => unknown(),
            Form::Wildcard(letter) if self.lone >> letter & 1 == 1 => Form::Any,
            Form::Wildcard(letter) => self
                .values
                .iter()
                .find(|(fixed, _)| fixed == letter)
                .map_or_else(unknown, |(_, value)| value.form.clone()),
            Form::Capture(_, captured) => return self.of(captured, side),
            Form::Not(negated) => {
                Form::Not(Box::new(self.of(negated, if side == Side::Upper { Side::Lower } else { Side::Upper })))
            }
            Form::Or(nodes) => Form::Or(each(nodes)),
            Form::And(nodes) => Form::And(each(nodes)),
            Form::List(element) if looks_at_one => empty_or_starting_with(self.of(element, side)),
            Form::AllSame(element) | Form::List(element) => Form::AllSame(inner(element)),
            Form::Contains(element) => Form::Contains(inner(element)),
            Form::Json(content) => Form::Json(inner(content)),
            Form::Dict(_) if looks_at_one && side == Side::Upper => Form::Type(TypeName::DICT),
            Form::Dict(pair) => Form::Dict(Box::new([self.of(&pair[0], side), self.of(&pair[1], side)])),
            Form::Array(array) => Form::Array(Box::new(Array { items: each(&array.items), rest: array.rest.clone() })),
            Form::Object(object) => self.object(object, side),
            Form::Text(test) => simplest(test),
            plain => plain.clone(),
        })
    }

    fn object(self, object: &Object, side: Side) -> Form {
        let fields = object.fields.iter().map(|field| {
            let present = self.of(&field.node, side);
            Field::new(&field.key, false, if field.optional { present.or_absent() } else { present })
        });
        Form::Object(Object { fields: fields.collect(), exact: object.exact || self.strict })
    }
}

fn empty_or_starting_with(first: Node) -> Form {
    let starting = Array { items: Box::new([first]), rest: Some(Rest { after: 1, node: Form::Any.into() }) };
    Form::Or(Box::new([Node::tuple(Vec::new()), Form::Array(Box::new(starting)).into()]))
}

/// A test as a glob, if it is one in all but name.
pub(super) fn as_glob(test: &TextTest) -> Option<Vec<Piece>> {
    let (open_start, open_end) = match test.operator {
        TextOperator::Glob => return Some(glob::pieces(&test.argument).collect()),
        TextOperator::Prefix => (false, true),
        TextOperator::Suffix => (true, false),
        TextOperator::Substring => (true, true),
        _ => return None,
    };
    Some(
        open_start
            .then_some(Piece::Run)
            .into_iter()
            .chain(test.argument.chars().map(Piece::Plain))
            .chain(open_end.then_some(Piece::Run))
            .collect(),
    )
}

/// Sees through the tests that take one string, or all.
fn simplest(test: &TextTest) -> Form {
    match as_glob(test) {
        Some(pieces) if pieces.iter().all(|piece| matches!(piece, Piece::Plain(_))) => {
            Form::String(glob::plain_start(pieces.into_iter()).into())
        }
        Some(pieces) if pieces.iter().all(|piece| *piece == Piece::Run) => Form::Type(TypeName::STR),
        _ => Form::Text(Box::new(test.clone())),
    }
}
