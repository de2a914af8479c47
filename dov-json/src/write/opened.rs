//! A `Serializer` that takes an object apart into its members.

use serde_core::ser::{Error, Impossible, Serialize, SerializeMap, SerializeStruct, Serializer};

use super::copied::{Copied, Name};
use super::copier::{Copier, Look};

/// What gets the members.
pub(super) trait Sink {
    type Error: Error;

    fn member<V: Serialize + ?Sized>(&mut self, key: &impl MemberKey, value: &V) -> Result<(), Self::Error>;
}

pub(super) trait MemberKey: Serialize {
    /// The index of the string that JSON has for it in `names`.
    fn position<T>(&self, names: &[(Name, T)]) -> Option<usize>;
}

impl MemberKey for &str {
    #[inline]
    fn position<T>(&self, names: &[(Name, T)]) -> Option<usize> {
        names.iter().position(|(name, _)| name == self)
    }
}

/// The key of a map, and whether its format is for people. Only a copy shows what it is.
struct MapKey<'k, K: ?Sized>(&'k K, bool);

impl<K: Serialize + ?Sized> MemberKey for MapKey<'_, K> {
    fn position<T>(&self, names: &[(Name, T)]) -> Option<usize> {
        let copy = Copier::new(Look::SURFACE, self.1).copy(self.0).ok()?;
        MemberKey::position(&&*copy.as_key()?, names)
    }
}

impl<K: Serialize + ?Sized> Serialize for MapKey<'_, K> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

/// Gives `sink` each member of a struct or a map. A unit has no members, and any other value is an error.
#[inline]
pub(super) fn open<S: Sink>(object: &impl Serialize, is_human_readable: bool, sink: &mut S) -> Result<(), S::Error> {
    object.serialize(Opened { sink, is_human_readable, key: None })
}

struct Opened<'s, S> {
    sink: &'s mut S,
    is_human_readable: bool,
    /// The key of a map whose value comes next. The box keeps this struct small, since serde moves it.
    key: Option<Box<Copied>>,
}

fn no_object<T, E: Error>() -> Result<T, E> {
    Err(E::custom("expected a struct or a map"))
}

macro_rules! refuse {
    ($($method:ident($($parameter:ty),*) -> $result:ident;)*) => {$(
        fn $method(self, $(_: $parameter),*) -> Result<Self::$result, S::Error> {
            no_object()
        }
    )*};
}

impl<S: Sink> Serializer for Opened<'_, S> {
    type Ok = ();
    type Error = S::Error;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeSeq = Impossible<(), S::Error>;
    type SerializeTuple = Impossible<(), S::Error>;
    type SerializeTupleStruct = Impossible<(), S::Error>;
    type SerializeTupleVariant = Impossible<(), S::Error>;
    type SerializeStructVariant = Impossible<(), S::Error>;

    fn is_human_readable(&self) -> bool {
        self.is_human_readable
    }

    refuse! {
        serialize_none() -> Ok;
        serialize_bool(bool) -> Ok;
        serialize_i8(i8) -> Ok;
        serialize_i16(i16) -> Ok;
        serialize_i32(i32) -> Ok;
        serialize_i64(i64) -> Ok;
        serialize_u8(u8) -> Ok;
        serialize_u16(u16) -> Ok;
        serialize_u32(u32) -> Ok;
        serialize_u64(u64) -> Ok;
        serialize_f32(f32) -> Ok;
        serialize_f64(f64) -> Ok;
        serialize_char(char) -> Ok;
        serialize_str(&str) -> Ok;
        serialize_bytes(&[u8]) -> Ok;
        serialize_unit_variant(&'static str, u32, &'static str) -> Ok;
        serialize_seq(Option<usize>) -> SerializeSeq;
        serialize_tuple(usize) -> SerializeTuple;
        serialize_tuple_struct(&'static str, usize) -> SerializeTupleStruct;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> SerializeTupleVariant;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> SerializeStructVariant;
    }

    fn serialize_unit(self) -> Result<(), S::Error> {
        Ok(())
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<(), S::Error> {
        Ok(())
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), S::Error> {
        value.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &'static str, value: &T) -> Result<(), S::Error> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<(), S::Error> {
        self.sink.member(&variant, value)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self, S::Error> {
        Ok(self)
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Self, S::Error> {
        // A format passes its own kinds of value, such as a `RawValue`, as structs with such a name.
        if name.starts_with('$') { no_object() } else { Ok(self) }
    }
}

impl<S: Sink> SerializeMap for Opened<'_, S> {
    type Ok = ();
    type Error = S::Error;

    fn serialize_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Result<(), S::Error> {
        **self.key.get_or_insert_with(|| Box::new(Copied::Unit)) =
            Copier::new(&Look::All, self.is_human_readable).copy(key).map_err(S::Error::custom)?;
        Ok(())
    }

    fn serialize_value<V: Serialize + ?Sized>(&mut self, value: &V) -> Result<(), S::Error> {
        self.sink.member(&MapKey(self.key.as_deref().unwrap_or(&Copied::Unit), self.is_human_readable), value)
    }

    #[inline]
    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<(), S::Error> {
        self.sink.member(&MapKey(key, self.is_human_readable), value)
    }

    fn end(self) -> Result<(), S::Error> {
        Ok(())
    }
}

impl<S: Sink> SerializeStruct for Opened<'_, S> {
    type Ok = ();
    type Error = S::Error;

    #[inline]
    fn serialize_field<V: Serialize + ?Sized>(&mut self, key: &'static str, value: &V) -> Result<(), S::Error> {
        self.sink.member(&key, value)
    }

    fn end(self) -> Result<(), S::Error> {
        Ok(())
    }
}
