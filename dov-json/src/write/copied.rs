//! A copy of what a type writes, in serde's own data model.
//!
//! A `serde_json::Value` would lose too much: the width of an `f32`, bytes, enums, the order of keys, and the names by
//! which a format knows its own types. Like a `Value`, a copy has one type, so the compiler need not nest serializers.

use std::any::type_name;
use std::borrow::Cow;

use dov_base::Number;
use serde_core::ser::{Error, Serialize, SerializeStruct, SerializeStructVariant, SerializeTupleVariant, Serializer};

use crate::read::RAW_VALUE;
use crate::view::{Scalar, View, Viewed, read_text};

pub(super) type Name = &'static str;

/// The name of an enum, and the index and the name of one of its variants.
#[derive(Clone, Copy, PartialEq)]
pub struct VariantName(pub(super) Name, pub(super) u32, pub(super) Name);

/// A value. A format that describes its own values writes all integers of a sign alike, and all sequences too.
#[derive(Clone, PartialEq)]
pub enum Copied {
    Bool(bool),
    U64(u64),
    I64(i64),
    U128(u128),
    I128(i128),
    F32(f32),
    F64(f64),
    Str(Cow<'static, str>),
    Bytes(Vec<u8>),
    None,
    Some(Box<Self>),
    Unit,
    UnitStruct(Name),
    UnitVariant(VariantName),
    NewtypeStruct(Name, Box<Self>),
    NewtypeVariant(VariantName, Box<Self>),
    Seq(Vec<Self>),
    TupleVariant(VariantName, Vec<Self>),
    Map(Vec<(Self, Self)>),
    Struct(Name, Vec<(Name, Self)>),
    StructVariant(VariantName, Vec<(Name, Self)>),
}

/// Whether `S` is one of serde_json's. No method of a `Serializer` tells that, and its error need not be `'static`.
pub(super) fn is_serde_json<S: Serializer>() -> bool {
    type_name::<S::Error>() == type_name::<serde_json::Error>()
}

impl Copied {
    /// The value inside each `Some` and each newtype struct.
    pub(super) fn bare(&self) -> &Self {
        if let Self::Some(inner) | Self::NewtypeStruct(_, inner) = self { inner.bare() } else { self }
    }

    /// The string that JSON has for it, as a value.
    pub(super) fn as_str(&self) -> Option<&str> {
        match self.bare() {
            Self::Str(text) => Some(text),
            Self::UnitVariant(VariantName(.., name)) => Some(name),
            _ => None,
        }
    }

    /// The string that JSON has for it, as a key.
    pub(super) fn as_key(&self) -> Option<Cow<'_, str>> {
        let is_scalar = matches!(
            self.bare(),
            Self::Bool(_) | Self::U64(_) | Self::I64(_) | Self::U128(_) | Self::I128(_) | Self::F32(_) | Self::F64(_)
        );
        if is_scalar { serde_json::to_string(self).ok().map(Cow::Owned) } else { self.as_str().map(Cow::Borrowed) }
    }

    pub(super) fn as_float(&self) -> Option<f64> {
        match *self {
            Self::F32(float) => Some(float.into()),
            Self::F64(float) => Some(float),
            _ => None,
        }
    }

    /// Whether JSON has `null` for it.
    pub(super) fn is_null(&self) -> bool {
        let bare = self.bare();
        matches!(bare, Self::None | Self::Unit | Self::UnitStruct(_)) || bare.raw_text() == Some("null")
    }

    fn raw_text(&self) -> Option<&str> {
        if let Self::Struct(RAW_VALUE, fields) = self { fields.first()?.1.as_str() } else { None }
    }

    /// Calls `change` on this value and on each value inside it.
    pub(super) fn change_each(&mut self, change: &mut impl FnMut(&mut Self)) {
        match self {
            Self::Some(inner) | Self::NewtypeStruct(_, inner) | Self::NewtypeVariant(_, inner) => {
                inner.change_each(change)
            }
            Self::Seq(all) | Self::TupleVariant(_, all) => all.iter_mut().for_each(|one| one.change_each(change)),
            Self::Map(all) => all.iter_mut().for_each(|(_, one)| one.change_each(change)),
            Self::Struct(_, all) | Self::StructVariant(_, all) => {
                all.iter_mut().for_each(|(_, one)| one.change_each(change))
            }
            _ => {}
        }
        change(self);
    }

    /// The same value as a map, if JSON has an object for it. Otherwise the error has the value as it was.
    pub(super) fn into_map(self) -> Result<Self, Self> {
        let entry =
            |VariantName(.., name): VariantName, content: Self| Ok(Self::Map(vec![(Self::Str(name.into()), content)]));
        if let Some(text) = self.bare().raw_text() {
            return read_text(text.as_bytes(), raw_members).map(Self::Map).ok_or(self);
        }
        match self {
            Self::Map(_) => Ok(self),
            Self::Struct(name, _) if !name.starts_with('$') => Ok(self),
            Self::Some(inner) => inner.into_map().map_err(|inner| Self::Some(inner.into())),
            Self::NewtypeStruct(name, inner) => {
                inner.into_map().map_err(|inner| Self::NewtypeStruct(name, inner.into()))
            }
            Self::NewtypeVariant(variant, content) => entry(variant, *content),
            Self::TupleVariant(variant, elements) => entry(variant, Self::Seq(elements)),
            Self::StructVariant(variant, fields) => entry(variant, Self::Struct(variant.2, fields)),
            _ => Err(self),
        }
    }

    /// A JSON value, with none of the private forms that serde_json has for numbers. `None` if it has an integer of
    /// more than 128 bits.
    pub(super) fn of_view(view: View<'_>) -> Option<Self> {
        if let Some(entries) = view.entries() {
            let entry =
                |(key, value): (&str, View<'_>)| Some((Self::Str(key.to_owned().into()), Self::of_view(value)?));
            return entries.map(entry).collect::<Option<_>>().map(Self::Map);
        }
        if view.is_array() {
            return view.collect_elements(Self::of_view).map(Self::Seq);
        }
        let is_integer = || matches!(view.unpack(), Viewed::Text(cursor) if !cursor.source().iter().any(|byte| b".eE".contains(byte)));
        Some(match view.as_number() {
            Some(Number::Unsigned(integer)) => Self::U64(integer),
            Some(Number::Negative(integer)) => Self::I64(integer),
            Some(number) if number.is_beyond_integers() && is_integer() => {
                return u128::from_view(view).map(Self::U128).or_else(|| i128::from_view(view).map(Self::I128));
            }
            Some(Number::Float(float)) => Self::F64(float),
            None => {
                let text = view.as_str().map(|text| Self::Str(text.to_owned().into()));
                text.or(view.as_bool().map(Self::Bool)).unwrap_or(Self::Unit)
            }
        })
    }
}

/// The members of `object`, each with its own text.
fn raw_members(object: View<'_>) -> Option<Vec<(Copied, Copied)>> {
    let member = |(key, value): (&str, View<'_>)| {
        let text = Copied::Str(value.json_text().into_owned().into());
        (Copied::Str(key.to_owned().into()), Copied::Struct(RAW_VALUE, vec![(RAW_VALUE, text)]))
    };
    Some(object.entries()?.map(member).collect())
}

impl Serialize for Copied {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if let Some(text) = self.raw_text().filter(|_| !is_serde_json::<S>()) {
            let refusal = || Error::custom("this format cannot hold a number of a `RawValue`");
            return read_text(text.as_bytes(), Self::of_view).ok_or_else(refusal)?.serialize(serializer);
        }
        match self {
            Self::Bool(value) => value.serialize(serializer),
            Self::U64(value) => value.serialize(serializer),
            Self::I64(value) => value.serialize(serializer),
            Self::U128(value) => value.serialize(serializer),
            Self::I128(value) => value.serialize(serializer),
            Self::F32(value) => value.serialize(serializer),
            Self::F64(value) => value.serialize(serializer),
            Self::Str(text) => serializer.serialize_str(text),
            Self::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Self::None => serializer.serialize_none(),
            Self::Some(inner) => serializer.serialize_some(inner),
            Self::Unit => serializer.serialize_unit(),
            Self::UnitStruct(name) => serializer.serialize_unit_struct(name),
            Self::UnitVariant(VariantName(name, index, variant)) => {
                serializer.serialize_unit_variant(name, *index, variant)
            }
            Self::NewtypeStruct(name, inner) => serializer.serialize_newtype_struct(name, inner),
            Self::NewtypeVariant(VariantName(name, index, variant), inner) => {
                serializer.serialize_newtype_variant(name, *index, variant, inner)
            }
            Self::Seq(elements) => serializer.collect_seq(elements),
            Self::TupleVariant(VariantName(name, index, variant), elements) => {
                let mut tuple = serializer.serialize_tuple_variant(name, *index, variant, elements.len())?;
                elements.iter().try_for_each(|element| tuple.serialize_field(element))?;
                tuple.end()
            }
            Self::Map(entries) => serializer.collect_map(entries.iter().map(|(key, value)| (key, value))),
            Self::Struct(name, fields) => {
                let mut object = serializer.serialize_struct(name, fields.len())?;
                fields.iter().try_for_each(|(key, value)| object.serialize_field(key, value))?;
                object.end()
            }
            Self::StructVariant(VariantName(name, index, variant), fields) => {
                let mut object = serializer.serialize_struct_variant(name, *index, variant, fields.len())?;
                fields.iter().try_for_each(|(key, value)| object.serialize_field(key, value))?;
                object.end()
            }
        }
    }
}
