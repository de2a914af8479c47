//! What the options `run` and `with_rule` add around the choice of a rule, whether branches or the tree choose it.

use dov_base::Run;
use proc_macro2::TokenStream;
use quote::quote;

pub(crate) struct Running {
    pub(crate) run: Run,
    /// Under `with_rule`, an expression for the `Option<&Rule>` that ran last.
    pub(crate) latest_rule: Option<TokenStream>,
    /// What to give if no rule matches. `None` if there is a default.
    pub(crate) no_match: Option<TokenStream>,
}

impl Running {
    /// For a choice of one rule, with no `with_rule`.
    pub(crate) fn first(no_match: Option<TokenStream>) -> Self {
        Self { run: Run::First, latest_rule: None, no_match }
    }

    /// What the choice must do when no rule is left.
    pub(crate) fn at_end(&self) -> TokenStream {
        match (self.run, &self.no_match) {
            (Run::All, _) => quote!(break __results),
            (_, Some(no_match)) => no_match.clone(),
            (_, None) => quote!(::core::unreachable!()),
        }
    }

    /// Statements that end in the whole result. Each time that `next` is evaluated, it runs the next rule that matches.
    pub(crate) fn around(&self, mut next: TokenStream) -> TokenStream {
        if self.run == Run::UntilSome {
            next =
                quote!(loop { let __result = { #next }; if let __dov::Some(__result) = __result { break __result; } });
        }
        if let Some(rule) = &self.latest_rule {
            next = quote!(let __result = { #next }; (__result, #rule));
        }
        if self.run == Run::All {
            next = quote!(let mut __results = ::std::vec::Vec::new(); loop { let __result = { #next }; __results.push(__result); });
        }
        next
    }
}
