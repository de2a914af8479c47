//! The type that a pattern gives each capture.

use dov_core::__private::{Form, Kinds, Node, wildcards};
use dov_core::Kind;
use proc_macro2::Ident;

use crate::syntax::lex::{RustTest, rust_test};
use crate::syntax::shape::Shape;
use crate::syntax::tokens::name_of;

/// The type of one capture.
pub(super) struct Found {
    /// As in [`Binding`](super::Binding).
    pub(super) layers: Vec<bool>,
    pub(super) shape: Shape,
}

/// Each name that `root` captures, with the index of the token at which it first does.
pub(super) fn names(root: &Node) -> Vec<(String, u32)> {
    fn collect(node: &Node, names: &mut Vec<(String, u32)>) {
        if let Form::Capture(name, _) = &node.form
            && !names.iter().any(|(known, _)| **known == **name)
        {
            names.push((name.to_string(), node.place.first));
        }
        node.children().for_each(|child| collect(child, names));
    }
    let mut names = Vec::new();
    collect(root, &mut names);
    names
}

pub(crate) fn is_capture_of(node: &Node, name: &str) -> bool {
    matches!(&node.form, Form::Capture(own, _) if **own == *name)
}

pub(crate) fn holds_capture(node: &Node, name: &str) -> bool {
    node.any(&|form| matches!(form, Form::Capture(own, _) if **own == *name))
}

/// Makes the first place where a wildcard is sure to stand a capture of its name.
pub(super) fn capture_wildcard(node: &mut Node, letter: u8) {
    let is_certain = |node: &&mut Node| wildcards::certain(node) >> letter & 1 == 1;
    let child = match &mut node.form {
        Form::Wildcard(_) => {
            node.form = Form::Capture(wildcards::letter_name(letter).into(), Box::new(node.clone()));
            return;
        }
        Form::Object(object) => {
            object.fields.iter_mut().filter(|field| !field.optional).map(|field| &mut field.node).find(is_certain)
        }
        _ => node.children_mut().find(is_certain),
    };
    if let Some(child) = child {
        capture_wildcard(child, letter);
    }
}

/// The type of the capture `ident`, which `node` holds.
pub(super) fn find(node: &Node, ident: &Ident, tests: &[RustTest]) -> syn::Result<Found> {
    let name = name_of(ident);
    match &node.form {
        Form::Capture(own, inner) if **own == *name => {
            return Ok(Found { layers: vec![inner.accepts_absent()], shape: natural(inner, tests).1 });
        }
        Form::Array(array) if array.rest.as_ref().is_some_and(|rest| is_capture_of(&rest.node, &name)) => {
            return Ok(Found { layers: vec![false], shape: Shape::Values });
        }
        _ => {}
    }
    let mut each = node.children().filter(|child| holds_capture(child, &name)).map(|child| find(child, ident, tests));
    let mut found = each.next().unwrap_or(Ok(Found { layers: vec![false], shape: Shape::Value }))?;
    for other in each {
        let other = other?;
        if other.layers.len() != found.layers.len() {
            return Err(syn::Error::new(
                ident.span(),
                format!("`{name}` is a `Vec` on one side of `|` but not on another: give each side a rule of its own"),
            ));
        }
        found.layers.iter_mut().zip(other.layers).for_each(|(own, other)| *own |= other);
        found.shape = joined(found.shape, &other.shape);
    }
    match &node.form {
        Form::Object(object) => {
            found.layers[0] |= object.fields.iter().any(|field| field.optional && holds_capture(&field.node, &name))
        }
        Form::AllSame(_) | Form::List(_) | Form::Dict(_) => found.layers.insert(0, false),
        _ => {}
    }
    Ok(found)
}

/// How much a test says of a value's type. Under `&`, the one that says most decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precision {
    Nothing,
    Kind,
    Integer,
    SizedInteger,
    Written,
}

fn natural(node: &Node, tests: &[RustTest]) -> (Precision, Shape) {
    let unknown = (Precision::Nothing, Shape::Value);
    let scalar = |precision, name| Shape::scalar(name).map_or(unknown.clone(), |shape| (precision, shape));
    match &node.form {
        Form::Guard(_) => match rust_test(node, tests) {
            Some(RustTest::Closure(_, Some(taken))) => (Precision::Written, taken.shape.clone()),
            Some(RustTest::Is(shape)) => (Precision::Written, shape.clone()),
            _ => unknown,
        },
        Form::Type(name) if name.range().is_some() => scalar(Precision::SizedInteger, name.name()),
        Form::Capture(_, inner) => natural(inner, tests),
        Form::And(parts) => {
            parts.iter().map(|part| natural(part, tests)).max_by_key(|(precision, _)| *precision).unwrap_or(unknown)
        }
        Form::Or(alternatives) => {
            let present = alternatives.iter().filter(|alternative| alternative.kinds() != Kinds::NONE);
            match present
                .map(|alternative| natural(alternative, tests))
                .reduce(|left, right| (left.0.min(right.0), joined(left.1, &right.1)))
            {
                None | Some((_, Shape::Value)) => unknown,
                Some(known) => known,
            }
        }
        Form::Json(_) => unknown,
        _ => match node.kinds() {
            kinds if kinds == Kinds::only(Kind::Int) => scalar(Precision::Integer, "i128"),
            kinds if kinds == Kinds::only(Kind::Float) || kinds == Kinds::NUMBER => scalar(Precision::Kind, "f64"),
            kinds if kinds == Kinds::only(Kind::String) => scalar(Precision::Kind, "&str"),
            kinds if kinds == Kinds::only(Kind::Bool) => scalar(Precision::Kind, "bool"),
            _ => unknown,
        },
    }
}

/// The narrowest type that holds both.
fn joined(left: Shape, right: &Shape) -> Shape {
    if left.is_same(right) {
        return left;
    }
    let are_scalars = matches!((&left, right), (Shape::Scalar(_), Shape::Scalar(_)));
    let name = match left.node(false).kinds().or(right.node(false).kinds()) {
        kinds if kinds == Kinds::only(Kind::Int) => "i128",
        kinds if kinds == Kinds::only(Kind::String) => "&str",
        Kinds::NUMBER => "f64",
        _ => return Shape::Value,
    };
    Shape::scalar(name).filter(|_| are_scalars).unwrap_or(Shape::Value)
}
