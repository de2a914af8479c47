//! A bounded cache of which rule won for a value.
//!
//! The key is the whole value, not a hash of it, so no collision can send a value to the wrong rule.

use std::hash::RandomState;
use std::io::Write;

use dov_base::{MAX_DEPTH, Strictness};
use quick_cache::UnitWeighter;
use serde_json::Value;

use super::{View, Viewed};

/// Larger values are not remembered, which bounds the memory.
const MAX_KEY_LEN: usize = 64 << 10;

pub struct Cache {
    winners: quick_cache::sync::Cache<Vec<u8>, Option<u32>, UnitWeighter, RandomState>,
    capacity: usize,
}

/// What the cache knows about one value.
pub struct Recalled<'c> {
    /// The number of the rule that won. `Some(None)` means that no rule matches, and `None` that it is not known.
    pub winner: Option<Option<u32>>,
    cache: &'c Cache,
    key: Option<Vec<u8>>,
}

impl Cache {
    pub fn new(capacity: usize) -> Self {
        let (weight, hasher) = (capacity as u64, RandomState::new());
        Self {
            winners: quick_cache::sync::Cache::with(capacity, weight, UnitWeighter, hasher, <_>::default()),
            capacity,
        }
    }

    pub fn recall(&self, view: View<'_>, strictness: Strictness) -> Recalled<'_> {
        let mut key = Vec::with_capacity(256);
        key.push(strictness as u8);
        let key = (self.capacity > 0 && write_view(view, 0, &mut key).is_some()).then_some(key);
        Recalled { winner: key.as_ref().and_then(|key| self.winners.get(key)), cache: self, key }
    }

    pub fn clear(&self) {
        if !self.winners.is_empty() {
            self.winners.clear();
        }
    }
}

impl Recalled<'_> {
    /// Stores the winner that a search has found, unless one was known.
    pub fn remember(self, winner: Option<u32>) {
        if let (None, Some(key)) = (self.winner, self.key) {
            self.cache.winners.insert(key, winner);
        }
    }
}

/// A clone starts empty, since the rules of a cloned registry can change independently of the original.
impl Clone for Cache {
    fn clone(&self) -> Self {
        Self::new(self.capacity)
    }
}

/// Appends `view` to `key`. Each part has a tag, and a length or a terminator, so different values give different
/// keys.
fn write_view(view: View<'_>, depth: usize, key: &mut Vec<u8>) -> Option<()> {
    let mut write = |tag: u8, len: usize, content: &[u8]| {
        (depth <= MAX_DEPTH && key.len() + content.len() <= MAX_KEY_LEN).then(|| {
            key.push(tag);
            key.extend_from_slice(&(len as u32).to_le_bytes());
            key.extend_from_slice(content);
        })
    };
    match view.unpack() {
        Viewed::Absent => write(b'-', 0, &[]),
        Viewed::Joined(_) => None,
        Viewed::Text(cursor) => write(b'r', cursor.source().len(), cursor.source()),
        Viewed::Value(Value::Null) => write(b'n', 0, &[]),
        Viewed::Value(&Value::Bool(value)) | Viewed::Bool(value) => write(b'b', value.into(), &[]),
        Viewed::Value(Value::Number(number)) => write!(key, "#{number};").ok().filter(|()| key.len() <= MAX_KEY_LEN),
        Viewed::Number(number) => write!(key, "#{number};").ok(),
        Viewed::Value(Value::String(_)) | Viewed::Str(_) => {
            view.string_bytes().and_then(|text| write(b's', text.len(), text))
        }
        Viewed::Value(Value::Object(map)) => {
            write(b'{', map.len(), &[])?;
            let mut parts = map.iter().flat_map(|(name, value)| [View::of_str(name), View::of_value(value)]);
            parts.try_for_each(|part| write_view(part, depth + 1, key))
        }
        Viewed::Value(Value::Array(_)) | Viewed::Arguments(_) | Viewed::Slice(_) => {
            write(b'[', view.array_len()?, &[])?;
            view.elements()?.try_for_each(|element| write_view(element, depth + 1, key))
        }
    }
}
