//! The index for substring tests: finds which of many texts occur in a string.
//!
//! The *head* of a text is its first eight bytes. For a text of four to seven bytes it is the first four, and for a
//! shorter text it is the whole text. The search slides over the string. At each offset a bit filter says whether some
//! head may start there, which is rare. If a head does start there, the search makes one hash lookup for each length
//! that the texts with that head have.
//!
//! An Aho-Corasick automaton would read each byte once, but it must be rebuilt for every text that is added.

use dov_base::{HashMap, TextMap, first_word, steps};

use super::{Sizes, Visitor};

/// With this many filter bits for each head, about one offset in 32 is a false positive.
const BITS_FOR_A_HEAD: usize = 32;

/// The bytes of a head in little-endian order, with the length in the top byte if the head is shorter than eight bytes.
/// Two different heads can give the same number. They then share one list of lengths, which does no harm.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Head(u64);

#[derive(Clone)]
pub(super) struct Substrings<V> {
    texts: TextMap<V>,
    /// For each head, the lengths of its texts.
    heads: HashMap<Head, Sizes>,
    head_lengths: Sizes,
    /// The bit filter, whose length is a power of two. The bit of a removed head stays set until the filter is rebuilt.
    filter: Box<[u64]>,
    /// How many heads have set their bits.
    marked_count: usize,
}

impl Head {
    /// `window` has `len` bytes, and then zeros.
    #[inline(always)]
    fn new(window: u64, len: usize) -> Self {
        Self(window | (len as u64 % 8) << 56)
    }

    #[inline(always)]
    fn bit(self, filter: &[u64]) -> (usize, u64) {
        let hash = ((self.0 ^ self.0 >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize;
        ((hash / 64) & (filter.len() - 1), 1 << (hash % 64))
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
        let head_len = if text.len() >= 8 { 8 } else { text.len().min(4) };
        let head = Head::new(first_word(&text.as_bytes()[..head_len]), head_len);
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
        // The new filter has room for twice the current number of heads, so the amortized cost of rebuilding is small.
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
            let Some((first, rest)) = text.split_at_checked(head_len - 1) else { continue };
            let mut window = first_word(first) << 8;
            for (start, byte) in rest.iter().enumerate() {
                window = window >> 8 | u64::from(*byte) << (8 * (head_len - 1));
                let head = Head::new(window, head_len);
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
                visitor.visit(value);
            }
        }
    }
}
