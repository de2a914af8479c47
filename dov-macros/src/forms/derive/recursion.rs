//! The warning for a recursive type that reads a part of itself in order to choose a variant.
//!
//! If the choice then fails, that part is read again. So the time doubles with each level of the input.

use dov_core::__compile_time::is_contradiction;
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::Type;

use super::Derive;
use crate::rule::{Binding, Rule, warning};
use crate::syntax::lex::{Lexed, RustTest};
use crate::syntax::tokens::{mention, name_of};

impl Derive {
    /// The statement that warns about `rule`, if it needs one. `later` are the rules after it.
    pub(super) fn recursion_warning(&self, rule: &Rule, later: &[&Rule]) -> Option<TokenStream> {
        let is_own = |ty: &Option<Type>| {
            ["Self", &name_of(&self.name)].iter().any(|name| mention(&ty.to_token_stream(), name).is_some())
        };
        let reads_own = |test: &RustTest| match test {
            RustTest::Is(taken) | RustTest::RestIs(taken, ..) | RustTest::Closure(_, Some(taken)) => is_own(&taken.ty),
            RustTest::Closure(_, None) | RustTest::HasAssumedShape(_) | RustTest::Eq(_) => false,
        };
        let is_recursive = |binding: &Binding| is_own(&binding.field);
        let is_tested = |binding: &Binding| rule.condition_reads(&name_of(&binding.ident)).is_some();
        let reads_again = |other: &&Rule| {
            other.bindings.iter().any(is_recursive)
                && !is_contradiction(&[&rule.choosing(rule.assumed()), &other.choosing(other.assumed())])
        };
        // The rule's own list also has a test for the type of each field.
        let written_tests = Lexed::new(&rule.source, &self.options).tests;
        let is_slow = written_tests.iter().any(reads_own)
            || (rule.bindings.iter().any(|own| is_recursive(own) && is_tested(own)) && later.iter().any(reads_again));
        is_slow.then(|| {
            let note = format!(
                "this reads a nested `{}` to choose the variant, so the time can double with each level of the input: \
                test only the shape, as in `args @ len(2)`, and let the field read the rest",
                self.name
            );
            warning("recursive_type_is_read_twice", &note, rule.span())
        })
    }
}
