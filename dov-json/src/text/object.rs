//! Finds keys in an object in JSON text. If a key is repeated, its last value counts.
//!
//! A search goes through the object's members, from the last to the first. One comparison of eight bytes rejects most
//! members, and is enough to accept a short key. Looking up many keys in a wide object would take quadratic time in
//! this way. So after several searches, the members of a wide object are hashed into buckets, and only one bucket is
//! searched.

use std::hash::BuildHasher;

use std::sync::LazyLock;

use dov_base::{Key, field_of_key, same_text, steps};
use foldhash::fast::RandomState;

use super::lexeme::{after_colon, byte_at, bytes_at, string_end};
use super::marks::word_at;
use super::member::{Member, OBJECT, is_noted_as, offset_of};
use super::scratch::Regrouping;
use super::{Cursor, Document};
use crate::view::View;

/// An object with more members than this is *wide*.
pub(super) const MOST_SEARCHED: usize = 128;

impl<'a> Document<'a> {
    /// The value of `member`, whose key is `len` bytes long once it is decoded.
    #[inline(always)]
    pub(super) fn value_after(&'a self, member: Member, len: usize) -> Cursor<'a> {
        let quote = offset_of(member);
        let key_end = if self.scratch.record.has_escaped_keys { string_end(self.text, quote) } else { quote + len + 2 };
        Cursor::new(self, member + (after_colon(self.text, key_end) - quote) as Member)
    }
}

impl<'a> Cursor<'a> {
    /// It does only the common case itself, and makes a call only as its last step. So it has few registers to save.
    #[inline(never)]
    pub(crate) fn get(self, key: &Key<'_>) -> View<'a> {
        let Document { text, entries, scratch, .. } = self.document;
        // If the text has escaped keys, the raw bytes of a key prove nothing.
        let is_plain = is_noted_as(self.place, OBJECT) && !scratch.record.has_escaped_keys;
        let members = if is_plain { entries.members(self.number()) } else { None };
        let Some(members) = members.filter(|all| all.len() <= MOST_SEARCHED) else { return self.get_by_decoding(key) };
        for member in members.iter().rev() {
            steps::note(1);
            let Some([_, word @ ..]) = bytes_at::<9>(text, offset_of(*member)) else { return self.get_by_words(key) };
            if u64::from_le_bytes(*word) & key.2 == key.1 {
                return self.value_of_likely(key, *member);
            }
        }
        View::ABSENT
    }

    /// The value of `key`, given the last `member` that has its head.
    #[inline(always)]
    fn value_of_likely(self, key: &Key<'_>, member: Member) -> View<'a> {
        let (text, len) = (self.document.text, key.0.len());
        let end = offset_of(member) + 1 + len;
        let is_same = len <= 8 || (len <= 16 && bytes_at::<8>(text, end - 8) == key.0.as_bytes().last_chunk());
        match is_same.then(|| gap_after_key(text, end)).flatten() {
            Some(gap) => View::of_cursor(Self::new(self.document, member + (1 + len + gap) as Member)),
            None => self.get_by_words(key),
        }
    }

    #[inline(never)]
    pub(crate) fn get_unprepared(self, key: &str) -> View<'a> {
        self.get(&Key::new(key))
    }

    /// For a long key, another key with the same head, or unusual white space.
    #[inline(never)]
    fn get_by_words(self, key: &Key<'_>) -> View<'a> {
        let (text, sought) = (self.document.text, key.0.as_bytes());
        let is_sought = |member: &&Member| {
            steps::note(1);
            let start = offset_of(**member) + 1;
            word_at(text, start) & key.2 == key.1
                && matches!(text.get(start..=start + sought.len()), Some([own @ .., b'"']) if same_text(own, sought))
        };
        self.members().iter().rfind(is_sought).map(|member| self.document.value_after(*member, sought.len())).into()
    }

    /// For a wide object, an unwanted one, or a text with escaped keys.
    #[inline(never)]
    fn get_by_decoding(self, key: &Key<'_>) -> View<'a> {
        let Document { scratch, .. } = self.document;
        if self.is_object() && !scratch.record.has_escaped_keys && self.members().len() <= MOST_SEARCHED {
            return self.get_by_words(key);
        }
        self.keys_near(key.0).rfind(|(own, _)| same_text(own, key.0.as_bytes())).map(|(_, value)| value()).into()
    }

    /// Whether the object has a key that starts with `field` and a dot.
    pub(crate) fn has_dotted_key(self, field: &str) -> bool {
        let Document { text, scratch, .. } = self.document;
        let is_dotted = |key: &[u8]| matches!(key.strip_prefix(field.as_bytes()), Some([b'.', ..]));
        self.members_near(field.as_bytes()).unwrap_or_default().iter().any(|member| {
            steps::note(1);
            let has_dot = byte_at(text, offset_of(*member) + 1 + field.len()) == b'.';
            (has_dot || scratch.record.has_escaped_keys) && is_dotted(self.document.key_of(*member))
        })
    }

    /// The members to search for `key`, or `None` if this is not an object. For a wide object, the result may omit
    /// members that belong to a different field than `key` does.
    #[inline(always)]
    fn members_near(self, key: &[u8]) -> Option<&'a [Member]> {
        let members = self.is_object().then(|| self.members())?;
        Some(if members.len() > MOST_SEARCHED { self.bucket(members, key) } else { members })
    }

    #[cold]
    fn bucket(self, members: &'a [Member], key: &[u8]) -> &'a [Member] {
        static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);
        let Document { scratch, .. } = self.document;
        if scratch.may_search(members.len()) {
            return members;
        }
        let count = members.len();
        let bucket_of = |key: &[u8]| HASHER.hash_one(field_of_key(key)) as usize % count;
        // The table starts with `count + 1` indices into itself: the start of each bucket, and the end of the last. The
        // members follow, grouped by bucket.
        let table = scratch.members(self.start(), Regrouping::Buckets, || {
            steps::note(count);
            let buckets: Vec<usize> = members.iter().map(|member| bucket_of(self.document.key_of(*member))).collect();
            let mut table = vec![0; 2 * count + 1];
            buckets.iter().for_each(|bucket| table[*bucket] += 1);
            table[0] += count as Member + 1;
            (1..=count).for_each(|bucket| table[bucket] += table[bucket - 1]);
            for (member, bucket) in members.iter().zip(buckets).rev() {
                table[bucket] -= 1;
                let index = table[bucket] as usize;
                table[index] = *member;
            }
            table
        });
        let bucket = bucket_of(key);
        &table[table[bucket] as usize..table[bucket + 1] as usize]
    }

    /// As [`keys`](Self::keys), but those that do not belong to `field` may be omitted.
    pub(crate) fn keys_near(self, field: &str) -> impl DoubleEndedIterator<Item = (&'a [u8], impl Fn() -> Self)> {
        self.keys_among(self.members_near(field.as_bytes()).unwrap_or_default()).inspect(|_| steps::note(1))
    }

    /// The keys of this object, including repeated keys. Each key comes with a function that returns its value.
    #[inline]
    pub(crate) fn keys(self) -> impl DoubleEndedIterator<Item = (&'a [u8], impl Fn() -> Self)> + ExactSizeIterator {
        self.keys_among(if self.is_object() { self.members() } else { &[] })
    }

    #[inline(always)]
    fn keys_among(
        self,
        members: &'a [Member],
    ) -> impl DoubleEndedIterator<Item = (&'a [u8], impl Fn() -> Self)> + ExactSizeIterator {
        members.iter().map(
            #[inline(always)]
            move |member| {
                let key = self.document.key_of(*member);
                (key, move || self.document.value_after(*member, key.len()))
            },
        )
    }
}

/// The distance to the value from the closing quote at `end`, if a colon and at most one space follow the quote.
#[inline(always)]
pub(super) fn gap_after_key(text: &[u8], end: usize) -> Option<usize> {
    let [quote, colon, first, second] = *bytes_at(text, end)?;
    match u16::from_le_bytes([quote, colon]) == u16::from_le_bytes(*b"\":") {
        true if first > b' ' => Some(2),
        true if second > b' ' => Some(3),
        _ => None,
    }
}
