//! All the entries of an object in JSON text, with each key once.

use std::slice;

use dov_base::{HashMap, first_word, same_text};

use super::lexeme::{bytes_at, plain_end};
use super::member::{Member, offset_of};
use super::object::{MOST_SEARCHED, gap_after_key};
use super::scratch::Regrouping;
use super::{Cursor, Document};

/// The entries of an object, in the order of the text. A repeated key appears once, at its first position and with its
/// last value.
pub struct TextEntries<'a> {
    document: &'a Document<'a>,
    members: slice::Iter<'a, Member>,
}

impl<'a> Cursor<'a> {
    #[inline]
    pub(crate) fn entries(self) -> Option<TextEntries<'a>> {
        let members = self.is_object().then(|| self.members())?;
        let members = if self.may_repeat(members) { self.without_repeats(members) } else { members };
        Some(TextEntries { document: self.document, members: members.iter() })
    }

    /// `false` if it is certain that no two of `members` have the same key.
    #[inline(always)]
    fn may_repeat(self, members: &[Member]) -> bool {
        // In a small object, the first two bytes nearly always tell the keys apart.
        let Document { text, scratch, .. } = self.document;
        let mut seen = 0_u64;
        let is_new = |member: &Member| match bytes_at(text, offset_of(*member)) {
            Some(&[_, first, second]) if first != b'"' => {
                let bit = 1 << (first.wrapping_add(second.wrapping_mul(9)) % 64);
                seen ^= bit;
                seen & bit != 0
            }
            _ => false,
        };
        (scratch.record.has_escaped_keys || !members.iter().all(is_new))
            && (members.len() > MOST_SEARCHED || self.repeats_a_key(members))
    }

    #[inline(never)]
    fn repeats_a_key(self, members: &[Member]) -> bool {
        // A bit for each hash. Even keys that are crafted to collide cost little, because there are so few of them.
        let mut seen = [0_u64; 64];
        members.iter().enumerate().any(|(index, member)| {
            let key = self.document.key_of(*member);
            let last = key.last_chunk().map_or(0, |last| u64::from_le_bytes(*last));
            let hash = ((first_word(key) ^ last.rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 52) as usize;
            let (bits, bit) = (&mut seen[hash / 64], 1 << (hash % 64));
            std::mem::replace(bits, *bits | bit) & bit != 0 && self.has_key(&members[..index], key)
        })
    }

    #[cold]
    fn has_key(self, members: &[Member], key: &[u8]) -> bool {
        members.iter().any(|member| same_text(self.document.key_of(*member), key))
    }

    #[cold]
    fn without_repeats(self, members: &[Member]) -> &'a [Member] {
        self.document.scratch.members(self.start(), Regrouping::WithoutRepeats, || {
            let mut places: HashMap<&[u8], usize> = HashMap::default();
            let mut kept = Vec::new();
            for member in members {
                let place = *places.entry(self.document.key_of(*member)).or_insert(kept.len());
                kept.resize(kept.len().max(place + 1), 0);
                kept[place] = *member;
            }
            kept
        })
    }
}

impl<'a> TextEntries<'a> {
    /// `true` only if the next entry has this key, which must have no quote.
    #[inline]
    pub(crate) fn starts_with(&self, key: &str) -> bool {
        let rest = self.members.as_slice().first().and_then(|first| self.document.text.get(offset_of(*first) + 1..));
        matches!(rest.and_then(|rest| rest.strip_prefix(key.as_bytes())), Some([b'"', ..]))
    }

    /// Each key, with the text of its whole member.
    pub(crate) fn sources(self) -> impl Iterator<Item = (&'a str, &'a [u8])> {
        let (text, members) = (self.document.text, self.members.clone());
        self.zip(members)
            .map(move |((key, value), member)| (key, &text[offset_of(*member)..value.start() + value.source().len()]))
    }
}

impl<'a> Iterator for TextEntries<'a> {
    type Item = (&'a str, Cursor<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (document, member) = (self.document, *self.members.next()?);
        let start = offset_of(member) + 1;
        let end = plain_end(document.text, start - 1);
        Some(match end.and_then(|end| Some((document.checked.get(start..end)?, gap_after_key(document.text, end)?))) {
            Some((key, gap)) => (key, Cursor::new(document, member + (1 + key.len() + gap) as Member)),
            None => {
                let key = document.str_at(offset_of(member) as Member).unwrap_or_default();
                (key, document.value_after(member, key.len()))
            }
        })
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.members.size_hint()
    }
}

impl ExactSizeIterator for TextEntries<'_> {}
