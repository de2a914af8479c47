//! Finding one key in a parsed object, which is most of the cost of a dispatch on a `Value`.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use dov_base::{same_text, steps};
use serde_json::{Map, Value};

use super::{FEW_KEYS, MAPS_ARE_SORTED, View};

pub(super) fn find_in_map<'a>(map: &'a Map<String, Value>, key: &str) -> View<'a> {
    search(map, key).map_or(View::ABSENT, View::of_value)
}

#[inline(always)]
fn search<'a>(map: &'a Map<String, Value>, key: &str) -> Option<&'a Value> {
    steps::note(1);
    if !MAPS_ARE_SORTED {
        return map.get(key);
    }
    if map.len() > FEW_KEYS {
        return map.get::<dyn InlineKey>(&key);
    }
    let is_wanted = |(found, _): &(&String, &Value)| same_text(found.as_bytes(), key.as_bytes());
    // The keys are sorted, so search from the end of the map that is probably nearer to `key`.
    let entry =
        if key.as_bytes().first() < Some(&b'n') { map.iter().find(is_wanted) } else { map.iter().rfind(is_wanted) };
    entry.map(|(_, value)| value)
}

/// A key that sorts as a `str` does, but compares inline. Most keys differ in their first byte, so a call to `memcmp`
/// would be slower.
///
/// A trait object is the safe way to implement `Borrow` from `String` to a type of our own. The compiler inlines its
/// calls.
trait InlineKey {
    fn text(&self) -> &str;
}

impl<T: AsRef<str>> InlineKey for T {
    #[inline(always)]
    fn text(&self) -> &str {
        self.as_ref()
    }
}

impl<'a> Borrow<dyn InlineKey + 'a> for String {
    #[inline(always)]
    fn borrow(&self) -> &(dyn InlineKey + 'a) {
        self
    }
}

impl Ord for dyn InlineKey + '_ {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        self.text().bytes().cmp(other.text().bytes())
    }
}

impl PartialOrd for dyn InlineKey + '_ {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for dyn InlineKey + '_ {
    fn eq(&self, other: &Self) -> bool {
        self.text() == other.text()
    }
}

impl Eq for dyn InlineKey + '_ {}

impl Hash for dyn InlineKey + '_ {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text().hash(state);
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Map, Value};

    #[test]
    fn a_search_agrees_with_the_maps_own_at_every_size() {
        let pieces = ["", "\0", "a", "n", "z", "é", "😀"];
        let keys: Vec<String> =
            pieces.iter().flat_map(|first| pieces.map(|second| format!("{first}{second}"))).collect();
        let mut map = Map::<String, Value>::new();
        for (index, key) in keys.iter().enumerate() {
            map.insert(key.clone(), index.into());
            keys.iter().for_each(|key| assert_eq!(super::search(&map, key), map.get(key), "{key:?} in {map:?}"));
        }
        assert!(map.len() > super::FEW_KEYS);
    }
}
