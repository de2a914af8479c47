//! A function or method as a rule: each parameter is found by its name.

use dov_base::{Presence, in_words};
use dov_pattern::{Domain, Form, Node, is_contradiction, nearest, wildcards};
use proc_macro2::{Ident, Span};
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{ReturnType, Type};

use super::captures::holds_capture;
use super::{Binding, MacroRule, OnMisfit, Supply, captures, presence, variant};
use crate::errors::Errors;
use crate::input::lex::{RustTest, type_test};
use crate::input::options::{HandlerOptions, Options, Purpose};
use crate::input::shape::ParameterType;
use crate::input::signature::{Inputs, Parameter, Signature};
use crate::input::spelling::{Spelling, within_layers, within_result};
use crate::input::tokens::{lifetimes, name_of, stands_for};

pub(crate) struct Handler {
    pub(crate) rule: MacroRule,
    pub(crate) function: syn::Signature,
    pub(crate) inputs: Inputs,
    /// One for each parameter, once [`bind`](Self::bind) has run.
    pub(crate) arguments: Vec<Supplied>,
    pub(crate) has_pattern: bool,
    purpose: Purpose,
    /// The captures of fields whose `Option` only says whether the key is there.
    pub(super) wrapped: Vec<String>,
}

/// What a parameter of a handler gets.
pub(crate) enum Supplied {
    /// The rule's binding with this index.
    Binding(usize),
    /// The dispatcher's parameter with this index among those that are not matched.
    Extra(usize),
}

impl Handler {
    pub(crate) fn parse(
        function: &syn::Signature,
        own: &HandlerOptions,
        options: &Options,
        errors: &mut Errors,
    ) -> Self {
        let errors_before = errors.len();
        let inputs = Inputs::new(&function.inputs, errors);
        let names: Vec<String> =
            inputs.parameters.iter().map(Parameter::name).chain(inputs.refused_names.clone()).collect();
        let mut rule = match &own.pattern {
            Some((key, pattern)) if pattern.is_empty() => {
                errors.add(key, "a pattern must follow `pattern =`");
                MacroRule::new(Form::Any.into(), key.to_token_stream(), options)
            }
            Some((_, pattern)) => MacroRule::parse(pattern, Some(&names), options, errors),
            None => MacroRule::new(Form::Any.into(), function.ident.to_token_stream(), options),
        };
        (rule.name, rule.priority) = (Some(name_of(&function.ident)), own.priority);
        rule.catch_question_marks(errors);
        if errors.len() > errors_before {
            rule.stand_in.get_or_insert_default();
        }
        let has_pattern = own.pattern.is_some();
        let (function, purpose) = (function.clone(), options.purpose);
        Self { rule, function, inputs, arguments: Vec::new(), has_pattern, purpose, wrapped: Vec::new() }
    }

    /// The capture that `parameter` is named after.
    pub(crate) fn capture_for(&self, parameter: &Parameter) -> Option<Ident> {
        let name = parameter.name();
        let captured = &self.rule.captured;
        let exact = captured.iter().find(|ident| name_of(ident) == name);
        exact.or_else(|| captured.iter().find(|ident| stands_for(&name, &name_of(ident)))).cloned()
    }

    /// The captures that neither a parameter nor the `if` reads, once [`bind`](Self::bind) has run.
    pub(crate) fn unread_captures(&self) -> impl Iterator<Item = &Ident> {
        let is_unread = |name: &str| !self.rule.is_bound(name) && wildcards::Letter::named(name).is_none();
        self.rule.captured.iter().filter(move |ident| is_unread(&name_of(ident)))
    }

    /// Finds what each parameter gets. The parameter at `value_index` gets the first matched value, whatever its name.
    pub(crate) fn bind(&mut self, signature: &Signature, value_index: Option<usize>, errors: &mut Errors) {
        if self.rule.stand_in.is_some() {
            return;
        }
        let errors_before = errors.len();
        if !self.has_pattern {
            self.rule.node =
                Domain::open(signature.matched.iter().map(|matched| matched.is_optional), signature.is_tuple()).node;
        }
        if self.purpose != Purpose::Writing {
            self.add_question_marks(signature);
        }
        for (index, parameter) in self.inputs.parameters.clone().iter().enumerate() {
            let passed = self.argument(parameter, value_index == Some(index), signature);
            self.arguments.extend(errors.take(passed));
        }
        if self.function.asyncness.is_some() && !signature.is_async {
            errors.add(
                self.function.asyncness,
                format!("`{}` cannot await this handler: declare it `async` too", signature.name),
            );
        }
        self.rule.bind_for_condition(Some(signature), errors);
        if errors.len() > errors_before {
            self.rule.stand_in.get_or_insert_default();
        } else {
            self.rule.finish(Some(signature), errors);
        }
    }

    /// Whether the handler has `pattern = _`, and no `if`.
    pub(crate) fn takes_all(&self) -> bool {
        self.has_pattern && self.rule.source.to_string() == "_"
    }

    /// Where an error in the type of its result belongs.
    pub(crate) fn output_span(&self) -> Span {
        match &self.function.output {
            ReturnType::Type(_, ty) => ty.span(),
            ReturnType::Default => self.function.ident.span(),
        }
    }

    fn argument(&mut self, parameter: &Parameter, is_value: bool, signature: &Signature) -> syn::Result<Supplied> {
        let is_named = |other: &Parameter| stands_for(&parameter.name(), &other.name());
        let binding = if let Some(capture) = self.capture_for(parameter) {
            self.capture(parameter, capture)?
        } else if let Some(position) =
            signature.matched.iter().position(|matched| is_value || is_named(signature.parameter(matched)))
        {
            self.matched(parameter, position, signature)?
        } else {
            let extra = signature.extras().position(is_named);
            return extra.map(Supplied::Extra).ok_or_else(|| self.unknown(parameter, signature));
        };
        let binding = Binding { doc: parameter.doc.clone(), ..binding };
        self.rule.bindings.push(if self.purpose == Purpose::Calling { binding } else { variant::as_field(binding) });
        Ok(Supplied::Binding(self.rule.bindings.len() - 1))
    }

    fn capture(&self, parameter: &Parameter, capture: Ident) -> syn::Result<Binding> {
        let name = name_of(&capture);
        let found = captures::find(&self.rule.node, &capture, &self.rule.tests)?;
        // The captures of one choice must come from the same side, so such a `Result` is built with the others.
        let is_built_in_place = found.layers == [Presence::Required] && shares_choice(&self.rule.node, &name);
        let ok = within_result(&parameter.ty).filter(|_| !is_built_in_place);
        let taken = match ok {
            None if found.layers == [Presence::Required] => ParameterType::of(&parameter.ty),
            _ => within_layers(ok.unwrap_or(&parameter.ty), &found.layers)
                .map(ParameterType::nested)
                .ok_or_else(|| wrong_layers(parameter, &name, &found.layers))?,
        };
        if let Some(pattern) = self.rule.ruling_out(&name, &taken) {
            return Err(mismatch(parameter, &pattern));
        }
        let is_same = taken.shape.is_same(&found.taken.shape);
        // A field that borrows can still fail, on a string with an escape.
        let borrows_input = self.purpose != Purpose::Calling && !lifetimes(&parameter.ty).is_empty();
        let always_fits = !borrows_input && (is_same || self.rule.always_fits(&name, &taken));
        let is_tested = (is_same && found.taken.ty.is_some()) || taken.assumptions().of_names.is_empty();
        let on_misfit = match ok {
            Some(_) => OnMisfit::Pass,
            None if always_fits && is_tested => OnMisfit::NoMatch,
            None => OnMisfit::Report,
        };
        Ok(Binding { declared: Some(parameter.ty.clone()), on_misfit, always_fits, taken, ..found })
    }

    fn matched(&mut self, parameter: &Parameter, position: usize, signature: &Signature) -> syn::Result<Binding> {
        let (matched, ident) = (&signature.matched[position], parameter.ident.clone());
        if text(&signature.parameter(matched).ty) == text(&parameter.ty) {
            let layers = vec![presence(matched.is_optional)];
            return Ok(Binding::new(ident, Supply::Matched(position), layers, matched.taken.clone()));
        }
        let ok = within_result(&parameter.ty);
        let ty = ok.unwrap_or(&parameter.ty);
        let within_option = within_layers(ty, &[Presence::Optional]).filter(|_| matched.is_optional);
        let taken = within_option.or(ok).map_or_else(|| ParameterType::of(ty), ParameterType::nested);
        let is_optional = within_option.is_some();
        let at_position =
            |node: Node| of_argument(if is_optional { node.or_absent() } else { node }, position, signature);
        let shape = taken.shape.node(self.rule.elements);
        if self.has_pattern && is_contradiction(&[&self.rule.node, &at_position(shape.clone())]) {
            return Err(mismatch(parameter, &self.rule.node));
        }
        let misfits =
            [Form::Not(Box::new(shape)).into()].into_iter().chain((!is_optional).then(|| Form::Absent.into()));
        let misfits = of_argument(Node::any_of(misfits.collect()), position, signature);
        let mut binding = Binding::new(ident, Supply::Matched(position), vec![presence(is_optional)], taken.clone());
        binding.declared = Some(parameter.ty.clone());
        binding.always_fits = taken.shape.is_exact(self.rule.elements)
            && is_contradiction(&[&self.rule.node, &signature.domain().node, &misfits])
            && (!self.takes_all() || is_optional == matched.is_optional);
        if ok.is_some() {
            binding.on_misfit = OnMisfit::Pass;
        } else if self.has_pattern {
            binding.on_misfit = OnMisfit::Report;
        } else {
            let label = format!("is::<{}>", taken.shape.label());
            let test = type_test(RustTest::Is(taken.clone()), label, self.rule.elements, &mut self.rule.tests);
            binding.built_tests = (!taken.is_plain(self.rule.elements)).then(|| vec![self.rule.tests.len() - 1]);
            // Without a pattern, the node is one `_` for each argument.
            let root = &mut self.rule.node;
            let argument = if signature.is_tuple() { root.children_mut().nth(position) } else { Some(root) };
            argument
                .into_iter()
                .for_each(|own| *own = if is_optional { test.clone().or_absent() } else { test.clone() });
        }
        Ok(binding)
    }

    fn unknown(&self, parameter: &Parameter, signature: &Signature) -> syn::Error {
        let name = parameter.name();
        let mut known: Vec<String> = self.rule.captured.iter().map(name_of).collect();
        known.extend(signature.inputs.parameters.iter().map(Parameter::name));
        let remedy = match nearest(&name, known.iter().map(String::as_str)) {
            Some(near) => format!("did you mean `{near}`?"),
            None => self.missed_capture(parameter).unwrap_or_else(|| {
                let names = in_words(known.iter().map(|known| format!("`{known}`")));
                format!("the names are {names}; or capture it in the pattern")
            }),
        };
        syn::Error::new(
            parameter.ident.span(),
            format!("`{name}` is neither a capture nor a parameter of `{}`: {remedy}", signature.name),
        )
    }
}

fn text(ty: &Type) -> String {
    ty.to_token_stream().to_string()
}

fn wrong_layers(parameter: &Parameter, name: &str, layers: &[Presence]) -> syn::Error {
    let wrap = |inner: String, (depth, presence): (usize, &Presence)| {
        let inner = if depth + 1 < layers.len() { format!("Vec<{inner}>") } else { inner };
        if *presence == Presence::Optional { format!("Option<{inner}>") } else { inner }
    };
    let cause = if layers.len() > 1 { "is captured once for each element" } else { "may be missing" };
    let wanted = layers.iter().enumerate().rev().fold("T".to_owned(), wrap);
    let is_extra_option = layers[0] == Presence::Required && matches!(Spelling::of(&parameter.ty), Spelling::Option(_));
    let other = if is_extra_option { ", or write `?` after the pattern of its key" } else { "" };
    syn::Error::new_spanned(&parameter.ty, format!("`{name}` {cause}: take it as `{wanted}`{other}"))
}

fn mismatch(parameter: &Parameter, pattern: &Node) -> syn::Error {
    let name = parameter.name();
    let subject = if name.starts_with("__") { "this field".to_owned() } else { format!("`{name}`") };
    let message = format!("{subject} matches `{pattern}`, which is never of this type: change the type or the pattern");
    syn::Error::new_spanned(&parameter.ty, message)
}

/// The pattern for all the matched arguments, in which only the one at `position` must match `node`.
pub(crate) fn of_argument(node: Node, position: usize, signature: &Signature) -> Node {
    let mut each = vec![Node::from(Form::Any).or_absent(); signature.matched.len()];
    each[position] = node;
    if signature.is_tuple() { Node::tuple(each) } else { Node::all_of(each) }
}

/// Whether a `|` or a search holds the capture `name`, and another capture too.
fn shares_choice(node: &Node, name: &str) -> bool {
    if node.role().opens_scope() && holds_capture(node, name) {
        return node.any(&|form| matches!(form, Form::Capture(other, _) if **other != *name));
    }
    node.children().any(|child| shares_choice(child, name))
}
