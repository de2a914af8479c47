//! `dispatch_on_value!(match value { .. })`

use dov_core::__compile_time::{Domain, Form, Node, Sample, Strictness};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use crate::emit::{self, Emitter, Origin, Selection, declare_whole, view_ident};
use crate::errors::Errors;
use crate::rule::{Rule, StrictWhen, Table, covers_all, has_pointer_sized, with_pointer_width};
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
    let strictness = if strict { Strictness::Strict } else { Strictness::Open };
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
    let mut width_check = None;
    let mut name_checks = TokenStream::new();
    if !has_default && errors.len() == errors_before {
        match scrutinee.required_for_cover(ranked, strictness, options) {
            Ok(needed) => {
                width_check = scrutinee.width_check(ranked, &needed, strictness, options);
                name_checks = scrutinee.name_checks(ranked, &needed, strictness, options);
                required = needed;
            }
            Err(missed) => errors.add(stream(written), not_covered(missed, ranked)),
        }
    }
    let table = Table::new(ranked.iter().copied(), scrutinee.domain(&vec![false; required.len()]), options);
    let strict_when = if strict { StrictWhen::Always } else { StrictWhen::Never };
    table.refuse_dead(ranked, strict_when, errors);
    let table = table.into_running(ranked);

    let origins = (0..required.len()).map(|position| Origin::Argument(format_ident!("__origin{position}")));
    let selection = Selection {
        table: &table,
        rules: &rules,
        extras: Vec::new(),
        cache: None,
        otherwise: quote!(::core::unreachable!("the arms cover every value")),
        on_invalid: None,
    };
    let selected = Emitter::new(origins.collect(), scrutinee.is_tuple, strict_when, options.elements).select(
        &selection,
        |index, built| {
            let attributes = &arms[index].attributes;
            let statements = [built.statements.clone(), built.named(rules[index])].into_iter().collect();
            (quote!(#(#attributes)*), arms[index].block(&statements))
        },
    );
    let context = emit::declare_context(&emit::strictness(strictness), options.elements);
    scrutinee.viewed(&required, &options.prelude(), &quote!(#width_check #name_checks #context #selected))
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
        strictness: Strictness,
        options: &Options,
    ) -> Result<Vec<bool>, Option<Sample>> {
        let covers = |required: &[bool]| covers_all(rules, Node::clone, &self.domain(required), strictness, options);
        let mut required = vec![true; self.arguments.len()];
        covers(&required)?;
        for position in 0..required.len() {
            required[position] = false;
            required[position] = covers(&required).is_err();
        }
        Ok(required)
    }

    /// Refuses to compile if the arms cover every value only by a type that is not what its name says.
    fn name_checks(
        &self,
        rules: &[&Rule],
        required: &[bool],
        strictness: Strictness,
        options: &Options,
    ) -> TokenStream {
        let (certain, doubtful): (Vec<&Rule>, Vec<&Rule>) =
            rules.iter().partition(|rule| rule.assumptions().of_names.is_empty());
        if doubtful.is_empty() || covers_all(&certain, Node::clone, &self.domain(required), strictness, options).is_ok()
        {
            return TokenStream::new();
        }
        let message = "this is not the standard type of that name, so it covers nothing: end the match with `_ => ..`";
        doubtful.into_iter().map(|rule| emit::require_assumed_names(rule, message)).collect()
    }

    /// Refuses to compile for a 32-bit target, if there a smaller `usize` or `isize` leaves a value uncovered.
    fn width_check(
        &self,
        rules: &[&Rule],
        required: &[bool],
        strictness: Strictness,
        options: &Options,
    ) -> Option<TokenStream> {
        let sized = rules.iter().find(|rule| has_pointer_sized(&rule.assumed()))?;
        let missed =
            covers_all(rules, |node| with_pointer_width(node, 32), &self.domain(required), strictness, options)
                .err()?;
        let message = format!("on a 32-bit target, {}", not_covered(missed, rules));
        Some(
            quote_spanned!(at(sized.span())=> const _: () = ::core::assert!(::core::primitive::usize::BITS >= 64, "{}", #message);),
        )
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
        rules.iter().any(|rule| rule.condition.is_some() || rule.assumed().any(&|form| matches!(form, Form::Guard(_))));
    let note = if has_guards { " (an arm with a guard covers nothing)" } else { "" };
    format!("this match does not cover `{missed}`{note}: add an arm for it, or end with `_ => ..`")
}
