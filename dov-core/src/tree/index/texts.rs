//! The index for all tests on strings except exact equality.

use dov_base::{Anchor, TextMap, TextOperator, TextTest, folded_bytes};
use smallvec::SmallVec;

use super::affixes::Affixes;
use super::networks::Networks;
use super::ranges::{Ranges, TextEnd};
use super::substrings::Substrings;
use super::{Ranked, Visitor};

#[derive(Clone)]
pub(super) struct Texts<V> {
    exact_case: Fragments<V>,
    any_case: Option<Box<Folded<V>>>,
    /// EventBridge's tests that ignore case, if their text is ASCII. Only the ASCII letters of a string are folded.
    ascii_case: Option<Box<Folded<V>>>,
    networks: Option<Box<Networks<V>>>,
    ranges: Option<Box<Ranges<TextEnd, V>>>,
}

/// The tests that ignore case. A search folds the case of the string once for all of them.
#[derive(Clone)]
struct Folded<V> {
    strings: TextMap<V>,
    pieces: Fragments<V>,
}

#[derive(Clone)]
struct Fragments<V> {
    prefixes: Affixes<V>,
    suffixes: Affixes<V>,
    substrings: Option<Box<Substrings<V>>>,
}

impl<V> Default for Texts<V> {
    fn default() -> Self {
        Self { exact_case: Fragments::new(), any_case: None, ascii_case: None, networks: None, ranges: None }
    }
}

impl<V: Ranked> Texts<V> {
    pub(super) fn is_empty(&self) -> bool {
        self.exact_case.is_empty()
            && self.any_case.is_none()
            && self.ascii_case.is_none()
            && self.networks.is_none()
            && self.ranges.is_none()
    }

    pub(super) fn edit(&mut self, test: &TextTest, edit: &mut dyn FnMut(Option<V>) -> Option<V>) {
        match &test.operator {
            TextOperator::Prefix => self.exact_case.prefixes.edit(&test.argument, edit),
            TextOperator::Suffix => self.exact_case.suffixes.edit(&test.argument, edit),
            TextOperator::Substring => self.exact_case.edit_substring(&test.argument, edit),
            TextOperator::Folded(anchor, part) => Folded::edit(&mut self.any_case, *anchor, part, edit),
            TextOperator::EitherCase(anchor, part) => Folded::edit(&mut self.ascii_case, *anchor, part, edit),
            TextOperator::Cidr(network) => self.networks.get_or_insert_default().edit(*network, edit),
            TextOperator::Range(range) => {
                let end = range.end().map_or(TextEnd::AfterAll, |end| TextEnd::At(end.into()));
                self.ranges.get_or_insert_default().edit((TextEnd::At(range.start().into()), end), edit);
            }
            TextOperator::Glob | TextOperator::FoldedGlob(_) | TextOperator::Regex(_) => {}
        }
        self.networks.take_if(|networks| networks.is_empty());
        self.ranges.take_if(|ranges| ranges.is_empty());
    }

    #[inline(never)]
    pub(super) fn search(&self, text: &[u8], visitor: &mut impl Visitor<V>) {
        self.exact_case.search(text, visitor);
        if let Some(any_case) = &self.any_case {
            let mut folded = SmallVec::new();
            folded_bytes(text, &mut folded);
            any_case.search(&folded, visitor);
        }
        if let Some(ascii_case) = &self.ascii_case {
            let mut folded = SmallVec::<[u8; 256]>::from_slice(text);
            folded.make_ascii_lowercase();
            ascii_case.search(&folded, visitor);
        }
        if let Some(networks) = &self.networks {
            networks.search(text, visitor);
        }
        if let Some(ranges) = &self.ranges {
            ranges.search(text, visitor);
        }
    }
}

impl<V> Folded<V> {
    /// Edits the value of one test. `index` is `None` whenever it has no tests.
    fn edit(index: &mut Option<Box<Self>>, anchor: Anchor, part: &str, edit: &mut dyn FnMut(Option<V>) -> Option<V>) {
        let new = || Box::new(Self { strings: TextMap::default(), pieces: Fragments::new() });
        let Self { strings, pieces } = &mut **index.get_or_insert_with(new);
        match anchor {
            Anchor::Whole => drop(strings.edit(part.as_bytes(), edit)),
            Anchor::Start => pieces.prefixes.edit(part, edit),
            Anchor::End => pieces.suffixes.edit(part, edit),
            Anchor::Anywhere => pieces.edit_substring(part, edit),
        }
        index.take_if(|index| index.strings.is_empty() && index.pieces.is_empty());
    }

    #[inline(always)]
    fn search(&self, folded: &[u8], visitor: &mut impl Visitor<V>) {
        if let Some(value) = self.strings.get(folded) {
            visitor.visit(value);
        }
        self.pieces.search(folded, visitor);
    }
}

impl<V> Fragments<V> {
    fn new() -> Self {
        Self { prefixes: Affixes::default(), suffixes: Affixes::default(), substrings: None }
    }

    fn is_empty(&self) -> bool {
        self.prefixes.texts().is_empty() && self.suffixes.texts().is_empty() && self.substrings.is_none()
    }

    fn edit_substring(&mut self, text: &str, edit: &mut dyn FnMut(Option<V>) -> Option<V>) {
        self.substrings.get_or_insert_default().edit(text, edit);
        self.substrings.take_if(|substrings| substrings.texts().is_empty());
    }

    #[inline(always)]
    fn search(&self, text: &[u8], visitor: &mut impl Visitor<V>) {
        self.prefixes.search(text, |len| &text[..len], visitor);
        self.suffixes.search(text, |len| &text[text.len() - len..], visitor);
        if let Some(substrings) = &self.substrings {
            substrings.search(text, visitor);
        }
    }
}
