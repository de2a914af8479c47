//! A bounded cache of which rule won for a value.
//!
//! The key is the whole value, not a hash of it, so no collision can send a value to the wrong rule.

#[cfg(not(feature = "cache"))]
pub use self::disabled::Cache;
#[cfg(feature = "cache")]
pub use self::enabled::Cache;

#[cfg(feature = "cache")]
mod enabled {
    use std::hash::RandomState;
    use std::io::Write;

    use quick_cache::UnitWeighter;
    use serde_json::Value;

    use crate::context::Strictness;
    use crate::form::MAX_DEPTH;
    use crate::view::View;

    /// Larger values are not remembered, which bounds the memory.
    const MAX_KEY_LEN: usize = 64 << 10;

    type Winners = quick_cache::sync::Cache<Vec<u8>, Option<u32>, UnitWeighter, RandomState>;

    /// The default remembers nothing.
    #[derive(Debug, Default)]
    pub struct Cache(Option<(Box<Winners>, usize)>);

    /// The cache key of a value. It holds `None` if the cache is off or the value cannot be cached.
    #[derive(Debug)]
    pub struct Key(Option<Vec<u8>>);

    impl Cache {
        /// A cache for up to `capacity` values.
        pub fn new(capacity: usize) -> Self {
            let winners =
                || Winners::with(capacity, capacity as u64, UnitWeighter, RandomState::new(), Default::default());
            Self((capacity > 0).then(|| (Box::new(winners()), capacity)))
        }

        /// The key of `view`.
        #[inline]
        pub fn key(&self, view: View<'_>, strictness: Strictness) -> Key {
            Key(self.0.as_ref().and_then(|_| {
                let mut key = Vec::with_capacity(256);
                key.push(strictness as u8);
                write_view(view, 0, &mut key).map(|()| key)
            }))
        }

        /// The cached winner. `Some(None)` means that no rule matches, and `None` that the key is not in the cache.
        #[inline]
        pub fn get(&self, key: &Key) -> Option<Option<u32>> {
            self.0.as_ref()?.0.get(key.0.as_ref()?)
        }

        /// Caches the result of `winner`, which is `None` if no rule matches.
        #[inline]
        pub fn insert(&self, key: Key, winner: impl FnOnce() -> Option<u32>) {
            if let (Some((winners, _)), Some(key)) = (&self.0, key.0) {
                winners.insert(key, winner());
            }
        }

        pub(crate) fn clear(&self) {
            if let Some((winners, _)) = self.0.as_ref().filter(|(winners, _)| !winners.is_empty()) {
                winners.clear();
            }
        }
    }

    /// A clone starts empty, since the rules of a cloned registry can change independently of the original.
    impl Clone for Cache {
        fn clone(&self) -> Self {
            Self::new(self.0.as_ref().map_or(0, |(_, capacity)| *capacity))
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
        match view {
            View::Absent => write(b'-', 0, &[]),
            View::Joined(_) => None,
            View::Text(cursor) => write(b'r', cursor.source().len(), cursor.source()),
            View::Value(Value::Null) => write(b'n', 0, &[]),
            View::Value(&Value::Bool(value)) | View::Bool(value) => write(b'b', value.into(), &[]),
            View::Value(Value::Number(number)) => write!(key, "#{number};").ok().filter(|()| key.len() <= MAX_KEY_LEN),
            View::Number(number) => write!(key, "#{number};").ok(),
            View::Value(Value::String(_)) | View::Str(_) => {
                view.string_bytes().and_then(|text| write(b's', text.len(), text))
            }
            View::Value(Value::Object(map)) => {
                write(b'{', map.len(), &[])?;
                let mut parts = map.iter().flat_map(|(name, value)| [View::Str(name), View::Value(value)]);
                parts.try_for_each(|part| write_view(part, depth + 1, key))
            }
            View::Value(Value::Array(_)) | View::Arguments(_) | View::Slice(_) => {
                write(b'[', view.array_len()?, &[])?;
                view.elements()?.try_for_each(|element| write_view(element, depth + 1, key))
            }
        }
    }
}

#[cfg(not(feature = "cache"))]
mod disabled {
    use crate::context::Strictness;
    use crate::view::View;

    /// Without the feature `cache`, it remembers nothing.
    #[derive(Clone, Debug, Default)]
    pub struct Cache {}

    pub(crate) struct Key;

    impl Cache {
        #[inline]
        pub(crate) fn key(&self, _: View<'_>, _: Strictness) -> Key {
            Key
        }

        #[inline]
        pub(crate) fn get(&self, _: &Key) -> Option<Option<u32>> {
            None
        }

        #[inline]
        pub(crate) fn insert(&self, _: Key, _: impl FnOnce() -> Option<u32>) {}

        pub(crate) fn clear(&self) {}
    }
}
