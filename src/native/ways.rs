//! Lets the compiler choose the way in which a parameter is built, since a macro sees only names.
//!
//! A macro that reads `String` assumes the standard type, and writes fast code for it. But the name may be that of
//! the user's own type. So the macro writes
//!
//! ```text
//! (&&&&&Named::<String, std::string::String>::NEW).way().read(site, view, context, || fast_code)
//! ```
//!
//! To find the method `way`, the compiler removes one `&` at a time, and takes the first implementation of
//! [`Choose`] that applies. So the implementation with the most `&`s comes first. Here that is [`Assumed`] if the
//! two types are the same, which runs the closure. Otherwise it is [`Owned`], which calls the type's own
//! `Deserialize`. All of this is gone at run time.

use std::collections::{BTreeMap, HashMap};
use std::marker::PhantomData;

use dov_json::{Capture, Context, Site, View};
use serde_core::Deserialize;
use serde_json::{Map, Value};

use super::Arena;

type Marker<T> = PhantomData<fn() -> Box<T>>;

/// The type `T`, which the macro assumes to be `A` because of its name.
pub struct Named<T: ?Sized, A: ?Sized>(Marker<T>, Marker<A>);

/// The type `T` of a `&T`, which the macro assumes to be `A` because of its name.
pub struct Referent<T: ?Sized, A: ?Sized>(Marker<T>, Marker<A>);

/// The type `T`, which the macro assumes to be a map because of its name.
pub struct MapType<T>(Marker<T>);

impl<T: ?Sized, A: ?Sized> Named<T, A> {
    pub const NEW: Self = Self(PhantomData, PhantomData);
}

impl<T: ?Sized, A: ?Sized> Referent<T, A> {
    pub const NEW: Self = Self(PhantomData, PhantomData);
}

impl<T> MapType<T> {
    pub const NEW: Self = Self(PhantomData);
}

/// Fallback constants. Where a type has an inherent constant with the same name, the compiler prefers that constant.
pub trait Unassumed {
    /// Whether the type is the one that the macro assumed.
    const IS_ASSUMED: bool = false;
    const CAN_DESERIALIZE: bool = false;
}

impl<T: ?Sized, A: ?Sized> Unassumed for Named<T, A> {}

impl<T> Unassumed for MapType<T> {}

macro_rules! assumed {
    ($([$($parameters:tt)*] $type:ty;)*) => {$(
        impl<$($parameters)*> $type {
            /// See [`Unassumed`].
            pub const IS_ASSUMED: bool = true;
        }
    )*};
}

assumed! {
    [T: ?Sized] Named<T, T>;
    [K, V, S] MapType<HashMap<K, V, S>>;
    [K, V] MapType<BTreeMap<K, V>>;
    [] MapType<Map<String, Value>>;
}

impl<'a, T: Deserialize<'a>> MapType<T> {
    /// See [`Unassumed`].
    pub const CAN_DESERIALIZE: bool = true;
}

pub trait Choose {
    type Way;

    fn way(&self) -> Self::Way;
}

macro_rules! choices {
    ($([$($parameters:tt)*] $type:ty $(where [$($bounds:tt)*])? => $way:ident;)*) => {$(
        impl<$($parameters)*> Choose for $type $(where $($bounds)*)? {
            type Way = $way<T>;

            #[inline]
            fn way(&self) -> $way<T> {
                $way(PhantomData)
            }
        }
    )*};
}

choices! {
    [T] &Named<T, T> => Assumed;
    [T, A] Named<T, A> => Owned;

    [T: ?Sized] &&&&Referent<T, T> => Assumed;
    ['a, T: Deserialize<'a>, A: ?Sized] &&&Referent<T, A> => Owned;
    ['a, T: ?Sized + 'a, A: ?Sized] &&Referent<T, A> where [&'a T: Deserialize<'a>] => Borrowed;
    ['a, T: ?Sized, A: ?Sized] &Referent<T, A> where [Box<T>: Deserialize<'a>] => Boxed;
    // The last resort. Calling its `read` does not compile, but the error message names the type.
    [T: ?Sized, A: ?Sized] Referent<T, A> => Owned;

    ['a, T: Deserialize<'a>] &MapType<T> => Owned;
    [T] MapType<T> => Collected;
}

/// Builds the value with the code that the macro wrote for the assumed type.
pub struct Assumed<T: ?Sized>(Marker<T>);

pub struct Owned<T: ?Sized>(Marker<T>);

/// Builds the value with the `Deserialize` of `&T`, as for a `&Path`.
pub struct Borrowed<T: ?Sized>(Marker<T>);

/// Builds the value with the `Deserialize` of `Box<T>`, as for a `&CStr`.
pub struct Boxed<T: ?Sized>(Marker<T>);

/// Collects a map from its entries, if the map does not implement `Deserialize`.
pub struct Collected<T>(Marker<T>);

/// In each way, `read` converts a view. For a reference parameter, `lend` then turns the result of `read` into a `&T`.
impl<T: ?Sized> Assumed<T> {
    #[inline]
    pub fn read<R>(self, _: Site<'_>, _: View<'_>, _: Option<&Context>, assumed: impl FnOnce() -> R) -> R {
        assumed()
    }

    #[inline]
    pub fn lend<'a>(self, read: &'a T, _: &Arena<()>) -> &'a T {
        read
    }
}

impl<T: ?Sized> Owned<T> {
    #[inline]
    pub fn read<'a, R>(
        self,
        site: Site<'_>,
        view: View<'a>,
        context: Option<&'a Context>,
        _: impl FnOnce() -> R,
    ) -> Option<T>
    where
        T: Capture<'a>,
    {
        site.deserialize(view, context)
    }

    #[inline]
    pub fn lend(self, read: T, arena: &Arena<T>) -> &T
    where
        T: Sized,
    {
        arena.keep(read)
    }
}

impl<T: ?Sized> Borrowed<T> {
    #[inline]
    pub fn read<'a, R>(
        self,
        site: Site<'_>,
        view: View<'a>,
        context: Option<&'a Context>,
        _: impl FnOnce() -> R,
    ) -> Option<&'a T>
    where
        &'a T: Capture<'a>,
    {
        site.deserialize(view, context)
    }

    #[inline]
    pub fn lend<'a>(self, read: &'a T, _: &Arena<()>) -> &'a T {
        read
    }
}

impl<T: ?Sized> Boxed<T> {
    #[inline]
    pub fn read<'a, R>(
        self,
        site: Site<'_>,
        view: View<'a>,
        context: Option<&'a Context>,
        _: impl FnOnce() -> R,
    ) -> Option<Box<T>>
    where
        Box<T>: Capture<'a>,
    {
        site.deserialize(view, context)
    }

    #[inline]
    pub fn lend(self, read: Box<T>, arena: &Arena<Box<T>>) -> &T {
        arena.keep(read)
    }
}

impl<T> Collected<T> {
    #[inline]
    pub fn read<E>(
        self,
        _: Site<'_>,
        _: View<'_>,
        _: Option<&Context>,
        entries: impl FnOnce() -> Option<Vec<E>>,
    ) -> Option<T>
    where
        T: FromIterator<E>,
    {
        entries().map(T::from_iter)
    }
}
