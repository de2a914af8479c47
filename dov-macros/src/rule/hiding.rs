//! The warning for a capture that hides a parameter of the dispatcher.
//!
//! With `dispatcher D(event: &Value, user: &str)`, the pattern `{"owner": user}` looks like a comparison. But it is a
//! capture, so the handler's `user` comes from the event, and not from the caller.

use dov_core::__compile_time::{Form, Node, Place};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::Handler;
use crate::syntax::signature::Signature;
use crate::syntax::tokens::{name_of, stands_for};

/// The name of `node`, if it is a capture that was written as a name alone: `x`, not `x @ _`. The parser adds the `_`
/// of such a capture, so that `_` has no place in the tokens.
pub(super) fn bare_name(node: &Node) -> Option<String> {
    let Form::Capture(name, inner) = &node.form else { return None };
    (inner.place == Place::default() && inner.form == Form::Any).then(|| name.to_string())
}

/// The captures that are written as a name alone. If one takes a whole argument, it comes with the position of that
/// argument.
pub(super) fn bare_captures(root: &Node) -> Vec<(String, Option<usize>)> {
    let mut found = Vec::new();
    let mut pending = vec![(root, Some(0))];
    while let Some((node, position)) = pending.pop() {
        found.extend(bare_name(node).map(|name| (name, position)));
        if let Form::Array(array) = &node.form {
            let is_root = std::ptr::eq(node, root);
            pending.extend(array.items.iter().enumerate().map(|(index, item)| (item, is_root.then_some(index))));
        } else {
            let position = position.filter(|_| node.role().stays_in_place());
            pending.extend(node.children().map(|child| (child, position)));
        }
    }
    found
}

impl Handler {
    /// Statements that raise the warnings.
    pub(crate) fn hiding_warnings(&self, signature: &Signature) -> TokenStream {
        let hides = |name: &str, place: Option<usize>| {
            // It misleads nobody to capture an argument under its own name, or to reuse the name of a `&Value`.
            let is_hidden = |position: usize| {
                let matched = &signature.matched[position];
                !matched.is_value() && place != Some(position) && stands_for(&signature.parameter(matched).name(), name)
            };
            (0..signature.matched.len()).any(is_hidden)
                || signature.extras().any(|extra| stands_for(&extra.name(), name))
        };
        let is_hiding = |ident: &&Ident| {
            self.rule.bare_captures.iter().any(|(name, place)| *name == name_of(ident) && hides(name, *place))
        };
        self.rule.captured.iter().filter(is_hiding).map(|ident| hiding_warning(ident, signature)).collect()
    }
}

fn hiding_warning(capture: &Ident, signature: &Signature) -> TokenStream {
    let name = name_of(capture);
    let note = format!(
        "`{name}` captures a value here, so the handler does not get the `{name}` that is passed to `{}`: \
        to compare the two, write `found @ str` (or another type) here and `if found == {capture}` after the pattern; \
        to capture, choose another name or write `{capture} @ _`",
        signature.name
    );
    warning("capture_hides_a_parameter", &note, capture.span())
}

/// A statement that raises a warning. A macro can warn only by using something that is deprecated.
pub(crate) fn warning(title: &str, note: &str, span: Span) -> TokenStream {
    let used = Ident::new(title, span);
    let declared = Ident::new(title, span.located_at(Span::call_site()));
    quote!({ #[deprecated(note = #note)] #[allow(non_upper_case_globals)] const #declared: () = (); #used };)
}
