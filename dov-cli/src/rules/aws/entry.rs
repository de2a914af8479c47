//! An entry for `aws events put-events`, and the event that AWS makes of it.

use std::ops::Range;
use std::sync::Arc;

use dov::Value;

use super::Bus;
use crate::input::each::Pointer;
use crate::input::{fault, spans};
use crate::rules::options::Parameters;
use crate::rules::table::{Cause, Rule};

pub const ACCOUNT: &str = "AWS::AccountId";
pub const REGION: &str = "AWS::Region";

/// The keys of an event whose values an entry need not decide.
pub const ADDED_KEYS: [&str; 4] = ["id", "account", "time", "region"];

const KEYS: [&str; 7] = ["Source", "DetailType", "Detail", "Resources", "Time", "EventBusName", "TraceHeader"];

/// What is known of the call that sends the entries.
pub struct Sender {
    account: Option<String>,
    region: Option<String>,
    /// The bus of an entry that names none.
    bus: Arc<Bus>,
}

pub struct Entry {
    pub event: Vec<u8>,
    pub bus: Arc<Bus>,
    /// Those of the [`ADDED_KEYS`] that the event lacks, because their values are not known.
    unknown_keys: Vec<&'static str>,
}

impl Entry {
    /// The unknown values that `rule` tests.
    pub fn unknowns_of(&self, rule: &Rule) -> Vec<Cause> {
        let tested = rule.on_entries.iter().flat_map(|on_entries| &on_entries.keys);
        let cause = |key: &&str| match *key {
            "account" => Cause::value(ACCOUNT),
            "region" => Cause::value(REGION),
            _ => Cause::new(format!("the {key} that AWS gives to this entry")),
        };
        tested.filter(|key| self.unknown_keys.contains(key)).map(cause).collect()
    }
}

/// The members of the object at `start`, if it is meant as an entry. The keys of an event are in lower case.
fn members_of_entry(text: &[u8], start: usize) -> Option<Vec<(String, Range<usize>)>> {
    let start = spans::value_start(text, start);
    if !matches!(spans::after_brace(&text[start..]), [b'"', b'A'..=b'Z', ..]) {
        return None;
    }
    let members: Vec<(String, Range<usize>)> = spans::members(text, start).collect();
    let own_count = members.iter().filter(|(key, _)| KEYS[..3].contains(&key.as_str())).count();
    (own_count >= 2 && members.iter().all(|(key, _)| key != "source")).then_some(members)
}

/// Where `document` has an array of entries, as `--entries` and `--cli-input-json` take it. It need not be valid.
pub fn list_in(document: &[u8]) -> Option<Pointer> {
    let root = spans::value_start(document, 0);
    let is_request = [&br#""Entries""#[..], br#""EndpointId""#]
        .iter()
        .any(|key| spans::after_brace(&document[root..]).starts_with(key));
    let (pointer, start) = match document.get(root)? {
        b'[' => ("", root),
        b'{' if is_request => ("/Entries", spans::member(document, root, "Entries")?.start),
        _ => return None,
    };
    members_of_entry(document, spans::elements(document, start)?.next()?.start).and(pointer.parse().ok())
}

impl Sender {
    pub fn new(parameters: &Parameters<'_>, bus: Option<Arc<Bus>>) -> Self {
        let given = |name: &str| parameters.get(name).map(|value| Value::from(*value).to_string());
        Self {
            account: given(ACCOUNT),
            region: given(REGION),
            bus: bus.unwrap_or_else(|| Arc::new(Bus::called(Bus::DEFAULT))),
        }
    }

    /// `None` if `text`, which is valid JSON, is not an entry. The error says why AWS would refuse it.
    pub fn send(&self, text: &[u8]) -> Option<Result<Entry, String>> {
        let entry = self.entry_of(text, &members_of_entry(text, 0)?);
        Some(entry.map_err(|cause| format!("put-events refuses this entry: {cause}")))
    }

    fn entry_of(&self, text: &[u8], members: &[(String, Range<usize>)]) -> Result<Entry, String> {
        if let Some((key, _)) = members.iter().find(|(key, _)| !KEYS.contains(&key.as_str())) {
            return Err(format!("{} is not one of its keys, which are {}", Value::from(key.as_str()), KEYS.join(", ")));
        }
        let span = |key: &str| Some(members.iter().rfind(|(own, _)| own == key)?.1.clone());
        let string = |key: &str| {
            span(key)
                .and_then(|span| spans::string(text, span))
                .ok_or_else(|| format!(r#"it needs a string under "{key}""#))
        };
        let detail = string("Detail")?;
        fault::validate(detail.as_bytes()).map_err(|fault| format!(r#"in its "Detail": {}"#, fault.message))?;
        if !detail.trim_ascii_start().starts_with('{') {
            return Err(r#"its "Detail" must hold a JSON object"#.to_owned());
        }
        let resources = span("Resources").map_or("[]".into(), |span| String::from_utf8_lossy(&text[span]));
        let [source, kind] = [string("Source")?, string("DetailType")?].map(Value::from);
        let mut event = format!(
            r#"{{"version":"0","source":{source},"detail-type":{kind},"resources":{resources},"detail":{detail}"#
        );
        // AWS writes the time in UTC and in whole seconds. Any other spelling would have to be converted.
        let time = string("Time").ok().filter(|time| time.len() == "2026-01-02T03:04:05Z".len() && time.ends_with('Z'));
        let values = [None, self.account.clone(), time.map(|time| Value::from(time).to_string()), self.region.clone()];
        let mut unknown_keys: Vec<&str> = Vec::new();
        for (key, value) in ADDED_KEYS.into_iter().zip(values) {
            match value {
                Some(value) => event += &format!(r#","{key}":{value}"#),
                None => unknown_keys.push(key),
            }
        }
        let bus = match span("EventBusName") {
            Some(_) => Arc::new(Bus::called(&string("EventBusName")?)),
            None => Arc::clone(&self.bus),
        };
        Ok(Entry { event: (event + "}").into_bytes(), bus, unknown_keys })
    }
}
