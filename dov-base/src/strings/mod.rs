//! The escapes of strings, and the tests on them.

pub mod base64;
mod case;
pub mod either_case;
mod escape;
pub mod glob;
mod network;
mod range;
#[cfg_attr(not(feature = "regex"), path = "no_regex.rs")]
mod regex;
mod required;
mod test;

pub use self::case::{Anchor, folded, folded_bytes, folded_glob_matches};
pub use self::escape::{read_escape, short_escape};
pub use self::glob::{Piece, glob_matches, plain_start};
pub use self::network::{Network, read_address};
pub use self::range::TextRange;
pub use self::required::RequiredText;
pub use self::test::{TextOperator, TextTest};
#[cfg(feature = "regex")]
pub use regex_syntax;

/// Every string that consists of at most `most` of the `units`.
#[cfg(test)]
fn all_of(units: &[&str], most: usize) -> Vec<String> {
    let longer = |shorter: Vec<String>, _| {
        let extended = shorter.iter().flat_map(|start| units.iter().map(move |unit| format!("{start}{unit}")));
        extended.chain([String::new()]).collect()
    };
    (0..most).fold(vec![String::new()], longer)
}
