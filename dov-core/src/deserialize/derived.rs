//! How a type with `#[derive(FromJson)]` is read by dov's own `Deserializer`, as a parameter or as a field.
//!
//! The type asks for a newtype struct with a special name. If the value is JSON text, the type then gets that text, and
//! does not have to copy the value.

use std::cell::Cell;

use serde_core::de::Visitor;

use super::error::{Complaint, Culprit, Error};
use super::{Lender, Misfit, Reader};
use crate::view::View;

pub(crate) const NAME: &str = "$dov::private::FromJson";

thread_local! {
    /// Why the latest derived type failed. A serde error can carry only a message, so the pointer would be lost.
    static FAULT: Cell<Option<Box<Misfit>>> = const { Cell::new(None) };
}

pub(crate) fn note_fault(misfit: Box<Misfit>) {
    // This fails if the thread is shutting down. The serde error still carries the message then.
    let _ = FAULT.try_with(|fault| fault.set(Some(misfit)));
}

fn take_fault() -> Option<Box<Misfit>> {
    FAULT.try_with(Cell::take).ok().flatten()
}

pub(super) fn visit<'view, 'de, V: Visitor<'de>>(
    reader: Reader<'view, impl Lender<'view, 'de>>,
    visitor: V,
) -> Result<V::Value, Error> {
    take_fault();
    let text = match reader.view {
        View::Text(cursor) => {
            simdutf8::basic::from_utf8(cursor.source()).ok().and_then(|text| reader.lender.lend(text))
        }
        _ => None,
    };
    let visited = match text {
        Some(text) => visitor.visit_borrowed_bytes(text.as_bytes()),
        None => visitor.visit_newtype_struct(reader),
    };
    visited.map_err(|error| take_fault().map_or(error, |misfit| Error::new(Culprit::Here, Complaint::Placed(misfit))))
}
