//! What a command does with each event, and how a batch becomes events.

use std::mem;
use std::ops::Range;

use dov::JsonError;

use crate::input::batches::{Batch, Frame};
use crate::input::each::Pointer;
use crate::input::fault::{self, Fault};
use crate::input::position::{Position, Tracker};
use crate::input::spans;
use crate::input::splitter::Splitter;
use crate::parallel::Flush;
use crate::report::{Complaint, Report, Tally};
use crate::terminal::{ERROR, escape};

/// The text of one event. It has not been validated.
#[derive(Clone, Copy)]
pub struct Event<'a> {
    pub text: &'a [u8],
    pub file: &'a str,
    pub line: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Match,
    NoMatch,
    /// The event is JSON, but the command cannot use it, for this reason.
    Bad(String),
}

impl Verdict {
    pub fn of(is_match: bool) -> Self {
        if is_match { Self::Match } else { Self::NoMatch }
    }
}

pub trait Job: Sync {
    /// The array in `document` whose elements are the events, even without `--each`. The text may be invalid.
    fn elements_in(&self, _document: &[u8]) -> Option<Pointer> {
        None
    }

    /// Adds the answer for `event` to `report`. It must add nothing if the event is not JSON.
    fn answer(&self, event: &Event<'_>, report: &mut Report) -> Result<Verdict, JsonError>;

    /// Adds the output for a bad event.
    fn write_bad(&self, _event: &Event<'_>, _message: &str, _output: &mut Vec<u8>) {}

    /// The output after the last event of a file.
    fn summary(&self, _file: &str, _tally: &Tally) -> String {
        String::new()
    }
}

/// A job at work on one batch.
pub struct BatchJob<'a, J> {
    pub job: &'a J,
    pub file: &'a str,
    pub batch: &'a Batch,
    pub most_len: usize,
    pub each: Option<&'a Pointer>,
    pub flush: &'a Flush<'a>,
}

impl<J: Job> BatchJob<'_, J> {
    pub fn report(&self) -> Report {
        let (text, mut report) = (self.batch.text(), Report::default());
        for Frame { start, range } in &self.batch.frames {
            self.answer_or_complain(range.clone().map(|range| &text[range]), start.line, || *start, &mut report);
            if report.is_final {
                break;
            }
        }
        if !self.batch.frames.is_empty() {
            return report;
        }
        let mut splitter = Splitter::new(self.most_len, self.batch.is_mid_line);
        let mut tracker = Tracker::new(text, self.batch.start);
        while !report.is_final {
            let answer = |line: Range<usize>| {
                self.answer_document(&text[line.clone()], tracker.move_to(line.start), &mut report).is_ok()
            };
            if let Some(line) = splitter.next_if_line(text, answer) {
                tracker.move_in_line(line.end);
                continue;
            }
            let Some(range) = splitter.next(text, true) else { break };
            let (line, document) = (tracker.move_to(range.start), &text[range]);
            let document = Some(document).filter(|document| document.len() <= self.most_len);
            self.answer_or_complain(document, line, || tracker.position(), &mut report);
        }
        report
    }

    /// `document` is `None` if it is too long.
    fn answer_or_complain(
        &self,
        document: Option<&[u8]>,
        line: u64,
        start: impl FnOnce() -> Position,
        report: &mut Report,
    ) {
        if let Err(fault) =
            document.ok_or_else(fault::too_long).and_then(|document| self.answer_document(document, line, report))
        {
            self.complain(document.unwrap_or_default(), start(), fault, report);
            self.flush_if_large(report);
        }
    }

    fn flush_if_large(&self, report: &mut Report) {
        if report.is_large() && !report.is_final {
            report.is_final = (self.flush)(mem::take(report)).is_break();
        }
    }

    /// It adds nothing to `report` if there is a fault.
    fn answer_document(&self, text: &[u8], line: u64, report: &mut Report) -> Result<(), Fault> {
        let whole = Event { text, file: self.file, line };
        let content = text.trim_ascii_start();
        if let Some(pointer) = self.each {
            return self.answer_elements(&whole, pointer, report);
        } else if let Some(pointer) = self.job.elements_in(text) {
            return self.answer_elements(&whole, &pointer, report);
        }

        if self.answer(&whole, report)? == Verdict::NoMatch {
            report.tally.unmatched_arrays += u64::from(content.starts_with(b"["));
            report.tally.unmatched_wrappers += u64::from(spans::after_brace(content).starts_with(br#""Records""#));
        }
        Ok(())
    }

    fn answer_elements(&self, whole: &Event<'_>, pointer: &Pointer, report: &mut Report) -> Result<(), Fault> {
        fault::validate(whole.text)?;
        let mut tracker = Tracker::new(whole.text, Position { line: whole.line, column: 1 });
        for range in pointer.elements(whole.text)? {
            let element = Event { line: tracker.move_to(range.start), text: &whole.text[range], ..*whole };
            self.answer(&element, report)?;
            if report.is_final {
                break;
            }
        }
        Ok(())
    }

    fn answer(&self, event: &Event<'_>, report: &mut Report) -> Result<Verdict, Fault> {
        let verdict = self.job.answer(event, report).map_err(|error| fault::diagnose(event.text, &error))?;
        match &verdict {
            Verdict::Match => report.tally.matched += 1,
            Verdict::NoMatch => report.tally.unmatched += 1,
            Verdict::Bad(cause) => {
                let message = format!("{ERROR}{}:{}:{ERROR:#} {}", event.file, event.line, escape(cause));
                report.complaints.push(Complaint { after: report.output.len(), message, is_about_prefix: false });
                self.job.write_bad(event, cause, &mut report.output);
                report.tally.bad += 1;
            }
        }
        self.flush_if_large(report);
        Ok(verdict)
    }

    fn complain(&self, text: &[u8], start: Position, mut fault: Fault, report: &mut Report) {
        let is_about_prefix = self.batch.frames.is_empty() && fault::has_prefix(text, &fault);
        if is_about_prefix {
            fault = Fault { offset: 0, message: "text stands before the JSON: add --prefixed to skip it".to_owned() };
        }
        if !self.batch.frames.is_empty()
            && text.first().is_some_and(|first| !b"{[".contains(first))
            && !fault::is_valid(text)
        {
            fault = Fault { offset: 0, message: "this line has a part of some JSON, but not its start".to_owned() };
        }
        let Position { line, column } = start.after(&text[..fault.offset]);
        // A later line that became part of this bad document may have been meant as a separate event.
        let mut later_lines = text[fault.offset..].split(|byte| matches!(byte, b'\n' | b'\r'));
        let is_bracket = |line: &[u8]| matches!(line.trim_ascii_start().first(), Some(b'{' | b'['));
        if !is_about_prefix && later_lines.by_ref().skip(1).any(is_bracket) {
            let last_line = start.line + spans::count_line_ends(text);
            fault.message += &format!(" (lines {} to {last_line} count as one bad event)", start.line);
        }
        let message = format!("{ERROR}{}:{line}:{column}:{ERROR:#} {}", self.file, escape(&fault.message));
        report.complaints.push(Complaint { after: report.output.len(), message, is_about_prefix });
        self.job.write_bad(&Event { text, file: self.file, line: start.line }, &fault.message, &mut report.output);
        report.tally.bad += 1;
    }
}

#[cfg(test)]
mod tests;
