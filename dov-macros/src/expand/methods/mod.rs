//! `#[dispatch_method]` on an `impl`: methods that dispatch to others, in native branches.

mod infer;
mod members;

use dov_base::Run;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::{Attribute, ItemImpl, Meta};

use super::handler::function_signature;
use super::on_invalid::OnInvalid;
use crate::errors::Errors;
use crate::input::arguments::Arguments;
use crate::input::arms::split_attributes;
use crate::input::cfg;
use crate::input::doc::{Doc, without_parameter_docs};
use crate::input::lints::Lints;
use crate::input::options::{HandlerOptions, Host, Options, allows_unreachable};
use crate::input::signature::Signature;
use crate::input::tokens::{group, is_mark, is_word, regroup, stream, trees};
use crate::rule::{Handler, MacroRule, MacroTable, StrictWhen};

/// A parsed `impl`.
struct Methods<'a> {
    signature: Signature,
    options: &'a Options,
    /// As written, but with the default last.
    handlers: Vec<Handler>,
    has_default: bool,
    on_invalid: Option<OnInvalid<'a>>,
    /// Whether the signature was inferred.
    is_bare: bool,
    is_generic: bool,
}

pub(crate) fn expand(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let mut parsed = Arguments::new(arguments.clone());
    let mut head = trees(&item);
    let block = head.pop().and_then(|last| group(&last, Delimiter::Brace));
    let head = stream(&head);
    let (Some(block), Ok(empty)) = (block, syn::parse2::<ItemImpl>(quote!(#head {}))) else { return misplaced(&item) };
    let written = std::mem::take(&mut parsed.leading);
    let mut options = Options::from_arguments(parsed, Host::Dispatcher, &mut errors);
    options.allows_unreachable = allows_unreachable(&empty.attrs);
    let dov = &options.dov;
    if let Some(deferred) = cfg::defer(&item, &|item| quote!(#[#dov::dispatch_method(#arguments)] #item)) {
        return deferred;
    }
    let (items, handlers) = take_handlers(block.stream(), &options, &mut errors);
    let is_generic = empty.generics.type_params().next().is_some() || empty.generics.const_params().next().is_some();
    if let Some((path, _)) = &empty.trait_ {
        errors.add(path, "`#[dispatch_method]` adds methods, which a trait's `impl` cannot take: move the handlers to a plain `impl`");
    }
    if let Some(capacity) = options.cache.take_if(|_| is_generic) {
        errors.add(
            capacity,
            "`cache` would be shared by every type of this generic `impl`: remove it, or use a declared dispatcher",
        );
    }
    let on_invalid = options.on_invalid.as_ref().map(|path| OnInvalid::new(path, functions(block.stream())));
    let methods = match empty.trait_ {
        Some(_) => None,
        None => Methods::new(written, handlers, on_invalid, is_generic, &options, &mut errors),
    };
    let members = methods.map(|methods| methods.members(&mut errors));
    let block = regroup(&block, quote!(#items #members));
    quote!(#errors #head #block)
}

/// Under `run = until_some`, a `pattern = _` with a priority is an ordinary rule, so that it can run before the others.
fn is_default(handler: &Handler, run: Run) -> bool {
    handler.takes_all() && (run != Run::UntilSome || handler.rule.priority == 0)
}

fn misplaced(item: &TokenStream) -> TokenStream {
    let message = match function_signature(item) {
        Some(_) => {
            "this method's `impl` needs `#[dispatch_method]` too, and must hold the method as it is, not by way of a macro"
        }
        None => "`#[dispatch_method]` goes on an `impl`, and on methods in it",
    };
    quote!(::core::compile_error!(#message); #item)
}

fn ends_item(tree: &TokenTree) -> bool {
    is_mark(tree, ';') || matches!(tree, TokenTree::Group(last) if last.delimiter() == Delimiter::Brace)
}

/// The signatures of the functions that `#[cfg]` leaves in the block.
fn functions(block: TokenStream) -> Vec<syn::Signature> {
    let trees = flattened(block);
    let items = trees.split_inclusive(ends_item).map(stream);
    items
        .filter(|item| cfg::is_enabled(&split_attributes(item.clone()).0))
        .filter_map(|item| function_signature(&item))
        .collect()
}

/// The items of the block without dov's attributes, and a handler for each such attribute.
fn take_handlers(block: TokenStream, options: &Options, errors: &mut Errors) -> (TokenStream, Vec<Handler>) {
    let mut items = TokenStream::new();
    let mut handlers = Vec::new();
    for item in flattened(block).split_inclusive(ends_item) {
        let (attributes, rest) = split_attributes(stream(item));
        let is_own = |attribute: &Attribute| {
            attribute.path().segments.last().is_some_and(|last| last.ident == "dispatch_method")
        };
        let (own, others): (Vec<Attribute>, Vec<Attribute>) = attributes.into_iter().partition(is_own);
        items.extend(if own.is_empty() { stream(item) } else { without_parameter_docs(quote!(#(#others)* #rest)) });
        for attribute in own.iter().filter(|_| cfg::is_enabled(&others)) {
            let Some(function) = function_signature(&rest) else {
                errors.add(attribute, "`#[dispatch_method]` goes on a method with a body");
                continue;
            };
            let arguments =
                if let Meta::List(list) = &attribute.meta { list.tokens.clone() } else { TokenStream::new() };
            let own_options = HandlerOptions::from_arguments(Arguments::new(arguments), errors);
            let mut handler = Handler::parse(&function, &own_options, options, errors);
            handler.rule.allows_unreachable |= allows_unreachable(&others);
            handler.rule.doc = Doc::new(&others);
            handler.rule.lints = Lints::of_function(&stream(item));
            handlers.push(handler);
        }
    }
    (items, handlers)
}

/// The trees of `block`, without the invisible groups that `macro_rules!` puts around functions and bodies.
fn flattened(block: TokenStream) -> Vec<TokenTree> {
    let unwrapped = block.into_iter().flat_map(|tree| match &tree {
        TokenTree::Group(inner)
            if inner.delimiter() == Delimiter::None && trees(inner.stream()).iter().any(|word| is_word(word, "fn")) =>
        {
            trees(inner.stream())
        }
        _ => group(&tree, Delimiter::Brace).map_or_else(|| vec![tree], |body| vec![body.into()]),
    });
    unwrapped.collect()
}

impl<'a> Methods<'a> {
    fn new(
        written: TokenStream,
        mut handlers: Vec<Handler>,
        on_invalid: Option<OnInvalid<'a>>,
        is_generic: bool,
        options: &'a Options,
        errors: &mut Errors,
    ) -> Option<Self> {
        let is_bare = written.is_empty();
        if let Some(convert) = options.convert.as_ref().filter(|_| is_bare) {
            errors.add(convert, "`convert` needs to know the result type: write the signature first, as in `fn dispatch(&self, event: &Value) -> Response, convert = ..`");
            return None;
        }
        let reporter = on_invalid.as_ref().and_then(|on_invalid| on_invalid.own.as_ref());
        let parsed = if is_bare {
            infer::signature(&handlers, reporter, options)
        } else {
            Signature::parse(written, "fn", errors)
        };
        let signature = errors.take(parsed)?;
        options.check_key(&signature, errors);
        let lacks_self = signature.inputs.receiver.is_none();
        let no_self = format!("`{}` has no `self` to pass on: add it to the signature", signature.name);
        if lacks_self && let Some(receiver) = reporter.and_then(syn::Signature::receiver) {
            errors.add(receiver, &no_self);
        }
        for handler in &mut handlers {
            if lacks_self && let Some(receiver) = &handler.inputs.receiver {
                errors.add(receiver, &no_self);
                handler.rule.stand_in.get_or_insert_default();
            }
            if !signature.is_async {
                handler.rule.refuse_await(errors);
            }
            let value_index = is_bare.then(|| infer::value_index(handler)).flatten();
            handler.bind(&signature, value_index, errors);
            if is_bare && handler.rule.stand_in.is_none() {
                handler.refuse_missed_captures(errors);
            }
            handler.rule.refuse_uncacheable(&signature, options, errors);
        }
        let defaults: Vec<Handler> = handlers.extract_if(.., |handler| is_default(handler, options.run)).collect();
        for second in defaults.iter().skip(1) {
            errors.add(
                &second.rule.source,
                format!("`{}` is the default already: keep one `pattern = _`", defaults[0].function.ident),
            );
        }
        let has_default = !defaults.is_empty();
        handlers.extend(defaults.into_iter().take(1));
        Some(Self { signature, options, handlers, has_default, on_invalid, is_bare, is_generic })
    }

    fn members(&self, errors: &mut Errors) -> TokenStream {
        let rules: Vec<&MacroRule> = self.handlers.iter().map(|handler| &handler.rule).collect();
        let ranked = &rules[..rules.len() - usize::from(self.has_default)];
        let table = MacroTable::new(ranked, self.signature.domain(), self.options);
        table.refuse_dead(ranked, StrictWhen::AtRunTime, errors);
        [self.dispatching(&table, &rules), self.inspection(&table)].into_iter().collect()
    }
}
