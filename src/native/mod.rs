//! What generated code calls, apart from what reads JSON. It needs no pattern at run time.

mod answer;
mod arena;
mod expected;
mod fallible;
#[cfg(feature = "registry")]
mod no_pattern;
mod read;
mod ways;

pub use self::answer::{Answer, Gives, IsFuture, IsResult, awaited, evaluate};
pub use self::arena::Arena;
pub use self::expected::{Expected, ExpectedInPlace, SerializedExpected};
pub use self::fallible::Fallible;
pub use self::read::{
    Opaque, Slot, collect_between, fail_assertion, has_only_keys, in_text, passes, regex, require, rule_after,
    text_of_key,
};
pub use self::ways::{Choose, MapType, Named, Referent, Unassumed};

/// Gives the first code if dov has the feature `registry`, and else the second. A feature of dov-macros could not
/// decide this, because cargo shares that crate with build scripts, which may have other features.
#[cfg(feature = "registry")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_registry {
    ([$($with:tt)*] $without:tt) => { $($with)* };
}

#[cfg(not(feature = "registry"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_registry {
    ($with:tt [$($without:tt)*]) => { $($without)* };
}
