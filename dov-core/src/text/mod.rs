//! Strings: their escapes, and the tests on them.

pub(crate) mod base64;
mod case;
pub(crate) mod either_case;
mod escape;
pub(crate) mod glob;
mod network;
mod range;
#[cfg_attr(not(feature = "regex"), path = "no_regex.rs")]
mod regex;
mod required;
mod test;

pub use self::case::{Anchor, folded_glob_matches};
pub(crate) use self::case::{folded, folded_bytes};
pub(crate) use self::escape::read_escape;
pub use self::network::Network;
pub(crate) use self::network::read_address;
pub use self::range::TextRange;
pub(crate) use self::required::Required;
pub use self::test::{TextOperator, TextTest};

/// Every string that consists of at most `most` of the `units`.
#[cfg(test)]
fn all_of(units: &[&str], most: usize) -> Vec<String> {
    let longer = |shorter: Vec<String>, _| {
        let extended = shorter.iter().flat_map(|start| units.iter().map(move |unit| format!("{start}{unit}")));
        extended.chain([String::new()]).collect()
    };
    (0..most).fold(vec![String::new()], longer)
}
