//! The bounds that a derived `impl` puts on the parameters of its type.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Generics, WherePredicate, parse_quote};

use super::Derive;
use crate::syntax::tokens::{is_mark, mention, trees};

impl Derive {
    /// The generics of the type, with `bound` on each `T` or `T::Item` that a field uses.
    ///
    /// A parameter that is declared with the trait `enough` gets no bound. The compiler could not choose between a
    /// `DeserializeOwned` and a `Deserialize` of the same type.
    pub(super) fn bounded(&self, bound: &TokenStream, enough: &str) -> Generics {
        let mut generics = self.generics.clone();
        let mut used = Vec::new();
        self.field_types.iter().for_each(|ty| self.find_parameters(&ty.to_token_stream(), &mut used));
        for ty in used.iter().filter(|ty| !self.declares(ty, enough)) {
            generics.make_where_clause().predicates.push(parse_quote!(#ty: #bound));
        }
        generics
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
