//! Without the feature `regex`, there are no regexes.

use super::glob::Piece;
use super::required::RequiredText;
use crate::support::Allowance;

/// An uninhabited stand-in, since no regex can be created without the feature.
#[derive(Clone, Debug)]
pub enum Regex {}

impl Regex {
    pub(super) fn new(_source: &str, _allowance: &Allowance) -> Result<Self, String> {
        Err(r#"`regex` needs dov's feature of that name: add `features = ["regex"]` in Cargo.toml"#.to_owned())
    }

    pub(super) fn is_match(&self, _text: &str) -> bool {
        match *self {}
    }

    pub(super) fn required(&self) -> RequiredText {
        match *self {}
    }

    pub fn sample(&self, _variant: usize) -> Vec<Piece> {
        match *self {}
    }
}
