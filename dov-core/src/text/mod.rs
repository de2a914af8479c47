//! Strings: their escapes, and the tests on them.

mod case;
mod escape;
pub(crate) mod glob;
mod network;
mod regex;
mod required;
#[cfg(feature = "regex")]
mod straight;
mod test;

pub(crate) use self::case::folded_bytes;
pub use self::case::{equal_ignoring_case, folded};
pub(crate) use self::escape::read_escape;
pub use self::network::Network;
pub(crate) use self::network::read_address;
pub(crate) use self::required::Required;
pub use self::test::{TextOperator, TextTest};

/// Every string of up to `most` of these.
#[cfg(test)]
fn all_of(units: &[&str], most: usize) -> Vec<String> {
    let longer = |shorter: Vec<String>, _| {
        let extended = shorter.iter().flat_map(|start| units.iter().map(move |unit| format!("{start}{unit}")));
        extended.chain([String::new()]).collect()
    };
    (0..most).fold(vec![String::new()], longer)
}
