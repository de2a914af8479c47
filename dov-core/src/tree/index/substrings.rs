//! Texts that may stand anywhere in a string.
//!
//! A text's *head* is its first four bytes, or all of it if it is shorter. The search slides over the string. At each
//! place a bit filter says whether some head may stand there, which it seldom does. If one does, the string is looked
//! up from there, once for each length that the texts with that head have.
//!
//! An Aho-Corasick automaton would read each byte once, but it must be rebuilt for every text that is added.

use super::{Sizes, Visitor};
use crate::steps;
use crate::text_map::{HashMap, TextMap};

const HEAD_LEN: usize = 4;

/// So many bits for each head let about one place in 32 through by chance.
const BITS_FOR_A_HEAD: usize = 32;

/// The bytes of a head from the lowest up, with its length above them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Head(u64);

#[derive(Clone, Debug)]
pub(super) struct Substrings<V> {
    texts: TextMap<V>,
    /// For each head, the lengths of its texts.
    heads: HashMap<Head, Sizes>,
    head_lengths: Sizes,
    /// Its length is a power of two. A removed head leaves its bit set until the filter is made anew.
    filter: Box<[u64]>,
    /// How many heads have set their bits.
    marked_count: usize,
}

impl Head {
    /// The first `len` bytes of `window`.
    #[inline(always)]
    fn new(window: u32, len: usize) -> Self {
        Self(u64::from(window) & ((1 << (8 * len)) - 1) | (len as u64) << 32)
    }

    #[inline(always)]
    fn bit(self, filter: &[u64]) -> (usize, u64) {
        let hash = (self.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize;
        ((hash / 64) & (filter.len() - 1), 1 << (hash % 64))
    }
}

/// The first four bytes of `text`, filled up with zeros.
#[inline(always)]
fn window(text: &[u8]) -> u32 {
    match text.first_chunk() {
        Some(bytes) => u32::from_le_bytes(*bytes),
        None => text.iter().rev().fold(0, |window, byte| window << 8 | u32::from(*byte)),
    }
}

impl<V> Default for Substrings<V> {
    fn default() -> Self {
        let filter = Box::new([0; 4]);
        Self {
            texts: TextMap::default(),
            heads: HashMap::default(),
            head_lengths: Sizes::default(),
            filter,
            marked_count: 0,
        }
    }
}

impl<V> Substrings<V> {
    pub(super) fn texts(&self) -> &TextMap<V> {
        &self.texts
    }

    pub(super) fn edit(&mut self, text: &str, edit: impl FnOnce(Option<V>) -> Option<V>) {
        debug_assert!(!text.is_empty(), "an empty substring stands in a string that has no place to slide to");
        let change = self.texts.edit(text.as_bytes(), edit);
        let head_len = text.len().min(HEAD_LEN);
        let head = Head::new(window(text.as_bytes()), head_len);
        self.head_lengths.adjust(head_len, change);
        let lengths = self.heads.entry(head).or_default();
        let is_new = lengths.is_empty();
        lengths.adjust(text.len(), change);
        if lengths.is_empty() {
            self.heads.remove(&head);
        } else if is_new {
            self.mark(head);
        }
    }

    fn mark(&mut self, head: Head) {
        self.marked_count += 1;
        if self.marked_count * BITS_FOR_A_HEAD <= self.filter.len() * 64 {
            let (word, bit) = head.bit(&self.filter);
            self.filter[word] |= bit;
            return;
        }
        // There is then room for as many heads again, so this costs little for each.
        self.filter = vec![0; (2 * self.heads.len() * BITS_FOR_A_HEAD / 64).next_power_of_two()].into();
        self.marked_count = self.heads.len();
        for head in self.heads.keys() {
            let (word, bit) = head.bit(&self.filter);
            self.filter[word] |= bit;
        }
    }

    #[inline(never)]
    pub(super) fn search(&self, text: &[u8], visitor: &mut impl Visitor<V>) {
        for head_len in self.head_lengths.iter() {
            for start in 0..(text.len() + 1).saturating_sub(head_len) {
                let head = Head::new(window(&text[start..]), head_len);
                let (word, bit) = head.bit(&self.filter);
                if self.filter[word] & bit != 0 {
                    self.search_from(head, &text[start..], visitor);
                }
            }
        }
    }

    #[inline(never)]
    fn search_from(&self, head: Head, rest: &[u8], visitor: &mut impl Visitor<V>) {
        let Some(lengths) = self.heads.get(&head) else { return };
        for text in lengths.iter().map_while(|len| rest.get(..len)) {
            steps::note(1);
            if let Some(value) = self.texts.get(text) {
                visitor.visit_once(value);
            }
        }
    }
}
