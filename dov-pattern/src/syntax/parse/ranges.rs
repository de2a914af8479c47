//! Ranges of numbers and of strings.

use std::sync::Arc;

use dov_base::{Number, Quoted, Range, TextTest, shortened};

use super::{Parsed, Parser};
use crate::form::{Fault, Form};
use crate::syntax::Token;

impl Parser<'_> {
    /// The advice for a comparison such as `>= 40`, whose first `sign` has been read.
    pub(super) fn comparison(&mut self, first: usize, sign: char) -> Fault {
        let is_negated = first > 0 && self.tokens[first - 1] == Token::Mark('!');
        let has_equals = self.eat('=');
        let operand = match self.peek() {
            Some(Token::Number(numeral)) => numeral.value.to_string(),
            Some(Token::String(text)) => Quoted(&shortened(text, 40)).to_string(),
            _ if sign == '=' && !is_negated => {
                return Fault::new(self.since(first), "expected a pattern, found `=`: remove it");
            }
            _ => "x".to_owned(),
        };
        let spelling = match (sign, has_equals) {
            ('>', true) => format!("{operand}.."),
            ('>', false) => format!("{operand}.. & !{operand}"),
            ('<', true) => format!("..={operand}"),
            ('<', false) => format!("..{operand}"),
            _ if is_negated => format!("!{operand}"),
            _ => operand,
        };
        Fault::new(self.since(first), format!("a pattern has no comparison operators: write `{spelling}`"))
    }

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
