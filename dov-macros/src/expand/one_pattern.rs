//! `is_match!`, `assert_match!` and `let_match!`. Each is a match expression with one arm and a default.

use dov_base::Strictness;
use dov_pattern::Token;
use proc_macro2::{Delimiter, Ident, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::Expr;

use super::match_expression::{MatchExpression, Scrutinee};
use crate::emit::{self, demand, model};
use crate::errors::Errors;
use crate::input::arms::{Arm, split_attributes};
use crate::input::lex::{Lexed, parse_start};
use crate::input::options::{Host, Options, flag, own_arguments};
use crate::input::tokens::{group, is_mark, is_word, starts_with_operator, stream, text, trees};
use crate::rule::MacroRule;

/// The input that the three macros have in common.
struct OnePattern {
    options: Options,
    strictness: Strictness,
    value: Vec<TokenTree>,
    pattern: TokenStream,
}

pub(crate) fn is_match(input: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let usage = "is_match!(value, pattern)";
    let Some((one, rest)) = OnePattern::value_first(input, usage, &mut errors) else {
        return quote!({ #errors false });
    };
    if !rest.is_empty() {
        errors.add(rest, "`is_match!` takes a value and one pattern: join patterns with `|`");
    }
    let code = one.matching(Scrutinee::new(&one.value, false), quote!(true), quote!(false), &mut errors);
    quote!({ #errors #code })
}

pub(crate) fn assert_match(input: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let usage = "assert_match!(value, pattern)";
    let Some((one, note)) = OnePattern::value_first(input, usage, &mut errors) else { return quote!({ #errors }) };
    let code = one.matching(Scrutinee::new(&one.value, false), quote!({}), one.failure(&note), &mut errors);
    quote!({ #errors #code })
}

pub(crate) fn let_match(input: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let (options, strictness, all) = options(input, &mut errors);
    let is_equals = |index: &usize| {
        let is_joined = |tree: &TokenTree| matches!(tree, TokenTree::Punct(mark) if mark.spacing() == Spacing::Joint && ".<>=!".contains(mark.as_char()));
        is_mark(&all[*index], '=') && !starts_with_operator(&all[*index..], "==") && !is_joined(&all[index - 1])
    };
    let Some(equals) = (1..all.len().saturating_sub(1)).find(is_equals) else {
        errors.add(stream(&all), "expected `let_match!(pattern = value else { .. })`, with or without the `else`");
        return errors.into_token_stream();
    };
    let (value, otherwise) = match &all[equals + 1..] {
        // In `if a { b } else { c }`, the `else` belongs to the value.
        value @ [before @ .., keyword, block]
            if is_word(keyword, "else") && syn::parse2::<Expr>(stream(value)).is_err() =>
        {
            (before, group(block, Delimiter::Brace))
        }
        value => (value, None),
    };
    let one = OnePattern { options, strictness, value: value.into(), pattern: stream(&all[..equals]) };
    let names: Vec<Ident> = one.rule().bindings.into_iter().map(|binding| binding.ident).collect();
    // The arguments and the context are declared outside the match, so that the captures can borrow from them until the
    // end of the caller's block.
    let mut scrutinee = Scrutinee::new(&one.value, false);
    let held: Vec<Ident> = (0..scrutinee.arguments.len()).map(|position| format_ident!("__held{position}")).collect();
    let arguments = std::mem::replace(&mut scrutinee.arguments, held.iter().map(|held| quote!(*#held)).collect());
    scrutinee.context = Some(quote!(__held_context));
    let (dov, prelude) = (&one.options.dov, one.options.prelude());
    let mode = emit::strictness(strictness);
    let held = quote! {
        #(let #held = &(#arguments);)*
        let __held_context = &{ #prelude #dov::__private::Context::new(#mode, __dov::Elements::All) };
    };
    let captures = quote!((#(#names,)*));
    let statement = match otherwise {
        Some(block) => {
            let code = one.matching(scrutinee, quote!(__dov::Some(#captures)), quote!(__dov::None), &mut errors);
            quote!(let ::core::option::Option::Some(#captures) = (#code) else #block;)
        }
        None => {
            let code = one.matching(scrutinee, captures.clone(), one.failure(&TokenStream::new()), &mut errors);
            quote!(let #captures = #code;)
        }
    };
    let stand_in = one.rule().stand_in;
    quote!(#errors #held #statement #stand_in)
}

/// Takes `#[dov(..)]` from the start of `input`.
fn options(input: TokenStream, errors: &mut Errors) -> (Options, Strictness, Vec<TokenTree>) {
    let (mut attributes, rest) = split_attributes(input);
    let mut arguments = own_arguments(&mut attributes, errors);
    let strictness =
        if flag(&mut arguments, "strict", errors).is_some() { Strictness::Strict } else { Strictness::Open };
    for attribute in attributes {
        errors.add(attribute, "this macro takes no attribute but `#[dov(strict)]` and `#[dov(crate = path)]`");
    }
    let mut rest = trees(rest);
    rest.pop_if(|last| is_mark(last, ','));
    (Options::from_arguments(arguments, Host::Pattern, errors), strictness, rest)
}

impl OnePattern {
    /// Reads `value, pattern`, and gives what follows the next comma.
    fn value_first(input: TokenStream, usage: &str, errors: &mut Errors) -> Option<(Self, TokenStream)> {
        let (options, strictness, all) = options(input, errors);
        let value_len = parse_start::<Expr>(&all).map(|(_, len)| len);
        let Some((value, [_, after @ ..])) =
            value_len.map(|len| all.split_at(len)).filter(|(_, rest)| rest.len() > 1 && is_mark(&rest[0], ','))
        else {
            errors.add(stream(&all), format!("expected `{usage}`, with the value first"));
            return None;
        };
        // A closure, a type or an `if` can hold a comma of its own.
        let is_whole = |len: &usize| {
            let lexed = Lexed::new(&stream(&after[..*len]), &options);
            let is_expression = |condition: TokenStream| syn::parse2::<Expr>(stream(&trees(condition)[1..])).is_ok();
            !lexed.tokens.iter().any(|token| matches!(token, Token::Invalid(_)))
                && lexed.condition.is_none_or(is_expression)
        };
        let ends = || (1..=after.len()).filter(|len| after.get(*len).is_none_or(|next| is_mark(next, ',')));
        let len = ends().find(is_whole).or_else(|| ends().next()).unwrap_or(after.len());
        let rest = stream(after.get(len + 1..).unwrap_or_default());
        Some((Self { options, strictness, value: value.into(), pattern: stream(&after[..len]) }, rest))
    }

    /// The rule of the pattern. Errors are dropped here, because [`matching`](Self::matching) reports them.
    fn rule(&self) -> MacroRule {
        MacroRule::of_arm(&Arm::new(self.pattern.clone(), quote!(())), None, &self.options, &mut Errors::default())
    }

    fn matching(
        &self,
        scrutinee: Scrutinee,
        then: TokenStream,
        otherwise: TokenStream,
        errors: &mut Errors,
    ) -> TokenStream {
        let arms = vec![Arm::new(self.pattern.clone(), then), Arm::new(quote!(_), otherwise)];
        let Self { value, strictness, options, .. } = self;
        MatchExpression { scrutinee, written: value, strictness: *strictness, arms, options }
            .expand(errors.len(), errors)
    }

    /// The panic for a value that does not match. `note` holds the arguments of a `format!`, and may be empty.
    fn failure(&self, note: &TokenStream) -> TokenStream {
        let rule = self.rule();
        let value = text(&stream(&self.value));
        let condition = emit::option(rule.condition.as_ref().map(|condition| &condition.text));
        let elements = self.options.elements;
        let (pattern, demand) = (model::pattern_of_assertion(&rule), demand::of_tests(&rule, elements));
        let note = emit::option((!note.is_empty()).then(|| quote!(::core::format_args!(#note))));
        let listed = quote!(let __assertion = __dov::Assertion::new(#condition); __assertion.differences(&#pattern, __whole, __context));
        let first = quote!(::std::format!("\n  {}", __dov::unfilled(__dov::None, &#demand, __whole, __context)));
        let differences = emit::with_registry(&self.options.dov, &quote!({ #listed }), &first);
        quote!(__dov::fail_assertion(#value, #note, &(#differences)))
    }
}
