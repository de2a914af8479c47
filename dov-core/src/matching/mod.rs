//! Matches one pattern against one value, and finds its captures.

mod captures;
mod evaluate;
pub(crate) mod finder;
mod guard;
mod shared_places;
mod typed;

pub use self::captures::Captures;
pub(crate) use self::evaluate::Evaluator;
pub use self::guard::passes_guard;
pub(crate) use self::guard::rust_guard;
pub use self::typed::FromCapture;
