//! Object patterns. A path such as `"user"."id"` is read as nested objects. Paths with a common prefix share the
//! objects of that prefix.

use dov_base::HashMap;

use super::{Parsed, Parser};
use crate::form::{Fault, Field, Form, Node, Object};
use crate::syntax::{Token, names};

/// A key or a path, with its pattern.
struct KeyPath {
    /// The first key and its pattern. For a path, the node is a placeholder that holds only the position of `rest`.
    field: Field,
    /// What follows the first key of a path.
    rest: Option<Box<KeyPath>>,
}

impl<'a> Parser<'a> {
    /// Reads from after the `{`.
    pub(super) fn object(&mut self) -> Parsed<Object> {
        let (mut members, mut rest) = (Vec::new(), None);
        self.separated('}', |parser| {
            if !parser.other_keys(&mut rest) {
                let member = parser.shorthand().map_or_else(|| parser.member(), Ok)?;
                members.push(member);
            }
            Ok(())
        })?;
        Ok(Object { rest, ..joined(members) })
    }

    /// Reads `name @ ..` into `rest`, if that is the whole member.
    #[inline(never)]
    fn other_keys(&mut self, rest: &mut Option<Box<Node>>) -> bool {
        let first = self.at;
        let Some(node) = self.is_at(1, '@').then(|| self.rest('}')).flatten() else { return false };
        if rest.replace(Box::new(node)).is_some() {
            self.note(first, "an object can have only one `name @ ..`: remove this one");
        }
        true
    }

    /// Reads the names after the first name of a key.
    #[inline(never)]
    fn aliases(&mut self) -> Parsed<Box<[Box<str>]>> {
        let mut aliases = Vec::new();
        while self.eat('|') {
            aliases.push(self.key()?.into());
        }
        Ok(aliases.into())
    }

    /// Reads `name` or `name?`, if that is the whole member. It stands for `"name": name`.
    #[inline(never)]
    fn shorthand(&mut self) -> Option<KeyPath> {
        let (first, Some(Token::Name(name))) = (self.at, self.peek()) else { return None };
        let len = 1 + usize::from(self.is_at(1, '?'));
        if !self.is_at(len, ',') && !self.is_at(len, '}') {
            return None;
        }
        self.at += 1;
        let form = if self.is_parameter(name) {
            self.bare(name)
        } else {
            self.note(first, names::unknown_shorthand(name, self.setting))
        };
        let mut node = Node { form, place: self.since(first) };
        if self.eat('?') {
            node = Node { form: Form::Optional(Box::new(node)), place: self.since(first) };
        }
        let field = Field { key_token: self.since(first).first, ..Field::new(name, false, node) };
        Some(KeyPath { field, rest: None })
    }

    fn member(&mut self) -> Parsed<KeyPath> {
        let first = self.at;
        let key = self.key()?;
        let aliases = self.aliases()?;
        let optional = self.eat('?');
        let (rest, node) = if self.eat('.') {
            let second = self.at;
            (Some(Box::new(self.nested(Self::member)?)), Node { form: Form::Any, place: self.since(second) })
        } else {
            self.expect(':')?;
            (None, self.part()?)
        };
        let key_token = self.since(first).first;
        Ok(KeyPath { field: Field { key: key.into(), aliases, key_token, optional, node }, rest })
    }

    fn key(&mut self) -> Parsed<&'a str> {
        let (key, mistake) = match self.peek() {
            Some(Token::String(key)) => (&**key, None),
            Some(Token::Name(name)) if self.is_at(1, ':') || self.is_at(1, '?') || self.is_at(1, '|') => {
                let caveat = if names::is_constant(name) { ", or the constant's value if it is one" } else { "" };
                (&**name, Some(format!("a key takes double quotes: write `\"{name}\"`{caveat}")))
            }
            Some(Token::Name(name))
                if self.is_at(1, '@') && !matches!(self.tokens.get(self.at + 2), Some(Token::Dots)) =>
            {
                return Err(Fault::new(
                    self.here(),
                    format!("this capture needs a key: write `\"{name}\":` before it"),
                ));
            }
            Some(Token::Invalid(message)) if self.is_at(1, ':') => ("", Some(message.clone())),
            Some(Token::Dots) => {
                return Err(Fault::new(self.here(), "an object ignores other keys as it is: remove this `..`"));
            }
            _ => return Err(self.expected("a key in double quotes")),
        };
        self.at += 1;
        if let Some(message) = mistake {
            self.note(self.at - 1, message);
        }
        Ok(key)
    }
}

/// Builds the object, and merges the paths that start with the same key. A key is not merged if it is also written
/// alone, or both with and without `?`. It then occurs twice in the result, and `check` refuses the pattern.
#[inline(never)]
fn joined(members: Vec<KeyPath>) -> Object {
    let mut fields: Vec<Field> = Vec::with_capacity(members.len());
    let mut paths: HashMap<(Vec<String>, bool), (usize, Vec<KeyPath>)> = HashMap::default();
    for KeyPath { field, rest } in members {
        if let Some(rest) = rest {
            let names = field.names().map(str::to_owned).collect();
            let (index, rests) = paths.entry((names, field.optional)).or_insert((fields.len(), Vec::new()));
            rests.push(*rest);
            if *index < fields.len() {
                continue;
            }
        }
        fields.push(field);
    }
    for (index, rests) in paths.into_values() {
        fields[index].node.form = Form::Object(joined(rests));
    }
    Object::new(fields.into(), false)
}
