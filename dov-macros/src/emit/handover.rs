//! Carries the winner's captures out of the selection loop.
//!
//! The macro cannot name their types, so they travel in an enum with one inferred type parameter for each
//! rule. The compiler handles all the parameters wherever the enum is used, so one enum for all rules takes
//! it cubic time. Each small group of rules therefore has an enum, and a variable, of its own.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

const RULES_IN_A_GROUP: usize = 16;

/// As tokens, it is the declarations that must stand before the loop.
#[derive(Default)]
pub(super) struct Handover {
    /// How many rules have captures.
    rule_count: usize,
}

/// The statements for the captures of one rule.
#[derive(Default)]
pub(super) struct Transfer {
    /// Moves them out of their variables, in the loop.
    pub(super) put: TokenStream,
    /// Declares the same variables again, after the loop.
    pub(super) take: TokenStream,
}

impl Handover {
    /// Makes room for a rule whose captures are in `variables`.
    pub(super) fn add(&mut self, variables: &[Ident]) -> Transfer {
        if variables.is_empty() {
            return Transfer::default();
        }
        let group = self.rule_count / RULES_IN_A_GROUP;
        let ty = enum_ident(group);
        let holder = holder_ident(group);
        let variant = variant_ident(self.rule_count % RULES_IN_A_GROUP);
        self.rule_count += 1;
        let held = quote!(__dov::Some(#ty::#variant((#(#variables,)*))));
        Transfer {
            put: quote!(#holder = ::core::mem::ManuallyDrop::new(#held);),
            take: quote!(let #held = ::core::mem::ManuallyDrop::into_inner(#holder) else { ::core::unreachable!() };),
        }
    }
}

impl ToTokens for Handover {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        for (group, first) in (0..self.rule_count).step_by(RULES_IN_A_GROUP).enumerate() {
            let ty = enum_ident(group);
            let holder = holder_ident(group);
            let members = 0..RULES_IN_A_GROUP.min(self.rule_count - first);
            let variants = members.clone().map(variant_ident);
            let parameters: Vec<Ident> = members.map(|member| format_ident!("T{member}")).collect();
            // Only the winner's group is filled, and its body empties it, so no group needs code to drop it.
            // A bare `None` does not name the enum, so its parameters are not inferred until a rule fills it.
            tokens.extend(quote! {
                enum #ty<#(#parameters),*> { #(#variants(#parameters),)* }
                let mut #holder = ::core::mem::ManuallyDrop::new(__dov::None);
            });
        }
    }
}

fn enum_ident(group: usize) -> Ident {
    format_ident!("__DovCaptures{group}")
}

/// The variable that holds a group's enum.
fn holder_ident(group: usize) -> Ident {
    format_ident!("__captures{group}")
}

fn variant_ident(member: usize) -> Ident {
    format_ident!("Rule{member}")
}
