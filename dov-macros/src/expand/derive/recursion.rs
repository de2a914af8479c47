//! What a type that holds itself must not do. dov-json's `nesting` has the limits for what a macro cannot see.

use dov_pattern::{Extent, Form, Op, Term, is_contradiction, lower_for_code};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::Type;

use super::Derive;
use crate::errors::Errors;
use crate::input::lex::RustTest;
use crate::input::shape::{Shape, last_segment};
use crate::input::tokens::{is_mark, is_word, name_of, regroup, trees};
use crate::rule::{Binding, MacroRule, Supply, holds_capture};

impl Derive {
    /// Refuses a field that would read the same value as the same type again.
    pub(super) fn refuse_endless(&self, errors: &mut Errors) {
        for rule in self.rules() {
            let term = lower_for_code(&rule.node);
            let binds_whole = |part: &Term, name: &str| matches!(&part.op, Op::Bind(binder) if *binder.name == *name && binder.extent == Extent::Whole);
            let is_whole = |binding: &Binding| match &binding.source {
                Supply::Matched(_) => true,
                Supply::Capture(name) => term.in_place().iter().any(|part| binds_whole(part, name)),
            };
            let types = rule.bindings.iter().filter(|binding| is_whole(binding)).filter_map(|own| own.field.as_ref());
            for field in types.filter(|field| self.points_to_own(&field.ty)) {
                let message = format!(
                    "this field takes the whole value, so it would read it as `{}` again, for ever: capture a part of \
                    the value, or its other keys with `rest @ ..`",
                    self.name
                );
                errors.add(&field.ty, message);
            }
        }
    }

    /// Refuses each rule that reads a part of the type itself in order to choose. If the choice then fails, that part
    /// is read again, so the time doubles with each level of the input.
    pub(super) fn refuse_doubling(&self, rules: &[&MacroRule], errors: &mut Errors) {
        let is_recursive = |binding: &Binding| binding.field.as_ref().is_some_and(|field| self.is_in(&field.ty));
        for (index, rule) in rules.iter().enumerate() {
            let is_read_again = |own: &Binding, later: &MacroRule| {
                let is_same_part = |other: &Binding| {
                    keys_to(rule, own).iter().zip(keys_to(later, other)).all(|(left, right)| *left == right)
                };
                later.bindings.iter().any(|other| is_recursive(other) && is_same_part(other))
                    && !is_contradiction(&[&rule.choosing(), &later.choosing()])
            };
            let mut tested = rule.bindings.iter().filter(|own| rule.condition_reads(&name_of(&own.ident)).is_some());
            if rule.tests.iter().filter_map(RustTest::taken).any(|taken| self.is_in(&taken.ty))
                || tested
                    .any(|own| is_recursive(own) && rules[index + 1..].iter().any(|later| is_read_again(own, later)))
            {
                let message = format!(
                    "this reads a nested `{}` to choose the variant, so the time would double with each level of the \
                    input: test only the shape, as in `args @ len(2)`, and let the field read the rest",
                    self.name
                );
                errors.add(&rule.source, message);
            }
        }
    }

    /// Whether the type `ty` names this type.
    pub(super) fn is_in(&self, ty: &impl ToTokens) -> bool {
        let all = trees(ty);
        all.iter().enumerate().any(|(index, tree)| match tree {
            TokenTree::Group(group) => self.is_in(&group.stream()),
            _ => is_alone(&all, index) && (is_word(tree, "Self") || is_word(tree, &self.name.to_string())),
        })
    }

    /// Whether `ty` is this type, perhaps behind pointers or in an `Option`.
    fn points_to_own(&self, ty: &Type) -> bool {
        match last_segment(ty) {
            Some((name, inner)) if ["Box", "Rc", "Arc", "Option"].contains(&&*name) => {
                inner.first().is_some_and(|inner| self.points_to_own(inner))
            }
            Some((name, _)) => (name == "Self" || self.name == name) && self.is_in(ty),
            None => false,
        }
    }
}

/// Whether the token at `index` is a whole path. A longer path is another type.
fn is_alone(all: &[TokenTree], index: usize) -> bool {
    ![index.wrapping_sub(1), index + 1].iter().any(|near| all.get(*near).is_some_and(|near| is_mark(near, ':')))
}

/// `ty`, with `own_type` in place of each `Self`.
pub(super) fn replacing_self(ty: &TokenStream, own_type: &TokenStream) -> TokenStream {
    let all = trees(ty);
    let replaced = |(index, tree): (usize, &TokenTree)| match tree {
        TokenTree::Group(group) => regroup(group, replacing_self(&group.stream(), own_type)).into(),
        _ if is_alone(&all, index) && is_word(tree, "Self") => own_type.clone(),
        _ => tree.to_token_stream(),
    };
    all.iter().enumerate().map(replaced).collect()
}

/// The keys that lead from the root towards `binding`, as far as they are certain.
fn keys_to<'r>(rule: &'r MacroRule, binding: &Binding) -> Vec<&'r str> {
    let (mut keys, mut node) = (Vec::new(), &rule.node);
    while let (Form::Object(object), Some(name)) = (&node.form, binding.capture())
        && let Some(field) =
            object.fields.iter().find(|field| field.aliases.is_empty() && holds_capture(&field.node, name))
    {
        keys.push(&*field.key);
        node = &field.node;
    }
    keys
}

/// Whether a field or a test of `rule` may be another derived type.
pub(super) fn may_nest(rule: &MacroRule) -> bool {
    let types = rule.bindings.iter().map(|binding| &binding.taken).chain(rule.tests.iter().filter_map(RustTest::taken));
    types.into_iter().any(|taken| !matches!(taken.shape, Shape::Scalar(_)))
}

/// Whether `rule` may build something from one part of a value, which it or another rule then reads again.
pub(super) fn may_reread(rule: &MacroRule) -> bool {
    fn has_rivals(term: &Term) -> bool {
        let captures = |term: &Term| term.any(&|op| matches!(op, Op::Bind(_)));
        let is_branching = match &term.op {
            Op::Bind(binder) => binder.extent == Extent::Whole,
            Op::Or(_) | Op::And(_) | Op::Some(..) | Op::Guard(_) => true,
            Op::Parts(_) | Op::Every(..) | Op::Entries(..) | Op::Scope(_) | Op::Not(_) | Op::Test(_) | Op::Same(_) => {
                false
            }
        };
        term.children().any(|child| (is_branching && captures(child)) || has_rivals(child))
    }
    let has_code = rule.condition.is_some() || rule.tests.iter().any(|test| test.taken().is_some());
    may_nest(rule) && (has_code || has_rivals(&lower_for_code(&rule.node)))
}
