//! The Rust types that can be matched.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use dov_base::Number;
use serde_json::Value;

use super::{Context, View};

/// A type that gives a `View<'a>` when it is borrowed for `'s`. The lifetimes differ for references: a capture from a
/// `&'a Value` lives for `'a`, and so can outlive the variable that holds the reference.
#[diagnostic::on_unimplemented(
    message = "dov cannot match on `{Self}`",
    label = "not a JSON value",
    note = "match on a `Value`, a string, a number, a `bool`, or an `Option` of one"
)]
pub trait Argument<'s, 'a> {
    /// How a `&Value` of this argument is obtained: `InDocument` or `InContext`.
    type Origin: Default;

    fn view(&'s self) -> View<'a>;
}

/// The origin of an argument that is already a `Value`, and so can be borrowed directly.
#[derive(Clone, Copy, Default)]
pub struct InDocument;

/// The origin of any other argument. Its `Value` is built in the context, and lives only as long as the dispatch.
#[derive(Clone, Copy, Default)]
pub struct InContext;

/// Borrows a whole argument as a `&'o Value`. A macro cannot see the argument's type, so the origin selects the
/// lifetime.
pub trait Lend<'a, 'c, 'o> {
    fn lend(self, view: View<'a>, context: &'c Context) -> &'o Value;
}

impl<'a: 'o, 'o> Lend<'a, '_, 'o> for InDocument {
    #[inline]
    fn lend(self, view: View<'a>, _: &Context) -> &'o Value {
        view.in_document()
    }
}

impl<'a: 'o, 'c: 'o, 'o> Lend<'a, 'c, 'o> for InContext {
    fn lend(self, view: View<'a>, context: &'c Context) -> &'o Value {
        view.value(context)
    }
}

/// An argument that is never absent.
#[diagnostic::on_unimplemented(
    message = "this match does not cover `None`",
    label = "may be `None`",
    note = "`None` is `absent`, which `_` inside parentheses does not match: add an arm for it, or end with `_ => ..`"
)]
pub trait Required {}

macro_rules! plain_arguments {
    ($($($type:ty $(where 's: $view_lifetime:lifetime)?),* => $origin:ty, |$argument:ident| $view:expr;)*) => {$($(
        impl<'s $(: $view_lifetime)?, 'a> Argument<'s, 'a> for $type {
            type Origin = $origin;

            #[inline]
            fn view(&'s self) -> View<'a> {
                let $argument = self;
                $view
            }
        }

        impl Required for $type {}
    )*)*};
}

plain_arguments! {
    Value where 's: 'a => InDocument, |value| View::of_value(value);
    str where 's: 'a, String where 's: 'a => InContext, |text| View::of_str(text);
    bool => InContext, |value| View::of_bool(*value);
    f32 => InContext, |float| View::of_number(Number::from_f32(*float));
    f64 => InContext, |float| View::of_number(Number::Float(*float));
    u8, u16, u32, u64, usize => InContext, |unsigned| View::of_number(Number::Unsigned(*unsigned as _));
    i8, i16, i32, i64, isize => InContext, |signed| {
        View::of_number(if *signed < 0 { Number::Negative(*signed as _) } else { Number::Unsigned(*signed as _) })
    };
}

macro_rules! owning_pointers {
    ($($type:ty $(where T: $bound:path)?;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'s, 'a, T: Argument<'s, 'a> + ?Sized $(+ $bound)?> Argument<'s, 'a> for $type {
            type Origin = T::Origin;

            #[inline]
            fn view(&'s self) -> View<'a> {
                T::view(self)
            }
        }

        impl<T: Required + ?Sized $(+ $bound)?> Required for $type {}
    )*};
}

owning_pointers! {
    &mut T;
    Box<T>;
    Rc<T>;
    Arc<T>;
    Cow<'_, T> where T: ToOwned;
}

#[diagnostic::do_not_recommend]
impl<'s, 'r, 'a, T: Argument<'r, 'a> + ?Sized> Argument<'s, 'a> for &'r T {
    type Origin = T::Origin;

    #[inline]
    fn view(&'s self) -> View<'a> {
        T::view(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Required + ?Sized> Required for &T {}

impl<'s, 'a, T: Argument<'s, 'a>> Argument<'s, 'a> for Option<T> {
    type Origin = T::Origin;

    #[inline]
    fn view(&'s self) -> View<'a> {
        self.as_ref().map_or(View::ABSENT, T::view)
    }
}
