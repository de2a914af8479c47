//! Finds a parameter that was meant to get a capture.
//!
//! `{"n": number}` looks like a capture called `number`, but without a parameter of that name it is the type.

use dov_pattern::{TypeName, nearest};
use proc_macro2::{TokenStream, TokenTree};

use super::{Handler, Supplied};
use crate::errors::Errors;
use crate::input::shape::Shape;
use crate::input::signature::Parameter;
use crate::input::tokens::{is_mark, name_of, trees};

impl Handler {
    /// Advice on how to write a capture for `parameter`. It is given if the pattern has a type under a key with the
    /// parameter's name, or a type whose name is close to the parameter's name.
    pub(super) fn missed_capture(&self, parameter: &Parameter) -> Option<String> {
        let name = parameter.name();
        let is_meant = |(key, word): &(Option<String>, String)| {
            key.as_ref().is_some_and(|key| *key == format!("{name:?}")) || nearest(&name, [word.as_str()]).is_some()
        };
        let (_, word) = lone_types(&self.rule.source).into_iter().find(is_meant)?;
        Some(format!("`{word}` in the pattern is a type and captures nothing; to capture, write `{name} @ {word}`"))
    }

    /// A bare `#[dispatch_method]` gives a parameter that is no capture the whole value, or adds it to `dispatch`. This
    /// refuses such a parameter if the pattern seems to have a capture for it.
    pub(crate) fn refuse_missed_captures(&self, errors: &mut Errors) {
        let mut unread = self.unread_captures().filter(|capture| !name_of(capture).starts_with('_'));
        let each = self.arguments.iter().zip(&self.inputs.parameters);
        for (passed, parameter) in each.filter(|(_, parameter)| self.capture_for(parameter).is_none()) {
            let (name, is_extra) = (parameter.name(), matches!(passed, Supplied::Extra(_)));
            let is_suspect = is_extra
                && matches!(Shape::of(&parameter.ty), Shape::Scalar(_))
                && self.rule.condition_reads(&name).is_none();
            let remedy = match unread.next() {
                Some(capture) => Some(format!(
                    "nothing reads the capture `{capture}`, so give both the same name, or remove the `{capture} @`"
                )),
                None => self.missed_capture(parameter).filter(|_| is_suspect).map(|remedy| {
                    format!("{remedy}; if the caller passes it, write the signature of `dispatch` on the `impl`")
                }),
            };
            if let Some(remedy) = remedy {
                let result = if is_extra { "become a parameter of `dispatch`" } else { "get the whole value" };
                errors.add(&parameter.ident, format!("`{name}` is no capture, so it would {result}: {remedy}"));
            }
        }
    }
}

/// Each type that is a whole element or a whole value in `pattern`, with its key in quotes.
fn lone_types(pattern: &TokenStream) -> Vec<(Option<String>, String)> {
    let mut found = Vec::new();
    for item in trees(pattern).split(|tree| is_mark(tree, ',')) {
        match item {
            [TokenTree::Ident(word)] => found.push((None, word.to_string())),
            [TokenTree::Literal(key), .., colon, TokenTree::Ident(word)] if is_mark(colon, ':') => {
                found.push((Some(key.to_string()), word.to_string()));
            }
            _ => {}
        }
        for tree in item {
            if let TokenTree::Group(group) = tree {
                found.extend(lone_types(&group.stream()));
            }
        }
    }
    found.retain(|(_, word)| TypeName::named(word).is_some());
    found
}
