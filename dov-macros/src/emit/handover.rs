//! Carries the winner's captures out of the selection loop.
//!
//! The macro cannot name the types of captures, so they are moved in an enum with one inferred type parameter for each
//! rule. The compiler handles all the parameters at each use of the enum, so one enum for all rules would take cubic
//! time to compile. Each small group of rules therefore has its own enum and its own variable.
//!
//! No variable is assigned until a rule has won. If one were assigned before an `.await` in a rule's `if`, the future
//! would keep it, and would be `Send` only if the captures of all rules were.

use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::rule::MacroRule;

/// The most rules with captures in one group.
const RULES_IN_A_GROUP: usize = 16;

/// The groups of a table. A rule's *number* is its place in the order in which the rules are tried.
pub(super) struct Handover {
    /// The numbers of the rules that have captures, in rising order.
    capturing: Vec<usize>,
}

impl Handover {
    /// `rules` are in the order of their numbers.
    pub(super) fn new<'a>(rules: impl Iterator<Item = &'a MacroRule>) -> Self {
        let capturing = rules.enumerate().filter(|(_, rule)| !rule.bindings.is_empty());
        Self { capturing: capturing.map(|(number, _)| number).collect() }
    }

    /// The statements for the rule `number`, whose captures are in `variables`. The first moves them out of these
    /// variables, inside the loop. The second declares the same variables again, after the loop.
    pub(super) fn transfer(&self, number: usize, variables: &[Ident]) -> (TokenStream, TokenStream) {
        let Ok(index) = self.capturing.binary_search(&number) else {
            return (self.put_nothing(number), TokenStream::new());
        };
        let ty = enum_ident(index / RULES_IN_A_GROUP);
        let holder = holder_ident(index / RULES_IN_A_GROUP);
        let variant = variant_ident(index % RULES_IN_A_GROUP);
        let held = quote!(__dov::Some(#ty::#variant((#(#variables,)*))));
        let take = quote!(let #held = ::core::mem::ManuallyDrop::into_inner(#holder) else { ::core::unreachable!() };);
        (quote!(#holder = ::core::mem::ManuallyDrop::new(#held);), take)
    }

    /// The statement that empties the variable of the group that has the rule `number`.
    pub(super) fn put_nothing(&self, number: usize) -> TokenStream {
        let group = self.capturing.partition_point(|other| *other <= number).saturating_sub(1) / RULES_IN_A_GROUP;
        empty(group..self.group_count().min(group + 1))
    }

    /// The enums and their variables, which must stand before the loop.
    pub(super) fn declare(&self) -> TokenStream {
        let each = self.capturing.chunks(RULES_IN_A_GROUP).enumerate().map(|(group, members)| {
            let ty = enum_ident(group);
            let holder = holder_ident(group);
            let variants = (0..members.len()).map(variant_ident);
            let parameters: Vec<Ident> = (0..members.len()).map(|member| format_ident!("T{member}")).collect();
            quote!(enum #ty<#(#parameters),*> { #(#variants(#parameters),)* } let #holder;)
        });
        each.collect()
    }

    /// An expression that tries the rule `__best`, and that has assigned every variable if it gives a value.
    ///
    /// `attempts` has the match arms of each rule. An arm that gives a value must assign the variable of its own group.
    /// If no rule has the number `__best`, the value is `usize::MAX`.
    pub(super) fn choose(&self, attempts: &[TokenStream]) -> TokenStream {
        self.choose_among(0..self.group_count(), 0..attempts.len(), attempts)
    }

    /// Each half of the `groups` empties the variables of the other half. If each rule emptied all the other variables
    /// itself, the size of the code would be quadratic.
    fn choose_among(&self, groups: Range<usize>, numbers: Range<usize>, attempts: &[TokenStream]) -> TokenStream {
        if groups.len() <= 1 {
            let (arms, put_nothing) = (&attempts[numbers], empty(groups));
            return quote!(match __best { #(#arms)* _ => { #put_nothing ::core::primitive::usize::MAX } });
        }
        let middle = groups.start.midpoint(groups.end);
        let boundary = self.capturing[middle * RULES_IN_A_GROUP];
        let half = |own: Range<usize>, numbers: Range<usize>, others: Range<usize>| {
            let (chosen, put_nothing) = (self.choose_among(own, numbers, attempts), empty(others));
            quote!({ let __winner = #chosen; #put_nothing __winner })
        };
        let lower = half(groups.start..middle, numbers.start..boundary, middle..groups.end);
        let upper = half(middle..groups.end, boundary..numbers.end, groups.start..middle);
        quote!(if __best < #boundary #lower else #upper)
    }

    fn group_count(&self) -> usize {
        self.capturing.len().div_ceil(RULES_IN_A_GROUP)
    }
}

/// The statements that empty the variables of `groups`.
fn empty(groups: Range<usize>) -> TokenStream {
    let holders = groups.map(holder_ident);
    // `ManuallyDrop` leaks nothing: only the winner's variable holds captures, and the winner's arm moves them out.
    quote!(#(#holders = ::core::mem::ManuallyDrop::new(__dov::None);)*)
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

#[cfg(test)]
mod tests {
    use quote::quote;

    use crate::expand::dispatch_on_value;

    #[test]
    fn the_code_of_arms_that_await_is_about_linear_in_their_number() {
        let [few, many] = [40_u64, 400].map(|count| {
            let arms = (0..count).map(proc_macro2::Literal::u64_unsuffixed);
            let code = dispatch_on_value(quote!(match event { #([#arms, n @ u64] if fits(n).await => n,)* _ => 0 }));
            let code = code.to_string();
            assert!(!code.contains("compile_error"), "{code}");
            code.len()
        });
        assert!(many < 11 * few, "{few} bytes for 40 arms, and {many} for 400");
    }
}
