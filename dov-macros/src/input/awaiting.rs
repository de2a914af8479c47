//! Finds an `.await` that needs the code around it to be async.

use proc_macro2::{Span, TokenStream};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Item};

/// The first `.await` in `expression` that is not inside a nested async block or closure.
pub(crate) fn find(expression: &TokenStream) -> Option<Span> {
    let mut parsed: Expr = syn::parse2(expression.clone()).ok()?;
    let mut finder = AwaitFinder(None);
    finder.visit_expr_mut(&mut parsed);
    finder.0
}

struct AwaitFinder(Option<Span>);

impl VisitMut for AwaitFinder {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        match expression {
            Expr::Closure(_) | Expr::Async(_) => {}
            Expr::Await(awaited) => self.0 = self.0.or(Some(awaited.await_token.span)),
            _ => visit_mut::visit_expr_mut(self, expression),
        }
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}
}
