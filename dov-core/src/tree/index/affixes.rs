//! Texts that must stand at one end of a string. The string's end is looked up once for each of their lengths.

use super::{Sizes, Visitor};
use crate::steps;
use crate::text_map::TextMap;
use crate::tree::probe::Anchor;

#[derive(Clone, Debug)]
pub(super) struct Affixes<V> {
    anchor: Anchor,
    texts: TextMap<V>,
    lengths: Sizes,
}

impl<V> Affixes<V> {
    pub(super) fn new(anchor: Anchor) -> Self {
        Self { anchor, texts: TextMap::default(), lengths: Sizes::default() }
    }

    pub(super) fn texts(&self) -> &TextMap<V> {
        &self.texts
    }

    pub(super) fn edit(&mut self, text: &str, edit: impl FnOnce(Option<V>) -> Option<V>) {
        self.lengths.adjust(text.len(), self.texts.edit(text.as_bytes(), edit));
    }

    #[inline(always)]
    pub(super) fn search(&self, text: &[u8], visitor: &mut impl Visitor<V>) {
        for len in self.lengths.iter().take_while(|len| *len <= text.len()) {
            let affix = match self.anchor {
                Anchor::Whole if len < text.len() => continue,
                Anchor::Whole | Anchor::Start => &text[..len],
                Anchor::End => &text[text.len() - len..],
            };
            steps::note(1);
            if let Some(value) = self.texts.get(affix) {
                visitor.visit(value);
            }
        }
    }
}
