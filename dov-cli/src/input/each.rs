//! `--each POINTER`: the elements of an array as events.

use std::ops::Range;
use std::str::FromStr;

use super::fault::Fault;
use super::spans;

/// A JSON Pointer, as in RFC 6901. The default points at the whole document.
#[derive(Clone, Debug, Default)]
pub struct Pointer {
    text: String,
    steps: Vec<String>,
}

impl FromStr for Pointer {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if !text.is_empty() && !text.starts_with('/') {
            return Err("a JSON Pointer starts with `/`, as in `/Records`; use '' for the whole document".to_owned());
        }
        if text.split('~').skip(1).any(|after| !after.starts_with(['0', '1'])) {
            return Err("in a JSON Pointer, write `~` as `~0` and `/` as `~1`".to_owned());
        }
        let steps = text.split('/').skip(1).map(|step| step.replace("~1", "/").replace("~0", "~")).collect();
        Ok(Self { text: text.to_owned(), steps })
    }
}

impl Pointer {
    /// The elements of the array that this pointer selects in `document`, which must be valid JSON.
    pub fn elements(&self, document: &[u8]) -> Result<impl Iterator<Item = Range<usize>>, Fault> {
        let place = if self.text.is_empty() { "the root" } else { &self.text };
        let mut offset = spans::value_start(document, 0);
        for step in &self.steps {
            offset = child(document, offset, step)
                .ok_or_else(|| Fault { offset, message: format!("--each found nothing at {place}") })?;
        }
        spans::elements(document, offset).ok_or_else(|| {
            let found = match document.get(offset) {
                Some(b'{') => "an object",
                Some(b'"') => "a string",
                Some(b't' | b'f') => "a bool",
                Some(b'n') => "null",
                _ => "a number",
            };
            Fault { offset, message: format!("--each expected an array at {place}, but found {found}") }
        })
    }
}

fn child(document: &[u8], parent: usize, step: &str) -> Option<usize> {
    let Some(mut elements) = spans::elements(document, parent) else {
        return Some(spans::member(document, parent, step)?.start);
    };
    // An index has no sign and no leading zero.
    let index = step.parse::<usize>().ok().filter(|index| index.to_string() == step)?;
    Some(elements.nth(index)?.start)
}
