//! The shared dispatcher that `global()` gives.
//!
//! A constructor may call `global()` before all handlers are registered. So the dispatcher is built again when the list
//! of handlers has grown. The older one is kept, because its caller still holds a `&'static` to it.

use std::sync::OnceLock;

use super::list;

/// The dispatchers that were built so far, oldest first. There is nearly always just one.
pub struct Global<D>(OnceLock<Generation<D>>);

struct Generation<D> {
    dispatcher: D,
    /// How many handlers the program had registered before `dispatcher` was built.
    handler_count: usize,
    newer: Box<Global<D>>,
}

impl<D> Global<D> {
    /// It builds nothing yet.
    pub const fn empty() -> Self {
        Self(OnceLock::new())
    }

    /// A dispatcher that has all the handlers that are registered by now.
    #[inline]
    pub fn get(&self, new: fn() -> D) -> &D {
        let handler_count = list::len();
        let mut global = self;
        loop {
            let built = global.0.get_or_init(|| Generation {
                dispatcher: new(),
                handler_count,
                newer: Box::new(Self::empty()),
            });
            if built.handler_count >= handler_count {
                return &built.dispatcher;
            }
            global = &built.newer;
        }
    }
}
