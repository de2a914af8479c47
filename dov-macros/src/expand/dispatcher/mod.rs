//! `dispatch_on_value! { dispatcher Name(..) { .. } }`: a type that holds a registry.

mod additions;
mod callback;
mod dispatching;
mod members;
pub(super) mod shim;

use proc_macro2::{Delimiter, TokenStream};
use quote::quote;
use syn::{Attribute, GenericParam, Type};

pub(super) use self::callback::the_one_above;
use self::shim::Shims;
use crate::emit::needing_registry;
use crate::errors::Errors;
use crate::input::arms::{self, Arm};
use crate::input::options::Options;
use crate::input::signature::Signature;
use crate::input::tokens::{group, is_mark, mention, stream, trees};
use crate::rule::{MacroRule, MacroTable, StrictWhen};

/// A parsed `dispatcher` declaration.
struct Dispatcher<'a> {
    shims: Shims<'a>,
    /// In order, without the default.
    arms: Vec<(Arm, MacroRule)>,
    default: Option<(Arm, MacroRule)>,
}

pub(super) fn expand(
    tokens: TokenStream,
    attributes: &[Attribute],
    options: &Options,
    errors: &mut Errors,
) -> TokenStream {
    let mut head = trees(tokens);
    head.pop_if(|last| is_mark(last, ';'));
    let arms =
        head.pop_if(|last| group(last, Delimiter::Brace).is_some()).and_then(|last| group(&last, Delimiter::Brace));
    let head = stream(&head);
    let parsed = Signature::parse(head.clone(), "dispatcher", errors);
    let Some(signature) = errors.take(parsed) else { return TokenStream::new() };
    let errors_before = errors.len();
    refuse_unsupported(&signature, errors);
    // After any other mistake the type is still generated, so that its callers get no further errors.
    let is_sound = errors.len() == errors_before && signature.matched.iter().all(|matched| matched.is_supported);
    if let Some(local) = options.local.as_ref().filter(|_| !signature.is_async) {
        errors.add(local, "`local` is about futures: write `async dispatcher`, or remove it");
    }
    options.check_key(&signature, errors);

    let written = arms::parse(arms.map(|arms| arms.stream()).unwrap_or_default(), errors);
    let rules: Vec<MacroRule> =
        written.iter().map(|arm| MacroRule::of_arm(arm, Some(&signature), options, errors)).collect();
    let mut arms: Vec<(Arm, MacroRule)> = written.into_iter().zip(rules).collect();
    let default = arms.pop_if(|(arm, _)| arm.takes_all());
    if let Some(name) = default.as_ref().and_then(|(arm, _)| arm.name.as_ref()) {
        errors.add(name, "the default is not a rule, so nothing would show this name: remove it");
    }
    let rules: Vec<&MacroRule> = arms.iter().map(|(_, rule)| rule).collect();
    MacroTable::new(&rules, signature.domain(), options).refuse_dead(&rules, StrictWhen::AtRunTime, errors);
    rules.iter().for_each(|rule| rule.refuse_uncacheable(&signature, options, errors));

    let callback = callback::declare(&signature, &head, options, is_sound);
    let name = &signature.name;
    let dispatcher = quote!(#name);
    let shims = Shims::new(&signature, options, &dispatcher);
    let items = is_sound.then(|| {
        needing_registry(&options.dov, "a declared dispatcher", &Dispatcher { shims, arms, default }.items(attributes))
    });
    quote!(#items #callback)
}

fn refuse_unsupported(signature: &Signature, errors: &mut Errors) {
    if let Some(receiver) = &signature.inputs.receiver {
        errors
            .add(receiver, "a dispatcher takes no `self`: pass the state as a parameter, or use `#[dispatch_method]`");
    }
    let remedy = "take a `&dyn Trait`, or use `#[dispatch_method]`, which can be generic";
    for parameter in &signature.generics.params {
        if !matches!(parameter, GenericParam::Lifetime(lifetime) if lifetime.bounds.is_empty()) {
            errors.add(parameter, format!("a dispatcher can be generic only over plain lifetimes: {remedy}"));
        }
    }
    let types = signature.inputs.parameters.iter().map(|parameter| &parameter.ty).chain([&signature.output]);
    for ty in types.filter(|ty: &&Type| mention(&quote!(#ty), "impl").is_some()) {
        errors.add(ty, format!("a dispatcher cannot take or give `impl Trait`: {remedy}"));
    }
}
