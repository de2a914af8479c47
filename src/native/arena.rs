//! Holds the values that the references inside a parameter point to, such as each `User` of a `Vec<&User>`.

use std::sync::OnceLock;

use dov_json::Shelf;

/// Values that stay where they are until the handler returns.
pub struct Arena<T> {
    /// Most arenas hold only one value. The first value is stored inline, so those arenas allocate nothing.
    first: OnceLock<T>,
    others: OnceLock<Box<Shelf<(), T>>>,
}

impl<T> Arena<T> {
    #[inline]
    #[expect(clippy::new_without_default, reason = "only generated code calls it")]
    pub fn new() -> Self {
        Self { first: OnceLock::new(), others: OnceLock::new() }
    }

    pub fn keep(&self, value: T) -> &T {
        let slot =
            if self.first.get().is_none() { &self.first } else { self.others.get_or_init(Box::default).fresh_slot() };
        slot.get_or_init(|| value)
    }
}
