//! A derived type as a field of another. It is read from the same view, and not through serde.
//!
//! A macro sees only the names of types, so the compiler chooses how to read a field, as in `native/ways.rs`.
//! `(&FieldType::<T>::NEW).field_way()` is [`Directly`] if `T` is [`Nested`], and otherwise [`BySerde`].

use std::marker::PhantomData;

use crate::errors::{Invalid, Misfit, invalid};
use crate::read::{Capture, Lender, SharedKeys, Site};
use crate::view::{Segment, View, room_for};

/// A derived type, perhaps inside `Option`s, `Vec`s and `Box`es.
pub trait Nested<'a>: Sized {
    /// Reads the type from `view`. The pointer in an error is relative to `view`.
    fn read_view<'view>(view: View<'view>, lender: impl Lender<'view, 'a>) -> Result<Self, Invalid>;
}

impl<'a, T: Nested<'a>> Nested<'a> for Box<T> {
    #[inline]
    fn read_view<'view>(view: View<'view>, lender: impl Lender<'view, 'a>) -> Result<Self, Invalid> {
        T::read_view(view, lender).map(Box::new)
    }
}

impl<'a, T: Nested<'a>> Nested<'a> for Option<T> {
    #[inline]
    fn read_view<'view>(view: View<'view>, lender: impl Lender<'view, 'a>) -> Result<Self, Invalid> {
        if view.is_null() { Ok(None) } else { T::read_view(view, lender).map(Some) }
    }
}

impl<'a, T: Nested<'a>> Nested<'a> for Vec<T> {
    #[inline]
    fn read_view<'view>(view: View<'view>, lender: impl Lender<'view, 'a>) -> Result<Self, Invalid> {
        let fault = |misfit: Misfit| invalid(None, Box::new(misfit));
        let elements = view.elements().ok_or_else(|| fault(Misfit::of_kind("an array", view)))?;
        let mut all = room_for(view);
        for (index, element) in elements.enumerate() {
            all.push(T::read_view(element, lender).map_err(|why| fault(why.misfit.below(&[Segment::Index(index)])))?);
        }
        Ok(all)
    }
}

pub struct FieldType<T>(PhantomData<fn() -> T>);

impl<T> FieldType<T> {
    pub const NEW: Self = Self(PhantomData);
}

pub trait ChooseField {
    type Way;

    fn field_way(&self) -> Self::Way;
}

impl<'a, T: Nested<'a>> ChooseField for FieldType<T> {
    type Way = Directly<T>;

    #[inline]
    fn field_way(&self) -> Directly<T> {
        Directly(PhantomData)
    }
}

impl<T> ChooseField for &FieldType<T> {
    type Way = BySerde<T>;

    #[inline]
    fn field_way(&self) -> BySerde<T> {
        BySerde(PhantomData)
    }
}

/// Reads a field with the code that the derive wrote for its type.
pub struct Directly<T>(PhantomData<fn() -> T>);

/// Reads a field with the `Deserialize` of its type.
pub struct BySerde<T>(PhantomData<fn() -> T>);

impl<T> Directly<T> {
    #[inline]
    pub fn read<'view, 'a>(
        self,
        site: Site<'_>,
        view: View<'view>,
        _: impl SharedKeys,
        lender: impl Lender<'view, 'a>,
    ) -> Option<T>
    where
        T: Nested<'a>,
    {
        site.settle(T::read_view(view, lender), |why| *why.misfit)
    }
}

impl<T> BySerde<T> {
    #[inline]
    pub fn read<'view, 'a>(
        self,
        site: Site<'_>,
        view: View<'view>,
        keys: impl SharedKeys,
        lender: impl Lender<'view, 'a>,
    ) -> Option<T>
    where
        T: Capture<'a>,
    {
        site.field(view, lender, |reader| keys.read(reader))
    }
}
