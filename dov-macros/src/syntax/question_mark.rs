//! Makes `?` in a rule's `if` mean "no match".
//!
//! The condition becomes a labelled block, and each `?` a `break` out of it with `false`. A closure around
//! the condition would be simpler, but it could not `.await`, and would not take both `Option` and `Result`.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Item, Macro};

use super::tokens::{at, is_mark, regroup};

/// `condition`, but `false` where a `?` in it fails.
pub(crate) fn catch(condition: &TokenStream) -> TokenStream {
    let mut rewriter = Rewriter { count: 0 };
    let rewritten = rewriter.tokens(condition);
    if rewriter.count == 0 { condition.clone() } else { quote!(('__dov_if: { #rewritten })) }
}

struct Rewriter {
    /// How many `?` it has replaced.
    count: usize,
}

impl Rewriter {
    /// Rewrites the expressions among `tokens`. What stands between them, such as a pattern, is kept.
    fn tokens(&mut self, tokens: &TokenStream) -> TokenStream {
        if !has_question_mark(tokens) {
            return tokens.clone();
        }
        let each = |input: ParseStream<'_>| {
            let mut rewritten = TokenStream::new();
            while !input.is_empty() {
                rewritten.extend(self.piece(input)?);
            }
            Ok(rewritten)
        };
        each.parse2(tokens.clone()).unwrap_or_else(|_| tokens.clone())
    }

    /// The expression that `input` starts with, or else one token.
    fn piece(&mut self, input: ParseStream<'_>) -> syn::Result<TokenStream> {
        if input.fork().parse::<Expr>().is_ok() {
            let mut expression: Expr = input.parse()?;
            self.visit_expr_mut(&mut expression);
            return Ok(expression.into_token_stream());
        }
        Ok(match input.parse()? {
            TokenTree::Group(group) => regroup(&group, self.tokens(&group.stream())).into(),
            other => other.into(),
        })
    }
}

impl VisitMut for Rewriter {
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        // A `?` inside a closure or such a block belongs to that closure or block, and not to the condition.
        if matches!(expression, Expr::Closure(_) | Expr::Async(_) | Expr::Const(_) | Expr::TryBlock(_)) {
            return;
        }
        visit_mut::visit_expr_mut(self, expression);
        if let Expr::Try(tried) = expression {
            let operand = &tried.expr;
            self.count += 1;
            *expression = Expr::Verbatim(quote_spanned! {at(tried.question_token.span)=>
                (match __dov::Fallible::into_success(#operand) {
                    __dov::Some(__success) => __success,
                    __dov::None => break '__dov_if false,
                })
            });
        }
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        // Any other macro may put its arguments in a closure, which a `break` cannot leave.
        if call.path.segments.last().is_some_and(|last| is_plain_macro(&last.ident)) {
            call.tokens = self.tokens(&call.tokens);
        }
    }
}

fn has_question_mark(tokens: &TokenStream) -> bool {
    tokens.clone().into_iter().any(|tree| match &tree {
        TokenTree::Group(group) => has_question_mark(&group.stream()),
        _ => is_mark(&tree, '?'),
    })
}

/// Whether the macro is known to evaluate its arguments in place, and to hide no control flow.
fn is_plain_macro(name: &Ident) -> bool {
    const NAMES: &str = "matches json vec format format_args write writeln print println eprint eprintln dbg \
        assert assert_eq assert_ne debug_assert debug_assert_eq debug_assert_ne";
    NAMES.split(' ').any(|plain| name == plain)
}
