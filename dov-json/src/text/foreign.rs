//! What a value from another format has, but its JSON text cannot say.
//!
//! A derived type reads a MessagePack or a YAML value from a copy in JSON text. Where JSON has no such value, the text
//! has a *stand-in*, which patterns see. A type gets the original.
//!
//! | The original | Its stand-in |
//! |---|---|
//! | bytes | an array of numbers |
//! | an integer beyond 64 bits | its digits |
//! | an infinity | the nearest finite float |
//! | NaN | `"NaN"`, so that it passes no test on numbers |
//! | a variant, as YAML and CBOR give a tag | an object with one key |
//! | a key that is no string | its JSON text, as a string |

use std::sync::Arc;

use dov_base::Wanted;
use serde_json::Value;

use super::{Cursor, JsonError, Scanned};

/// The originals of one text. Each list is sorted by offset.
#[derive(Debug, Default)]
pub(crate) struct Foreign {
    /// Whether the format denies `is_human_readable`, so that a type such as `IpAddr` has its compact form.
    pub(crate) is_compact: bool,
    /// Each comes with the offset of its stand-in.
    pub(crate) values: Vec<(usize, Original)>,
    /// Each comes with the offset of its member's value.
    pub(crate) keys: Vec<(usize, ForeignText)>,
}

#[derive(Debug)]
pub(crate) enum Original {
    Bytes(Box<[u8]>),
    Unsigned(u128),
    Negative(i128),
    NotFinite(f64),
    /// The stand-in has all of it.
    Variant,
}

/// A JSON text with its originals.
#[derive(Debug)]
pub(crate) struct ForeignText {
    pub(crate) text: Vec<u8>,
    foreign: Option<Arc<Foreign>>,
}

/// The stand-in for a float that is not finite.
pub(crate) fn stand_in_for(float: f64) -> Value {
    if float.is_nan() { "NaN".into() } else { f64::MAX.copysign(float).into() }
}

impl ForeignText {
    pub(crate) fn new(text: Vec<u8>, foreign: Foreign) -> Self {
        let is_needed = foreign.is_compact || !foreign.values.is_empty() || !foreign.keys.is_empty();
        Self { text, foreign: is_needed.then(|| Arc::new(foreign)) }
    }

    pub(crate) fn scan(&self, wanted: &Wanted) -> Result<Scanned<'_>, JsonError> {
        let mut scanned = Scanned::new(&self.text, wanted)?;
        // Only a cursor can find an original.
        if self.foreign.is_some() && !scanned.is_recorded() {
            return Err(JsonError::at_start("the value has a key that serde_json reserves for its own use"));
        }
        scanned.lease.foreign.clone_from(&self.foreign);
        Ok(scanned)
    }
}

impl<'a> Cursor<'a> {
    #[inline]
    pub(crate) fn foreign(self) -> Option<&'a Foreign> {
        self.document.scratch.foreign.as_deref()
    }

    /// The original, if this value is a stand-in.
    #[inline]
    pub(crate) fn original(self) -> Option<&'a Original> {
        at_offset(&self.foreign()?.values, self.start())
    }

    /// The original of the key that this value has, if that key is a stand-in.
    #[inline]
    pub(crate) fn original_key(self) -> Option<&'a ForeignText> {
        at_offset(&self.foreign()?.keys, self.start())
    }
}

#[inline(never)]
fn at_offset<T>(noted: &[(usize, T)], offset: usize) -> Option<&T> {
    noted.binary_search_by_key(&offset, |(own, _)| *own).ok().map(|index| &noted[index].1)
}
