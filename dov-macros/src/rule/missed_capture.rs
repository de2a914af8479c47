//! Finds a parameter that was meant to get a capture, but for which the pattern has only the name of a type.
//!
//! `{"n": number}` looks like a capture called `number`, but without a parameter of that name it is the type.

use dov_core::__compile_time::{TypeName, nearest};
use proc_macro2::{TokenStream, TokenTree};

use super::hiding::warning;
use super::{Handler, Passed};
use crate::syntax::shape::Shape;
use crate::syntax::signature::Parameter;
use crate::syntax::tokens::{is_mark, trees};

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

    /// A bare `#[dispatch_method]` adds such a parameter to `dispatch`. That compiles, so this can only be a warning.
    pub(crate) fn missed_capture_warnings(&self) -> TokenStream {
        let is_suspect = |(passed, parameter): &(&Passed, &Parameter)| {
            matches!(passed, Passed::Extra(_))
                && matches!(Shape::of(&parameter.ty), Shape::Scalar(_))
                && self.rule.condition_reads(&parameter.name()).is_none()
        };
        let warn = |(_, parameter): (&Passed, &Parameter)| {
            let remedy = self.missed_capture(parameter)?;
            let note =
                format!("`{}` is no capture, so it becomes a parameter of `dispatch`: {remedy}", parameter.name());
            Some(warning("parameter_is_no_capture", &note, parameter.ident.span()))
        };
        self.arguments.iter().zip(&self.inputs.parameters).filter(is_suspect).filter_map(warn).collect()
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
