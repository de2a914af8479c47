//! A function or method as a rule: each parameter is found by its name.

use dov_core::__compile_time::{Domain, Form, Presence, Run, in_words, nearest, wildcards};
use proc_macro2::{Ident, Span};
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::{ReturnType, Type};

use super::narrow::RuledOut;
use super::{Binding, OnMisfit, Rule, Source, captures, presence, required, variant};
use crate::errors::Errors;
use crate::syntax::options::{HandlerOptions, Options};
use crate::syntax::shape::{ParameterType, Shape};
use crate::syntax::signature::{Inputs, Parameter, Signature};
use crate::syntax::spelling::{within_layers, within_result};
use crate::syntax::tokens::{lifetimes, name_of, stands_for};

pub(crate) struct Handler {
    pub(crate) rule: Rule,
    pub(crate) function: syn::Signature,
    pub(crate) inputs: Inputs,
    /// One for each parameter, once [`bind`](Self::bind) has run.
    pub(crate) arguments: Vec<Passed>,
    pub(crate) has_pattern: bool,
    /// What a misfit does, for a parameter whose type the pattern does not name.
    on_misfit: OnMisfit,
    builds_fields: bool,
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
        let names: Vec<String> =
            inputs.parameters.iter().map(Parameter::name).chain(inputs.refused_names.clone()).collect();
        let mut rule = match &own.pattern {
            Some((key, pattern)) if pattern.is_empty() => {
                errors.add(key, "a pattern must follow `pattern =`");
                Rule::new(Form::Any.into(), key.to_token_stream(), options)
            }
            Some((_, pattern)) => Rule::parse(pattern, &names, options, errors),
            None => Rule::new(Form::Any.into(), function.ident.to_token_stream(), options),
        };
        (rule.name, rule.priority) = (Some(name_of(&function.ident)), own.priority);
        if options.requires_captures {
            rule.filling_places = required::bare_places(&rule.node);
        }
        rule.catch_question_marks();
        if errors.len() > errors_before {
            rule.stand_in.get_or_insert_default();
        }
        let has_pattern = own.pattern.is_some();
        let Options { builds_fields, .. } = *options;
        let on_misfit = if has_pattern && (options.on_invalid.is_some() || builds_fields) {
            OnMisfit::Report
        } else {
            OnMisfit::NoMatch
        };
        Self { rule, function: function.clone(), inputs, arguments: Vec::new(), has_pattern, on_misfit, builds_fields }
    }

    /// The capture that `parameter` is named after.
    pub(crate) fn capture_for(&self, parameter: &Parameter) -> Option<Ident> {
        let name = parameter.name();
        let captured = &self.rule.captured;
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

    /// Whether the handler has `pattern = _`, no `if`, and no parameter type that narrows the pattern.
    ///
    /// Under `run = until_some`, such a handler is an ordinary rule if it has a priority, so that it can run before the
    /// other rules.
    pub(crate) fn is_default(&self, run: Run) -> bool {
        let takes_all =
            self.has_pattern && self.rule.source.to_string() == "_" && self.rule.assumed().form == Form::Any;
        takes_all && (run != Run::UntilSome || self.rule.priority == 0)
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
        self.rule.bindings.push(if self.builds_fields { variant::as_field(binding) } else { binding });
        Ok(Passed::Binding(self.rule.bindings.len() - 1))
    }

    fn capture(&mut self, parameter: &Parameter, capture: Ident) -> syn::Result<Binding> {
        let name = name_of(&capture);
        let found = captures::find(&self.rule.assumed(), &capture, &self.rule.tests)?;
        let (taken, mut on_misfit) = self
            .within_layers(&parameter.ty, &found.layers)
            .ok_or_else(|| wrong_layers(parameter, &name, &found.layers))?;
        let is_same = taken.shape.is_same(&found.taken.shape);
        // Every value fits dov's `Value`, but a type called `Value` may be the user's own.
        let is_doubtful = matches!(taken.shape, Shape::Value) && found.taken.ty.is_none();
        if !is_same || is_doubtful {
            self.narrow(parameter, on_misfit, |rule| rule.narrow_capture(&name, &taken))?;
        } else if on_misfit == OnMisfit::Report && (!self.builds_fields || lifetimes(&parameter.ty).is_empty()) {
            // The written pattern already tests for this type, so a misfit means no match. The exception is a field
            // that borrows, which can still fail on a string with an escape.
            on_misfit = OnMisfit::NoMatch;
        }
        let binding = Binding::new(capture, Source::Capture(name), found.layers, taken);
        Ok(Binding { declared: Some(parameter.ty.clone()), on_misfit, ..binding })
    }

    fn matched(&mut self, parameter: &Parameter, position: usize, signature: &Signature) -> syn::Result<Binding> {
        let matched = &signature.matched[position];
        let ident = parameter.ident.clone();
        if text(&signature.parameter(matched).ty) == text(&parameter.ty) {
            let layers = vec![presence(matched.is_optional)];
            return Ok(Binding::new(ident, Source::Matched(position), layers, matched.taken.clone()));
        }
        let within_option = self.within_layers(&parameter.ty, &[Presence::Optional]).filter(|_| matched.is_optional);
        let is_optional = within_option.is_some();
        let (taken, on_misfit) = within_option.unwrap_or_else(|| (ParameterType::of(&parameter.ty), self.on_misfit));
        let is_doubtful = matches!(taken.shape, Shape::Value);
        if !taken.shape.is_same(&matched.taken.shape) || is_optional != matched.is_optional || is_doubtful {
            self.narrow(parameter, on_misfit, |rule| {
                let demand = rule.demand(&taken, true);
                rule.narrow_matched(
                    position,
                    signature.matched.len(),
                    if is_optional { demand.or_absent() } else { demand },
                )
            })?;
        }
        let binding = Binding::new(ident, Source::Matched(position), vec![presence(is_optional)], taken);
        Ok(Binding { declared: Some(parameter.ty.clone()), on_misfit, ..binding })
    }

    /// The type inside the `Option`s and `Vec`s that a capture's place asks for, and what a misfit does.
    fn within_layers(&self, ty: &Type, layers: &[Presence]) -> Option<(ParameterType, OnMisfit)> {
        if layers == [Presence::Required] {
            return Some((ParameterType::of(ty), self.on_misfit));
        }
        let (ty, on_misfit) = within_result(ty).map_or((ty, self.on_misfit), |ok| (ok, OnMisfit::Pass));
        Some((ParameterType::nested(within_layers(ty, layers)?), on_misfit))
    }

    /// Adds a parameter's type to the pattern, if a misfit means no match. Whatever a misfit means, it is an error if
    /// no value of the pattern has that type.
    fn narrow(
        &mut self,
        parameter: &Parameter,
        on_misfit: OnMisfit,
        narrow: impl FnOnce(&mut Rule) -> Result<(), RuledOut>,
    ) -> syn::Result<()> {
        let written = self.rule.node.clone();
        narrow(&mut self.rule).map_err(|ruled_out| mismatch(parameter, &ruled_out))?;
        if on_misfit != OnMisfit::NoMatch {
            self.rule.node = written;
        }
        Ok(())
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
    syn::Error::new_spanned(&parameter.ty, format!("`{name}` {cause}: take it as `{wanted}`"))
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
