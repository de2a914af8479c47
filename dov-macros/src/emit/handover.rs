//! Carries the winner's captures out of the selection loop.
//!
//! The macro cannot name their types, so they travel in an enum with one inferred type parameter for each
//! rule. The compiler handles all the parameters wherever the enum is used, so one enum for all rules takes
//! it cubic time. Each small group of rules therefore has an enum, and a variable, of its own.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::rule::Rule;

const RULES_IN_A_GROUP: usize = 16;

pub(super) struct Handover {
    /// How many rules have captures.
    rule_count: usize,
    /// How many of those have been added.
    added_count: usize,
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
    pub(super) fn new(rules: &[&Rule]) -> Self {
        Self { rule_count: rules.iter().filter(|rule| !rule.bindings.is_empty()).count(), added_count: 0 }
    }

    /// Gives the next place to a rule whose captures are in `variables`.
    pub(super) fn add(&mut self, variables: &[Ident]) -> Transfer {
        if variables.is_empty() {
            return Transfer::default();
        }
        let group = self.added_count / RULES_IN_A_GROUP;
        let ty = enum_ident(group);
        let holder = holder_ident(group);
        let variant = variant_ident(self.added_count % RULES_IN_A_GROUP);
        self.added_count += 1;
        let held = quote!(__dov::Some(#ty::#variant((#(#variables,)*))));
        Transfer {
            put: quote!(#holder = ::core::mem::ManuallyDrop::new(#held);),
            take: quote!(let #held = ::core::mem::ManuallyDrop::into_inner(#holder) else { ::core::unreachable!() };),
        }
    }

    /// The enums and their variables, which must stand before the loop.
    pub(super) fn declare(&self) -> TokenStream {
        let each = (0..self.group_count()).map(|group| {
            let ty = enum_ident(group);
            let holder = holder_ident(group);
            let members = 0..RULES_IN_A_GROUP.min(self.rule_count - group * RULES_IN_A_GROUP);
            let variants = members.clone().map(variant_ident);
            let parameters: Vec<Ident> = members.map(|member| format_ident!("T{member}")).collect();
            quote!(enum #ty<#(#parameters),*> { #(#variants(#parameters),)* } let mut #holder;)
        });
        each.collect()
    }

    /// Empties every variable. This must start each turn of the loop, and follow each `.await` in it:
    /// a future that kept the variables would be `Send` only if the captures of all rules were.
    pub(super) fn clear(&self) -> TokenStream {
        let holders = (0..self.group_count()).map(holder_ident);
        // Only the winner's group is filled, and its body empties it, so no group needs code to drop it.
        quote!(#(#holders = ::core::mem::ManuallyDrop::new(__dov::None);)*)
    }

    fn group_count(&self) -> usize {
        self.rule_count.div_ceil(RULES_IN_A_GROUP)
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
