//! Finds keys in an object in JSON text. If a key is repeated, its last value counts.
//!
//! A search goes through the object's members, from the last to the first. One comparison of eight bytes rejects most
//! members, and is enough to accept a short key. Looking up many keys in a wide object would take quadratic time in
//! this way. So after several searches, the members of a wide object are hashed into buckets, and only one bucket is
//! searched.

use std::hash::BuildHasher;
use std::slice;
use std::sync::LazyLock;

use dov_base::{HashMap, Key, field_of_key, same_text, steps};
use foldhash::fast::RandomState;

use super::lexeme::{after_colon, byte_at, string_end};
use super::marks::word_at;
use super::record::Member;
use super::scratch::Regrouping;
use super::{Cursor, Document};

/// An object with more members than this is *wide*.
const MOST_SEARCHED: usize = 128;

/// The entries of an object, in the order of the text. A repeated key appears once, at its first position and with its
/// last value.
pub struct TextEntries<'a> {
    document: &'a Document<'a>,
    members: slice::Iter<'a, Member>,
}

impl<'a> Document<'a> {
    /// The value of `member`, whose key is `len` bytes long once it is decoded.
    #[inline(always)]
    fn value_after(&'a self, member: Member, len: usize) -> Cursor<'a> {
        let quote = member as u32 as usize;
        let key_end = if self.scratch.record.has_escaped_keys { string_end(self.text, quote) } else { quote + len + 2 };
        self.value_at(member, key_end)
    }

    #[inline(always)]
    fn value_at(&'a self, member: Member, key_end: usize) -> Cursor<'a> {
        Cursor::new(self, member >> 32 << 32 | after_colon(self.text, key_end) as u32 as Member)
    }
}

/// Whether `key` and a quote stand at `start`, given that the first eight bytes of `key` do.
#[inline(always)]
fn has_key_at(text: &[u8], start: usize, key: &[u8]) -> bool {
    match text.get(start..=start + key.len()) {
        Some([own @ .., b'"']) if key.len() <= 16 => own.last_chunk::<8>() == key.last_chunk(),
        Some([own @ .., b'"']) => own.iter().eq(key),
        _ => false,
    }
}

impl<'a> Cursor<'a> {
    #[inline(never)]
    pub(crate) fn get(self, key: &Key<'_>) -> Option<Self> {
        let Document { text, scratch, .. } = self.document;
        let members = scratch.record.closed.members(self.number()).filter(|_| self.is_object());
        // If the text has escaped keys, the raw bytes of a key prove nothing.
        let Some(members) = members.filter(|all| all.len() <= MOST_SEARCHED && !scratch.record.has_escaped_keys) else {
            return self.get_by_decoding(key.0);
        };
        let (mask, len) = (key.mask(), key.0.len());
        let is_sought = |member: &&Member| {
            steps::note(1);
            let start = **member as u32 as usize + 1;
            word_at(text, start) & mask == key.1 && (len < 8 || has_key_at(text, start, key.0.as_bytes()))
        };
        let member = *members.iter().rfind(is_sought)?;
        Some(self.document.value_at(member, member as u32 as usize + len + 2))
    }

    #[inline(never)]
    pub(crate) fn get_unprepared(self, key: &str) -> Option<Self> {
        self.get(&Key::new(key))
    }

    #[inline(never)]
    fn get_by_decoding(self, key: &str) -> Option<Self> {
        self.keys_near(key).rfind(|(own, _)| same_text(own, key.as_bytes())).map(|(_, value)| value())
    }

    /// Whether the object has a key that starts with `field` and a dot.
    pub(crate) fn has_dotted_key(self, field: &str) -> bool {
        let Document { text, scratch, .. } = self.document;
        let is_dotted = |key: &[u8]| matches!(key.strip_prefix(field.as_bytes()), Some([b'.', ..]));
        self.members_near(field.as_bytes()).unwrap_or_default().iter().any(|member| {
            steps::note(1);
            let has_dot = byte_at(text, *member as u32 as usize + 1 + field.len()) == b'.';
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

    pub(crate) fn entries(self) -> Option<TextEntries<'a>> {
        let members = self.is_object().then(|| self.members())?;
        let members = if self.may_repeat(members) { self.without_repeats(members) } else { members };
        Some(TextEntries { document: self.document, members: members.iter() })
    }

    /// `false` if it is certain that no two of `members` have the same key.
    #[inline(always)]
    fn may_repeat(self, members: &[Member]) -> bool {
        const SLOT_COUNT: usize = 2 * MOST_SEARCHED;
        if members.len() > MOST_SEARCHED {
            return true;
        }
        // A hash table with linear probing. Each slot holds 0, or the index of a member plus 1. Even keys that are
        // crafted to collide cost little, because there are at most `MOST_SEARCHED` of them.
        let mut slots = [0_u8; SLOT_COUNT];
        for (number, member) in (1..=u8::MAX).zip(members) {
            let key = self.document.key_of(*member);
            let mut slot = quick_hash(key);
            while let Some(other) = slots[usize::from(slot)].checked_sub(1) {
                if same_text(self.document.key_of(members[usize::from(other)]), key) {
                    return true;
                }
                slot = slot.wrapping_add(1);
            }
            slots[usize::from(slot)] = number;
        }
        false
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
    /// Each key, with the text of its whole member.
    pub(crate) fn sources(self) -> impl Iterator<Item = (&'a str, &'a [u8])> {
        let (text, members) = (self.document.text, self.members.clone());
        self.zip(members).map(move |((key, value), member)| {
            (key, &text[*member as u32 as usize..value.start() + value.source().len()])
        })
    }
}

/// A cheap hash of the length and of the first and last four bytes of `key`.
#[inline(always)]
fn quick_hash(key: &[u8]) -> u8 {
    let ends = match (key.first_chunk(), key.last_chunk()) {
        (Some(first), Some(last)) => u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last)),
        _ => key.iter().fold(0, |word, byte| word << 8 | u64::from(*byte)),
    };
    ((ends ^ key.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as u8
}

impl<'a> Iterator for TextEntries<'a> {
    type Item = (&'a str, Cursor<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let member = *self.members.next()?;
        let key = self.document.key_as_str(member);
        Some((key, self.document.value_after(member, key.len())))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.members.size_hint()
    }
}

impl ExactSizeIterator for TextEntries<'_> {}
