//! The JSON form of a Rust value that a pattern compares with.
//!
//! `serde_json::to_value` turns NaN and the infinities into `null`, and gives an `f32` digits that its JSON text does
//! not have. So the value is serialized through a wrapper, which sees each float first.

use serde_core::ser::{self, Error, Serialize, Serializer};
use serde_json::Value;

use crate::form::{MAX_DEPTH, too_deep};
use crate::number::Number;

/// `value` as JSON, or the reason why it has no such form.
pub(crate) fn json_form(value: &(impl Serialize + ?Sized)) -> Result<Value, String> {
    serde_json::to_value(Careful { inner: value, depth: 0 }).map_err(|error| error.to_string())
}

/// Wraps a value, a `Serializer`, or the serializer of a container. `depth` counts the containers around the value.
struct Careful<T> {
    inner: T,
    depth: usize,
}

impl<T> Careful<T> {
    fn wrap<U>(&self, inner: U) -> Careful<U> {
        Careful { inner, depth: self.depth }
    }
}

impl<T: Serialize + ?Sized> Serialize for Careful<&T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // With `arbitrary_precision`, a number is a struct, and so takes one more level.
        if self.depth > MAX_DEPTH + 1 {
            return Err(S::Error::custom(too_deep()));
        }
        self.inner.serialize(self.wrap(serializer))
    }
}

macro_rules! scalars {
    ($($method:ident($($parameter:ident: $type:ty),*))*) => {$(
        fn $method(self, $($parameter: $type),*) -> Result<S::Ok, S::Error> {
            self.inner.$method($($parameter),*)
        }
    )*};
}

macro_rules! wrappers {
    ($($method:ident($($parameter:ident: $type:ty),*))*) => {$(
        fn $method<T: Serialize + ?Sized>(self, $($parameter: $type,)* value: &T) -> Result<S::Ok, S::Error> {
            let value = self.wrap(value);
            self.inner.$method($($parameter,)* &value)
        }
    )*};
}

macro_rules! containers {
    ($($method:ident($($parameter:ident: $type:ty),*) -> $container:ident;)*) => {$(
        type $container = Careful<S::$container>;

        fn $method(self, $($parameter: $type),*) -> Result<Self::$container, S::Error> {
            Ok(Careful { inner: self.inner.$method($($parameter),*)?, depth: self.depth + 1 })
        }
    )*};
}

type Name = &'static str;

impl<S: Serializer> Serializer for Careful<S> {
    type Ok = S::Ok;
    type Error = S::Error;

    fn serialize_f32(self, float: f32) -> Result<S::Ok, S::Error> {
        self.serialize_f64(Number::from_f32(float).nearest_float())
    }

    fn serialize_f64(self, float: f64) -> Result<S::Ok, S::Error> {
        if !float.is_finite() {
            return Err(S::Error::custom(format_args!("JSON has no number {float}: it has only finite numbers")));
        }
        self.inner.serialize_f64(float)
    }

    scalars! {
        serialize_u8(value: u8) serialize_u16(value: u16) serialize_u32(value: u32) serialize_u64(value: u64)
        serialize_i8(value: i8) serialize_i16(value: i16) serialize_i32(value: i32) serialize_i64(value: i64)
        serialize_u128(value: u128) serialize_i128(value: i128) serialize_bool(value: bool)
        serialize_char(value: char) serialize_str(value: &str) serialize_bytes(value: &[u8])
        serialize_none() serialize_unit() serialize_unit_struct(name: Name)
        serialize_unit_variant(name: Name, index: u32, variant: Name)
    }

    wrappers! {
        serialize_some()
        serialize_newtype_struct(name: Name)
        serialize_newtype_variant(name: Name, index: u32, variant: Name)
    }

    containers! {
        serialize_seq(len: Option<usize>) -> SerializeSeq;
        serialize_tuple(len: usize) -> SerializeTuple;
        serialize_tuple_struct(name: Name, len: usize) -> SerializeTupleStruct;
        serialize_tuple_variant(name: Name, index: u32, variant: Name, len: usize) -> SerializeTupleVariant;
        serialize_map(len: Option<usize>) -> SerializeMap;
        serialize_struct(name: Name, len: usize) -> SerializeStruct;
        serialize_struct_variant(name: Name, index: u32, variant: Name, len: usize) -> SerializeStructVariant;
    }
}

macro_rules! members {
    ($($container:ident: $($method:ident($($key:ident)?)),*;)*) => {$(
        impl<S: ser::$container> ser::$container for Careful<S> {
            type Ok = S::Ok;
            type Error = S::Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($key: Name,)? value: &T) -> Result<(), S::Error> {
                let value = self.wrap(value);
                self.inner.$method($($key,)? &value)
            })*

            fn end(self) -> Result<S::Ok, S::Error> {
                self.inner.end()
            }
        }
    )*};
}

members! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeMap: serialize_key(), serialize_value();
    SerializeStruct: serialize_field(key);
    SerializeStructVariant: serialize_field(key);
}
