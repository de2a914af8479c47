//! A checked rule: a pattern, with the variables that it binds.
//!
//! An arm has no types, so the pattern gives them: in `{"ids": list[n @ u64]}`, `n` is a `Vec<u64>`. A handler or a
//! variant declares its types, and gets them in these steps. Take `{"op": "get", "rows": list[{id}], note}` with the
//! parameters `id: Vec<u32>` and `note: Option<&str>`.
//!
//! 1. `optional` adds a `?` to each bare name whose type is an `Option`, here `note`.
//! 2. `handler` finds the source of each parameter: a capture, the matched value, or another argument of the dispatch.
//! 3. `captures` finds the *layers* around each capture: a `Vec` for each `list`, and an `Option` for each `?`. Without
//!    its layers, the declared type is the type of one value, here `u32` and `&str`.
//! 4. `types` compares that type with the pattern at the capture. It refuses a type that no value can fit, and notes
//!    one that every value fits.
//! 5. `filling` separates the tests that choose the rule, here `"op": "get"`, from the names that only fill it.
//!
//! A macro sees only the names of types. Where it relies on a name, generated code has the compiler confirm it.

mod attributes;
mod captures;
mod filling;
mod handler;
mod hiding;
mod lost_value;
mod missed_capture;
mod optional;
mod pairing;
mod ranking;
mod table;
mod types;
mod variant;

use dov_base::{Elements, Presence};
use dov_pattern::{Form, Node, check, is_contradiction, wildcards};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::Type;

pub(crate) use self::captures::holds_capture;
pub(crate) use self::filling::{bare_name, without_checks};
pub(crate) use self::handler::{Handler, Supplied};
pub(crate) use self::table::{MacroTable, StrictWhen, covers_all};
pub(crate) use self::types::{has_pointer_sized, with_pointer_width};
pub(crate) use self::variant::{FieldReader, Filled, Variant};
#[cfg(feature = "schema")]
pub(crate) use self::{attributes::excuse, handler::of_argument};
use crate::errors::Errors;
use crate::input::arms::Arm;
use crate::input::doc::Doc;
use crate::input::lex::{Lexed, RustTest};
use crate::input::lints::Lints;
use crate::input::options::{Options, allows_unreachable};
use crate::input::shape::ParameterType;
use crate::input::signature::{Parameter, Signature};
use crate::input::tokens::{is_keyword, is_variable, is_word, mention, name_of, place, stream, text, trees};
use crate::input::{awaiting, question_mark};

pub(crate) struct MacroRule {
    pub(crate) node: Node,
    pub(crate) tests: Vec<RustTest>,
    pub(crate) condition: Option<Condition>,
    pub(crate) bindings: Vec<Binding>,
    /// The name of the rule's function, or the name that `#[dov(name = "..")]` gives to an arm.
    pub(crate) name: Option<String>,
    pub(crate) doc: Doc,
    /// What a message calls the rule: "method", "arm" or "variant".
    pub(crate) noun: &'static str,
    /// What an error about the whole rule points at.
    pub(crate) source: TokenStream,
    pub(crate) priority: i32,
    pub(crate) allows_unreachable: bool,
    /// The lint attributes for all the code that is generated for the rule.
    pub(crate) lints: Lints,
    /// Set if the pattern has a mistake. It holds a `let` that binds each possible capture to a `compile_error!`. The
    /// type of that expression fits every use, so the mistake causes no further errors.
    pub(crate) stand_in: Option<TokenStream>,
    /// The name of each capture, as first written.
    captured: Vec<Ident>,
    /// Whether each matched argument is an `Option`. With several, the pattern is a tuple.
    optional_arguments: Vec<bool>,
    elements: Elements,
}

/// An `if` after a pattern.
pub(crate) struct Condition {
    pub(crate) expression: TokenStream,
    /// The source text, including the `if` keyword.
    pub(crate) text: String,
}

/// A value that is built for a rule's condition or body.
pub(crate) struct Binding {
    pub(crate) ident: Ident,
    pub(crate) source: Supply,
    /// The `Option`s and `Vec`s around the value, as `Term::layers` gives them.
    pub(crate) layers: Vec<Presence>,
    /// The type within the layers.
    pub(crate) taken: ParameterType,
    /// The whole type of a handler's parameter.
    pub(crate) declared: Option<Type>,
    pub(crate) on_misfit: OnMisfit,
    /// Whether every value of the pattern fits, if the names in the type are the standard types.
    pub(crate) always_fits: bool,
    /// The indices of the rule's `is::<T>` tests that building this value makes anyway. It is `None` if the value
    /// cannot be built until the rule is chosen.
    pub(crate) built_tests: Option<Vec<usize>>,
    pub(crate) is_mutable: bool,
    /// It is set for a field of a derived type, which may borrow from the input, but from nothing else.
    pub(crate) field: Option<FieldReader>,
    /// The doc comment of its parameter or field.
    #[cfg_attr(not(feature = "schema"), expect(dead_code))]
    pub(crate) doc: Doc,
}

/// What happens when a value does not fit a binding.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OnMisfit {
    /// The next rule is tried, because the type is one of the rule's tests.
    NoMatch,
    /// The value is invalid.
    Report,
    /// The binding is a `Result` around its layers, and gets the `Err`.
    Pass,
}

impl Binding {
    /// Whether it is built in place of a test.
    pub(crate) fn is_test(&self) -> bool {
        self.built_tests.as_ref().is_some_and(|tests| !tests.is_empty())
    }

    /// The name of its capture, if it has one.
    pub(crate) fn capture(&self) -> Option<&str> {
        if let Supply::Capture(name) = &self.source { Some(name) } else { None }
    }

    /// A variable of an arm or of an `if`, which has the type that its pattern gives it.
    fn new(ident: Ident, source: Supply, layers: Vec<Presence>, taken: ParameterType) -> Self {
        Self {
            ident,
            source,
            layers,
            taken,
            declared: None,
            on_misfit: OnMisfit::NoMatch,
            always_fits: false,
            built_tests: None,
            is_mutable: false,
            field: None,
            doc: Doc::default(),
        }
    }
}

#[derive(PartialEq)]
pub(crate) enum Supply {
    Capture(String),
    /// The matched parameter at this position.
    Matched(usize),
}

impl MacroRule {
    /// Reads a pattern and its `if`. A handler has `parameters`, and a name alone is a capture if it is one of them.
    pub(crate) fn parse(
        tokens: &TokenStream,
        parameters: Option<&[String]>,
        options: &Options,
        errors: &mut Errors,
    ) -> Self {
        let lexed = Lexed::new(tokens, options);
        let errors_before = errors.len();
        let node = lexed.parse(parameters).map_err(|faults| lexed.report(faults, errors)).unwrap_or(Form::Any.into());
        let mut rule = Self::new(node, tokens.clone(), options);
        rule.tests.clone_from(&lexed.tests);
        let faults = check(&rule.node);
        lexed.report(if faults.is_empty() { rule.filling_faults() } else { faults }, errors);
        rule.condition = lexed.condition.as_ref().and_then(|condition| Condition::new(condition, errors));
        if let Some(error) = errors.after(errors_before) {
            (rule.node, rule.stand_in) = (Form::Any.into(), Some(stand_in(&lexed, error)));
            return rule;
        }
        for letter in wildcards::certain(&rule.node).iter() {
            captures::capture_wildcard(&mut rule.node, letter);
        }
        rule.captured =
            captures::names(&rule.node).iter().filter_map(|(name, token)| lexed.ident_from(*token, name)).collect();
        rule
    }

    fn new(node: Node, source: TokenStream, options: &Options) -> Self {
        Self {
            node,
            tests: Vec::new(),
            condition: None,
            bindings: Vec::new(),
            name: None,
            doc: Doc::default(),
            noun: "method",
            source,
            priority: 0,
            allows_unreachable: options.allows_unreachable,
            lints: Lints::default(),
            stand_in: None,
            captured: Vec::new(),
            optional_arguments: Vec::new(),
            elements: options.elements,
        }
    }

    /// The rule of an arm. Its captures, and the matched parameters of `signature`, are its variables.
    pub(crate) fn of_arm(arm: &Arm, signature: Option<&Signature>, options: &Options, errors: &mut Errors) -> Self {
        let mut rule = Self::parse(&arm.pattern, None, options, errors);
        rule.name = arm.name.as_ref().map(syn::LitStr::value);
        (rule.noun, rule.doc) = ("arm", arm.doc.clone());
        rule.allows_unreachable |= allows_unreachable(&arm.attributes);
        rule.lints = Lints::new(&arm.attributes);
        let code: TokenStream =
            rule.condition.iter().map(|condition| &condition.expression).chain([&arm.body]).cloned().collect();
        rule.bind_captures(|name| wildcards::Letter::named(name).is_none() || mention(&code, name).is_some(), errors);
        if let Some(signature) = signature {
            rule.bind_matched(signature, &code);
            rule.refuse_await(errors);
            // Only for a dispatcher. In a match expression, `?` leaves the function, as in Rust's `match`.
            rule.catch_question_marks(errors);
        }
        rule.finish(signature, errors);
        rule
    }

    /// The rule of `pattern!`, which binds only what its `if` reads.
    pub(crate) fn of_pattern(tokens: &TokenStream, options: &Options, errors: &mut Errors) -> Self {
        let mut rule = Self::parse(tokens, None, options, errors);
        rule.refuse_await(errors);
        rule.bind_for_condition(None, errors);
        rule.catch_question_marks(errors);
        rule.finish(None, errors);
        rule
    }

    /// A rule that binds every matched parameter, in order, for a closure that is added at run time.
    pub(crate) fn forwarding(signature: &Signature, options: &Options) -> Self {
        let mut rule = Self::new(Form::Any.into(), TokenStream::new(), options);
        let names = signature.inputs.parameters.iter().map(|parameter| &parameter.ident);
        rule.bind_matched(signature, &quote!(#(#names)*));
        rule
    }

    /// Each unmatched parameter that the rule's `if` reads, including `self`, with the span of the use.
    pub(crate) fn outside_reads(&self, signature: &Signature) -> Vec<(String, Span)> {
        let names =
            signature.extras().map(Parameter::name).filter(|name| !self.is_bound(name)).chain(["self".to_owned()]);
        names.filter_map(|name| self.condition_reads(&name).map(|span| (name, span))).collect()
    }

    /// Under `cache`, refuses an `if` that reads an unmatched parameter, because the cache key is only the matched
    /// value.
    pub(crate) fn refuse_uncacheable(&self, signature: &Signature, options: &Options, errors: &mut Errors) {
        if options.cache.is_none() {
            return;
        }
        for (name, span) in self.outside_reads(signature) {
            errors.push(syn::Error::new(span, format!("`cache` remembers the winner by the matched value alone, so an `if` cannot read `{name}`: move the test into the body, or remove `cache`")));
        }
    }

    /// Where its `if` has an `.await`.
    pub(crate) fn awaited(&self) -> Option<Span> {
        awaiting::find(&self.condition.as_ref()?.expression)
    }

    /// Refuses an `.await` in the rule's `if`. Call this if the `if` runs outside any future.
    pub(crate) fn refuse_await(&mut self, errors: &mut Errors) {
        let Some(span) = self.awaited() else { return };
        let message = "this `if` cannot `.await`: await before the dispatch and pass the result as a parameter, or move the test into the body";
        errors.push(syn::Error::new(span, message));
        self.condition.iter_mut().for_each(|condition| condition.expression = quote!(false));
    }

    /// Where its `if` reads the variable `name`.
    pub(crate) fn condition_reads(&self, name: &str) -> Option<Span> {
        mention(&self.condition.as_ref()?.expression, name)
    }

    /// Whether its code has a way to report an invalid value.
    pub(crate) fn is_reporting(&self) -> bool {
        self.fills() || self.bindings.iter().any(|binding| binding.on_misfit == OnMisfit::Report)
    }

    /// Whether it has a name to fill, or a type that its pattern does not test for.
    pub(crate) fn can_be_invalid(&self) -> bool {
        self.fills()
            || self.bindings.iter().any(|binding| binding.on_misfit == OnMisfit::Report && !binding.always_fits)
    }

    /// Whether a variable is built in place of one of its tests.
    pub(crate) fn tests_itself(&self) -> bool {
        self.bindings.iter().any(Binding::is_test)
    }

    pub(crate) fn span(&self) -> Span {
        self.source.clone().into_iter().next().map_or_else(Span::call_site, |first| first.span())
    }

    /// Its file and line.
    pub(crate) fn place(&self) -> (String, u32) {
        place(self.span())
    }

    /// Rewrites the rule's `if`, so that a `?` that fails means that the rule does not match.
    fn catch_question_marks(&mut self, errors: &mut Errors) {
        if let Some(condition) = &mut self.condition {
            condition.expression = question_mark::catch(&condition.expression, errors);
        }
    }

    pub(crate) fn is_bound(&self, name: &str) -> bool {
        self.bindings.iter().any(|binding| name_of(&binding.ident) == name)
    }

    /// Binds the wanted captures that are not bound yet, at the types that the pattern gives them.
    fn bind_captures(&mut self, is_wanted: impl Fn(&str) -> bool, errors: &mut Errors) {
        for ident in self.captured.clone() {
            let name = name_of(&ident);
            if !is_wanted(&name) || self.is_bound(&name) {
                continue;
            }
            if is_keyword(&ident) {
                errors.add(&ident, format!("`{name}` is a keyword: write `r#{name}`, or choose another name"));
                continue;
            }
            match captures::find(&self.node, &ident, &self.tests) {
                Ok(binding) => self.bindings.push(binding),
                Err(error) => {
                    let value = error.to_compile_error();
                    self.stand_in.get_or_insert_default().extend(quote!(let #ident = #value;));
                    errors.push(error);
                }
            }
        }
    }

    /// Binds the matched parameters that `code` reads and no capture hides.
    fn bind_matched(&mut self, signature: &Signature, code: &TokenStream) {
        for (position, matched) in signature.matched.iter().enumerate() {
            let parameter = signature.parameter(matched);
            if let Some(span) = mention(code, &parameter.name()).filter(|_| !self.is_bound(&parameter.name())) {
                let mut ident = parameter.ident.clone();
                ident.set_span(span);
                let layers = vec![presence(matched.is_optional)];
                let binding = Binding::new(ident, Supply::Matched(position), layers, matched.taken.clone());
                self.bindings.push(Binding { is_mutable: parameter.is_mutable, ..binding });
            }
        }
    }

    fn bind_for_condition(&mut self, signature: Option<&Signature>, errors: &mut Errors) {
        let Some(code) = self.condition.as_ref().map(|condition| condition.expression.clone()) else { return };
        self.bind_captures(|name| mention(&code, name).is_some(), errors);
        if let Some(signature) = signature {
            self.bind_matched(signature, &code);
        }
    }

    fn finish(&mut self, signature: Option<&Signature>, errors: &mut Errors) {
        self.settle_guards();
        self.refuse_lost_values(errors);
        let Some(signature) = signature else { return };
        self.optional_arguments = signature.matched.iter().map(|matched| matched.is_optional).collect();
        self.refuse_hiding(signature, errors);
        if is_contradiction(&[&self.node, &signature.domain().node]) {
            let declared: Vec<String> =
                signature.matched.iter().map(|matched| signature.parameter(matched).name()).collect();
            let remedy = match &declared[..] {
                [only] if matches!(self.node.form, Form::Array(_)) && signature.extras().next().is_some() => {
                    format!(
                        "only `{only}` is matched; to match several parameters, write `match ({only}, ..)` after the result type"
                    )
                }
                [only] => format!("`{only}` is always `{}`", signature.domain().node),
                _ => format!("write one pattern for each of `({})`, that fits its type", declared.join(", ")),
            };
            errors.add(&self.source, format!("no arguments of `{}` can match this: {remedy}", signature.name));
            self.stand_in.get_or_insert_default();
        }
    }
}

impl Condition {
    fn new(tokens: &TokenStream, errors: &mut Errors) -> Option<Self> {
        let expression = &trees(tokens)[1..];
        if expression.is_empty() || expression.iter().any(|tree| is_word(tree, "let")) {
            errors.add(tokens, "`if` takes a `bool` here, as in `if n > 10`; in place of `let`, use `matches!`");
            return None;
        }
        Some(Self { expression: stream(expression), text: text(tokens) })
    }
}

fn presence(is_optional: bool) -> Presence {
    if is_optional { Presence::Optional } else { Presence::Required }
}

fn stand_in(lexed: &Lexed, error: &syn::Error) -> TokenStream {
    let mut names: Vec<&Ident> = Vec::new();
    for (index, ident) in &lexed.idents {
        if is_variable(ident) && !lexed.is_called(*index) && !names.contains(&ident) {
            names.push(ident);
        }
    }
    let error = error.to_compile_error();
    quote!(let (#(#names,)*) = #error;)
}
