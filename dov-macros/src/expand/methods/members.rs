//! The methods that `#[dispatch_method]` adds.

use dov_base::Run;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ReceiverKind;
use syn::spanned::Spanned;

use super::Methods;
use crate::emit::schema::Describer;
use crate::emit::{self, Caller, Emitter, Guarding, Selection, Turn, declare_whole, extra_ident, model, view_ident};
use crate::expand::variants::Variants;
use crate::input::lints::Lints;
use crate::input::signature::Signature;
use crate::input::tokens::{column, hidden, name_of, place};
use crate::rule::{MacroRule, MacroTable, OnMisfit};

impl Methods<'_> {
    fn variants(&self, wanted: TokenStream) -> Variants<'_> {
        let Self { signature, options, has_default, .. } = self;
        Variants {
            signature,
            options,
            name: signature.name.clone(),
            receiver: self.receiver(false),
            has_default: *has_default,
            gives_invalid: self.on_invalid.is_none()
                && self.handlers.iter().any(|handler| handler.rule.can_be_invalid()),
            rule_lifetime: quote!('static),
            wanted,
            lints: if self.is_bare { super::infer::lints(&self.handlers) } else { Lints::default() },
        }
    }

    /// The name of a private function. The name includes the macro's line and column, so that it does not clash with
    /// the function of a second `impl`.
    fn private(&self, role: &str) -> Ident {
        let span = Span::call_site();
        format_ident!("__dov_{}_{role}_{}_{}", name_of(&self.signature.name), place(span).1, column(span))
    }

    /// The receiver, with its comma. Macro hygiene needs this `self` to be the macro's own token, like those in the
    /// bodies.
    fn receiver(&self, is_mutable: bool) -> TokenStream {
        let binding = is_mutable.then(|| quote!(mut));
        match self.signature.inputs.receiver.as_ref().map(|receiver| &receiver.kind) {
            None => TokenStream::new(),
            Some(ReceiverKind::Reference(_, lifetime, mutability)) => quote!(&#lifetime #mutability self,),
            Some(ReceiverKind::Typed(_, ty)) => quote!(#binding self: #ty,),
            Some(_) => quote!(#binding self,),
        }
    }

    pub(super) fn dispatching(&self, table: &MacroTable, rules: &[&MacroRule]) -> TokenStream {
        let Self { signature, options, .. } = self;
        let dov = &options.dov;
        let prelude = options.prelude();
        let elements = options.elements;
        let declare_wanted = emit::declare_wanted(&table.wanted());
        let [run, wanted, convert, build] = ["run", "paths", "convert", "table"].map(|role| self.private(role));
        let variants = self.variants(quote!(Self::#wanted()));
        let views: Vec<_> = (0..signature.matched.len()).map(view_ident).collect();
        let (extras, types): (Vec<_>, Vec<_>) =
            signature.extras().map(|parameter| (&parameter.ident, &parameter.ty)).unzip();
        let (asyncness, awaited) = signature.is_async.then(|| (quote!(async), quote!(.await))).unzip();
        let this = signature.inputs.receiver.as_ref().map(|_| quote!(self,));
        let functions =
            variants.functions(&|strictness| quote!(Self::#run(#this #(#views,)* #strictness, #(#extras),*) #awaited));

        let converter = options.convert.as_ref().map(|conversion| conversion.function(&convert, signature));
        let caller = Caller {
            signature,
            is_associated: true,
            run: options.run,
            converter: converter.as_ref().map(|_| quote!(Self::#convert)),
            may_pass_on: options.run == Run::UntilSome,
        };
        // The default and the function of `on_invalid` always give a result.
        let last_caller = Caller { may_pass_on: false, converter: caller.converter.clone(), ..caller };
        let ending = |call: TokenStream| if caller.may_pass_on { quote!(__dov::Some(#call)) } else { call };
        let handled = self.on_invalid.as_ref().map(|own| own.call(&last_caller));
        let reports = handled.is_some() || rules.iter().any(|rule| rule.is_reporting());
        let selection = Selection {
            table,
            rules,
            extras: signature.extras().collect(),
            cache: options.cache.as_ref(),

            on_invalid: reports.then(|| variants.unfilled(handled)),
            running: variants.running(quote!(Self::#build().rule(__best))),
        };
        let selected = Emitter::for_signature(signature, elements).select(&selection, &|index, built| {
            let statements = &built.statements;
            let handler = &self.handlers[index];
            let is_default = self.has_default && index + 1 == rules.len();
            let call = if is_default { ending(last_caller.call(handler, built)) } else { caller.call(handler, built) };
            let result = variants.filled(call);
            (rules[index].lints.to_token_stream(), quote!({ #statements #result }))
        });
        let name_checks = (self.on_invalid.is_none() && !variants.gives_invalid).then(|| self.name_checks());
        let selected = variants.succeeding(&quote!(#name_checks #selected));
        let view_types = signature.view_types(dov);
        let receiver = self.receiver(true);
        let generics = &signature.generics;
        let where_clause = &signature.generics.where_clause;
        let result = variants.result();
        let variables = (0..extras.len()).map(extra_ident);
        let whole = declare_whole(views.len(), signature.is_tuple());
        let lints = &variants.lints;
        let context = emit::declare_context(&quote!(__strictness), elements);
        // If a second `impl` defines the same methods, the compiler's first error shows this name.
        let hint = format_ident!(
            "__{}_is_defined_twice___give_one_impl_a_signature_with_another_name",
            name_of(&signature.name)
        );
        let hidden = hidden();
        let converter = converter.map(|function| quote!(#hidden #function));
        quote! {
            #hidden
            const #hint: () = ();

            #functions
            #converter

            #hidden
            #lints
            #asyncness fn #run #generics(#receiver #(#views: #view_types,)* __strictness: #dov::__private::Strictness, #(mut #variables: #types),*) -> #result #where_clause {
                #prelude
                #whole
                #context
                #selected
            }

            #hidden
            fn #wanted() -> &'static #dov::__private::Wanted {
                #prelude
                #declare_wanted
                &__WANTED
            }
        }
    }

    /// The methods return no `Invalid` because every value fits their types. That holds only if each type is the
    /// standard type of its name, so these statements have the compiler confirm it.
    fn name_checks(&self) -> TokenStream {
        let message =
            "this is not the standard type of that name, so a value may not fit it: import it under another name";
        let bindings = self.handlers.iter().flat_map(|handler| &handler.rule.bindings);
        let doubtful = bindings.filter(|binding| binding.on_misfit == OnMisfit::Report);
        doubtful
            .map(|binding| emit::require_assumed_names(binding.taken.assumptions(), binding.declared.span(), message))
            .collect()
    }

    /// `explain` and the tree, which work on a registry that is built when it is first wanted.
    pub(super) fn inspection(&self, table: &MacroTable) -> TokenStream {
        let Self { signature, options, .. } = self;
        let dov = &options.dov;
        let prelude = options.prelude();
        let elements = options.elements;
        let name = name_of(&signature.name);
        let build = self.private("table");
        let tree = format_ident!("{name}_tree");
        let order: Vec<usize> = table.order().into_iter().map(|(index, _)| index).collect();
        let describer = Describer::new(signature, options, false);
        let rules = order.iter().map(|index| {
            let handler = &self.handlers[*index];
            model::method_rule(&handler.rule, &place(handler.function.ident.span()), elements, describer)
        });
        let (option, run) = (emit::elements(elements), emit::variant("Run", &options.run));
        let table = quote!(__dov::MethodTable::new(const { &[#(#rules),*] }, #option, #run));
        let table = if self.is_generic {
            quote!({
                static __TABLES: __dov::MethodTables = __dov::MethodTables::new();
                __TABLES.get(|| #table)
            })
        } else {
            quote!({
                static __TABLE: ::std::sync::OnceLock<__dov::MethodTable> = ::std::sync::OnceLock::new();
                __TABLE.get_or_init(|| #table)
            })
        };
        let receiver = signature.inputs.receiver.as_ref().map(|_| quote!(&self,)).unwrap_or_default();
        let conditions: Vec<TokenStream> =
            order.iter().enumerate().filter_map(|(position, index)| self.condition(position, *index)).collect();
        let explainers = self.variants(TokenStream::new()).explainers(&if self.is_bare { "explain".to_owned() } else { format!("{name}_explain") }, &receiver, &|strictness| {
            let context = emit::declare_context(strictness, elements);
            quote! {
                #context
                Self::#build().explain(__whole, #strictness, &mut |__position, __is_last| match __position { #(#conditions)* _ => __dov::Verdict::Undecided })
            }
        });
        let visibility = &signature.visibility;
        let hidden = hidden();
        let schemas = describer.map(|describer| self.schemas(describer, &build));
        let members = quote! {
            #explainers
            #schemas

            /// A picture of the match tree.
            #[must_use]
            #visibility fn #tree() -> #dov::MatchTree {
                Self::#build().tree()
            }

            #hidden
            fn #build() -> &'static #dov::__private::MethodTable {
                #prelude
                #table
            }
        };
        if options.with_rule {
            emit::needing_registry(dov, "`with_rule`", &members)
        } else {
            emit::with_registry(dov, &members, &TokenStream::new())
        }
    }

    /// What the option `schema` adds. `build` is the function that gives the table.
    fn schemas(&self, describer: Describer<'_>, build: &Ident) -> TokenStream {
        let (Signature { visibility, name, .. }, dov) = (&self.signature, &self.options.dov);
        let prelude = self.options.prelude();
        let [rules, schema] = ["rules", "schema"].map(|end| format_ident!("{}_{end}", name_of(name)));
        let default = self.handlers.last().filter(|_| self.has_default);
        let default = emit::option(default.map(|default| describer.description(&default.rule)));
        quote! {
            /// The rules in the order in which they are tried. A default is not among them.
            #visibility fn #rules() -> impl ::core::iter::Iterator<Item = &'static #dov::Rule> {
                Self::#build().rules()
            }

            /// A JSON Schema of the values that one of the rules takes without an error.
            #[must_use]
            #visibility fn #schema() -> #dov::schemars::Schema {
                #prelude
                Self::#build().schema(#default)
            }
        }
    }

    /// The arm with which `explain` tries a handler's `if` and types, without calling the handler. `None` if the rule
    /// has no `if` and reports no misfit, or if its `if` awaits or reads more than the matched value.
    fn condition(&self, position: usize, index: usize) -> Option<TokenStream> {
        let rule = &self.handlers[index].rule;
        let can_run = rule.outside_reads(&self.signature).is_empty() && rule.awaited().is_none();
        ((rule.condition.is_some() || rule.is_reporting()) && can_run).then(|| {
            let give_up = |has_passed_if: bool| {
                quote!(if !__is_last { break '__dov_rule __dov::Verdict::GivesUp { has_passed_if: #has_passed_if }; })
            };
            let run = self.options.run;
            let guarding = Guarding {
                turn: (run != Run::All).then(|| Turn { give_up: [false, true].map(give_up), run }),
                fail: quote!(break '__dov_rule __dov::Verdict::Refused),
                report: quote!(break '__dov_rule __dov::Verdict::from(__invalid)),
                ..Guarding::default()
            };
            let statements =
                Emitter::for_signature(&self.signature, self.options.elements).build(rule, &guarding).statements;
            let lints = &rule.lints;
            quote!(#lints #position => '__dov_rule: { #statements __dov::Verdict::Wins },)
        })
    }
}
