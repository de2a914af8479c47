//! Builds serde's types from a view, and says where a value does not fit.
//!
//! The model is serde_json's `Deserializer` for a `&Value`. `reader` calls the same visitor methods as serde_json does,
//! whether the value is parsed or still text. Two things differ for text: an object gives its keys in the order in
//! which they were sent, and a `RawValue` gets the original text. Unlike in serde_json, a struct with named fields is
//! never read from an array, as far as `tagged` can prevent it.
//!
//! A value from another format is first copied as JSON text, by `transcript`. The reader then behaves as that format
//! does: it gives the `original` of what JSON cannot hold, and a compact format may have a struct as an array.
//!
//! An `error` collects its pointer as it is returned through each array and object. Most errors only mean that the next
//! rule is tried, and are dropped. An error that is reported becomes a [`Misfit`], which is safe to show.

pub(crate) mod derived;
mod error;
mod gathered;
mod key;
mod lender;
mod members;
mod original;
mod placing;
mod raw_value;
mod reader;
mod remainder;
mod site;
mod tagged;
mod transcript;
mod variant;
mod wording;

pub use self::gathered::{Captured, Gathered};
pub use self::lender::{Copying, Lender};
pub(crate) use self::raw_value::RAW_VALUE;
pub use self::remainder::PatternKeys;
pub(crate) use self::remainder::SharedKeys;
pub use self::site::{Capture, Noted, Site};
pub(crate) use self::transcript::Transcript;
