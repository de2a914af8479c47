//! How `#[dispatch]` functions reach their dispatcher.
//!
//! Each one gets a `constructor`, which adds it to one `list` before `main`. A new dispatcher then takes
//! its own handlers from that list.

mod constructor;
mod global;
mod list;

use std::any::{Any, TypeId};

use dov_base::sorting;

pub use self::global::Global;
pub use self::list::Registration;

/// A `#[dispatch]` function, as the linker collects it.
pub struct LinkedHandler {
    pub dispatcher: fn() -> TypeId,
    /// Its file, line and column, then its path. These alone decide its place among its priority.
    pub place: (&'static str, u32, u32, &'static str),
    pub join: fn(&mut dyn Any),
}

pub fn link(dispatcher: &mut dyn Any) {
    let id = Any::type_id(dispatcher);
    let mut handlers: Vec<&LinkedHandler> = list::handlers().filter(|handler| (handler.dispatcher)() == id).collect();
    sorting::sort_by_key(&mut handlers, |handler| handler.place);
    for handler in handlers {
        (handler.join)(dispatcher);
    }
}
