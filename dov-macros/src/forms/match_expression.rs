//! `dispatch_on_value!(match value { .. })`

use dov_core::__private::{Domain, Form, Sample};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use crate::emit::{Emitter, Origin, Selection, declare_whole, view_ident};
use crate::errors::Errors;
use crate::rule::{Rule, Strictness, Table};
use crate::syntax::arms::{self, Arm};
use crate::syntax::options::Options;
use crate::syntax::tokens::{at, group, is_word, stream};

/// What is matched: one expression, or a tuple of them.
struct Scrutinee {
    arguments: Vec<TokenStream>,
    is_tuple: bool,
}

pub(super) fn expand(words: &[TokenTree], options: &Options, errors: &mut Errors) -> TokenStream {
    let strict = is_word(&words[0], "strict");
    let parts = match &words[usize::from(strict)..] {
        [keyword, scrutinee @ .., last] if is_word(keyword, "match") && !scrutinee.is_empty() => {
            group(last, Delimiter::Brace).map(|arms| (scrutinee, arms))
        }
        _ => None,
    };
    let Some((written, arms)) = parts else {
        return syn::Error::new_spanned(stream(words), "expected `match value { pattern => result, .. }`")
            .into_compile_error();
    };
    let (scrutinee, errors_before) = (Scrutinee::new(written), errors.len());
    let arms = arms::parse(arms.stream(), errors);
    let rules: Vec<Rule> = arms.iter().map(|arm| Rule::of_arm(arm, None, options, errors)).collect();
    let (rules, has_default): (Vec<&Rule>, bool) = (rules.iter().collect(), arms.last().is_some_and(Arm::takes_all));
    let ranked = &rules[..rules.len() - usize::from(has_default)];
    let mut required = vec![false; scrutinee.arguments.len()];
    if !has_default && errors.len() == errors_before {
        match scrutinee.required_for_cover(ranked, strict, options) {
            Ok(needed) => required = needed,
            Err(missed) => errors.add(stream(written), not_covered(missed, ranked)),
        }
    }
    let table = Table::new(ranked.iter().copied(), scrutinee.domain(&vec![false; required.len()]), options);
    let strictness = if strict { Strictness::Always } else { Strictness::Never };
    table.refuse_dead(ranked, strictness, errors);

    let origins = (0..required.len()).map(|position| Origin::Argument(format_ident!("__origin{position}")));
    let selection = Selection {
        table: &table,
        rules: &rules,
        extras: Vec::new(),
        cache: None,
        otherwise: quote!(::core::unreachable!("the arms cover every value")),
    };
    let selected = Emitter::new(origins.collect(), scrutinee.is_tuple, strictness, options.first_only()).select(
        &selection,
        |index, built| {
            let attributes = &arms[index].attributes;
            let statements = [built.statements.clone(), built.named(rules[index])].into_iter().collect();
            (quote!(#(#attributes)*), arms[index].block(&statements))
        },
    );
    let (prelude, first_only) = (options.prelude(), options.first_only());
    scrutinee.viewed(
        &required,
        &prelude,
        &quote!(let __context = &__dov::Context::new(#strict, #first_only); #selected),
    )
}

impl Scrutinee {
    fn new(written: &[TokenTree]) -> Self {
        let tuple = written.first().filter(|_| written.len() == 1).and_then(|only| group(only, Delimiter::Parenthesis));
        match tuple.and_then(|tuple| syn::parse2::<syn::Expr>(tuple.into_token_stream()).ok()) {
            Some(syn::Expr::Tuple(tuple)) if !tuple.elems.is_empty() => {
                Self { arguments: tuple.elems.iter().map(ToTokens::to_token_stream).collect(), is_tuple: true }
            }
            _ => Self { arguments: vec![stream(written)], is_tuple: false },
        }
    }

    /// The macro sees no types, so an argument may be `None` unless it is `required`.
    fn domain(&self, required: &[bool]) -> Domain {
        Domain::open(required.iter().map(|is_required| !is_required), self.is_tuple)
    }

    /// Which arguments must be no `Option` for `rules` to cover every value; else a value that they miss.
    fn required_for_cover(
        &self,
        rules: &[&Rule],
        strict: bool,
        options: &Options,
    ) -> Result<Vec<bool>, Option<Sample>> {
        let covers =
            |required: &[bool]| Table::new(rules.iter().copied(), self.domain(required), options).covers_all(strict);
        let mut required = vec![true; self.arguments.len()];
        covers(&required)?;
        for position in 0..required.len() {
            required[position] = false;
            required[position] = covers(&required).is_err();
        }
        Ok(required)
    }

    /// `code`, with the views in scope. A `match` keeps the arguments' temporaries alive.
    fn viewed(&self, required: &[bool], prelude: &TokenStream, code: &TokenStream) -> TokenStream {
        let (mut borrows, mut variables, mut views) = (Vec::new(), Vec::new(), Vec::new());
        for (position, argument) in self.arguments.iter().enumerate() {
            let span = at(argument.span());
            let (variable, view, origin) = (
                format_ident!("__argument{position}", span = span),
                view_ident(position),
                format_ident!("__origin{position}"),
            );
            let requirement = required[position].then(|| quote_spanned!(span=> __dov::require(#variable);));
            borrows.push(quote!(&(#argument)));
            views.push(quote_spanned!(span=> #requirement let (#view, #origin) = __dov::View::with_origin(#variable);));
            variables.push(variable);
        }
        let whole = declare_whole(variables.len(), self.is_tuple);
        quote!(match (#(#borrows,)*) { (#(#variables,)*) => { #prelude #(#views)* #whole #code } })
    }
}

fn not_covered(missed: Option<Sample>, rules: &[&Rule]) -> String {
    let Some(missed) = missed else {
        return "dov cannot tell that this match covers every value: end it with `_ => ..`".to_owned();
    };
    let has_guards =
        rules.iter().any(|rule| rule.condition.is_some() || rule.node.any(&|form| matches!(form, Form::Guard(_))));
    let note = if has_guards { " (an arm with a guard covers nothing)" } else { "" };
    format!("this match does not cover `{missed}`{note}: add an arm for it, or end with `_ => ..`")
}
