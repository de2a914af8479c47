//! The results of a batch of events.

use std::collections::BTreeMap;

use crate::changes::Change;

#[derive(Debug, Default)]
pub struct Report {
    pub output: Vec<u8>,
    pub complaints: Vec<Complaint>,
    pub tally: Tally,
    /// Whether the command has its answer, and reads no further.
    pub is_final: bool,
}

#[derive(Debug)]
pub struct Complaint {
    /// How many bytes of the output come before this complaint.
    pub after: usize,
    pub message: String,
    /// Whether the complaint is about text before the JSON. Usually every line has such text, so only the first of
    /// these complaints is shown.
    pub is_about_prefix: bool,
}

#[derive(Debug, Default)]
pub struct Tally {
    pub matched: u64,
    pub unmatched: u64,
    /// How many of the unmatched events are a whole document that is an array.
    pub unmatched_arrays: u64,
    /// How many of the unmatched events are a whole document whose first key is `Records`.
    pub unmatched_wrappers: u64,
    pub bad: u64,
    /// The number of events for each rule, by its index.
    pub hits: BTreeMap<usize, u64>,
    pub changes: BTreeMap<Change, Changed>,
}

/// The events that change in one way.
#[derive(Debug)]
pub struct Changed {
    pub count: u64,
    /// The file and the line of the first such event.
    pub first_place: String,
    pub first_text: String,
}

impl Report {
    /// Whether it should be handed on before it grows further.
    pub fn is_large(&self) -> bool {
        self.output.len() > 4 << 20 || self.complaints.len() > 16 << 10
    }

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        const BYTES_FOR_AN_ENTRY: usize = 64;
        let complaints = self.complaints.iter().map(|complaint| &complaint.message);
        let texts = complaints.chain(self.tally.changes.values().map(|changed| &changed.first_text));
        let text_bytes: usize = texts.map(|text| BYTES_FOR_AN_ENTRY + text.len()).sum();
        self.output.capacity() + text_bytes + self.tally.hits.len() * BYTES_FOR_AN_ENTRY
    }
}

impl Tally {
    /// `other` must count later events, so that each change keeps its first example.
    pub fn add(&mut self, other: Self) {
        self.matched += other.matched;
        self.unmatched += other.unmatched;
        self.unmatched_arrays += other.unmatched_arrays;
        self.unmatched_wrappers += other.unmatched_wrappers;
        self.bad += other.bad;
        for (rule, count) in other.hits {
            *self.hits.entry(rule).or_default() += count;
        }
        for (change, changed) in other.changes {
            let count = changed.count;
            self.changes.entry(change).and_modify(|known| known.count += count).or_insert(changed);
        }
    }
}
