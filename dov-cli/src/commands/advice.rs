//! What `dov grep` says when its pattern has matched nothing.

use std::sync::Mutex;

use dov::Pattern;

use crate::input::value;
use crate::job::Event;
use crate::rules::slips::{LOOKS_LIKE_EVENTBRIDGE, looks_like_eventbridge};

/// Only the events in the first lines of a file are kept, and only so many bytes of them.
const MOST_LINES: u64 = 200;
const MOST_BYTES: usize = 256 << 10;

/// The first events, one after another, and where each ends.
#[derive(Default)]
pub struct Samples(Mutex<(Vec<u8>, Vec<usize>)>);

impl Samples {
    pub fn offer(&self, event: &Event<'_>) {
        if event.line <= MOST_LINES
            && let Ok((texts, ends)) = self.0.lock().as_deref_mut()
            && texts.len() + event.text.len() <= MOST_BYTES
            && (ends.len() as u64) < MOST_LINES
        {
            texts.extend_from_slice(event.text);
            ends.push(texts.len());
        }
    }

    pub fn advice_for(&self, pattern: &Pattern) -> Option<String> {
        let (texts, ends) = &*self.0.lock().ok().filter(|samples| !samples.1.is_empty())?;
        if looks_like_eventbridge(pattern) {
            return Some(format!(
                "{LOOKS_LIKE_EVENTBRIDGE}: add --eventbridge, or write `eventbridge({{..}})` around it, if that is what it is"
            ));
        }
        let starts = std::iter::once(&0).chain(ends);
        starts.zip(ends).find_map(|(start, end)| {
            let why = pattern.explain(&value::parse(&texts[*start..*end]).ok()?);
            let miss = why.misses().first()?;
            let place = if miss.pointer().is_empty() { "the root" } else { miss.pointer() };
            Some(format!("at {place}, {}", miss.advice()?))
        })
    }
}
