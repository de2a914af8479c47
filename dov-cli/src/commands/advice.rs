//! What `dov grep` says when its pattern has matched nothing.

use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use dov::Pattern;

use crate::input::value;
use crate::job::Event;
use crate::rules::slips::{LOOKS_LIKE_EVENTBRIDGE, looks_like_eventbridge};

/// Only the events in the first lines of a file are kept, and only so many bytes of them.
const MOST_LINES: u64 = 200;
const MOST_BYTES: usize = 256 << 10;

/// The first events that have not matched.
#[derive(Default)]
pub struct Samples {
    texts: Mutex<Vec<Vec<u8>>>,
    /// How much of [`MOST_BYTES`] is used up. A line may hold millions of events, so this is tested without the lock.
    bytes: AtomicUsize,
}

impl Samples {
    pub fn offer(&self, event: &Event<'_>) {
        let has_room = || self.bytes.load(Relaxed) + event.text.len() <= MOST_BYTES;
        if event.line <= MOST_LINES
            && has_room()
            && let Ok(mut texts) = self.texts.lock()
            && has_room()
        {
            texts.push(event.text.to_vec());
            let is_full = texts.len() as u64 == MOST_LINES;
            self.bytes.fetch_add(if is_full { MOST_BYTES } else { event.text.len() }, Relaxed);
        }
    }

    pub fn advice_for(&self, pattern: &Pattern) -> Option<String> {
        let texts = self.texts.lock().ok().filter(|texts| !texts.is_empty())?;
        if looks_like_eventbridge(pattern) {
            return Some(format!(
                "{LOOKS_LIKE_EVENTBRIDGE}: add --eventbridge, or write `eventbridge({{..}})` around it, if that is what it is"
            ));
        }
        texts.iter().find_map(|text| {
            let why = pattern.explain(&value::parse(text).ok()?);
            let miss = why.misses().first()?;
            let place = if miss.pointer().is_empty() { "the root" } else { miss.pointer() };
            Some(format!("at {place}, {}", miss.advice()?))
        })
    }
}
