//! Handlers with typed parameters, from bytes, beside derived structs that hold the same fields.

use dov::{Value, dispatch, dispatch_on_value, json};
use dov_benches::corpus;
use fastrand::Rng;
use serde::Deserialize;

use crate::suite::{Suite, contender};

#[derive(Deserialize)]
struct Repository<'a> {
    id: u64,
    full_name: &'a str,
}

#[derive(Deserialize)]
struct Sender<'a> {
    id: u64,
    login: &'a str,
}

#[derive(Deserialize)]
struct Event<'a> {
    #[serde(borrow)]
    repository: Repository<'a>,
    sender: Sender<'a>,
}

#[derive(Deserialize)]
struct Batch<'a> {
    #[serde(borrow)]
    records: Vec<Record<'a>>,
}

#[derive(Deserialize)]
struct Record<'a> {
    source: &'a str,
    object: Object<'a>,
}

#[derive(Deserialize)]
struct Object<'a> {
    key: &'a str,
    size: u64,
}

dispatch_on_value! { dispatcher Parts(event: &Value) -> u64; }
dispatch_on_value! { dispatcher Whole(event: &Value) -> u64; }
dispatch_on_value! { dispatcher Batches(event: &Value) -> u64; }

#[dispatch(pattern = {"repository": repository, "sender": sender}, on = Parts)]
fn of_parts(repository: Repository<'_>, sender: Sender<'_>) -> u64 {
    repository.id + sender.id + (repository.full_name.len() + sender.login.len()) as u64
}

#[dispatch(on = Whole)]
fn of_event(event: Event<'_>) -> u64 {
    of_parts(event.repository, event.sender)
}

#[dispatch(pattern = {"records": list[{"source": "store", "object": {"key": keys, "size": sizes}}]}, on = Batches)]
fn of_columns(keys: Vec<&str>, sizes: Vec<u64>) -> u64 {
    keys.iter().map(|key| key.len() as u64).chain(sizes).sum()
}

fn of_batch(batch: Batch<'_>) -> u64 {
    assert!(batch.records.iter().all(|record| record.source == "store"));
    batch.records.iter().map(|record| record.object.key.len() as u64 + record.object.size).sum()
}

/// The webhooks that have both objects. The generated ones get the fields that they lack.
fn webhooks() -> Vec<String> {
    let completed = |text: String| {
        if serde_json::from_str::<Event<'_>>(&text).is_ok() {
            return Some(text);
        }
        let mut event: Value = text.parse().ok().filter(|_| corpus::is_generated())?;
        for (object, name) in [("repository", "full_name"), ("sender", "login")] {
            event[object]["id"] = text.len().into();
            event[object][name] = "octo/cat".into();
        }
        Some(event.to_string())
    };
    corpus::events().into_iter().filter_map(completed).collect()
}

/// A record as an object store sends it: about 650 bytes, with the same keys in each.
fn notice(rng: &mut Rng) -> Value {
    let mut hex = |len: usize| -> String { (0..len).map(|_| rng.digit(16)).collect() };
    let [user, request, host, key, tag, sequencer] = [21, 16, 76, 9, 32, 18].map(&mut hex);
    json!({
        "version": "2.1", "source": "store", "region": "eu-west-1", "name": "ObjectCreated:Put",
        "time": format!("2026-01-01T10:00:{}.{}Z", rng.u8(10..60), rng.u16(..1000)),
        "user": {"principal": user},
        "request": {"address": format!("10.0.{}.{}", rng.u8(..), rng.u8(..))},
        "response": {"request_id": request, "host_id": host},
        "bucket": {"name": "shop-logs", "owner": {"principal": "A3NL1KOZZKExample"}, "arn": "arn:store:::shop-logs"},
        "object": {"key": format!("logs/{key}.gz"), "size": rng.u32(..10_000_000), "tag": tag, "sequencer": sequencer},
    })
}

/// A record of about the same size, whose other keys are random. The processor cannot predict its layout.
fn irregular(rng: &mut Rng) -> Value {
    let mut record = corpus::record(rng, 10, 0);
    record["source"] = "store".into();
    record["object"] = corpus::record(rng, 4, 0);
    record["object"]["key"] = format!("logs/{}.gz", rng.u32(..)).into();
    record["object"]["size"] = rng.u32(..).into();
    record
}

fn compare_batches(suite: &mut Suite, record: fn(&mut Rng) -> Value) {
    let rng = &mut Rng::with_seed(0);
    let batch = |_| json!({"records": (0..10).map(|_| record(rng)).collect::<Value>()}).to_string();
    let texts: Vec<String> = (0..100).map(batch).collect();
    let by_serde = |text: &String| of_batch(serde_json::from_str(text).unwrap());
    let sums: Vec<u64> = texts.iter().map(by_serde).collect();
    suite.compare([
        contender("serde_json", &texts, &sums, by_serde),
        contender("sonic-rs", &texts, &sums, |text| of_batch(sonic_rs::from_str(text).unwrap())),
        contender("dov, two Vecs", &texts, &sums, |text| Batches::global().dispatch_json(text).unwrap()),
    ]);
}

pub fn run(suite: &mut Suite) {
    if suite.group("typed: webhooks") {
        let texts = webhooks();
        let by_serde = |text: &String| of_event(serde_json::from_str(text).unwrap());
        let sums: Vec<u64> = texts.iter().map(by_serde).collect();
        suite.compare([
            contender("serde_json", &texts, &sums, by_serde),
            contender("sonic-rs", &texts, &sums, |text| of_event(sonic_rs::from_str(text).unwrap())),
            contender("dov, two small structs", &texts, &sums, |text| Parts::global().dispatch_json(text).unwrap()),
            contender("dov, the whole event", &texts, &sums, |text| Whole::global().dispatch_json(text).unwrap()),
        ]);
    }
    if suite.group("typed: batches of ten records") {
        compare_batches(suite, notice);
    }
    if suite.group("typed: batches of ten records with random keys") {
        compare_batches(suite, irregular);
    }
}
