//! The type that a pattern gives each capture.

use dov_base::{Elements, Kind, Kinds, Reading};
use dov_pattern::{Extent, Form, Letter, Node, Op, Term, Test, UnevenLayers, lower_for_code, wildcards};
use proc_macro2::Ident;

use super::{Binding, Supply};
use crate::input::lex::{RustTest, test_of};
use crate::input::shape::{ParameterType, Shape};
use crate::input::tokens::name_of;

/// Each name that `root` captures, with the index of the token of its first capture.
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

/// Adds a capture with the wildcard's name, at the first place where the wildcard always gets a value.
pub(super) fn capture_wildcard(node: &mut Node, letter: Letter) {
    if node.form == Form::Wildcard(letter) {
        node.form = Form::Capture(letter.to_string().into(), Box::new(node.clone()));
        return;
    }
    let holder = node.required_children().find(|child| wildcards::certain(child).contains(letter));
    let index = holder.and_then(|holder| node.children().position(|child| std::ptr::eq(child, holder)));
    if let Some(child) = index.and_then(|index| node.children_mut().nth(index)) {
        capture_wildcard(child, letter);
    }
}

/// The binding of the capture `ident`, which `root` holds, at the type that the pattern gives it.
pub(super) fn find(root: &Node, ident: &Ident, tests: &[RustTest]) -> syn::Result<Binding> {
    let name = name_of(ident);
    let term = lower_for_code(root);
    let layers = term.layers(&name).map_err(|UnevenLayers| {
        let message =
            format!("`{name}` is a `Vec` on one side of `|` but not on another: give each side a rule of its own");
        syn::Error::new(ident.span(), message)
    })?;
    let taken = type_of(&term, &name, tests, false).unwrap_or(Shape::Value.into());
    Ok(Binding::new(ident.clone(), Supply::Capture(name), layers, taken))
}

/// The type of `name` within its layers, if `term` captures it.
fn type_of(term: &Term, name: &str, tests: &[RustTest], is_length: bool) -> Option<ParameterType> {
    if let Op::Bind(binder) = &term.op
        && *binder.name == *name
    {
        let (precision, taken) = natural(&binder.body, tests);
        return Some(match binder.extent {
            Extent::Between { .. } => Shape::Values.into(),
            Extent::OtherKeys => Shape::Value.into(),
            Extent::Whole if is_length && precision < Precision::SizedInteger => Shape::Scalar("usize").into(),
            Extent::Whole => taken,
        });
    }
    let is_length = is_length || term.as_read(Reading::Len).is_some();
    let each = term.children().filter_map(|child| type_of(child, name, tests, is_length));
    each.reduce(|left, right| joined(left, &right))
}

/// How much a test says about a value's type. Under `&`, the most precise side decides the type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precision {
    Nothing,
    Kind,
    Integer,
    SizedInteger,
    Written,
}

fn natural(term: &Term, tests: &[RustTest]) -> (Precision, ParameterType) {
    let unknown = (Precision::Nothing, ParameterType::from(Shape::Value));
    let scalar = |precision, name| Shape::scalar(name).map_or(unknown.clone(), |shape| (precision, shape.into()));
    match &term.op {
        Op::Guard(guard) => match test_of(guard, tests) {
            Some(RustTest::Closure(_, Some(taken)) | RustTest::Is(taken)) => (Precision::Written, taken.clone()),
            _ => unknown,
        },
        Op::Test(Test::Integer(name)) => scalar(Precision::SizedInteger, name.name()),
        Op::Bind(binder) => natural(&binder.body, tests),
        Op::Scope(scope) => natural(&scope.body, tests),
        Op::And(parts) => {
            parts.iter().map(|part| natural(part, tests)).max_by_key(|(precision, _)| *precision).unwrap_or(unknown)
        }
        Op::Or(alternatives) => {
            let present = alternatives.iter().filter(|alternative| alternative.kinds() != Kinds::NONE);
            let each = present.map(|alternative| natural(alternative, tests));
            match each.reduce(|left, right| (left.0.min(right.0), joined(left.1, &right.1))) {
                None | Some((_, ParameterType { shape: Shape::Value, ty: None, .. })) => unknown,
                Some(known) => known,
            }
        }
        Op::Parts(_) | Op::Every(..) | Op::Entries(..) | Op::Some(..) | Op::Not(_) | Op::Same(_) => unknown,
        Op::Test(test) => match test.kinds() {
            kinds if kinds == Kinds::only(Kind::Int) => scalar(Precision::Integer, "i128"),
            kinds if kinds == Kinds::only(Kind::Float) || kinds == Kinds::NUMBER => scalar(Precision::Kind, "f64"),
            kinds if kinds == Kinds::only(Kind::String) => scalar(Precision::Kind, "&str"),
            kinds if kinds == Kinds::only(Kind::Bool) => scalar(Precision::Kind, "bool"),
            _ => unknown,
        },
    }
}

/// The narrowest type that holds both.
fn joined(left: ParameterType, right: &ParameterType) -> ParameterType {
    match (&left.ty, &right.ty) {
        _ if !left.shape.is_same(&right.shape) => wider(&left.shape, &right.shape).into(),
        (Some(_), Some(_)) => left,
        _ => left.shape.into(),
    }
}

fn wider(left: &Shape, right: &Shape) -> Shape {
    let are_scalars = matches!((left, right), (Shape::Scalar(_), Shape::Scalar(_)));
    let kinds = |shape: &Shape| lower_for_code(&shape.node(Elements::All)).kinds();
    let name = match kinds(left).or(kinds(right)) {
        kinds if kinds == Kinds::only(Kind::Int) => "i128",
        kinds if kinds == Kinds::only(Kind::String) => "&str",
        Kinds::NUMBER => "f64",
        _ => return Shape::Value,
    };
    Shape::scalar(name).filter(|_| are_scalars).unwrap_or(Shape::Value)
}
