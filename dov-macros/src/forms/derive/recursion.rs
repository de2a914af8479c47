//! The warning for a recursive type that reads a part of itself in order to choose a variant.
//!
//! If the choice then fails, that part is read again. So the time doubles with each level of the input.

use dov_core::__compile_time::is_contradiction;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Type;

use super::Derive;
use crate::rule::{Binding, Rule};
use crate::syntax::lex::RustTest;
use crate::syntax::tokens::{mention, name_of};

impl Derive {
    /// The statement that warns about `rule`, if it needs one. `later` are the rules after it.
    pub(super) fn recursion_warning(&self, rule: &Rule, later: &[&Rule]) -> Option<TokenStream> {
        let is_own = |ty: &Option<Type>| {
            ["Self", &name_of(&self.name)].iter().any(|name| mention(&ty.to_token_stream(), name).is_some())
        };
        let is_recursive = |binding: &Binding| is_own(&binding.field);
        let is_tested = |binding: &Binding| rule.condition_reads(&name_of(&binding.ident)).is_some();
        let reads_again = |other: &&Rule| {
            other.bindings.iter().any(is_recursive) && !is_contradiction(&[&rule.choosing(), &other.choosing()])
        };
        let is_slow = rule.tests.iter().filter_map(RustTest::taken).any(|taken| is_own(&taken.ty))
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

/// A statement that raises a warning. A macro can warn only by using something that is deprecated.
fn warning(title: &str, note: &str, span: Span) -> TokenStream {
    let used = Ident::new(title, span);
    let declared = Ident::new(title, span.located_at(Span::call_site()));
    quote!({ #[deprecated(note = #note)] #[allow(non_upper_case_globals)] const #declared: () = (); #used };)
}
