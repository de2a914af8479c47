//! `dispatch_on_value!(match value { .. })`

use dov_base::{Strictness, Wanted};
use dov_pattern::{Domain, Form, Node, Sample};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;

use crate::emit::{self, Emitter, Origin, Running, Selection, declare_whole, view_ident};
use crate::errors::Errors;
use crate::input::arms::{self, Arm};
use crate::input::options::Options;
use crate::input::tokens::{at, group, is_word, stream};
use crate::rule::{MacroRule, MacroTable, StrictWhen, covers_all, has_pointer_sized, with_pointer_width};

/// What is matched: one expression, or a tuple of them.
pub(super) struct Scrutinee {
    pub(super) arguments: Vec<TokenStream>,
    is_tuple: bool,
    /// Whether the last argument is JSON text.
    is_json: bool,
    /// An expression for the `&Context`, if that must outlive the match.
    pub(super) context: Option<TokenStream>,
}

/// A parsed match expression.
pub(super) struct MatchExpression<'a> {
    pub(super) scrutinee: Scrutinee,
    /// The tokens of the scrutinee.
    pub(super) written: &'a [TokenTree],
    pub(super) strictness: Strictness,
    pub(super) arms: Vec<Arm>,
    pub(super) options: &'a Options,
}

pub(super) fn expand(words: &[TokenTree], options: &Options, errors: &mut Errors) -> TokenStream {
    let strict = is_word(&words[0], "strict");
    let strictness = if strict { Strictness::Strict } else { Strictness::Open };
    let is_json = words.get(usize::from(strict)).is_some_and(|word| is_word(word, "json"));
    let parts = match &words[usize::from(strict) + usize::from(is_json)..] {
        [keyword, scrutinee @ .., last] if is_word(keyword, "match") && !scrutinee.is_empty() => {
            group(last, Delimiter::Brace).map(|arms| (scrutinee, arms))
        }
        _ => None,
    };
    let Some((written, arms)) = parts else {
        let head = match (is_json, words.iter().take(2).any(|word| is_word(word, "strict"))) {
            (true, true) => "strict json match bytes",
            (true, false) => "json match bytes",
            (false, _) => "match value",
        };
        let message = format!("expected `{head} {{ pattern => result, .. }}`");
        return syn::Error::new_spanned(stream(words), message).into_compile_error();
    };
    let errors_before = errors.len();
    let arms = arms::parse(arms.stream(), errors);
    let read = MatchExpression { scrutinee: Scrutinee::new(written, is_json), written, strictness, arms, options };
    read.expand(errors_before, errors)
}

impl MatchExpression<'_> {
    /// `errors_before` is the number of errors before the arms were parsed. If there are more now, an arm may have been
    /// dropped, so the match is not checked for values that it misses.
    pub(super) fn expand(&self, errors_before: usize, errors: &mut Errors) -> TokenStream {
        let Self { ref scrutinee, written, strictness, ref arms, options } = *self;
        let rules: Vec<MacroRule> = arms.iter().map(|arm| MacroRule::of_arm(arm, None, options, errors)).collect();
        let (rules, has_default): (Vec<&MacroRule>, bool) =
            (rules.iter().collect(), arms.last().is_some_and(Arm::takes_all));
        let ranked = &rules[..rules.len() - usize::from(has_default)];
        let mut required = vec![false; scrutinee.arguments.len()];
        let mut width_check = None;
        let mut name_checks = TokenStream::new();
        if !has_default && errors.len() == errors_before {
            match self.required_for_cover(ranked) {
                Ok(needed) => {
                    width_check = self.width_check(ranked, &needed);
                    name_checks = self.name_checks(ranked, &needed);
                    required = needed;
                }
                Err(missed) => errors.add(stream(written), not_covered(missed, ranked)),
            }
        }
        let table = MacroTable::new(ranked, scrutinee.domain(&vec![false; required.len()]), options);
        let strict_when = if strictness == Strictness::Strict { StrictWhen::Always } else { StrictWhen::Never };
        table.refuse_dead(ranked, strict_when, errors);

        let selection = Selection {
            table: &table,
            rules: &rules,
            extras: Vec::new(),
            cache: None,

            on_invalid: None,
            running: Running::first(None),
        };
        let selected = scrutinee.emitter(strict_when, options).select(&selection, &|index, built| {
            let attributes = &arms[index].attributes;
            let statements = [built.statements.clone(), built.named(rules[index])].into_iter().collect();
            (quote!(#(#attributes)*), arms[index].block(&statements))
        });
        let context = match &scrutinee.context {
            Some(outer) => quote!(let __context = #outer;),
            None => emit::declare_context(&emit::strictness(strictness), options.elements),
        };
        let code = scrutinee.scanned(&table.wanted(), &quote!(#width_check #name_checks #context #selected));
        scrutinee.viewed(&required, &options.prelude(), &code)
    }

    fn covers(
        &self,
        rules: &[&MacroRule],
        read: &dyn Fn(Node) -> Node,
        required: &[bool],
    ) -> Result<(), Option<Sample>> {
        covers_all(rules, read, self.scrutinee.domain(required), self.strictness, self.options)
    }

    /// For each argument, whether it is required: `rules` cover every value only if that argument is not an `Option`.
    /// If the rules miss a value even so, the error has that value, when the analysis can find one.
    fn required_for_cover(&self, rules: &[&MacroRule]) -> Result<Vec<bool>, Option<Sample>> {
        let covers = |required: &[bool]| self.covers(rules, &|node| node, required);
        let mut required = vec![true; self.scrutinee.arguments.len()];
        covers(&required)?;
        for position in 0..required.len() {
            required[position] = false;
            required[position] = covers(&required).is_err();
        }
        Ok(required)
    }

    /// Compile-time assertions that the types in the arms are the standard types of their names. They are written only
    /// if the arms need those types to cover every value.
    fn name_checks(&self, rules: &[&MacroRule], required: &[bool]) -> TokenStream {
        let (certain, doubtful): (Vec<&MacroRule>, Vec<&MacroRule>) =
            rules.iter().partition(|rule| rule.assumptions().of_names.is_empty());
        if doubtful.is_empty() || self.covers(&certain, &|node| node, required).is_ok() {
            return TokenStream::new();
        }
        let message = "this is not the standard type of that name, so it covers nothing: end the match with `_ => ..`";
        doubtful.into_iter().map(|rule| emit::require_assumed_names(rule.assumptions(), rule.span(), message)).collect()
    }

    /// An assertion that fails to compile for a 32-bit target, if the smaller `usize` or `isize` of that target leaves
    /// a value uncovered.
    fn width_check(&self, rules: &[&MacroRule], required: &[bool]) -> Option<TokenStream> {
        let sized = rules.iter().find(|rule| has_pointer_sized(&rule.node))?;
        let missed = self.covers(rules, &|node| with_pointer_width(&node, 32), required).err()?;
        let message = format!("on a 32-bit target, {}", not_covered(missed, rules));
        Some(
            quote_spanned!(at(sized.span())=> const _: () = ::core::assert!(::core::primitive::usize::BITS >= 64, "{}", #message);),
        )
    }
}

impl Scrutinee {
    pub(super) fn new(written: &[TokenTree], is_json: bool) -> Self {
        let tuple = written.first().filter(|_| written.len() == 1).and_then(|only| group(only, Delimiter::Parenthesis));
        match tuple.and_then(|tuple| syn::parse2::<syn::Expr>(tuple.into_token_stream()).ok()) {
            Some(syn::Expr::Tuple(tuple)) if !tuple.elems.is_empty() => Self {
                arguments: tuple.elems.iter().map(ToTokens::to_token_stream).collect(),
                is_tuple: true,
                is_json,
                context: None,
            },
            _ => Self { arguments: vec![stream(written)], is_tuple: false, is_json, context: None },
        }
    }

    fn json_position(&self) -> Option<usize> {
        self.is_json.then(|| self.arguments.len() - 1)
    }

    fn emitter(&self, strict_when: StrictWhen, options: &Options) -> Emitter {
        let origin = |position: usize| match self.json_position() {
            Some(json) if json == position => Origin::Document,
            _ => Origin::Argument(format_ident!("__origin{position}")),
        };
        let origins = (0..self.arguments.len()).map(origin).collect();
        let emitter = Emitter::new(origins, self.is_tuple, strict_when, options.elements);
        if self.is_json { emitter.with_short_lived_captures() } else { emitter }
    }

    /// The macro sees no types, so an argument may be `None` unless it is `required`.
    fn domain(&self, required: &[bool]) -> Domain {
        let is_optional = |position: usize| !required[position] && self.json_position() != Some(position);
        Domain::open((0..required.len()).map(is_optional), self.is_tuple)
    }

    /// `code`, with `__whole` in scope. Under `json`, it runs only if the text is valid, and is wrapped in a `Result`.
    fn scanned(&self, wanted: &Wanted, code: &TokenStream) -> TokenStream {
        let whole = declare_whole(self.arguments.len(), self.is_tuple);
        let Some(position) = self.json_position() else { return quote!(#whole #code) };
        let view = view_ident(position);
        let wanted = emit::declare_wanted(wanted);
        let of_argument = self.is_tuple.then(|| quote!(.of_argument()));
        quote! {
            #wanted
            match __dov::Scanned::new(__bytes, (&*__WANTED) #of_argument) {
                __dov::Ok(ref __scanned) => {
                    let __document = __scanned.document();
                    let #view = __document.root();
                    #whole
                    let __result = { #code };
                    #[allow(unreachable_code)]
                    __dov::Ok(__result)
                }
                __dov::Err(__malformed) => __dov::Err(__malformed),
            }
        }
    }

    /// `code`, with the views in scope, and `__bytes` under `json`. A `match` keeps the arguments' temporaries alive.
    fn viewed(&self, required: &[bool], prelude: &TokenStream, code: &TokenStream) -> TokenStream {
        let mut borrows = Vec::new();
        let mut variables = Vec::new();
        let mut views = Vec::new();
        for (position, argument) in self.arguments.iter().enumerate() {
            let span = at(argument.span());
            let variable = format_ident!("__argument{position}", span = span);
            let view = view_ident(position);
            let origin = format_ident!("__origin{position}");
            let requirement = required[position].then(|| quote_spanned!(span=> __dov::require(#variable);));
            borrows.push(quote!(&(#argument)));
            views.push(if self.json_position() == Some(position) {
                quote_spanned!(span=> let __bytes = ::core::convert::AsRef::<[::core::primitive::u8]>::as_ref(#variable);)
            } else {
                quote_spanned!(span=> #requirement let (#view, #origin) = __dov::View::with_origin(#variable);)
            });
            variables.push(variable);
        }
        quote!(match (#(#borrows,)*) { (#(#variables,)*) => { #prelude #(#views)* #code } })
    }
}

fn not_covered(missed: Option<Sample>, rules: &[&MacroRule]) -> String {
    let Some(missed) = missed else {
        return "dov cannot tell that this match covers every value: end it with `_ => ..`".to_owned();
    };
    let has_guards =
        rules.iter().any(|rule| rule.condition.is_some() || rule.node.any(&|form| matches!(form, Form::Guard(_))));
    let note = if has_guards { " (an arm with a guard covers nothing)" } else { "" };
    format!("this match does not cover `{missed}`{note}: add an arm for it, or end with `_ => ..`")
}
