//! Reads the JSON of an EventBridge pattern. Unlike a `Value`, the result keeps token positions and repeated keys.

use std::fmt::Write;
use std::ops::Range;

use dov_base::{Number, Quoted, too_deep};

use crate::form::{Fault, Place};
use crate::syntax::Token;

pub(super) struct Json<'t> {
    pub(super) shape: JsonShape<'t>,
    pub(super) place: Place,
    /// Where it stands in the text that the reader writes.
    pub(super) in_text: Range<usize>,
}

pub(super) enum JsonShape<'t> {
    Null,
    Bool(bool),
    Number(Number),
    String(&'t str),
    Array(Vec<Json<'t>>),
    Object(Vec<(&'t str, Json<'t>)>),
}

impl<'t> Json<'t> {
    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.place, message)
    }

    pub(super) fn items(&self) -> Option<&[Self]> {
        if let JsonShape::Array(items) = &self.shape { Some(items) } else { None }
    }

    /// How deep the containers nest, counting this value. A scalar has depth 0.
    pub(super) fn depth(&self) -> usize {
        match &self.shape {
            JsonShape::Array(items) => 1 + items.iter().map(Self::depth).max().unwrap_or(0),
            JsonShape::Object(members) => 1 + members.iter().map(|(_, value)| value.depth()).max().unwrap_or(0),
            _ => 0,
        }
    }
}

/// Reads tokens, and writes their text as it goes.
pub(super) struct JsonTokens<'t> {
    pub(super) tokens: &'t [Token<'t>],
    pub(super) at: usize,
    pub(super) text: String,
}

impl<'t> JsonTokens<'t> {
    pub(super) fn value(&mut self, levels_left: usize) -> Result<Json<'t>, Fault> {
        let first = self.at as u32;
        let text_start = self.text.len();
        let shape = match self.tokens.get(self.at) {
            Some(Token::Mark('[' | '{')) if levels_left == 0 => return Err(self.fault(too_deep())),
            Some(Token::Mark('[')) => JsonShape::Array(self.list(['[', ']'], |reader| reader.value(levels_left - 1))?),
            Some(Token::Mark('{')) => {
                JsonShape::Object(self.list(['{', '}'], |reader| reader.member(levels_left - 1))?)
            }
            Some(Token::String(text)) => self.took(Quoted(text), JsonShape::String(text)),
            Some(Token::Number(numeral)) if numeral.is_too_small => {
                return Err(self.fault("this number is out of range: it is too near to zero; write `0`"));
            }
            Some(Token::Number(numeral)) => self.took(numeral.value, JsonShape::Number(numeral.value)),
            Some(Token::Name(name)) if name == "null" => self.took(name, JsonShape::Null),
            Some(Token::Name(name)) if name == "true" || name == "false" => {
                self.took(name, JsonShape::Bool(name == "true"))
            }
            _ => return Err(self.expected("a JSON value")),
        };
        Ok(Json { shape, place: Place { first, last: self.at as u32 - 1 }, in_text: text_start..self.text.len() })
    }

    fn member(&mut self, levels_left: usize) -> Result<(&'t str, Json<'t>), Fault> {
        let Some(Token::String(key)) = self.tokens.get(self.at) else {
            return Err(self.expected("a key in double quotes"));
        };
        self.took(Quoted(key), ());
        if !self.is_at(':') {
            return Err(self.expected("`:`"));
        }
        self.took(": ", ());
        Ok((key, self.value(levels_left)?))
    }

    fn list<T>(
        &mut self,
        [opener, closer]: [char; 2],
        item: impl Fn(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut items = Vec::new();
        self.took(opener, ());
        while !self.is_at(closer) {
            self.text.push_str(if items.is_empty() { "" } else { ", " });
            items.push(item(self)?);
            if self.is_at(',') {
                self.at += 1;
            } else if !self.is_at(closer) {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
        }
        Ok(self.took(closer, items))
    }

    fn is_at(&self, mark: char) -> bool {
        self.tokens.get(self.at) == Some(&Token::Mark(mark))
    }

    /// Moves past the current token, appends `written` to the text, and returns `result`.
    fn took<T>(&mut self, written: impl std::fmt::Display, result: T) -> T {
        self.at += 1;
        // Writing to a `String` cannot fail.
        let _ = write!(self.text, "{written}");
        result
    }

    fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(Place::of_token(self.at), message)
    }

    fn expected(&self, wanted: &str) -> Fault {
        match self.tokens.get(self.at) {
            Some(Token::Invalid(message)) => self.fault(message),
            None => self.fault(format!("expected {wanted}, found the end of the pattern")),
            Some(_) => self.fault(format!(
                "expected {wanted}: an EventBridge pattern is plain JSON; join dov's own patterns to it with `&`"
            )),
        }
    }
}
