//! What `ToJson` writes reads back equal, or is refused, in each format.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::net::IpAddr;

use dov::{FromJson, ToJson, Value};
use fastrand::Rng;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::samples::*;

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

fn check<T: Sample + Debug + PartialEq + Serialize + DeserializeOwned + for<'a> FromJson<'a>>(counts: &mut Counts) {
    let rng = &mut Rng::with_seed(0);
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
        for (format, outcome) in outcomes {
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
