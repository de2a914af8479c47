//! Any split of the same bytes gives the same events and the same messages.

use std::io::{self, Read};
use std::ops::ControlFlow;

use dov::{JsonError, Registry};
use dov_random::{corrupted, seeds, spelled, value};
use fastrand::Rng;

use super::{BatchJob, Event, Job, Verdict};
use crate::input::batches::{Batch, Batches, ReadBatches};
use crate::input::prefixed::Prefixed;
use crate::input::splitter::{MAX_LEN, Splitter};
use crate::report::Report;

/// Prints each event with its line.
struct Echo;

impl Job for Echo {
    fn answer(&self, event: &Event<'_>, report: &mut Report) -> Result<Verdict, JsonError> {
        Registry::<()>::new().find_json(event.text)?;
        report.output.extend(format!("{}: {}\0", event.line, String::from_utf8_lossy(event.text)).bytes());
        Ok(Verdict::Match)
    }
}

/// Gives its bytes in pieces of up to `most_len`.
struct Trickle {
    bytes: io::Cursor<Vec<u8>>,
    rng: Rng,
    most_len: usize,
}

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.rng.usize(1..=self.most_len).min(buffer.len());
        self.bytes.read(&mut buffer[..len])
    }
}

#[derive(Debug, Default, PartialEq)]
struct Outcome {
    events: Vec<String>,
    complaints: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
struct Layout {
    is_prefixed: bool,
    most_len: usize,
}

/// With no `most_len`, the text is read as one batch. The second result is the length of the longest batch.
fn read(text: &[u8], layout: Layout, most_len: Option<usize>) -> (Outcome, usize) {
    let input = Trickle {
        bytes: io::Cursor::new(text.to_vec()),
        rng: Rng::with_seed(0),
        most_len: most_len.unwrap_or(1 << 20),
    };
    let mut batches: Box<dyn ReadBatches> = if layout.is_prefixed {
        Box::new(Prefixed::new(Box::new(input), layout.most_len, most_len.is_some()))
    } else {
        Box::new(Batches::new(Box::new(input), layout.most_len, most_len.is_some()))
    };
    let (mut batch, mut outcome, mut longest) = (Batch::new(), Outcome::default(), 0);
    while batches.read(&mut batch).unwrap() {
        let flush = &|_| ControlFlow::Break(());
        let report =
            BatchJob { job: &Echo, file: "f", batch: &batch, most_len: layout.most_len, each: None, flush }.report();
        outcome.events.extend(String::from_utf8_lossy(&report.output).split_terminator('\0').map(str::to_owned));
        outcome.complaints.extend(report.complaints.into_iter().map(|complaint| complaint.message));
        longest = longest.max(batch.text().len());
    }
    (outcome, longest)
}

fn document(rng: &mut Rng) -> String {
    let value = value(rng, 3);
    match rng.u8(..6) {
        0 => spelled(rng, &value),
        1 => format!("{value:#}"),
        2 => format!("{value:#}").replace("  ", ""),
        _ => value.to_string(),
    }
}

fn messy_text(rng: &mut Rng) -> Vec<u8> {
    const JOINTS: [&str; 14] =
        ["\n", "\n", "\n", "\n", "\r\n", "\r", "", " ", "\n  ", "\n\n", "\n\x1e", "\u{feff}", "\ndata: ", ",\n"];
    let mut text = b" \n".to_vec();
    for _ in 0..12 {
        let document = document(rng);
        match rng.u8(..6) {
            0 => text.append(&mut corrupted(rng, &document)),
            1 => text.extend_from_slice(&document.as_bytes()[..rng.usize(..=document.len())]),
            _ => text.extend_from_slice(document.as_bytes()),
        }
        text.extend_from_slice(JOINTS[rng.usize(..JOINTS.len())].as_bytes());
    }
    text
}

#[test]
fn any_split_gives_the_same_output() {
    let mut counts = [0; 3];
    for seed in seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let text = messy_text(rng);
        let layout =
            Layout { is_prefixed: seed % 4 == 0, most_len: if seed % 3 == 0 { rng.usize(8..120) } else { MAX_LEN } };
        let (whole, _) = read(&text, layout, None);
        for most_len in [1, 7, 90] {
            let (outcome, _) = read(&text, layout, Some(most_len));
            assert_eq!(outcome, whole, "{:?} in pieces of {most_len}, {layout:?}", String::from_utf8_lossy(&text));
        }
        let too_long_count = whole.complaints.iter().filter(|message| message.contains("1 GiB")).count();
        counts = [counts[0] + whole.events.len(), counts[1] + whole.complaints.len(), counts[2] + too_long_count];
    }
    assert!(counts.iter().all(|count| *count > 30), "{counts:?}");
}

#[test]
fn a_valid_line_is_the_document_that_the_scan_would_find() {
    for seed in seeds(1500) {
        let text = messy_text(&mut Rng::with_seed(seed));
        let (mut quick, mut plain) = (Splitter::new(MAX_LEN, false), Splitter::new(MAX_LEN, false));
        while let Some(document) = plain.next(&text, true) {
            let line = quick.next_if_line(&text, |line| Registry::<()>::new().find_json(&text[line]).is_ok());
            assert_eq!(line.or_else(|| quick.next(&text, true)), Some(document));
        }
    }
}

#[test]
fn valid_documents_come_back_whatever_joins_them() {
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let documents: Vec<String> = (0..8).map(|_| format!("[{}]", document(rng))).collect();
        let text = documents.join(["", "\n", "\r\n\r\n", "\n\x1e", "\x1e", "\u{feff}"][rng.usize(..6)]);
        let (outcome, _) = read(text.as_bytes(), Layout { is_prefixed: false, most_len: MAX_LEN }, Some(40));
        let texts: Vec<&str> = outcome.events.iter().map(|event| event.split_once(": ").unwrap().1).collect();
        assert_eq!(texts, documents, "{:?}", outcome.complaints);
    }
}

/// The lines of `document` as one kind of log has them.
fn logged(rng: &mut Rng, kind: u64, document: &str) -> String {
    const TEXTS: [&str; 7] = ["", "[INFO] ", "{main} ", "user {id: 5} got ", "a } b { c ", "[1] {} ", "é → "];
    let (before, after) = (TEXTS[rng.usize(..TEXTS.len())], ["", " (3 ms)", " {done}", ", retrying"][rng.usize(..4)]);
    let mut each_line = |frame: &mut dyn FnMut(&mut Rng, &str) -> String| {
        document.lines().map(|line| frame(rng, line)).collect::<String>()
    };
    match kind {
        0 => format!("12:00:01 {before}{document}{after}\nstarted {{\n"),
        1 => each_line(&mut |rng, line| format!("web-1 | 12:00:{:02} {line}\n", rng.u8(..60))),
        2 => format!("id: [{{\"n\": 1}}]\n{}\n", each_line(&mut |_, line| format!("data: {line}\r\n"))),
        _ => each_line(&mut |rng, line| {
            let (first, last) = line.split_at(line.floor_char_boundary(rng.usize(..=line.len())));
            format!(
                "2026-03-01T10:00:00Z stdout P {first}\n2026-03-01T10:00:00Z stderr F slow\n2026-03-01T10:00:01Z stdout F {last}\n"
            )
        }),
    }
}

#[test]
fn each_document_of_a_log_is_one_event() {
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let values: Vec<dov::Value> = (0..6).map(|_| dov::json!({"body": value(rng, 3)})).collect();
        let mut text = String::new();
        for value in &values {
            let document = if rng.bool() { value.to_string() } else { format!("{value:#}") };
            text += &logged(rng, seed % 4, &document);
        }
        let (outcome, _) = read(text.as_bytes(), Layout { is_prefixed: true, most_len: MAX_LEN }, Some(40));
        let parsed = |event: &String| event.split_once(": ").unwrap().1.parse::<dov::Value>().unwrap();
        let expected = Vec::from_iter(values.iter().map(|value| value.to_string().parse::<dov::Value>().unwrap()));
        assert_eq!(
            (Vec::from_iter(outcome.events.iter().map(parsed)), outcome.complaints),
            (expected, Vec::new()),
            "{text}"
        );
    }
}

#[test]
fn a_document_past_the_limit_is_not_held() {
    let layout = Layout { is_prefixed: false, most_len: 1000 };
    for long in [
        format!("{{\"a\": \"{}\"}}", "x".repeat(50_000)),
        format!("[\n{}  1\n]", "  1,\n".repeat(10_000)),
        " ".repeat(50_000) + "1",
    ] {
        let (outcome, longest) = read(format!("1\n{long}\n2").as_bytes(), layout, Some(100));
        assert_eq!(outcome.events, ["1: 1".to_owned(), format!("{}: 2", long.lines().count() + 2)]);
        assert!(
            longest <= 1200 && outcome.complaints.len() == 1 && outcome.complaints[0].contains("f:2:1:"),
            "{outcome:?}"
        );
    }
}
