//! The types of the fields in `round_trip`, and seeded values of them. Most are small, so that they often collide.

use std::collections::BTreeMap;
use std::fmt;
use std::net::IpAddr;

use dov::{FromJson, ToJson, Value, json};
use fastrand::Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

pub(crate) trait Sample {
    fn draw(rng: &mut Rng) -> Self;
}

/// It is written as bytes, as a `Uuid` is in a compact format, and takes nothing else there.
#[derive(Debug, PartialEq, JsonSchema)]
pub(crate) struct Blob(Vec<u8>);

impl Serialize for Blob {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if to.is_human_readable() { self.0.serialize(to) } else { to.serialize_bytes(&self.0) }
    }
}

impl<'de> Deserialize<'de> for Blob {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        if from.is_human_readable() {
            Vec::deserialize(from).map(Self)
        } else {
            from.deserialize_bytes(Self(Vec::new()))
        }
    }
}

impl de::Visitor<'_> for Blob {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("bytes")
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Self, E> {
        Ok(Self(bytes.to_vec()))
    }
}

#[derive(Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
pub(crate) enum Retry {
    Never,
    After(f32),
    Between(u8, u8),
    Until { host: IpAddr },
}

#[derive(Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
pub(crate) struct Point {
    x: u8,
    weight: f32,
}

#[derive(Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
pub(crate) struct Place {
    at: Point,
    id: Blob,
}

#[derive(Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
pub(crate) struct Nothing;

#[derive(Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
pub(crate) struct Tagged {
    a: u8,
    r#type: String,
}

#[derive(Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Closed {
    b: u8,
}

#[derive(Debug, PartialEq, FromJson, ToJson)]
#[dov(schema)]
pub(crate) enum Inner {
    #[dov(pattern = {"n": 0})]
    Zero,
    #[dov(pattern = {n, id, rest @ ..})]
    Any { n: u8, id: Blob, rest: BTreeMap<String, IpAddr> },
}

pub(crate) fn some() -> Option<u8> {
    Some(1)
}

/// A value as a string of its JSON.
pub(crate) mod as_text {
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

    pub(crate) fn serialize<S: Serializer>(value: &impl Serialize, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&serde_json::to_string(value).map_err(ser::Error::custom)?)
    }

    pub(crate) fn deserialize<'de, T: de::DeserializeOwned, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
        serde_json::from_str(&String::deserialize(from)?).map_err(de::Error::custom)
    }
}

/// A float inside a type of serde's is that type's own concern, so it is always finite.
fn finite(rng: &mut Rng) -> f32 {
    rng.choice([0.1, 0.0, 7.038_531e-26, f32::MAX, -2.5]).unwrap()
}

macro_rules! samples {
    ($rng:ident; $($([$($parameters:tt)*])? for $type:ty => $sample:expr;)*) => {$(
        impl$(<$($parameters)*>)? Sample for $type {
            fn draw($rng: &mut Rng) -> Self {
                let _ = &$rng;
                $sample
            }
        }
    )*};
}

samples! {
    rng;
    for bool => rng.bool();
    for u8 => rng.u8(..3);
    for char => rng.choice(['a', '"', '1']).unwrap();
    for i128 => rng.choice([0, -1, i128::MIN, i128::MAX, 1 << 64]).unwrap();
    for f32 => if rng.u8(..8) == 0 { rng.choice([f32::NAN, f32::NEG_INFINITY]).unwrap() } else { finite(rng) };
    for f64 => rng.choice([0.1, 1.0, f64::MAX, f64::INFINITY, f64::NAN, rng.clone().f64()]).unwrap();
    for String => rng.choice(["a", "a", "b", "", "type", "n", "1", "null", "a\n\"é"]).unwrap().to_owned();
    for IpAddr => rng.choice(["10.0.0.1", "192.0.2.7", "::1"]).unwrap().parse().unwrap();
    for Blob => Self(Sample::draw(rng));
    for Point => Self { x: Sample::draw(rng), weight: finite(rng) };
    for Place => Self { at: Sample::draw(rng), id: Sample::draw(rng) };
    for Nothing => Self;
    for Tagged => Self { a: Sample::draw(rng), r#type: Sample::draw(rng) };
    for Closed => Self { b: Sample::draw(rng) };
    for Retry => match rng.u8(..4) {
        0 => Self::Never,
        1 => Self::After(finite(rng)),
        2 => Self::Between(1, 2),
        _ => Self::Until { host: Sample::draw(rng) },
    };
    for Inner => match rng.u8(..4) {
        0 => Self::Zero,
        _ => Self::Any { n: Sample::draw(rng), id: Sample::draw(rng), rest: Sample::draw(rng) },
    };
    for Value => match rng.u8(..6) {
        0 => Self::Null,
        1 => json!(u8::draw(rng)),
        2 => json!(String::draw(rng)),
        3 => json!([1, 0.5]),
        _ => json!({String::draw(rng): String::draw(rng), "x": 1}),
    };
    [T: Sample] for Box<T> => Self::new(T::draw(rng));
    [T: Sample] for Option<T> => (rng.u8(..3) > 0).then(|| T::draw(rng));
    [T: Sample] for Vec<T> => (0..rng.u8(..3)).map(|_| T::draw(rng)).collect();
    [A: Sample, B: Sample] for (A, B) => (A::draw(rng), B::draw(rng));
    [K: Sample + Ord, V: Sample] for BTreeMap<K, V> => Vec::<(K, V)>::draw(rng).into_iter().collect();
}
