//! serde's `Deserialize` for a derived type.

use std::fmt;
use std::marker::PhantomData;

use serde_core::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};

use super::transcript::Transcript;
use super::{Derived, from_text};
use crate::deserialize::derived;
use crate::error::Error;

/// Reads a `T` from any format that describes its own values.
#[inline]
pub fn deserialize<'de, T: Derived<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    deserializer.deserialize_newtype_struct(derived::NAME, Reading(PhantomData))
}

struct Reading<T>(PhantomData<T>);

fn by_transcript<'de, T: Derived<'de>, E: de::Error>(
    write: impl FnOnce(&mut Transcript<'de>) -> Result<(), E>,
) -> Result<T, E> {
    let mut transcript = Transcript::new();
    write(&mut transcript)?;
    transcript.read().map_err(for_serde)
}

#[cold]
fn for_serde<E: de::Error>(error: Error) -> E {
    let converted = E::custom(&error);
    if let Error::Invalid(invalid) = error {
        derived::note_fault(invalid.misfit);
    }
    converted
}

/// Most formats call `visit_newtype_struct`, but some give the value at once.
macro_rules! transcribed {
    ($($method:ident($($value:ident: $type:ty)?)),*) => {$(
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<T, E> {
            by_transcript(|transcript| transcript.$method($($value)?))
        }
    )*};
}

impl<'de, T: Derived<'de>> Visitor<'de> for Reading<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value that JSON can hold")
    }

    /// This is how dov's own `Deserializer` gives the text of a value.
    fn visit_borrowed_bytes<E: de::Error>(self, text: &'de [u8]) -> Result<T, E> {
        from_text(text).map_err(for_serde)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        by_transcript(|transcript| deserializer.deserialize_any(transcript))
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        self.visit_newtype_struct(deserializer)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, elements: A) -> Result<T, A::Error> {
        by_transcript(|transcript| transcript.visit_seq(elements))
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<T, A::Error> {
        by_transcript(|transcript| transcript.visit_map(entries))
    }

    transcribed! {
        visit_unit(), visit_none(), visit_bool(value: bool), visit_u64(value: u64), visit_i64(value: i64),
        visit_u128(value: u128), visit_i128(value: i128), visit_f64(value: f64), visit_str(value: &str),
        visit_borrowed_str(value: &'de str)
    }
}
