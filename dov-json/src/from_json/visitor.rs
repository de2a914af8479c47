//! serde's `Deserialize` for a derived type.
//!
//! The type asks the `Deserializer` up to three times, until it gets the value. A `Deserializer` that does not know the
//! name of a newtype struct hands itself back, and is asked again.
//!
//! | Request | Who answers | With what |
//! |---|---|---|
//! | the newtype struct `derived::NAME` | dov | its view of the value |
//! | the newtype struct of `RawValue` | serde_json | the text of the value |
//! | any value, or a struct with these keys | every format | the value, which is copied as JSON text |

use std::any::type_name;
use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde_core::de::{self, Deserializer, EnumAccess, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::{Derived, from_text};
use crate::read::{RAW_VALUE, Transcript, derived};
use crate::view::Rereading;

/// Reads a `T` from any format that describes its own values.
#[inline]
pub fn deserialize<'de, T: Derived<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let request = Request { is_compact: !deserializer.is_human_readable(), is_first: true, read: PhantomData };
    deserializer.deserialize_newtype_struct(derived::NAME, request)
}

struct Request<T> {
    is_compact: bool,
    is_first: bool,
    read: PhantomData<T>,
}

impl<'de, T: Derived<'de>> Request<T> {
    fn by_transcript<E: de::Error>(self, write: impl FnOnce(&mut Transcript<'de>) -> Result<(), E>) -> Result<T, E> {
        let mut transcript = Transcript::new(self.is_compact);
        write(&mut transcript)?;
        read_transcript(transcript)
    }
}

fn read_transcript<'de, T: Derived<'de>, E: de::Error>(transcript: Transcript<'de>) -> Result<T, E> {
    let read = transcript.read(T::wanted(), |view, lender| {
        // An `untagged` enum of serde's may give the same value again for each of its variants.
        let _rereading = Rereading::enter(view);
        T::read_view(view, lender)
    });
    read.map_err(E::custom)?.map_err(E::custom)
}

macro_rules! transcribed {
    ($($method:ident($($value:ident: $type:ty)?)),*) => {$(
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<T, E> {
            self.by_transcript(|transcript| transcript.$method($($value)?))
        }
    )*};
}

impl<'de, T: Derived<'de>> Visitor<'de> for Request<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if T::KEYS.is_some() { "an object" } else { "any value" })
    }

    #[inline]
    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        // A `Value` would write a new text, from which no field could borrow.
        if self.is_first && !type_name::<D>().contains(type_name::<Value>()) {
            return deserializer.deserialize_newtype_struct(RAW_VALUE, Self { is_first: false, ..self });
        }
        self.by_transcript(|transcript| match T::KEYS {
            Some(keys) => deserializer.deserialize_struct("", keys, transcript),
            None => deserializer.deserialize_any(transcript),
        })
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        self.by_transcript(|transcript| transcript.visit_some(deserializer))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, elements: A) -> Result<T, A::Error> {
        derived::take_offer(|offer| match offer {
            Some(offer) => offer.read(elements, |view, lender| T::read_view(view, lender)),
            None => self.by_transcript(|transcript| transcript.visit_seq(elements)),
        })
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<T, A::Error> {
        let mut transcript = Transcript::new(self.is_compact);
        match transcript.map_or_text(entries)? {
            Some(Cow::Borrowed(text)) => return from_text(text.as_bytes()).map_err(de::Error::custom),
            Some(Cow::Owned(text)) => transcript.append(&text, None),
            None => {}
        }
        read_transcript(transcript)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, variant: A) -> Result<T, A::Error> {
        self.by_transcript(|transcript| transcript.visit_enum(variant))
    }

    transcribed! {
        visit_unit(), visit_none(), visit_bool(value: bool), visit_u64(value: u64), visit_i64(value: i64),
        visit_u128(value: u128), visit_i128(value: i128), visit_f64(value: f64), visit_str(value: &str),
        visit_borrowed_str(value: &'de str), visit_bytes(value: &[u8])
    }
}
