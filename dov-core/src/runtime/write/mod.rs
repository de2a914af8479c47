//! The pieces from which `#[derive(ToJson)]` puts a value together. Each is `Serialize`.

mod merged;
mod opened;

use serde_core::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};
use serde_json::Value;

pub use self::merged::Merged;
use crate::text::base64;

/// The name and the value of a field, or of a part of a field, that the pattern requires. Writing `None` is an error.
#[derive(Debug)]
pub struct Needed<T>(pub &'static str, pub Option<T>);

impl<T: Serialize> Serialize for Needed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.1.as_ref().ok_or_else(|| missing(self.0))?.serialize(serializer)
    }
}

fn missing<E: Error>(field: &str) -> E {
    E::custom(format!("`{field}` is `None`, but its pattern needs a value there"))
}

/// The error for a variant with the pattern `_` and no fields, which has no data to write.
pub fn unwritable<E: Error>(variant: &str) -> E {
    E::custom(format!("`{variant}` cannot be written, because it holds nothing of the value that it was read from"))
}

/// The members of an object, as nested pairs.
pub trait Members {
    /// How many are written.
    fn count(&self) -> usize;

    /// Writes them.
    fn write<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error>;
}

/// The elements of an array, as nested pairs.
pub trait Items {
    /// How many are written.
    fn count(&self) -> usize;

    /// Writes them.
    fn write<S: SerializeSeq>(&self, array: &mut S) -> Result<(), S::Error>;
}

macro_rules! in_pairs {
    ($($list:ident $writer:ident),*) => {$(
        impl $list for () {
            fn count(&self) -> usize {
                0
            }

            fn write<W: $writer>(&self, _: &mut W) -> Result<(), W::Error> {
                Ok(())
            }
        }

        impl<A: $list, B: $list> $list for (A, B) {
            fn count(&self) -> usize {
                self.0.count() + self.1.count()
            }

            fn write<W: $writer>(&self, writer: &mut W) -> Result<(), W::Error> {
                self.0.write(writer)?;
                self.1.write(writer)
            }
        }
    )*};
}

in_pairs!(Members SerializeMap, Items SerializeSeq);

/// A key with its value. The whole member is left out if the value is `None`.
#[derive(Debug)]
pub struct Member<T>(pub &'static str, pub Option<T>);

impl<T: Serialize> Members for Member<T> {
    fn count(&self) -> usize {
        self.1.iter().len()
    }

    fn write<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        self.1.iter().try_for_each(|value| map.serialize_entry(self.0, value))
    }
}

/// An element, which is left out if it is `None`.
#[derive(Debug)]
pub struct Item<T>(pub Option<T>);

impl<T: Serialize> Items for Item<T> {
    fn count(&self) -> usize {
        self.0.iter().len()
    }

    fn write<S: SerializeSeq>(&self, array: &mut S) -> Result<(), S::Error> {
        self.0.iter().try_for_each(|value| array.serialize_element(value))
    }
}

/// The members or elements that the function `F` makes, one for each index. The array has the name and the length of
/// each field that `F` reads. The lengths must be equal.
#[derive(Debug)]
pub struct Each<const N: usize, F>(pub [(&'static str, Option<usize>); N], pub F);

impl<const N: usize, F> Each<N, F> {
    fn longest(&self) -> usize {
        self.0.iter().filter_map(|(_, len)| *len).max().unwrap_or(0)
    }

    fn indices<E: Error>(&self) -> Result<std::ops::Range<usize>, E> {
        match self.0.iter().find(|(_, len)| *len != Some(self.longest())) {
            None => Ok(0..self.longest()),
            Some((field, None)) => Err(missing(field)),
            Some((field, Some(_))) => {
                Err(E::custom(format!("`{field}` is shorter than another field of the same list")))
            }
        }
    }
}

impl<const N: usize, T: Serialize, F: Fn(usize) -> T> Items for Each<N, F> {
    fn count(&self) -> usize {
        self.longest()
    }

    fn write<S: SerializeSeq>(&self, array: &mut S) -> Result<(), S::Error> {
        self.indices()?.try_for_each(|index| array.serialize_element(&self.1(index)))
    }
}

impl<const N: usize, K: Serialize, V: Serialize, F: Fn(usize) -> (K, V)> Members for Each<N, F> {
    fn count(&self) -> usize {
        self.longest()
    }

    fn write<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        self.indices()?.map(&self.1).try_for_each(|(key, value)| map.serialize_entry(&key, &value))
    }
}

/// An object.
#[derive(Debug)]
pub struct Object<M>(pub M);

impl<M: Members> Serialize for Object<M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.0.count()))?;
        self.0.write(&mut map)?;
        map.end()
    }
}

/// An array.
#[derive(Debug)]
pub struct Array<I>(pub I);

impl<I: Items> Serialize for Array<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut array = serializer.serialize_seq(Some(self.0.count()))?;
        self.0.write(&mut array)?;
        array.end()
    }
}

/// A string that holds JSON.
#[derive(Debug)]
pub struct Embedded<T>(pub T);

impl<T: Serialize> Serialize for Embedded<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&serde_json::to_string(&self.0).map_err(Error::custom)?)
    }
}

/// A string that holds another string in base64.
#[derive(Debug)]
pub struct Encoded<T>(pub T);

impl<T: Serialize> Serialize for Encoded<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match serde_json::to_value(&self.0).map_err(Error::custom)? {
            Value::String(text) => serializer.serialize_str(&base64::encode(&text)),
            _ => Err(Error::custom("a field inside `base64(..)` must be written as a string")),
        }
    }
}
