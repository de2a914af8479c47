//! From Rust tokens to the tokens of dov-pattern's grammar.

use std::sync::Arc;

use dov_base::{Elements, MAX_DEPTH, too_deep};
use dov_pattern::{Fault, Form, Guard, GuardTest, KnownShape, Node, Place, Token, parse};
use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Expr, ExprClosure, Lit, Pat, Type};

use super::names;
use super::options::Options;
use super::shape::ParameterType;
use super::tokens::{group, is_mark, is_word, name_of, starts_with_operator, stream, text, trees};
use crate::errors::{Errors, between};

/// A test written in Rust. A [`GuardTest::Unavailable`] holds its index.
#[derive(Clone)]
pub(crate) enum RustTest {
    /// With the type of its parameter, if that is written.
    Closure(TokenStream, Option<ParameterType>),
    /// `is::<T>`, or the type of a parameter of a handler that has no pattern.
    Is(ParameterType),
    Eq(Box<Expr>),
}

impl RustTest {
    /// The type that a value must have to pass.
    pub(crate) fn taken(&self) -> Option<&ParameterType> {
        match self {
            Self::Closure(_, taken) => taken.as_ref(),
            Self::Is(taken) => Some(taken),
            Self::Eq(_) => None,
        }
    }
}

/// The guard for the test with this index.
pub(crate) fn guard(index: usize, label: String, shape: Option<KnownShape>) -> Node {
    let test = GuardTest::Unavailable(index);
    Form::Guard(Arc::new(Guard { label: label.into(), test, shape: shape.map(Box::new) })).into()
}

/// Adds `test` to `tests`, and gives its pattern.
///
/// The shape of a primitive type stands beside the guard, where the tree can test it. A type called `String` or `Vec`
/// may be the user's own, so its shape is given only to the analysis.
pub(crate) fn type_test(test: RustTest, label: String, elements: Elements, tests: &mut Vec<RustTest>) -> Node {
    let shape = test.taken().map(|taken| (taken.shape.node(elements), taken.assumptions().is_empty()));
    let is_exact = matches!(&test, RustTest::Is(taken) if taken.shape.is_exact(elements));
    tests.push(test);
    let guard = |shape: Option<KnownShape>| guard(tests.len() - 1, label, shape);
    match shape {
        Some((node, false)) => guard(Some(KnownShape { node, is_exact })),
        Some((node, true)) if node.form != Form::Any => Node::all_of(vec![node, guard(None)]),
        Some(_) | None => guard(None),
    }
}

/// The test that `node` stands for, if [`guard`] made it.
pub(crate) fn rust_test<'a>(node: &Node, tests: &'a [RustTest]) -> Option<&'a RustTest> {
    if let Form::Guard(guard) = &node.form { test_of(guard, tests) } else { None }
}

/// The test of a guard that [`guard`] made.
pub(crate) fn test_of<'a>(guard: &Guard, tests: &'a [RustTest]) -> Option<&'a RustTest> {
    let GuardTest::Unavailable(index) = guard.test else { return None };
    tests.get(index)
}

#[derive(Default)]
pub(crate) struct Lexed {
    pub(crate) tokens: Vec<Token<'static>>,
    /// The first and last span of each token.
    spans: Vec<(Span, Span)>,
    /// Every name, with the index of its token.
    pub(crate) idents: Vec<(u32, Ident)>,
    pub(crate) tests: Vec<RustTest>,
    /// The `if` keyword and the tokens after it.
    pub(crate) condition: Option<TokenStream>,
    /// The named patterns that are used here, and whose definitions have a mistake.
    pub(crate) broken_names: Vec<Ident>,
    elements: Elements,
    dov: TokenStream,
}

impl Lexed {
    pub(crate) fn new(tokens: &TokenStream, options: &Options) -> Self {
        let mut lexed = Self { elements: options.elements, dov: options.dov.clone(), ..Self::default() };
        lexed.all(&trees(tokens), 0);
        lexed
    }

    /// Parses the tokens, without checking the pattern. Only a handler or a variant has `parameters`.
    pub(crate) fn parse(&self, parameters: Option<&[String]>) -> Result<Node, Vec<Fault>> {
        names::with(|names| parse(&self.tokens, parameters, &names.known))
    }

    /// Tokens for an error at `place` to point at. A place past the end points at the last token.
    pub(crate) fn source(&self, place: Place) -> TokenStream {
        let spans = |index: u32| self.spans.get(index as usize).or(self.spans.last());
        let first = spans(place.first).map_or_else(Span::call_site, |(first, _)| *first);
        between(first, spans(place.last).map_or_else(Span::call_site, |(_, last)| *last))
    }

    pub(crate) fn report(&self, faults: Vec<Fault>, errors: &mut Errors) {
        faults.into_iter().for_each(|fault| errors.add(self.source(fault.place), fault.message));
    }

    /// The first `name` that is written at the index `token` or after it.
    pub(crate) fn ident_from(&self, token: u32, name: &str) -> Option<Ident> {
        let written = self.idents.iter().find(|(index, ident)| *index >= token && name_of(ident) == name);
        written.map(|(_, ident)| ident.clone())
    }

    /// Whether a `(` or a `[` follows the index `token`.
    pub(crate) fn is_called(&self, token: u32) -> bool {
        matches!(self.tokens.get(token as usize + 1), Some(Token::Mark('(' | '[')))
    }

    fn push(&mut self, token: Token<'static>, first: Span, last: Span) {
        self.tokens.push(token);
        self.spans.push((first, last));
    }

    fn mark(&mut self, mark: Option<char>, span: Span) {
        mark.into_iter().for_each(|mark| self.push(Token::Mark(mark), span, span));
    }

    fn all(&mut self, mut rest: &[TokenTree], depth: usize) {
        while let Some(first) = rest.first() {
            if depth == 0 && is_word(first, "if") {
                self.condition = Some(stream(rest));
                return;
            }
            let len = match first {
                TokenTree::Group(inner) if depth > 2 * MAX_DEPTH => {
                    return self.push(Token::Invalid(too_deep()), inner.span(), inner.span());
                }
                TokenTree::Group(inner) => {
                    let (open, close) = match inner.delimiter() {
                        Delimiter::Parenthesis => (Some('('), Some(')')),
                        Delimiter::Bracket => (Some('['), Some(']')),
                        Delimiter::Brace => (Some('{'), Some('}')),
                        Delimiter::None => (None, None),
                    };
                    self.mark(open, inner.span_open());
                    self.all(&trees(inner.stream()), depth + 1);
                    self.mark(close, inner.span_close());
                    1
                }
                _ if let Some(len) = self.named_pattern(rest, depth) => len,
                _ => {
                    let (token, len) = self.token(rest);
                    self.push(token, first.span(), rest[len - 1].span());
                    len
                }
            };
            // The second half of `||` starts no closure.
            if let [TokenTree::Punct(bar), second, ..] = rest
                && (bar.as_char(), bar.spacing(), len) == ('|', Spacing::Joint, 1)
                && is_mark(second, '|')
            {
                self.push(Token::Mark('|'), second.span(), second.span());
                rest = &rest[1..];
            }
            rest = &rest[len..];
        }
    }

    /// Reads `path::name!(..)` if `rest` starts with that, and gives how many trees it takes.
    fn named_pattern(&mut self, rest: &[TokenTree], depth: usize) -> Option<usize> {
        let is_in_path = |tree: &TokenTree| matches!(tree, TokenTree::Ident(_)) || is_mark(tree, ':');
        let starts_path =
            matches!(rest[0], TokenTree::Ident(_)) || (starts_with_operator(rest, "::") && self.expects_operand());
        let path = &rest[..rest.iter().take_while(|tree| starts_path && is_in_path(tree)).count()];
        let [bang, arguments, ..] = &rest[path.len()..] else { return None };
        let arguments = group(arguments, Delimiter::Parenthesis).filter(|_| is_mark(bang, '!'))?;
        let name = syn::Path::parse_mod_style.parse2(stream(path)).ok()?.segments.last()?.ident.clone();
        let (first, last) = (path[0].span(), arguments.span());
        let key: String = path.iter().map(ToString::to_string).collect();
        if names::with(|names| names.broken.contains(&key)) {
            self.broken_names.push(name);
            let captures = Some(arguments.stream()).filter(|own| !own.is_empty()).map(|own| quote!(& [#own]));
            self.all(&trees(quote!(((|_| true) #captures))), depth);
        } else if ["json", "vec", "format", "concat", "stringify", "env"].iter().any(|other| name == other) {
            let message =
                format!("`{key}!` is not a named pattern: write the pattern itself, or `eq({key}!(..))` for a value");
            self.push(Token::Invalid(message), first, last);
        } else {
            names::with(|names| names.want(&key, stream(path), &self.dov));
            self.push(Token::Name(key.into()), first, name.span());
            self.push(Token::Mark('!'), bang.span(), bang.span());
            self.all(&[arguments.into()], depth);
        }
        Some(path.len() + 2)
    }

    fn expects_operand(&self) -> bool {
        self.tokens
            .last()
            .is_none_or(|last| matches!(last, Token::Mark('[' | '(' | ',' | ':' | '|' | '&' | '!' | '@' | '=')))
    }

    /// The token at the start of `rest`, and how many trees it takes.
    fn token(&mut self, rest: &[TokenTree]) -> (Token<'static>, usize) {
        let starts_closure =
            is_mark(&rest[0], '|') || (is_word(&rest[0], "move") && rest.get(1).is_some_and(|next| is_mark(next, '|')));
        match rest {
            _ if self.expects_operand() && starts_closure => self.closure(rest),
            [is, after @ ..] if is_word(is, "is") && starts_with_operator(after, "::") => self.is(rest),
            [eq, argument, ..] if is_word(eq, "eq") && group(argument, Delimiter::Parenthesis).is_some() => {
                (self.eq(&rest[..2]), 2)
            }
            _ if starts_with_operator(rest, "..=") => (Token::DotsEquals, 3),
            _ if starts_with_operator(rest, "..") => (Token::Dots, 2),
            [minus, digits, ..] if is_mark(minus, '-') && syn::parse2::<Lit>(digits.to_token_stream()).is_ok() => {
                (literal("-", digits), 2)
            }
            [TokenTree::Punct(mark), ..] => (Token::Mark(mark.as_char()), 1),
            [TokenTree::Ident(ident), ..] => {
                self.idents.push((self.tokens.len() as u32, ident.clone()));
                (Token::Name(name_of(ident).into()), 1)
            }
            _ => (literal("", &rest[0]), 1),
        }
    }

    fn embed(&mut self, test: RustTest, source: &[TokenTree]) -> Token<'static> {
        Token::Embedded(Box::new(type_test(test, text(&stream(source)), self.elements, &mut self.tests)))
    }

    fn closure(&mut self, rest: &[TokenTree]) -> (Token<'static>, usize) {
        let advice = "a closure guard takes one parameter and gives a `bool`, as in `|x: i64| x > 3`";
        let (closure, len) = match parse_start::<ExprClosure>(rest) {
            Some((closure, len)) if closure.inputs.len() == 1 => (closure, len),
            parsed => return (Token::Invalid(advice.to_owned()), parsed.map_or(rest.len(), |(_, len)| len)),
        };
        let taken = if let Pat::Type(typed) = &closure.inputs[0] { Some(ParameterType::of(&typed.ty)) } else { None };
        // The closure is created again for each call, so `move` is dropped: it must borrow the variables that it uses.
        let borrowing = stream(&rest[usize::from(is_word(&rest[0], "move"))..len]);
        (self.embed(RustTest::Closure(borrowing, taken), &rest[..len]), len)
    }

    fn is(&mut self, rest: &[TokenTree]) -> (Token<'static>, usize) {
        let parsed = rest.get(3).filter(|open| is_mark(open, '<')).and_then(|_| parse_start::<Type>(&rest[4..]));
        let Some((ty, len)) = parsed.filter(|(_, len)| rest.get(4 + len).is_some_and(|close| is_mark(close, '>')))
        else {
            return (Token::Invalid("`is` takes a type: write `is::<T>`".to_owned()), rest.len());
        };
        let taken = ParameterType::of(&ty);
        let is_called = rest
            .get(len + 5)
            .and_then(|next| group(next, Delimiter::Parenthesis))
            .is_some_and(|call| call.stream().is_empty());
        (self.embed(RustTest::Is(taken), &rest[..len + 5]), len + 5 + usize::from(is_called))
    }

    fn eq(&mut self, source: &[TokenTree]) -> Token<'static> {
        let argument = &source[1];
        match syn::parse2(quote!(#argument)) {
            Ok(Expr::Paren(inner)) => self.embed(RustTest::Eq(inner.expr), source),
            _ => Token::Invalid("`eq` takes one Rust expression, as in `eq(LIMIT)`".to_owned()),
        }
    }
}

/// The `T` at the start of `rest`, and how many trees it takes.
pub(crate) fn parse_start<T: Parse>(rest: &[TokenTree]) -> Option<(T, usize)> {
    let parse = |input: ParseStream<'_>| Ok((input.parse()?, input.parse::<TokenStream>()?.into_iter().count()));
    parse.parse2(stream(rest)).ok().map(|(parsed, left)| (parsed, rest.len().saturating_sub(left).max(1)))
}

fn literal(sign: &str, tree: &TokenTree) -> Token<'static> {
    // A literal from `macro_rules!` may bring a sign of its own.
    let number = |digits: &str| Token::number(&format!("{sign}{digits}").replace("--", ""));
    match syn::parse2(tree.to_token_stream()) {
        Ok(literal) if !Lit::suffix(&literal).is_empty() => {
            Token::Invalid(format!("a literal in a pattern has no type: remove `{}`", literal.suffix()))
        }
        Ok(Lit::Int(integer)) => number(integer.base10_digits()),
        Ok(Lit::Float(float)) => number(float.base10_digits()),
        Ok(Lit::Str(string)) if sign.is_empty() => Token::String(string.value().into()),
        Ok(Lit::Char(character)) => Token::single_quoted(&character.value().to_string()),
        _ => Token::Invalid("JSON has no such literal: write a number, or a string in double quotes".to_owned()),
    }
}
