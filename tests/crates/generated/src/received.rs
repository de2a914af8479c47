//! What a handler received, as a `Value` that can be compared.
//!
//! `Serialize` cannot be used: it writes `None` and `Some(None)` alike, but they mean a missing key and a `null`.

use std::collections::{BTreeMap, HashMap};

use dov::{Value, json};
use serde::de::DeserializeOwned;

use crate::named::Point;

pub(crate) trait Received {
    fn received(&self) -> Value;

    /// Whether serde has filled a struct from an array in `value`, which dov refuses to do.
    fn is_from_an_array(_value: &Value) -> bool {
        false
    }
}

/// What a handler that takes a `T` should receive for `value`, if it fits.
pub(crate) fn built<T: DeserializeOwned + Received>(value: &Value) -> Option<Value> {
    T::deserialize(value).ok().filter(|_| !T::is_from_an_array(value)).map(|built| built.received())
}

macro_rules! as_serialized {
    ($($ty:ty),*) => {$(
        impl Received for $ty {
            fn received(&self) -> Value {
                json!(self)
            }
        }
    )*};
}

as_serialized!(u8, u16, u32, u64, i8, i16, i32, i64, i128, f64, bool, str, String, Value);
as_serialized!(BTreeMap<String, u8>, HashMap<&str, Vec<bool>>, HashMap<String, Vec<bool>>);

impl<T: Received + ?Sized> Received for &T {
    fn received(&self) -> Value {
        T::received(self)
    }
}

impl<T: Received> Received for Option<T> {
    fn received(&self) -> Value {
        self.as_ref().map_or(json!("None"), |present| json!({"Some": present.received()}))
    }
}

impl<T: Received> Received for [T] {
    fn received(&self) -> Value {
        self.iter().map(T::received).collect()
    }
}

impl<T: Received> Received for Vec<T> {
    fn received(&self) -> Value {
        self[..].received()
    }

    fn is_from_an_array(value: &Value) -> bool {
        value.as_array().into_iter().flatten().any(T::is_from_an_array)
    }
}

impl<A: Received, B: Received> Received for (A, B) {
    fn received(&self) -> Value {
        json!([self.0.received(), self.1.received()])
    }
}

impl Received for Point {
    fn received(&self) -> Value {
        json!({"a": self.a, "b": self.b})
    }

    fn is_from_an_array(value: &Value) -> bool {
        value.is_array()
    }
}

impl<T: Received> Received for Result<T, dov::Invalid> {
    fn received(&self) -> Value {
        self.as_ref().map_or(json!("Err"), T::received)
    }
}
