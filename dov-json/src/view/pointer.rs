//! JSON Pointers, which say where in a value something stands.

use dov_base::{Position, key_of_pointer_segment, push_pointer_segment, steps};

use super::View;
use super::descent::Level;

/// One step of a pointer. It is written out only for a message, so making one must cost nothing.
#[derive(Clone, Copy)]
pub enum Segment<'a> {
    Key(&'a str),
    /// To the value of the first of these keys that this object has.
    FirstKey(View<'a>, &'a [&'a str]),
    Element(View<'a>, Position),
    Index(usize),
    /// To the slice that starts at this index. The index in the next segment is relative to the slice.
    From(usize),
    /// To the value that `anywhere` is visiting.
    Inside(&'a [Level<'a>]),
}

impl Segment<'_> {
    #[cold]
    pub(crate) fn prepend_to(self, pointer: &mut String) {
        let mut start = String::new();
        match self {
            Self::Key(key) => push_pointer_segment(&mut start, key),
            Self::FirstKey(object, keys) => push_pointer_segment(&mut start, object.first_key(keys)),
            Self::Element(array, position) => start = format!("/{}", array.index_of(position)),
            Self::Index(index) => start = format!("/{index}"),
            Self::Inside(levels) => levels.iter().for_each(|level| level.push_segment(&mut start)),
            Self::From(first) => {
                let digits = pointer.split('/').nth(1).unwrap_or_default();
                if let Ok(index) = digits.parse::<usize>() {
                    pointer.replace_range(1..=digits.len(), &(first + index).to_string());
                }
            }
        }
        start.push_str(pointer);
        *pointer = start;
    }
}

pub fn pointer_of(segments: &[Segment<'_>]) -> String {
    let mut pointer = String::new();
    segments.iter().rev().for_each(|segment| segment.prepend_to(&mut pointer));
    steps::note(steps::for_text(pointer.as_bytes()));
    pointer
}

impl View<'_> {
    pub fn index_of(self, position: Position) -> usize {
        self.array_len().and_then(|len| position.index(len)).unwrap_or_default()
    }

    pub fn pointed_at(self, pointer: &str) -> Self {
        pointer.split('/').skip(1).fold(self, |view, segment| match segment.parse() {
            Ok(index) if view.is_array() => view.at(Position::FromStart(index)),
            _ => view.get(&key_of_pointer_segment(segment)),
        })
    }
}
