//! Recognizes serde's tagged enums, so that they take only objects.
//!
//! serde sometimes copies a value, and then reads the copy with a `Deserializer` of its own. That one fills a struct
//! from an array, and dov cannot see it happen. Two such cases can be avoided:
//!
//! - An enum with `tag` would copy an array, and take the first element as its tag. It gets no array.
//! - An enum with `tag` and `content` would copy a content that comes before the tag. It gets the tag first.
//!
//! Only the text of a visitor's `expecting` tells these enums from other types. `tests/features/structs.rs` pins it.

use std::fmt::{self, Write};

use serde_core::de::Expected;

pub(super) const INTERNALLY_TAGGED: &str = "internally tagged enum ";
pub(super) const ADJACENTLY_TAGGED: &str = "adjacently tagged enum ";

/// Whether `visitor` is that of an enum with `tag` and no `content`.
pub(super) fn is_internally_tagged(visitor: &dyn Expected) -> bool {
    expects(visitor, INTERNALLY_TAGGED)
}

/// Whether `visitor` is that of an enum with `tag` and `content`.
pub(super) fn is_adjacently_tagged(visitor: &dyn Expected) -> bool {
    expects(visitor, ADJACENTLY_TAGGED)
}

/// Whether the text of `visitor` begins with `start`. It does not allocate, because it runs for values that fit.
fn expects(visitor: &dyn Expected, start: &str) -> bool {
    /// The part of `start` that has not been written yet.
    struct Awaited<'s>(&'s str);

    impl Write for Awaited<'_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 = if text.starts_with(self.0) { "" } else { self.0.strip_prefix(text).ok_or(fmt::Error)? };
            Ok(())
        }
    }

    let mut awaited = Awaited(start);
    write!(awaited, "{visitor}").is_ok() && awaited.0.is_empty()
}
