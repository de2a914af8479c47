//! Ranges of numbers and of strings.

use std::sync::Arc;

use super::{Parsed, Parser};
use crate::form::Form;
use crate::number::{Number, Range};
use crate::syntax::token::Token;
use crate::text::TextTest;

impl Parser<'_> {
    /// Reads a range, starting at its `..` or `..=`. Without a `start`, a string as the end makes it a range of
    /// strings.
    pub(super) fn range(&mut self, first: usize, start: Option<Number>) -> Parsed<Form> {
        if start.is_none() && matches!(self.tokens.get(self.at + 1), Some(Token::String(_))) {
            return self.range_of_strings(None);
        }
        let inclusive = self.peek() == Some(&Token::DotsEquals);
        self.at += 1;
        let end = match self.peek() {
            Some(Token::Number(end)) => Some(self.number(*end, self.at)),
            Some(Token::Invalid(_) | Token::Name(_) | Token::String(_)) => {
                return Err(self.expected("a number to end the range"));
            }
            _ if inclusive => return Err(self.expected("a number after `..=`")),
            _ if start.is_none() => {
                let advice = "`..` stands only among the elements of an array; an object ignores other keys as it is, and `_` is any value";
                return Ok(self.note(first, advice));
            }
            _ => None,
        };
        self.at += usize::from(end.is_some());
        Ok(Form::Range(Box::new(Range { start, end, inclusive })))
    }

    /// Reads a range of strings, starting at its `..` or `..=`.
    pub(super) fn range_of_strings(&mut self, start: Option<&str>) -> Parsed<Form> {
        let inclusive = self.peek() == Some(&Token::DotsEquals);
        self.at += 1;
        let end = match self.peek() {
            Some(Token::String(end)) => Some(&**end),
            Some(Token::Invalid(_) | Token::Name(_) | Token::Number(_)) => {
                return Err(self.expected("a string to end the range"));
            }
            _ if inclusive => return Err(self.expected("a string after `..=`")),
            _ => None,
        };
        self.at += usize::from(end.is_some());
        Ok(Form::Text(Arc::new(TextTest::range(start, end, inclusive))))
    }
}
