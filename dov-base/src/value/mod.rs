//! What can be said about a JSON value, whoever holds it.

mod key;
mod kind;
mod number;
mod path;

pub use self::key::Key;
pub use self::kind::{Contrast, Kind, Kinds};
pub use self::number::{Number, NumberKey, Range};
pub use self::path::{Position, Presence, Reading, Step, field_of_key};

/// What a simple test reads of a value. Matching reads a view, and the solver reads its samples.
pub trait Testable<'a>: Copy {
    fn is_present(self) -> bool;
    fn is(self, kinds: Kinds) -> bool;
    fn as_bool(self) -> Option<bool>;
    fn as_number(self) -> Option<Number>;
    /// The number, if it is an integer from zero up.
    fn as_unsigned(self) -> Option<u64> {
        self.as_number()?.as_integer()?.try_into().ok()
    }
    fn as_str(self) -> Option<&'a str>;
    /// As `as_str`, and perhaps a little faster.
    fn string_bytes(self) -> Option<&'a [u8]> {
        self.as_str().map(str::as_bytes)
    }
    fn array_len(self) -> Option<usize>;
}
