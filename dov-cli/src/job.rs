//! What a command does with each event, and what comes of one batch.

use std::collections::BTreeMap;

use dov::JsonError;

use crate::input::documents::{Batch, Document};
use crate::input::each::Pointer;
use crate::input::fault::{self, Fault};
use crate::input::spans;
use crate::shared::encoding::Encoding;
use crate::terminal::{ERROR, escape};

/// The text of one event. It has not been validated.
pub struct Event<'a> {
    pub text: &'a [u8],
    pub file: &'a str,
    pub line: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Match,
    NoMatch,
}

pub trait Job: Sync {
    /// Adds the answer for `event` to `report`. It must add nothing if the event is not JSON.
    fn answer(&self, event: &Event<'_>, report: &mut Report) -> Result<Verdict, JsonError>;

    /// The output for an event that is not JSON.
    fn placeholder(&self) -> &'static str {
        ""
    }

    /// The output after the last event of a file.
    fn summary(&self, _file: &str, _tally: &Tally) -> String {
        String::new()
    }
}

#[derive(Debug, Default)]
pub struct Tally {
    pub matched: u64,
    pub unmatched: u64,
    /// Those of `unmatched` that are a whole document and an array.
    pub unmatched_arrays: u64,
    pub bad: u64,
    /// The number of events for each rule, by its index.
    pub hits: BTreeMap<usize, u64>,
}

impl Tally {
    pub fn add(&mut self, other: Self) {
        self.matched += other.matched;
        self.unmatched += other.unmatched;
        self.unmatched_arrays += other.unmatched_arrays;
        self.bad += other.bad;
        for (rule, count) in other.hits {
            *self.hits.entry(rule).or_default() += count;
        }
    }
}

/// What comes of one batch.
#[derive(Default)]
pub struct Report {
    pub output: Vec<u8>,
    pub complaints: Vec<Complaint>,
    pub tally: Tally,
}

pub struct Complaint {
    /// How much of the output comes before it.
    pub after: usize,
    pub message: String,
}

/// A job at work on one file.
pub struct FileJob<'a, J> {
    pub job: &'a J,
    pub file: &'a str,
    pub encoding: Encoding,
    pub each: Option<&'a Pointer>,
}

impl<J: Job> FileJob<'_, J> {
    pub fn report(&self, batch: &Batch) -> Report {
        let mut report = Report::default();
        for document in &batch.documents {
            let whole = Event { text: &batch.text[document.range.clone()], file: self.file, line: document.line };
            let outcome = match self.each {
                Some(pointer) => self.answer_elements(&whole, pointer, &mut report),
                None => self.answer_whole(&whole, &mut report),
            };
            if let Err(fault) = outcome {
                let message = self.describe(&fault, document, whole.text);
                report.complaints.push(Complaint { after: report.output.len(), message });
                report.output.extend_from_slice(self.job.placeholder().as_bytes());
                report.tally.bad += 1;
            }
        }
        report
    }

    fn answer_whole(&self, whole: &Event<'_>, report: &mut Report) -> Result<(), Fault> {
        fault::check_start(whole.text, self.encoding)?;
        if self.answer(whole, report)? == Verdict::NoMatch && whole.text.trim_ascii_start().starts_with(b"[") {
            report.tally.unmatched_arrays += 1;
        }
        Ok(())
    }

    fn answer_elements(&self, whole: &Event<'_>, pointer: &Pointer, report: &mut Report) -> Result<(), Fault> {
        fault::validate(whole.text, self.encoding)?;
        let mut line = whole.line;
        let mut counted = 0;
        for range in pointer.elements(whole.text)? {
            let start = range.start;
            line += spans::count_line_ends(&whole.text[counted..start]);
            counted = start;
            let element = Event { text: &whole.text[range], file: whole.file, line };
            self.answer(&element, report).map_err(|fault| Fault { offset: start + fault.offset, ..fault })?;
        }
        Ok(())
    }

    fn answer(&self, event: &Event<'_>, report: &mut Report) -> Result<Verdict, Fault> {
        let verdict =
            self.job.answer(event, report).map_err(|error| fault::diagnose(event.text, &error, self.encoding))?;
        match verdict {
            Verdict::Match => report.tally.matched += 1,
            Verdict::NoMatch => report.tally.unmatched += 1,
        }
        Ok(verdict)
    }

    fn describe(&self, fault: &Fault, document: &Document, text: &[u8]) -> String {
        let lines_before = spans::count_line_ends(&text[..fault.offset]);
        let line = document.line + lines_before;
        let column = spans::column(text, fault.offset) + if lines_before == 0 { document.columns_before } else { 0 };
        format!("{ERROR}{}:{line}:{column}:{ERROR:#} {}", self.file, escape(&fault.message))
    }
}
