//! The pieces from which `#[derive(ToJson)]` puts a value together. Each is `Serialize`.

mod copied;
mod copier;
mod json_form;
mod merged;
mod opened;
mod read_back;

use std::marker::PhantomData;

use dov_base::base64;
use serde_core::ser::{Error, Serialize, SerializeMap, SerializeSeq, Serializer};

use self::copied::Copied;
use self::copier::Copier;
pub use self::copier::Look;
pub use self::json_form::json_form;
pub use self::merged::{Buffered, Merged, PatternKey, constant};
pub use self::read_back::{Lossy, OnlyWritten, ReadBack, Unless, is_trial, may_skip};

/// The name and the value of a field, or of a part of a field, that the pattern requires. Writing `None` is an error.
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
    fn count(&self) -> usize;

    fn write<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error>;
}

/// The elements of an array, as nested pairs.
pub trait Items {
    fn count(&self) -> usize;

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
pub struct WrittenMember<T>(pub &'static str, pub Option<T>);

impl<T: Serialize> Members for WrittenMember<T> {
    fn count(&self) -> usize {
        self.1.iter().len()
    }

    fn write<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        self.1.iter().try_for_each(|value| map.serialize_entry(self.0, value))
    }
}

/// An element, which is left out if it is `None`.
pub struct WrittenItem<T>(pub Option<T>);

impl<T: Serialize> Items for WrittenItem<T> {
    fn count(&self) -> usize {
        self.0.iter().len()
    }

    fn write<S: SerializeSeq>(&self, array: &mut S) -> Result<(), S::Error> {
        self.0.iter().try_for_each(|value| array.serialize_element(value))
    }
}

/// The members or elements that the function `F` makes, one for each index. The array has the name and the length of
/// each field that `F` reads. The lengths must be equal.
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

/// The object of `dict[k, p]`. If the `bool` is true, its keys must be as reading gives them: strings, in rising order.
pub struct Dict<const N: usize, F>(pub Each<N, F>, pub bool);

impl<const N: usize, K: Serialize, V: Serialize, F: Fn(usize) -> (K, V)> Serialize for Dict<N, F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(each, is_read) = self;
        let entries = each.indices()?.map(&each.1);
        if !is_read {
            return serializer.collect_map(entries);
        }
        let copier = Copier::new(Look::SURFACE, serializer.is_human_readable());
        let mut earlier: Option<Copied> = None;
        for (key, _) in entries.clone() {
            let key = copier.copy(&key).map_err(Error::custom)?;
            if key.as_str() <= earlier.as_ref().and_then(Copied::as_str) {
                let field = each.0.first().map_or("", |(field, _)| field);
                let cause = "the keys of a `dict` are read back as strings, each once, in rising order";
                return Err(Error::custom(format!("`{field}` cannot be written, because {cause}")));
            }
            earlier = Some(key);
        }
        serializer.collect_map(entries)
    }
}

/// Implemented by a derived type, for its field with the number `N` and the type `T`, if that has `serialize_with`.
pub trait WritesField<const N: usize, T: ?Sized> {
    fn write<S: Serializer>(field: &T, serializer: S) -> Result<S::Ok, S::Error>;
}

/// Such a field of the type `Owner`.
pub struct With<'f, Owner, const N: usize, T>(&'f T, PhantomData<Owner>);

impl<'f, Owner, const N: usize, T> With<'f, Owner, N, T> {
    pub fn new(field: &'f T) -> Self {
        Self(field, PhantomData)
    }
}

impl<Owner: WritesField<N, T>, const N: usize, T> Serialize for With<'_, Owner, N, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Owner::write(self.0, serializer)
    }
}

/// A 128-bit integer that is written in 64 bits if it fits, so that a pattern sees a number in MessagePack too.
pub struct Narrowed<'f, T>(pub &'f T);

impl<T: Serialize + Copy + TryInto<u64> + TryInto<i64>> Serialize for Narrowed<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match ((*self.0).try_into(), (*self.0).try_into()) {
            (Ok(unsigned), _) => serializer.serialize_u64(unsigned),
            (_, Ok(negative)) => serializer.serialize_i64(negative),
            _ => self.0.serialize(serializer),
        }
    }
}

/// An `Option` whose `None` must be written as `null`. TOML would leave its key out, but it refuses a unit.
pub struct OrNull<T>(pub Option<T>);

impl<T: Serialize> Serialize for OrNull<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_some() { self.0.serialize(serializer) } else { serializer.serialize_unit() }
    }
}

pub struct WrittenObject<M>(pub M);

impl<M: Members> Serialize for WrittenObject<M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.0.count()))?;
        self.0.write(&mut map)?;
        map.end()
    }
}

pub struct WrittenArray<I>(pub I);

impl<I: Items> Serialize for WrittenArray<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut array = serializer.serialize_seq(Some(self.0.count()))?;
        self.0.write(&mut array)?;
        array.end()
    }
}

/// A string that holds JSON.
pub struct Embedded<T>(pub T);

impl<T: Serialize> Serialize for Embedded<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&serde_json::to_string(&self.0).map_err(Error::custom)?)
    }
}

/// A string that holds another string in base64.
pub struct Encoded<T>(pub T);

impl<T: Serialize> Serialize for Encoded<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match Copier::new(Look::SURFACE, true).copy(&self.0).map_err(Error::custom)?.as_str() {
            Some(text) => serializer.serialize_str(&base64::encode(text)),
            None => Err(Error::custom("a field inside `base64(..)` must be written as a string")),
        }
    }
}
