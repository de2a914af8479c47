//! What a rule asks for at the place where it fails, in words.

use dov_base::{Contrast, Kinds, Reading, shortened};

use super::{Op, Outline, Source, Term, Test};
use crate::form::{Guard, Node};

/// A longer pattern is cut short in a message.
const MOST_CHARACTERS: usize = 80;

/// What a message needs to know of a term.
#[derive(Clone, Copy)]
pub struct Phrasing {
    source: Source,
    phrase: Phrase,
    /// The kinds of its literals, if it asks for particular scalars.
    pub literal_kinds: Option<Kinds>,
}

#[derive(Clone, Copy, PartialEq)]
enum Phrase {
    Fixed(&'static str),
    Written,
    WrittenArray,
    Length,
    Wildcard,
    Guard,
}

impl Phrasing {
    pub fn of(term: &Term) -> Self {
        let phrase = match &term.op {
            Op::Test(Test::Kinds(Kinds::PRESENT)) => Phrase::Fixed("any value"),
            Op::Test(Test::Absent) => Phrase::Fixed("no such key"),
            Op::Parts(parts) => match parts.outline {
                Outline::Object | Outline::ExactObject => Phrase::Fixed("an object"),
                Outline::Readable(Reading::Json) => Phrase::Fixed("a string that holds JSON"),
                Outline::Readable(Reading::Base64) => Phrase::Fixed("a string of base64 that holds UTF-8 text"),
                Outline::Readable(Reading::Len) => Phrase::Length,
                Outline::Array { .. } => Phrase::WrittenArray,
            },
            Op::Same(_) => Phrase::Wildcard,
            Op::Guard(_) => Phrase::Guard,
            Op::Test(_) | Op::Every(..) | Op::Entries(..) | Op::Some(..) => Phrase::Written,
            Op::And(_) | Op::Or(_) | Op::Not(_) | Op::Bind(_) | Op::Scope(_) => Phrase::Written,
        };
        Self { source: term.source, phrase, literal_kinds: is_literal(term).then(|| term.kinds()) }
    }

    /// For a list of checks of an EventBridge pattern. `checks` is what one value must pass.
    pub fn of_list(list: &Term, checks: &Term) -> Self {
        Self { source: list.source, phrase: Phrase::Written, literal_kinds: is_literal(checks).then(|| checks.kinds()) }
    }

    /// The text of the term, if the term is an array pattern.
    pub fn array_text(self, root: &Node) -> Option<String> {
        (self.phrase == Phrase::WrittenArray).then(|| self.source.text(root))
    }

    /// `root` is the pattern that the term was lowered from.
    pub fn in_words(self, root: &Node) -> String {
        let node = || self.source.text(root);
        let text = match self.phrase {
            Phrase::Fixed(words) => words.to_owned(),
            Phrase::Written | Phrase::WrittenArray | Phrase::Length => node(),
            Phrase::Wildcard => format!("the value of {}", node()),
            Phrase::Guard => passing(&node()),
        };
        shortened(&text, MOST_CHARACTERS)
    }

    pub fn contrast(self) -> Contrast {
        match self.phrase {
            Phrase::WrittenArray => Contrast::ArrayLen,
            Phrase::Length => Contrast::Length,
            _ => self.literal_kinds.map_or(Contrast::Kind, Contrast::Literal),
        }
    }
}

/// What a guard or an `if` with this `label` asks for.
pub fn passing(label: &str) -> String {
    if label == Guard::HIDDEN {
        "a value that passes a check".to_owned()
    } else {
        format!("a value that passes `{label}`")
    }
}

/// Whether `term` asks for particular scalars, and not just for a kind or a shape.
pub fn is_literal(term: &Term) -> bool {
    if let Op::Or(alternatives) = &term.op {
        return alternatives.iter().all(is_literal);
    }
    matches!(term.op, Op::Test(Test::Bool(_) | Test::Number(_) | Test::String(_) | Test::Text(_) | Test::OneOf(_)))
}
