//! The bounds that a derived `impl` puts on the parameters of its type.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Generics, Lifetime, Type, WherePredicate, parse_quote};

use super::Derive;
use crate::input::options::Purpose;
use crate::input::tokens::{is_mark, map_lifetimes, mention, name_of, trees};
use crate::rule::Filled;

impl Derive {
    /// The generics of the type, with `bound` on each `T` or `T::Item` that a field uses. That leaves out a field that
    /// is skipped or has a function, and one with a `#[serde(bound)]`.
    ///
    /// A parameter that is declared with the trait `enough` gets no bound. The compiler could not choose between a
    /// `DeserializeOwned` and a `Deserialize` of the same type.
    pub(super) fn bounded(&self, bound: &TokenStream, enough: &str) -> Generics {
        let purpose = self.options.purpose;
        let mut generics = self.generics.clone();
        let predicates = &mut generics.make_where_clause().predicates;
        let written = self.fields.iter().flat_map(|field| &field.attributes.bound).chain(&self.bound).flatten();
        predicates.extend(written.map(with_own_lifetime));
        let inferred = || self.fields.iter().filter(|field| self.bound.is_none() && field.attributes.bound.is_none());
        let by_type = inferred().filter(|field| field.attributes.uses_type(purpose));
        predicates.extend(self.bounds_of(by_type.map(|field| &field.ty), bound, enough));
        for Filled { ty, attributes, .. } in inferred().filter(|_| purpose == Purpose::Reading) {
            if self.is_generic(ty) && attributes.default.as_ref().map_or(attributes.skips_reading, Option::is_none) {
                predicates.push(parse_quote!(#ty: ::core::default::Default));
            }
        }
        generics
    }

    /// `bound` for each parameter that one of `types` uses, unless it is declared with the trait `enough`.
    pub(super) fn bounds_of<'t>(
        &self,
        types: impl Iterator<Item = &'t Type>,
        bound: &TokenStream,
        enough: &str,
    ) -> Vec<WherePredicate> {
        let used = self.parameters_in(types);
        used.iter().filter(|ty| !self.declares(ty, enough)).map(|ty| parse_quote!(#ty: #bound)).collect()
    }

    /// Each `T` or `T::Item` that one of `types` uses.
    pub(super) fn parameters_in<'t>(&self, types: impl Iterator<Item = &'t Type>) -> Vec<TokenStream> {
        let mut used = Vec::new();
        types.for_each(|ty| self.find_parameters(&ty.to_token_stream(), &mut used));
        used
    }

    /// Whether `ty` uses a type parameter.
    pub(super) fn is_generic(&self, ty: &Type) -> bool {
        self.generics.type_params().any(|own| mention(&quote!(#ty), &name_of(&own.ident)).is_some())
    }

    fn is_parameter(&self, ident: &Ident) -> bool {
        self.generics.type_params().any(|parameter| parameter.ident == *ident)
    }

    fn find_parameters(&self, ty: &TokenStream, found: &mut Vec<TokenStream>) {
        let all = trees(ty);
        for (index, tree) in all.iter().enumerate() {
            match (tree, &all[index + 1..]) {
                (TokenTree::Group(group), _) => self.find_parameters(&group.stream(), found),
                (TokenTree::Ident(ident), rest) if self.is_parameter(ident) => {
                    let used = match rest {
                        [colon, _, TokenTree::Ident(item), ..] if is_mark(colon, ':') => quote!(#ident::#item),
                        _ => quote!(#ident),
                    };
                    if !found.iter().any(|known| known.to_string() == used.to_string()) {
                        found.push(used);
                    }
                }
                _ => {}
            }
        }
    }

    /// Whether the type's own generics give `ty` the trait `name`.
    fn declares(&self, ty: &TokenStream, name: &str) -> bool {
        let inline =
            self.generics.type_params().map(|parameter| (parameter.ident.to_token_stream(), &parameter.bounds));
        let clauses = self.generics.where_clause.iter().flat_map(|clause| &clause.predicates).filter_map(|predicate| {
            let WherePredicate::Type(predicate) = predicate else { return None };
            Some((predicate.bounded_ty.to_token_stream(), &predicate.bounds))
        });
        inline.chain(clauses).any(|(bounded, bounds)| {
            bounded.to_string() == ty.to_string() && mention(&bounds.to_token_stream(), name).is_some()
        })
    }
}

/// serde's derive calls the lifetime of the input `'de`.
fn with_own_lifetime(predicate: &WherePredicate) -> WherePredicate {
    let is_free = mention(&predicate.to_token_stream(), "for").is_none();
    let renamed = map_lifetimes(predicate, &mut |lifetime| {
        lifetime.filter(|named| is_free && named.ident == "de").map(|named| Lifetime::new("'__input", named.span()))
    });
    parse_quote!(#renamed)
}
