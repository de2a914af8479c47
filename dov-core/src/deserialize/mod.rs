//! Builds serde's types from a view, and says where a value does not fit.
//!
//! The reference is serde_json's `Deserializer` for a `&Value`. `reader` calls the same methods of a visitor as
//! that does, whether the value is parsed or still text. Two things differ in text: an object gives its keys in
//! the order in which they were sent, and a `RawValue` gets the text itself.
//!
//! An `error` gathers its path as it leaves each array and object. Most errors only mean that the next rule is
//! tried, and are dropped. One that is reported becomes a [`Misfit`], which is safe to show.

mod error;
mod gathered;
mod key;
mod members;
mod misfit;
mod raw_value;
mod reader;
mod search;
mod site;
mod source;
mod variant;
mod wording;

pub(crate) use self::gathered::Gathered;
pub use self::misfit::{Misfit, Segment};
pub(crate) use self::reader::Reader;
pub use self::site::{Capture, Noted, Site};
pub(crate) use self::source::Source;
