//! What a peer needs to read a message in one pass, with no copy of the parts that come before a tag.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::{BorrowedStrDeserializer, MapAccessDeserializer, SeqAccessDeserializer, StrDeserializer};
use serde::de::{Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

pub trait Parser {
    fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> T;
}

pub struct SerdeJson;

pub struct Sonic;

impl Parser for SerdeJson {
    fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> T {
        serde_json::from_str(text).unwrap()
    }
}

impl Parser for Sonic {
    fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> T {
        sonic_rs::from_str(text).unwrap()
    }
}

pub type Skip = IgnoredAny;

/// A value whose type depends on its kind.
#[derive(Default)]
pub enum ByKind<S, A, O> {
    String(S),
    Array(A),
    Object(O),
    #[default]
    Other,
}

impl<'de, S: Deserialize<'de>, A: Deserialize<'de>, O: Deserialize<'de>> Deserialize<'de> for ByKind<S, A, O> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(Reading::<Self>(PhantomData))
    }
}

/// The first element of an array, with no `Vec`.
pub struct First<T>(pub Option<T>);

impl<T> Default for First<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for First<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_seq(Reading::<Self>(PhantomData))
    }
}

struct Reading<T>(PhantomData<T>);

impl<'de, S: Deserialize<'de>, A: Deserialize<'de>, O: Deserialize<'de>> Visitor<'de> for Reading<ByKind<S, A, O>> {
    type Value = ByKind<S, A, O>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string, an array, an object or a natural number")
    }

    fn visit_u64<E: Error>(self, _: u64) -> Result<Self::Value, E> {
        Ok(ByKind::Other)
    }

    fn visit_borrowed_str<E: Error>(self, text: &'de str) -> Result<Self::Value, E> {
        S::deserialize(BorrowedStrDeserializer::new(text)).map(ByKind::String)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Self::Value, E> {
        S::deserialize(StrDeserializer::new(text)).map(ByKind::String)
    }

    fn visit_seq<Q: SeqAccess<'de>>(self, elements: Q) -> Result<Self::Value, Q::Error> {
        A::deserialize(SeqAccessDeserializer::new(elements)).map(ByKind::Array)
    }

    fn visit_map<M: MapAccess<'de>>(self, entries: M) -> Result<Self::Value, M::Error> {
        O::deserialize(MapAccessDeserializer::new(entries)).map(ByKind::Object)
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Reading<First<T>> {
    type Value = First<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<Q: SeqAccess<'de>>(self, mut elements: Q) -> Result<First<T>, Q::Error> {
        let first = elements.next_element()?;
        while first.is_some() && elements.next_element::<Skip>()?.is_some() {}
        Ok(First(first))
    }
}
