//! The types that a capture can be read as at run time.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use dov_json::{Captured, Context, Scalar, View, Viewed};
use serde_json::Value;

/// A type that `get` can read a capture as.
///
/// These are `&Value`, `Value`, `&[Value]`, `&str`, `String`, `bool` and the numbers, and `Option`s,
/// `Vec`s, tuples and string-keyed maps of them. For any other type, call `deserialize`. The trait
/// cannot be implemented outside dov.
#[diagnostic::on_unimplemented(
    message = "a capture cannot be read as `{Self}` with `get`",
    note = "for a type that implements `Deserialize`, call `deserialize` instead"
)]
pub trait FromCapture<'a>: Sized {
    #[doc(hidden)]
    fn from_capture(captured: Captured<'a>, context: &'a Context) -> Option<Self>;
}

fn map_of<'a, K: From<&'a str>, T: FromCapture<'a>, M: FromIterator<(K, T)>>(
    captured: &Captured<'a>,
    context: &'a Context,
) -> Option<M> {
    let entry = |(key, value)| Some((K::from(key), T::from_capture(Captured::One(value), context)?));
    captured.view()?.entries()?.map(entry).collect()
}

macro_rules! scalars {
    ($($type:ty),*) => {$(
        impl<'a> FromCapture<'a> for $type {
            fn from_capture(captured: Captured<'a>, _: &'a Context) -> Option<Self> {
                Self::from_view(captured.view()?)
            }
        }
    )*};
}

scalars!(&'a str, String, bool, f32, f64, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);

impl<'a> FromCapture<'a> for &'a Value {
    fn from_capture(captured: Captured<'a>, context: &'a Context) -> Option<Self> {
        (!captured.is_absent()).then(|| captured.into_value(context))
    }
}

impl<'a> FromCapture<'a> for Value {
    fn from_capture(captured: Captured<'a>, _: &'a Context) -> Option<Self> {
        (!captured.is_absent()).then(|| captured.build())
    }
}

impl<'a> FromCapture<'a> for &'a [Value] {
    fn from_capture(captured: Captured<'a>, context: &'a Context) -> Option<Self> {
        match captured {
            Captured::One(view) if let Viewed::Slice(values) = view.unpack() => Some(values),
            _ => captured.into_value(context).as_array().map(Vec::as_slice),
        }
    }
}

/// An absent value gives `None`. So does `null`, unless `T` itself accepts `null`.
impl<'a, T: FromCapture<'a>> FromCapture<'a> for Option<T> {
    fn from_capture(captured: Captured<'a>, context: &'a Context) -> Option<Self> {
        if captured.is_absent() {
            return Some(None);
        }
        let is_null = captured.view().is_some_and(View::is_null);
        T::from_capture(captured, context).map(Some).or(is_null.then_some(None))
    }
}

impl<'a, T: FromCapture<'a>> FromCapture<'a> for Vec<T> {
    fn from_capture(captured: Captured<'a>, context: &'a Context) -> Option<Self> {
        captured.into_each()?.map(|one| T::from_capture(one, context)).collect()
    }
}

impl<'a, K: From<&'a str> + Ord, T: FromCapture<'a>> FromCapture<'a> for BTreeMap<K, T> {
    fn from_capture(captured: Captured<'a>, context: &'a Context) -> Option<Self> {
        map_of(&captured, context)
    }
}

impl<'a, K: From<&'a str> + Hash + Eq, T: FromCapture<'a>, S: BuildHasher + Default> FromCapture<'a>
    for HashMap<K, T, S>
{
    fn from_capture(captured: Captured<'a>, context: &'a Context) -> Option<Self> {
        map_of(&captured, context)
    }
}

macro_rules! tuples {
    ($(($($item:ident),*))*) => {$(
        impl<'a, $($item: FromCapture<'a>),*> FromCapture<'a> for ($($item,)*) {
            fn from_capture(captured: Captured<'a>, context: &'a Context) -> Option<Self> {
                let mut each = captured.into_each()?;
                let tuple = ($($item::from_capture(each.next()?, context)?,)*);
                each.next().is_none().then_some(tuple)
            }
        }
    )*};
}

tuples!((A)(A, B)(A, B, C)(A, B, C, D)(A, B, C, D, E)(A, B, C, D, E, F)(A, B, C, D, E, F, G)(A, B, C, D, E, F, G, H));
