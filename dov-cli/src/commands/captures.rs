//! The captures of a match, as `grep` and `route` print them.

use dov::{JsonMatch, Value};

/// A JSON object. It is written by hand, because a `Value` would sort the keys.
pub fn as_object<B: AsRef<[u8]>>(found: &JsonMatch<'_, usize, B>, names: &[&str]) -> String {
    let member =
        |name: &&str| format!("{}:{}", Value::from(*name), found.deserialize::<Value>(name).unwrap_or_default());
    format!("{{{}}}", names.iter().map(member).collect::<Vec<String>>().join(","))
}
