//! How dov's own `Deserializer` hands a view to a type with `#[derive(FromJson)]`.
//!
//! serde's traits can pass only the content of a value. A recursive type would then hold one copy of the content for
//! each level. So the view goes past serde, in an [`Offer`] that a thread-local variable points to. The type asks for a
//! newtype struct with a special name, and gets a call of `visit_seq`, in which it takes the offer.
//!
//! Only serde's traits can prove that a string lives as long as the input. So the type borrows through that sequence:
//! it puts a string into the offer, and gets the same string with the longer lifetime as the next element.

use std::cell::{Cell, RefCell};
use std::ptr::NonNull;

use serde_core::de::value::BorrowedStrDeserializer;
use serde_core::de::{self, DeserializeSeed, SeqAccess, Visitor};

use super::Lender;
use super::error::{Complaint, ReadError};
use super::lender::Lending;
use super::reader::Reader;
use crate::errors::{Invalid, Misfit};
use crate::view::View;

pub(crate) const NAME: &str = "$dov::private::FromJson";

thread_local! {
    /// It is `Some` only while `visit` runs, and then points to the `Offer` on the stack of that function.
    static OFFER: Cell<Option<NonNull<()>>> = const { Cell::new(None) };
}

pub(crate) struct Offer<'view> {
    view: View<'view>,
    /// The string that the type wants to borrow.
    asked: Cell<&'view str>,
    /// Why the type failed. A serde error can carry only a message, so the pointer would be lost.
    fault: Cell<Option<Box<Misfit>>>,
}

impl<'view> Offer<'view> {
    /// Gives `read` the view, and a lender that works through `loans`.
    pub(crate) fn read<'de, T, A: SeqAccess<'de>>(
        &self,
        loans: A,
        read: impl FnOnce(View<'view>, Lending<'_, 'view, 'de>) -> Result<T, Invalid>,
    ) -> Result<T, A::Error> {
        let loans = RefCell::new(loans);
        let lend = |text: &'view str| {
            self.asked.set(text);
            loans.borrow_mut().next_element().ok().flatten()
        };
        read(self.view, &lend).map_err(|why| {
            let error = de::Error::custom(&why);
            self.fault.set(Some(why.misfit));
            error
        })
    }
}

/// Gives `accept` the offer, if the `Deserializer` that has just called `visit_seq` is dov's own.
#[expect(unsafe_code, reason = "a thread-local variable cannot hold a borrowed value")]
pub(crate) fn take_offer<R>(accept: impl for<'view> FnOnce(Option<&Offer<'view>>) -> R) -> R {
    // SAFETY: `visit` clears the pointer before its offer is dropped, also in a panic. So that call is still running on
    // this thread, and ends after this one. `accept` works for every lifetime, so it can keep nothing of the offer, and
    // can store in it only what it got from it, or what is `'static`.
    accept(OFFER.take().map(|offer| unsafe { offer.cast::<Offer<'_>>().as_ref() }))
}

pub(super) fn visit<'view, 'de, V: Visitor<'de>>(
    Reader { view, lender }: Reader<'view, impl Lender<'view, 'de>>,
    visitor: V,
) -> Result<V::Value, ReadError> {
    struct Withdrawal;

    impl Drop for Withdrawal {
        fn drop(&mut self) {
            OFFER.set(None);
        }
    }

    let offer = Offer { view, asked: Cell::new(""), fault: Cell::new(None) };
    let _withdrawal = Withdrawal;
    OFFER.set(Some(NonNull::from(&offer).cast()));
    let visited = visitor.visit_seq(Loans(&|| lender.lend(offer.asked.get())));
    visited.map_err(|error| offer.fault.take().map_or(error, |fault| ReadError::new(Complaint::Placed(fault))))
}

/// Its type does not depend on the lender, or a recursive type would nest lenders without end.
struct Loans<'l, 'de>(&'l dyn Fn() -> Option<&'de str>);

impl<'de> SeqAccess<'de> for Loans<'_, 'de> {
    type Error = ReadError;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>, ReadError> {
        self.0().map(|text| seed.deserialize(BorrowedStrDeserializer::new(text))).transpose()
    }
}
