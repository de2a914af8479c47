//! The index for prefixes, or for suffixes. A search makes one hash lookup for each length that is in use.

use dov_base::{TextMap, steps};

use super::{Sizes, Visitor};

#[derive(Clone)]
pub(super) struct Affixes<V> {
    texts: TextMap<V>,
    lengths: Sizes,
}

impl<V> Default for Affixes<V> {
    fn default() -> Self {
        Self { texts: TextMap::default(), lengths: Sizes::default() }
    }
}

impl<V> Affixes<V> {
    pub(super) fn texts(&self) -> &TextMap<V> {
        &self.texts
    }

    pub(super) fn edit(&mut self, text: &str, edit: impl FnOnce(Option<V>) -> Option<V>) {
        self.lengths.adjust(text.len(), self.texts.edit(text.as_bytes(), edit));
    }

    /// `affix(len)` returns the prefix or the suffix of `text` that is `len` bytes long.
    #[inline(always)]
    pub(super) fn search<'t>(&self, text: &[u8], affix: impl Fn(usize) -> &'t [u8], visitor: &mut impl Visitor<V>) {
        for len in self.lengths.iter().take_while(|len| *len <= text.len()) {
            steps::note(1);
            if let Some(value) = self.texts.get(affix(len)) {
                visitor.visit(value);
            }
        }
    }
}
