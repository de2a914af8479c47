//! A function or method as a rule: each parameter is found by its name.

use dov_core::__compile_time::{Domain, Form, Presence, in_words, nearest, wildcards};
use proc_macro2::{Ident, Span};
use quote::ToTokens;
use syn::ReturnType;
use syn::spanned::Spanned;

use super::narrow::RuledOut;
use super::{Binding, Rule, Source, captures, presence};
use crate::errors::Errors;
use crate::syntax::options::{HandlerOptions, Options};
use crate::syntax::shape::{Shape, Taken};
use crate::syntax::signature::{Inputs, Parameter, Signature};
use crate::syntax::tokens::{name_of, stands_for};

pub(crate) struct Handler {
    pub(crate) rule: Rule,
    pub(crate) function: syn::Signature,
    pub(crate) inputs: Inputs,
    /// One for each parameter, once [`bind`](Self::bind) has run.
    pub(crate) arguments: Vec<Passed>,
    pub(crate) has_pattern: bool,
}

/// What a parameter of a handler gets.
pub(crate) enum Passed {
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
        let names: Vec<String> = inputs.parameters.iter().map(Parameter::name).collect();
        let mut rule = match &own.pattern {
            Some((key, pattern)) if pattern.is_empty() => {
                errors.add(key, "a pattern must follow `pattern =`");
                Rule::new(Form::Any.into(), key.to_token_stream(), options)
            }
            Some((_, pattern)) => Rule::parse(pattern, &names, options, errors),
            None => Rule::new(Form::Any.into(), function.ident.to_token_stream(), options),
        };
        (rule.name, rule.priority) = (Some(name_of(&function.ident)), own.priority);
        rule.catch_question_marks();
        if errors.len() > errors_before {
            rule.stand_in.get_or_insert_default();
        }
        Self { rule, function: function.clone(), inputs, arguments: Vec::new(), has_pattern: own.pattern.is_some() }
    }

    /// The capture that `parameter` is named after.
    pub(crate) fn capture_for(&self, parameter: &Parameter) -> Option<Ident> {
        let (name, captured) = (parameter.name(), &self.rule.captured);
        captured
            .iter()
            .find(|ident| name_of(ident) == name)
            .or_else(|| captured.iter().find(|ident| stands_for(&name, &name_of(ident))))
            .cloned()
    }

    /// The captures that neither a parameter nor the `if` reads, once [`bind`](Self::bind) has run.
    pub(crate) fn unread_captures(&self) -> impl Iterator<Item = &Ident> {
        self.rule
            .captured
            .iter()
            .filter(|ident| !self.rule.is_bound(&name_of(ident)) && wildcards::Letter::named(&name_of(ident)).is_none())
    }

    /// Finds what each parameter gets. The one at `value_index` is the first matched value, whatever its name.
    pub(crate) fn bind(&mut self, signature: &Signature, value_index: Option<usize>, errors: &mut Errors) {
        if self.rule.stand_in.is_some() {
            return;
        }
        let errors_before = errors.len();
        if !self.has_pattern {
            self.rule.node =
                Domain::open(signature.matched.iter().map(|matched| matched.is_optional), signature.is_tuple()).node;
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

    /// Whether it is `pattern = _` and nothing more, in its types either.
    pub(crate) fn is_default(&self) -> bool {
        self.has_pattern && self.rule.source.to_string() == "_" && self.rule.node.form == Form::Any
    }

    /// Where an error in the type of its result belongs.
    pub(crate) fn output_span(&self) -> Span {
        match &self.function.output {
            ReturnType::Type(_, ty) => ty.span(),
            ReturnType::Default => self.function.ident.span(),
        }
    }

    fn argument(&mut self, parameter: &Parameter, is_value: bool, signature: &Signature) -> syn::Result<Passed> {
        let is_named = |other: &Parameter| stands_for(&parameter.name(), &other.name());
        let binding = if let Some(capture) = self.capture_for(parameter) {
            self.capture(parameter, capture)?
        } else if let Some(position) =
            signature.matched.iter().position(|matched| is_value || is_named(signature.parameter(matched)))
        {
            self.matched(parameter, position, signature)?
        } else {
            return signature
                .extras()
                .position(is_named)
                .map(Passed::Extra)
                .ok_or_else(|| self.unknown(parameter, signature));
        };
        self.rule.bindings.push(binding);
        Ok(Passed::Binding(self.rule.bindings.len() - 1))
    }

    fn capture(&mut self, parameter: &Parameter, capture: Ident) -> syn::Result<Binding> {
        let (name, found) = (name_of(&capture), captures::find(&self.rule.node, &capture, &self.rule.tests)?);
        let mut taken = Taken::of(&parameter.ty);
        taken.shape = within_layers(taken.shape, &found.layers).ok_or_else(|| {
            let wrap = |inner: String, (depth, presence): (usize, &Presence)| {
                let inner = if depth + 1 < found.layers.len() { format!("Vec<{inner}>") } else { inner };
                if *presence == Presence::Optional { format!("Option<{inner}>") } else { inner }
            };
            let cause = if found.layers.len() > 1 { "is captured once for each element" } else { "may be missing" };
            syn::Error::new_spanned(
                &parameter.ty,
                format!(
                    "`{name}` {cause}: take it as `{}`",
                    found.layers.iter().enumerate().rev().fold("T".to_owned(), wrap)
                ),
            )
        })?;
        if !taken.shape.is_same(&found.shape) {
            self.rule.narrow_capture(&name, &taken.shape).map_err(|ruled_out| mismatch(parameter, &ruled_out))?;
        }
        Ok(Binding { ident: capture, source: Source::Capture(name), layers: found.layers, taken, is_mutable: false })
    }

    fn matched(&mut self, parameter: &Parameter, position: usize, signature: &Signature) -> syn::Result<Binding> {
        let (matched, mut taken) = (&signature.matched[position], Taken::of(&parameter.ty));
        let is_optional = matched.is_optional && matches!(taken.shape, Shape::Option(_));
        taken.shape = within_layers(taken.shape.clone(), &[presence(is_optional)]).unwrap_or(taken.shape);
        if !taken.shape.is_same(&matched.taken.shape) || is_optional != matched.is_optional {
            let demand = self.rule.demand(&taken.shape, true);
            let demand = if is_optional { demand.or_absent() } else { demand };
            self.rule
                .narrow_matched(position, signature.matched.len(), demand)
                .map_err(|ruled_out| mismatch(parameter, &ruled_out))?;
        }
        Ok(Binding {
            ident: parameter.ident.clone(),
            source: Source::Matched(position),
            layers: vec![presence(is_optional)],
            taken,
            is_mutable: false,
        })
    }

    fn unknown(&self, parameter: &Parameter, signature: &Signature) -> syn::Error {
        let name = parameter.name();
        let known: Vec<String> = self
            .rule
            .captured
            .iter()
            .map(name_of)
            .chain(signature.inputs.parameters.iter().map(Parameter::name))
            .collect();
        let remedy = match nearest(&name, known.iter().map(String::as_str)) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!(
                "the names are {}; or capture it in the pattern",
                in_words(known.iter().map(|known| format!("`{known}`")))
            ),
        };
        syn::Error::new(
            parameter.ident.span(),
            format!("`{name}` is neither a capture nor a parameter of `{}`: {remedy}", signature.name),
        )
    }
}

/// The type inside the `Option`s and `Vec`s that a capture's place asks for.
fn within_layers(mut shape: Shape, layers: &[Presence]) -> Option<Shape> {
    for (depth, presence) in layers.iter().enumerate() {
        if *presence == Presence::Optional {
            let Shape::Option(inner) = shape else { return None };
            shape = *inner;
        }
        if depth + 1 < layers.len() {
            let Shape::Vec(inner) = shape else { return None };
            shape = *inner;
        }
    }
    Some(shape)
}

fn mismatch(parameter: &Parameter, RuledOut(pattern): &RuledOut) -> syn::Error {
    syn::Error::new_spanned(
        &parameter.ty,
        format!(
            "`{}` matches `{pattern}`, which is never of this type: change the type or the pattern",
            parameter.name()
        ),
    )
}
