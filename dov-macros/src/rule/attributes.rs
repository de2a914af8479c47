//! Changes the pattern and the parameters of a variant, as serde's attributes on its fields ask.
//!
//! | The field has | The pattern | The parameter |
//! |---|---|---|
//! | `skip` | has no capture, and needs no key | is removed |
//! | `default`, `skip_serializing_if` | has `?:` | gets an `Option` around it |
//! | `with` | is the same | has a type that says nothing about the JSON |

use dov_base::Presence;
use dov_pattern::{Form, Node, Role, lower_for_code};
use syn::spanned::Spanned;
use syn::{Type, parse_quote_spanned};

use super::captures::{holds_capture, is_capture_of};
use super::{Filled, Handler, bare_name};
use crate::errors::Errors;
use crate::input::options::Purpose;
use crate::input::serde::refuse;
use crate::input::spelling::{Spelling, refers_to_built, within_layers};
use crate::input::tokens::{at, name_of};

impl Handler {
    /// The parameters are the `fields` that have a name. If `is_whole`, the only one takes the whole value.
    pub(super) fn obey_attributes(
        &mut self,
        fields: &mut [Filled],
        is_whole: bool,
        purpose: Purpose,
        errors: &mut Errors,
    ) {
        let written = lower_for_code(&self.rule.node);
        let named: Vec<&mut Filled> = fields.iter_mut().filter(|field| field.name.is_some()).collect();
        // From the last, because an element can be optional only if those after it are.
        for (index, field) in named.into_iter().enumerate().rev() {
            let capture = self.capture_for(&self.inputs.parameters[index]).map(|capture| name_of(&capture));
            let is_rest = capture.as_ref().is_some_and(|name| takes_other_keys(&self.rule.node, name));
            if is_rest
                && purpose == Purpose::Reading
                && matches!(Spelling::of(&field.ty), Spelling::Referent(_))
                && !refers_to_built(&field.ty)
            {
                errors.add(&field.ty, "the other keys are not one piece of the input, so they cannot be borrowed as one: take a `Box<RawValue>`, or a map");
            }
            if let Some(flatten) = &field.attributes.flatten
                && !(is_whole || is_rest || field.attributes.is_skipped(purpose))
            {
                let name = self.inputs.parameters[index].name();
                refuse(flatten, &format!("write `{name} @ ..` in the pattern's object"), errors);
                return;
            }
            let is_spare = purpose == Purpose::Checking && capture.is_none() && !is_whole;
            if field.attributes.is_skipped(purpose) || is_spare {
                capture.iter().for_each(|name| self.release(name, purpose));
                self.inputs.parameters.remove(index);
                field.name = None;
                continue;
            }
            let layers = capture.as_ref().and_then(|name| written.layers(name).ok());
            let ty = self.parameter_type(field, capture.as_deref().zip(layers), purpose);
            self.inputs.parameters[index].ty = errors.take(ty).unwrap_or_else(|| field.ty.clone());
        }
    }

    /// Takes the capture `name` out of the pattern.
    fn release(&mut self, name: &str, purpose: Purpose) {
        fn remove(node: &mut Node, name: &str, keeps_tests: bool) {
            if node.rest().is_some_and(|rest| is_capture_of(rest, name)) {
                node.unname_rest();
            }
            if let Form::Capture(own, inner) = &node.form
                && **own == *name
            {
                let anything = Form::Must(Box::new(Form::Any.into()));
                node.form = if keeps_tests && bare_name(node).is_none() { inner.form.clone() } else { anything };
            }
            node.children_mut().for_each(|child| remove(child, name, keeps_tests));
        }
        let keeps_tests = purpose != Purpose::Writing;
        if !keeps_tests || self.rule.node.descendants().into_iter().any(|node| bare_name(node) == Some(name)) {
            excuse(&mut self.rule.node, name);
        }
        remove(&mut self.rule.node, name, keeps_tests);
        self.rule.captured.retain(|capture| name_of(capture) != name);
    }

    /// `capture` is the name and the layers that the field has in the written pattern.
    fn parameter_type(
        &mut self,
        field: &mut Filled,
        capture: Option<(&str, Vec<Presence>)>,
        purpose: Purpose,
    ) -> syn::Result<Type> {
        let (ty, attributes) = (&field.ty, &field.attributes);
        let (function, span) = (attributes.function(purpose), at(ty.span()));
        let predicate = attributes.skip_writing_if.as_ref().filter(|_| purpose == Purpose::Writing);
        let inner: Type = if function.is_some() { parse_quote_spanned!(span=> __dov::Opaque<#ty>) } else { ty.clone() };
        let (mut was_optional, mut is_optional) = (false, false);
        let in_option = within_layers(ty, &[Presence::Optional]);
        // Without an attribute that says otherwise, `None` is the value for a missing key.
        let has_own_none = in_option.is_some() && function.is_none() && !matches!(attributes.default, Some(Some(_)));
        let has_two_nones =
            has_own_none && in_option.is_some_and(|inner| matches!(Spelling::of(inner), Spelling::Option(_)));
        let has_default = attributes.default.is_some();
        let default_excuses = has_default && (purpose != Purpose::Writing || has_two_nones);
        if let Some((name, layers)) = &capture {
            if let Some(function) = function.filter(|_| layers.len() > 1) {
                let message = format!(
                    "this function takes the whole field, but `{name}` is captured once for each element: capture the whole list, or give the elements a type of their own"
                );
                return Err(syn::Error::new_spanned(function, message));
            }
            if predicate.is_some() || default_excuses {
                excuse(&mut self.rule.node, name);
            }
            was_optional = layers[0] == Presence::Optional;
            is_optional =
                lower_for_code(&self.rule.node).layers(name).is_ok_and(|layers| layers[0] == Presence::Optional);
        }
        if let Some(predicate) = predicate.filter(|_| !is_optional) {
            let message =
                "`skip_serializing_if` leaves out a key or a last element, and this field has neither: remove it";
            return Err(syn::Error::new_spanned(predicate, message));
        }
        let fits = has_own_none && (was_optional || default_excuses);
        let is_asked =
            has_default || (predicate.is_some() && !was_optional) || (function.is_some() && in_option.is_some());
        field.is_wrapped = is_optional && is_asked && !fits;
        field.omits_none =
            was_optional && function.is_some() && in_option.is_some() && !matches!(attributes.default, Some(Some(_)));
        self.wrapped.extend(capture.filter(|_| field.is_wrapped).map(|(name, _)| name.to_owned()));
        Ok(if field.is_wrapped { parse_quote_spanned!(span=> ::core::option::Option<#inner>) } else { inner })
    }
}

fn takes_other_keys(node: &Node, name: &str) -> bool {
    node.any(&|form| matches!(form, Form::Object(object) if object.rest.iter().any(|rest| is_capture_of(rest, name))))
}

/// Lets the innermost key or element that holds all of the capture `name` be missing. Gives `false` if `node` has no
/// such place, so that it must be missing itself.
pub(crate) fn excuse(node: &mut Node, name: &str) -> bool {
    if is_capture_of(node, name) || matches!(node.role(), Role::Repetition | Role::Search) {
        return false;
    }
    if let Form::Object(object) = &mut node.form {
        for field in object.fields.iter_mut().filter(|field| holds_capture(&field.node, name)) {
            field.optional |= !excuse(&mut field.node, name);
        }
        return true;
    }
    if let Form::Array(array) = &mut node.form {
        let last_required = array.least_len().checked_sub(1).filter(|_| array.rest.is_none());
        for (index, item) in array.items.iter_mut().enumerate().filter(|(_, item)| holds_capture(item, name)) {
            if !excuse(item, name) && Some(index) == last_required {
                item.form = Form::Optional(Box::new(item.clone()));
            }
        }
        return true;
    }
    let holders = node.children_mut().filter(|child| holds_capture(child, name));
    holders.map(|child| excuse(child, name)).filter(|has_place| !has_place).count() == 0
}
