//! Named patterns. A definition is stored as text. In that text, other named patterns are already expanded, and the
//! parameters are `$0`, `$1` and so on. Each use parses the text again, so the same limits apply as if the pattern were
//! written out.

use std::collections::BTreeMap;
use std::sync::Arc;

use dov_base::{Allowance, MAX_DEPTH, shortened};

use super::names::as_parameter;
use super::{Setting, Token, parse_within};
use crate::form::{Fault, Form, Guard, GuardTest, Letter, Node, Place};

/// The limit on the bytes of a pattern's text, both before and after its names are expanded.
pub const MAX_TEXT_LEN: usize = 1 << 20;

#[derive(Clone, Debug)]
pub struct Definition {
    pub parameters: Vec<String>,
    /// Its pattern.
    pub text: Arc<str>,
}

/// The definitions by name. In a macro, the name is the path as it is written.
///
/// A clone is cheap, because `PatternParser::define` consumes its parser, so a caller that wants to go on after a
/// mistake clones it for each definition.
#[derive(Clone, Debug, Default)]
pub struct Definitions {
    /// Clones share these maps. Two of the same size are merged, so there are only logarithmically many.
    layers: Vec<Arc<BTreeMap<String, Definition>>>,
}

impl Definitions {
    pub fn get(&self, name: &str) -> Option<&Definition> {
        self.layers.iter().rev().find_map(|layer| layer.get(name))
    }

    pub fn contains(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn insert(&mut self, name: String, definition: Definition) {
        let mut newer = BTreeMap::from([(name, definition)]);
        while let Some(older) = self.layers.pop_if(|older| older.len() <= newer.len()) {
            let mut merged = Arc::unwrap_or_clone(older);
            merged.append(&mut newer);
            newer = merged;
        }
        self.layers.push(Arc::new(newer));
    }

    /// The names to suggest for an unknown one. Their number is limited, since each unknown name is compared with all.
    pub(super) fn suggestions(&self) -> impl Iterator<Item = &str> {
        self.layers.iter().rev().flat_map(|layer| layer.keys()).map(String::as_str).take(256)
    }
}

/// Reads and checks `name = pattern` or `name(a, b) = pattern`. `check` is [`check`](crate::check()) or
/// [`check_for_loading`](crate::check_for_loading), and sees a guard in place of each use of a parameter.
pub fn define(
    tokens: &[Token<'_>],
    known: &Definitions,
    allowance: &Allowance,
    check: fn(&Node) -> Vec<Fault>,
) -> Result<(String, Definition), Vec<Fault>> {
    let (name, parameters, start) = head(tokens).map_err(|fault| vec![fault])?;
    let setting = Setting { parameters: &parameters, names: known, allowance, is_definition: true };
    let mut root = parse_within(tokens, start, MAX_DEPTH, setting)?;
    let (mut is_used, mut faults) = (vec![false; parameters.len()], Vec::new());
    cut_holes(&mut root, &parameters, &mut is_used, &mut faults);
    if !faults.is_empty() {
        return Err(faults);
    }
    if let Some(index) = is_used.iter().position(|is_used| !is_used) {
        let message =
            format!("the parameter `{}` is not used: write it in the pattern, or remove it", parameters[index]);
        return Err(vec![Fault::new(Place::of_token(2 + 2 * index), message)]);
    }
    let faults = check(&root);
    if !faults.is_empty() {
        return Err(faults);
    }
    let text = root.to_string();
    if text.len() > MAX_TEXT_LEN {
        return Err(vec![Fault::new(Place::of_token(0), too_long_expanded())]);
    }
    Ok((name, Definition { parameters, text: text.into() }))
}

pub fn too_long_expanded() -> &'static str {
    "with its names expanded, this pattern is longer than the limit of 1 MiB of text"
}

/// The name, the parameters, and the index of the token after `=`.
fn head(tokens: &[Token<'_>]) -> Result<(String, Vec<String>, usize), Fault> {
    let malformed = |index| {
        Fault::new(Place::of_token(index), "a definition is written `name = pattern`, or `name(a, b) = pattern`")
    };
    let is_mark = |index: usize, mark: char| tokens.get(index) == Some(&Token::Mark(mark));
    let Some(Token::Name(name)) = tokens.first().filter(|first| **first != Token::Name("_".into())) else {
        return Err(malformed(0));
    };
    let mut parameters: Vec<String> = Vec::new();
    let mut index = 1;
    if is_mark(index, '(') {
        index += 1;
        while let Some(Token::Name(parameter)) = tokens.get(index) {
            let is_reserved =
                matches!(&**parameter, "_" | "null" | "true" | "false") || Letter::named(parameter).is_some();
            if is_reserved || parameters.len() == MAX_DEPTH || parameters.iter().any(|earlier| earlier == parameter) {
                return Err(Fault::new(
                    Place::of_token(index),
                    format!("`{parameter}` cannot be a parameter here: choose another name, or have fewer"),
                ));
            }
            parameters.push(parameter.to_string());
            index += 1;
            if !is_mark(index, ',') {
                break;
            }
            index += 1;
        }
        if !is_mark(index, ')') {
            return Err(malformed(index));
        }
        index += 1;
    }
    if is_mark(index, '=') { Ok((name.to_string(), parameters, index + 1)) } else { Err(malformed(index)) }
}

/// The parser has read each parameter as a bare capture. This replaces the capture with a guard that prints as `$0`,
/// `$1` and so on. It refuses any other capture, and any wildcard or guard.
fn cut_holes(node: &mut Node, parameters: &[String], is_used: &mut [bool], faults: &mut Vec<Fault>) {
    if let Some(rest) = node.rest().filter(|rest| rest.form != Form::Any) {
        let message = "a definition has no capture of its own: make this array or object a parameter, and pass it as the argument";
        faults.push(Fault::new(rest.place, message));
    }
    if let Form::Capture(name, inner) = &node.form {
        let is_bare = inner.form == Form::Any && inner.place == Place::default();
        let Some(index) = parameters.iter().position(|own| **own == **name).filter(|_| is_bare) else {
            let remedy = as_parameter(name, &shortened(&node.to_string(), 60));
            return faults.push(Fault::new(node.place, format!("a definition has no capture of its own: {remedy}")));
        };
        is_used[index] = true;
        let hole = Guard { label: format!("${index}").into(), test: GuardTest::Unavailable(index), shape: None };
        node.form = Form::Guard(Arc::new(hole));
    } else if matches!(node.form, Form::Wildcard(_)) {
        faults.push(refusal(node, "wildcard"));
    } else if matches!(node.form, Form::Guard(_)) {
        faults.push(refusal(node, "Rust code"));
    }
    node.children_mut().for_each(|child| cut_holes(child, parameters, is_used, faults));
}

fn refusal(node: &Node, what: &str) -> Fault {
    Fault::new(
        node.place,
        format!("a definition has no {what} of its own: add a parameter, and pass this as the argument"),
    )
}
