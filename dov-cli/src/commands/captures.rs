//! The captures of a match, as `grep` and `route` print them.

use dov::Value;

use crate::input::spans;
use crate::rules::router::Found;

/// Writes a JSON object on one line. Each value has the digits and the order of keys that it had in the event.
pub fn write(found: &Found<'_>, names: &[&str], output: &mut Vec<u8>) {
    output.push(b'{');
    for (index, name) in names.iter().enumerate() {
        output.extend(format!("{}{}:", if index > 0 { "," } else { "" }, Value::from(*name)).bytes());
        spans::write_compact(found.text(name).as_deref().unwrap_or("null").as_bytes(), output);
    }
    output.push(b'}');
}
