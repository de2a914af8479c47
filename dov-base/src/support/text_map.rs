//! A hash map whose keys are strings, optimized for short strings.
//!
//! A string of up to 15 bytes is packed into two integers, so a lookup takes one multiplication and no function call.

/// A map with a fast hash, which is seeded at random.
pub type HashMap<K, V> = std::collections::HashMap<K, V, foldhash::fast::RandomState>;

/// Maps of these sizes are kept at most half full. In a fuller map, a lookup often needs a second probe, and the
/// processor cannot predict that branch.
const SPARSE_SIZES: std::ops::RangeInclusive<usize> = 16..=512;

const MOST_PACKED: usize = 15;

/// The bytes of a short text in little-endian order, with the length in the highest byte.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Packed(u64, u64);

impl std::hash::Hash for Packed {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u128(u128::from(self.1) << 64 | u128::from(self.0));
    }
}

impl Packed {
    #[inline(always)]
    fn new(text: &[u8]) -> Option<Self> {
        let len = text.len();
        let high = match text.last_chunk() {
            Some(last) => u64::from_le_bytes(*last) >> 8 >> (8 * MOST_PACKED.checked_sub(len)?),
            None => 0,
        };
        Some(Self(first_word(text), high | (len as u64) << 56))
    }
}

/// The first eight bytes of `text` as a little-endian integer, padded with zeros.
#[inline(always)]
pub fn first_word(text: &[u8]) -> u64 {
    if let Some(first) = text.first_chunk() {
        return u64::from_le_bytes(*first);
    }
    // The first four and the last four bytes overlap, but the shared bytes land on the same bits.
    if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
        return u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << (8 * (text.len() - 4));
    }
    let placed = |index: usize| text.get(index).map_or(0, |byte| u64::from(*byte) << (8 * index));
    placed(0) | placed(1) | placed(2)
}

/// Whether two texts are equal. Texts of up to 16 bytes are compared without a call to `memcmp`.
#[inline(always)]
pub fn same_text(left: &[u8], right: &[u8]) -> bool {
    // Compares the first `N` and the last `N` bytes, which cover a text of up to `2 * N` bytes and may overlap.
    fn same_ends<const N: usize>(left: &[u8], right: &[u8]) -> bool {
        (left.first_chunk::<N>() == right.first_chunk()) & (left.last_chunk::<N>() == right.last_chunk())
    }
    left.len() == right.len()
        && match left.len() {
            0 | 1 => left.first() == right.first(),
            2..4 => same_ends::<2>(left, right),
            4..8 => same_ends::<4>(left, right),
            8..=16 => same_ends::<8>(left, right),
            _ => left == right,
        }
}

#[derive(Clone)]
pub struct TextMap<V> {
    short: HashMap<Packed, V>,
    long: Option<Box<Long<V>>>,
}

type Long<V> = HashMap<Box<[u8]>, V>;

impl<V> Default for TextMap<V> {
    fn default() -> Self {
        Self { short: HashMap::default(), long: None }
    }
}

impl<V> TextMap<V> {
    #[inline(always)]
    pub fn get(&self, text: &[u8]) -> Option<&V> {
        match Packed::new(text) {
            Some(packed) => self.short.get(&packed),
            None => self.get_long(text),
        }
    }

    #[inline(never)]
    fn get_long(&self, text: &[u8]) -> Option<&V> {
        self.long.as_ref()?.get(text)
    }

    pub fn insert(&mut self, text: &[u8], value: V) {
        match Packed::new(text) {
            Some(packed) => self.short.insert(packed, value),
            None => self.long.get_or_insert_default().insert(text.into(), value),
        };
        if SPARSE_SIZES.contains(&self.short.len()) {
            self.short.reserve(self.short.len());
        }
    }

    pub fn remove(&mut self, text: &[u8]) -> Option<V> {
        let removed = match Packed::new(text) {
            Some(packed) => self.short.remove(&packed),
            None => self.long.as_mut()?.remove(text),
        };
        self.long.take_if(|long| long.is_empty());
        removed
    }

    /// Replaces the value of `text`, with `None` for no value. Gives the change in the number of texts.
    pub fn edit(&mut self, text: &[u8], edit: impl FnOnce(Option<V>) -> Option<V>) -> i32 {
        let old = self.remove(text);
        let removed_count = i32::from(old.is_some());
        let added_count = edit(old).map_or(0, |new| {
            self.insert(text, new);
            1
        });
        added_count - removed_count
    }

    pub fn len(&self) -> usize {
        self.short.len() + self.long.as_ref().map_or(0, |long| long.len())
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.short.is_empty() && self.long.is_none()
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.short.values().chain(self.long.iter().flat_map(|long| long.values()))
    }

    /// Calls `visit` with each text and its value, in no certain order.
    pub(crate) fn for_each<'a>(&'a self, visit: &mut dyn FnMut(&str, &'a V)) {
        for (packed, value) in &self.short {
            let bytes = (u128::from(packed.1) << 64 | u128::from(packed.0)).to_le_bytes();
            visit(&String::from_utf8_lossy(&bytes[..bytes[MOST_PACKED].into()]), value);
        }
        for (text, value) in self.long.as_deref().into_iter().flatten() {
            visit(&String::from_utf8_lossy(text), value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::TextMap;

    #[test]
    fn texts_of_every_length_are_kept_apart_and_come_back_whole() {
        let variants = |len: usize| {
            (0..=len)
                .map(move |changed| (0..len).map(|index| if index == changed { 'b' } else { '\0' }).collect::<String>())
        };
        let (texts, mut map): (Vec<String>, _) = ((0..20).flat_map(variants).collect(), TextMap::default());
        for (left, right) in texts.iter().flat_map(|left| texts.iter().map(move |right| (left, right))) {
            assert_eq!(super::same_text(left.as_bytes(), right.as_bytes()), left == right);
        }
        texts.iter().for_each(|text| map.insert(text.as_bytes(), text));
        let mut whole_count = 0;
        map.for_each(&mut |key, text| whole_count += usize::from(key == *text));
        assert_eq!(whole_count, texts.len());
        assert!(texts.iter().all(|text| map.remove(text.as_bytes()) == Some(text)) && map.is_empty());
    }
}
