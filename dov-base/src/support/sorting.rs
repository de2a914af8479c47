//! Stable sorts that all share one instantiation of the standard library's sort.
//!
//! The standard sort is compiled again for each item type and each comparison, which would slow down every user's clean
//! build. Do not use these functions on the hot path of a dispatch, since sorting a long list allocates.

use std::cmp::Ordering;

use smallvec::SmallVec;

type Indices = SmallVec<[usize; 16]>;

fn sorted_indices(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Indices {
    let mut indices: Indices = (0..len).collect();
    indices.sort_by(|left, right| compare(*left, *right));
    indices
}

pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() < 2 {
        return;
    }
    let mut sources = sorted_indices(items.len(), &|left, right| compare(&items[left], &items[right]));
    // Apply the permutation by following each of its cycles once. `sources[place] == place` marks a finished place.
    for start in 0..items.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start || source == place {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}

pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |left, right| key(left).cmp(&key(right)));
}

pub fn make_set<T: Ord>(items: &mut Vec<T>) {
    sort_by(items, T::cmp);
    items.dedup();
}

/// The values of each key, in the order of the keys.
pub fn grouped<T>(mut pairs: Vec<(&str, T)>) -> Vec<(&str, Vec<T>)> {
    sort_by_key(&mut pairs, |(key, _)| *key);
    let mut groups: Vec<(&str, Vec<T>)> = Vec::new();
    for (key, value) in pairs {
        match groups.last_mut() {
            Some((last, values)) if *last == key => values.push(value),
            _ => groups.push((key, vec![value])),
        }
    }
    groups
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_gives_the_order_of_the_standard_stable_sort() {
        for code in 0..4_usize.pow(6) {
            let mut items: Vec<(usize, usize)> = (0..6).map(|place| (code >> (2 * place) & 3, place)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|(key, _)| *key);
            super::sort_by_key(&mut items, |(key, _)| *key);
            assert_eq!(items, expected);
        }
    }
}
