//! What `ToJson` writes reads back equal, or is refused, in each format. The type's schema takes it.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::net::IpAddr;

use dov::{FromJson, ToJson, Value};
use fastrand::Rng;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::samples::*;
use crate::schemas::Checked;

include!(concat!(env!("OUT_DIR"), "/round_trip.rs"));

/// For each format, how many values were refused, and how many read back.
type Counts = BTreeMap<&'static str, [usize; 2]>;

fn outcome<T, W: Debug, E: ToString>(
    written: Result<W, impl ToString>,
    read: impl FnOnce(&W) -> Result<T, E>,
) -> Result<(String, Result<T, String>), String> {
    let written = written.map_err(|error| error.to_string())?;
    Ok((format!("{written:?}"), read(&written).map_err(|error| error.to_string())))
}

fn with_a_null(rng: &mut Rng, mut value: Value) -> Value {
    let members: Vec<&mut Value> = value.as_object_mut().into_iter().flat_map(|map| map.values_mut()).collect();
    rng.choice(members).map(Value::take);
    value
}

/// A refusal alone is always safe. But a field that was just read holds nothing that JSON could not give.
fn assert_no_field_is_refused<T: Debug + Serialize + for<'a> FromJson<'a>>(json: &Value) {
    let Ok(read) = T::from_value(json) else { return };
    if let Err(error) = serde_json::to_string(&read) {
        let subject = error.to_string().split('`').nth(1).map(str::to_owned);
        assert!(subject.is_some_and(|subject| !subject.contains('.')), "{read:?} from {json}: {error}");
    }
}

/// Under serde_json's `arbitrary_precision`, a number in a `Value` is a struct, and does not read back from an array.
fn is_usable(format: &str) -> bool {
    !format.ends_with("arrays") || rmp_serde::to_vec(&Value::from(1)).is_ok_and(|bytes| bytes == [1])
}

fn check<T: Sample + Debug + PartialEq + Serialize + DeserializeOwned + JsonSchema + for<'a> FromJson<'a>>(
    counts: &mut Counts,
) {
    let (rng, schema) = (&mut Rng::with_seed(0), Checked::new(schemars::schema_for!(T)));
    for _ in 0..400 {
        let value = T::draw(rng);
        let mut cbor = Vec::new();
        let outcomes = [
            ("from_json", outcome(serde_json::to_string(&value), |text| T::from_json(text))),
            ("JSON", outcome(serde_json::to_string(&value), |text| serde_json::from_str(text))),
            ("MessagePack", outcome(rmp_serde::to_vec_named(&value), |bytes| rmp_serde::from_slice(bytes))),
            ("MessagePack with arrays", outcome(rmp_serde::to_vec(&value), |bytes| rmp_serde::from_slice(bytes))),
            (
                "CBOR",
                outcome(ciborium::into_writer(&value, &mut cbor).map(|()| cbor), |bytes| {
                    ciborium::from_reader(&bytes[..])
                }),
            ),
            ("YAML", outcome(serde_norway::to_string(&value), |text| serde_norway::from_str(text))),
            ("TOML", outcome(toml::to_string(&value), |text| toml::from_str(text))),
        ];
        if let Ok(written) = serde_json::to_value(&value) {
            for near in [dov_random::mutated(rng, &written), with_a_null(rng, written.clone()), written] {
                assert_no_field_is_refused::<T>(&near);
                schema.assert_agrees(&near, T::from_value(&near).is_ok(), false);
            }
        }
        for (format, outcome) in outcomes.into_iter().filter(|(format, _)| is_usable(format)) {
            counts.entry(format).or_default()[usize::from(outcome.is_ok())] += 1;
            if let Ok((written, read)) = outcome {
                assert_eq!(read.as_ref(), Ok(&value), "{} in {format}: {written}", std::any::type_name::<T>());
            }
        }
    }
}

#[test]
fn what_is_written_reads_back_equal_or_is_refused() {
    let mut counts = Counts::new();
    CHECKS.iter().for_each(|check| check(&mut counts));
    assert!(counts.values().all(|[refused, equal]| *refused > 200 && *equal > 500), "{counts:?}");
}

#[test]
fn a_compact_format_keeps_its_tags_and_its_bytes() {
    #[derive(Debug, PartialEq, FromJson, ToJson)]
    #[dov(pattern = {at, any})]
    struct Stamped {
        at: ciborium::tag::Required<u64, 1>,
        any: ciborium::Value,
    }
    let any = ciborium::Value::Tag(37, Box::new(ciborium::Value::Bytes(vec![1])));
    let (stamped, mut bytes) = (Stamped { at: ciborium::tag::Required(5), any }, Vec::new());
    ciborium::into_writer(&stamped, &mut bytes).unwrap();
    assert_eq!(ciborium::from_reader::<Stamped, _>(&bytes[..]).unwrap(), stamped);

    #[derive(Debug, PartialEq, FromJson)]
    #[dov(pattern = {text})]
    struct Text {
        text: String,
    }
    let bytes = rmp_serde::to_vec(&BTreeMap::from([("text", ciborium::Value::Bytes(b"a".to_vec()))])).unwrap();
    assert_eq!(rmp_serde::from_slice::<Text>(&bytes).unwrap().text, "a");
}
