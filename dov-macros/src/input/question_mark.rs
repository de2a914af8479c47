//! Makes `?` in a rule's `if` mean "no match".
//!
//! The condition becomes a labelled block, and each `?` a `break` out of it with `false`. A closure around
//! the condition would be simpler, but it could not `.await`, and would not take both `Option` and `Result`.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Item, Macro};

use super::lex::parse_start;
use super::tokens::{at, is_mark, is_word, regroup, stream, trees};
use crate::errors::Errors;

/// `condition`, but `false` where a `?` in it fails.
pub(crate) fn catch(condition: &TokenStream, errors: &mut Errors) -> TokenStream {
    let mut rewriter = Rewriter { count: 0, errors };
    let errors_before = rewriter.errors.len();
    let rewritten = rewriter.tokens(condition);
    if rewriter.errors.len() > errors_before {
        return quote!(false);
    }
    if rewriter.count == 0 { condition.clone() } else { quote!(('__dov_if: { #rewritten })) }
}

struct Rewriter<'e> {
    /// How many `?` it has replaced.
    count: usize,
    errors: &'e mut Errors,
}

impl Rewriter<'_> {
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

impl VisitMut for Rewriter<'_> {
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
        let Some(name) = call.path.segments.last().map(|last| &last.ident) else { return };
        if is_plain_macro(name) {
            call.tokens = self.tokens(&call.tokens);
        } else if name == "is_match" {
            // A `?` in the pattern is not Rust's.
            let all = trees(&call.tokens);
            let (value, rest) = all.split_at(parse_start::<Expr>(&all).map_or(0, |(_, len)| len));
            let (pattern, condition) = rest.split_at(rest.iter().take_while(|tree| !is_word(tree, "if")).count());
            let (keyword, condition) = condition.split_at(condition.len().min(1));
            let (value, condition) = (self.tokens(&stream(value)), self.tokens(&stream(condition)));
            call.tokens = quote!(#value #(#pattern)* #(#keyword)* #condition);
        } else if let Some(mark) = find_operator(&call.tokens).filter(|_| name != "pattern") {
            // Any other macro may put its arguments in a closure, which a `break` cannot leave.
            let message = format!(
                "dov cannot see into `{name}!`, so this `?` could end the whole dispatch: move it out of the macro, as in \
                `{{ let value = ..?; {name}!(value) }}`"
            );
            self.errors.add(mark, message);
        }
    }
}

/// A `?` that follows an operand. Some macros use a `?` before an operand for another purpose.
fn find_operator(tokens: &TokenStream) -> Option<TokenTree> {
    let all = trees(tokens);
    let after_operand = all.windows(2).find(|pair| !matches!(pair[0], TokenTree::Punct(_)) && is_mark(&pair[1], '?'));
    after_operand.map(|pair| pair[1].clone()).or_else(|| {
        all.iter()
            .find_map(|tree| if let TokenTree::Group(group) = tree { find_operator(&group.stream()) } else { None })
    })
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
