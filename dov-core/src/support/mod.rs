//! What the macros and their generated code call. Users never name any of it.

mod call;
mod link;
pub mod node;
mod read;
mod table;

use std::fmt::Display;

pub use self::call::{BoxFuture, Call, LocalBoxFuture, Reply};
pub use self::link::{Handler, Registration, link, linked, register_handler};
pub use self::read::{Capture, Expected, SerializedExpected, Slot, deserialize, passes, require, rule_after};
pub use self::table::{Table, rule_options};

/// `a`, `a and b`, `a, b and c`. Of a long list, only the first few are named.
pub fn in_words(items: impl IntoIterator<Item = impl Display>) -> String {
    const MOST_NAMED: usize = 6;
    let mut words: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if words.len() > MOST_NAMED {
        let others = words.drain(MOST_NAMED - 1..).count();
        words.push(format!("{others} more"));
    }
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => words.concat(),
    }
}
