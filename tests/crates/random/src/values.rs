//! Random values, made from so few keys and scalars that they often collide.

use fastrand::Rng;
use serde_json::{Value, json};

pub(crate) const KEYS: [&str; 8] = ["a", "b", "c", "d", "e", "", "é/~\"", "a long key that is not held inline"];

const STRINGS: [&str; 12] = ["", "a", "ab", "abc", "AB", "b", "ba", "a*", "é\n\"\\😀", "10.0.0.1", "10.1.2.3", "::1"];

pub(crate) fn pick<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}

fn key(rng: &mut Rng) -> String {
    let count = pick(rng, &[2, 3, KEYS.len()]);
    pick(rng, &KEYS[..count]).to_owned()
}

/// A value that nests at most `depth` deep.
pub fn value(rng: &mut Rng, depth: usize) -> Value {
    let is_container = rng.usize(..4) < depth;
    match rng.u8(..12) {
        0..4 if is_container => (0..rng.usize(..4)).map(|_| value(rng, depth - 1)).collect(),
        4 if is_container => vec![value(rng, depth - 1); rng.usize(..4)].into(),
        5 if is_container => value(rng, depth - 1).to_string().into(),
        _ if is_container => (0..rng.usize(..6)).map(|_| (key(rng), value(rng, depth - 1))).collect(),
        0 => Value::Null,
        1 => rng.bool().into(),
        2..6 => rng.i64(-1..4).into(),
        6 => pick(rng, &[0.0, -0.0, 1.0, 2.0, 0.5, -2.5, 1e300, 9_007_199_254_740_992.0]).into(),
        7 => [json!(255), json!(256), json!(9_007_199_254_740_993_u64), json!(u64::MAX), json!(i64::MIN)]
            [rng.usize(..5)]
        .clone(),
        _ => pick(rng, &STRINGS).into(),
    }
}

/// `original` with one small change.
pub fn mutated(rng: &mut Rng, original: &Value) -> Value {
    let mut changed = original.clone();
    match (&mut changed, rng.u8(..5)) {
        (Value::Array(items), 0) => items.insert(rng.usize(..=items.len()), value(rng, 1)),
        (Value::Array(items), 1) => drop(items.pop()),
        (Value::Array(items), _) if !items.is_empty() => {
            let index = rng.usize(..items.len());
            items[index] = mutated(rng, &items[index]);
        }
        (Value::Object(map), 0) => drop(map.insert(key(rng), value(rng, 1))),
        (Value::Object(map), 1) => drop(map.remove(&key(rng))),
        (Value::Object(map), _) if !map.is_empty() => {
            let index = rng.usize(..map.len());
            map.values_mut().skip(index).take(1).for_each(|part| *part = mutated(rng, part));
        }
        _ => changed = value(rng, 1),
    }
    changed
}
