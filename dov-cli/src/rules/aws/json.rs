//! Reads JSON into nodes.

use std::rc::Rc;

use super::node::{Flaw, Kind, Member, Node};
use crate::input::{fault, spans};

pub fn parse(text: &str) -> Result<Node, Flaw> {
    fault::validate(text.as_bytes()).map_err(|fault| Flaw::new(fault.offset, fault.message))?;
    Ok(Reader { text, at: 0 }.value())
}

/// Its text is valid, so it is also at most 128 levels deep.
struct Reader<'t> {
    text: &'t str,
    at: usize,
}

impl Reader<'_> {
    fn value(&mut self) -> Node {
        let (bytes, at) = (self.text.as_bytes(), spans::value_start(self.text.as_bytes(), self.at));
        self.at = at + 1;
        let kind = match bytes[at] {
            b'[' => Kind::List(self.until_closer(Self::value)),
            b'{' => Kind::Map(self.until_closer(Self::member)),
            first => {
                let span = spans::next(bytes, at).unwrap_or(at..at + 1);
                self.at = span.end;
                match first {
                    b'"' => Kind::Text(spans::string(bytes, span).unwrap_or_default().into()),
                    b'n' => Kind::Null,
                    b't' | b'f' => Kind::Bool(first == b't'),
                    _ => Kind::Number(self.text[span].into()),
                }
            }
        };
        Node { at, kind }
    }

    fn member(&mut self) -> Member {
        let key = self.value();
        Member { key: key.as_text().unwrap_or_default().into(), key_at: key.at, value: self.value() }
    }

    fn until_closer<T>(&mut self, read: fn(&mut Self) -> T) -> Rc<[T]> {
        let mut parts: Vec<T> = Vec::new();
        loop {
            self.at = spans::value_start(self.text.as_bytes(), self.at);
            if self.text[self.at..].starts_with([']', '}']) {
                self.at += 1;
                return parts.into();
            }
            parts.push(read(self));
        }
    }
}
