//! Follows the lines of one writer: the fields of server-sent events, and documents that take several lines.

use super::{Collected, finder};
use crate::input::batches::Batch;
use crate::input::brackets::{Brackets, Scan};
use crate::input::fault::is_valid;
use crate::input::position::Position;
use crate::input::splitter::BYTE_ORDER_MARK;

const ESCAPE: u8 = 0x1b;

pub struct Stream {
    most_len: usize,
    section: Section,
    open: Option<Open>,
}

/// What the lines so far say of the next one.
#[derive(Clone, Copy, PartialEq)]
enum Section {
    Start,
    /// The headers of an HTTP response, as `curl -i` prints them.
    Headers,
    /// Server-sent events, which may have fields of their own.
    Events,
    Log,
}

/// A document whose brackets have not closed.
struct Open {
    collected: Collected,
    /// The text before it on its first line.
    prefix: Vec<u8>,
    /// `None` once it is broken. It still takes the lines that look like its own, so that they give no events.
    brackets: Option<Brackets>,
    /// Whether it is the data of a server-sent event.
    is_data: bool,
    /// Whether its first line ends in an opening bracket.
    is_spread: bool,
}

/// The name of the field of a server-sent event, which is empty for a comment.
fn field_of(line: &[u8]) -> Option<&[u8]> {
    let len = line.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(byte)).count();
    (line.get(len) == Some(&b':') && !line[0].is_ascii_digit() && !line.starts_with(b"::")).then(|| &line[..len])
}

impl Stream {
    pub fn new(most_len: usize) -> Self {
        Self { most_len, section: Section::Start, open: None }
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// `line` is `None` if it is too long.
    pub fn read(&mut self, line: Option<&[u8]>, start: Position, batch: &mut Batch) {
        let Some(line) = line else {
            self.close(batch);
            return batch.push(start, None);
        };
        let line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
        // JSON cannot hold an ESC, so no valid event changes.
        let uncoloured =
            memchr::memchr(ESCAPE, line).is_some().then(|| anstream::adapter::strip_bytes(line).into_vec());
        let line = uncoloured.as_deref().unwrap_or(line);
        let field = field_of(line);
        let is_known_field = matches!(field, Some(b"" | b"data" | b"event" | b"id" | b"retry"));
        self.section = match self.section {
            Section::Start | Section::Headers if line.trim_ascii().is_empty() => Section::Start,
            Section::Start
                if matches!(line.split(|byte| *byte == b' ').nth(1), Some([b'1'..=b'5', _, _]))
                    && line.starts_with(b"HTTP/") =>
            {
                Section::Headers
            }
            Section::Start if is_known_field => Section::Events,
            Section::Start => Section::Log,
            section => section,
        };
        let is_own_field = |name: &[u8]| {
            self.section == Section::Headers
                || (self.section == Section::Events && !name.iter().any(u8::is_ascii_uppercase))
        };
        let data = line.strip_prefix(b"data:");
        let is_other_field = data.is_none() && (is_known_field || field.is_some_and(is_own_field));
        let part = self.open.as_ref().and_then(|open| match (open.is_data, data) {
            (true, Some(data)) => Some(data.strip_prefix(b" ").unwrap_or(data)),
            (true, None) if is_other_field => Some(&[][..]),
            _ => open.part_in(line),
        });
        if let Some(part) = part {
            let rest = self.extend(part, batch);
            if !rest.is_empty() {
                self.search(rest, start.after(&line[..line.len() - rest.len()]), batch);
            }
            return;
        }
        self.close(batch);
        match data {
            Some(data) => self.read_data(data, Position { column: start.column + "data:".len(), ..start }, batch),
            None if is_other_field => {}
            None => self.search(line, start, batch),
        }
    }

    fn read_data(&mut self, data: &[u8], start: Position, batch: &mut Batch) {
        let value = data.trim_ascii();
        let value_start = Position { column: start.column + data.len() - data.trim_ascii_start().len(), ..start };
        if is_valid(value) {
            return batch.push(value_start, Some(value));
        }
        let frame_count = batch.frames.len();
        if matches!(value.first(), Some(b'{' | b'[')) && !matches!(Brackets::default().scan(value, 0), Scan::Closed(_))
        {
            self.open_with(b"", value, value_start, batch);
        } else {
            self.search(data, start, batch);
        }
        match &mut self.open {
            Some(open) => open.is_data = true,
            None if value.starts_with(b"{") && batch.frames.len() == frame_count => {
                batch.push(value_start, Some(value))
            }
            None => {}
        }
    }

    fn search(&mut self, line: &[u8], start: Position, batch: &mut Batch) {
        let found = finder::find(line);
        let (mut position, mut counted) = (start, 0);
        for range in found.documents {
            (position, counted) = (position.after(&line[counted..range.start]), range.start);
            batch.push(position, Some(&line[range]));
        }
        if let Some(offset) = found.open_at {
            self.open_with(
                &line[..offset],
                line[offset..].trim_ascii_end(),
                position.after(&line[counted..offset]),
                batch,
            );
        }
    }

    fn open_with(&mut self, prefix: &[u8], text: &[u8], start: Position, batch: &mut Batch) {
        let brackets = matches!(text.first(), Some(b'{' | b'[')).then(Brackets::default);
        let is_spread = matches!(text.last(), Some(b'{' | b'['));
        self.open = Some(Open {
            collected: Collected::new(start),
            prefix: prefix.to_vec(),
            brackets,
            is_data: false,
            is_spread,
        });
        self.extend(text, batch);
    }

    /// Adds a line to the open document. Gives the text after the document, if that has now closed.
    fn extend<'t>(&mut self, part: &'t [u8], batch: &mut Batch) -> &'t [u8] {
        let Some(open) = &mut self.open else { return &[] };
        if open.collected.text.as_ref().is_some_and(|text| !text.is_empty()) {
            open.collected.add(b"\n", self.most_len);
            open.brackets.take_if(|brackets| matches!(brackets.scan(b"\n", 0), Scan::Broken(_)));
        }
        match open.brackets.as_mut().map(|brackets| brackets.scan(part, 0)) {
            Some(Scan::Closed(end)) => {
                open.collected.add(&part[..end], self.most_len);
                self.close(batch);
                return &part[end..];
            }
            Some(Scan::Broken(_)) => open.brackets = None,
            Some(Scan::Open) | None => {}
        }
        open.collected.add(part, self.most_len);
        &[]
    }

    /// Ends the open document, complete or not.
    pub fn close(&mut self, batch: &mut Batch) {
        // A line of text may end in a bracket.
        let is_text =
            |open: &Open| !open.is_data && !open.prefix.is_empty() && open.text().is_some_and(|text| text.len() == 1);
        if let Some(open) = self.open.take().filter(|open| !is_text(open)) {
            batch.push(open.collected.start, open.text());
        }
    }
}

impl Open {
    fn text(&self) -> Option<&[u8]> {
        self.collected.text.as_deref().map(<[u8]>::trim_ascii_end)
    }

    /// The part of `line` that goes on with this document, if the line does.
    ///
    /// A tool may put its prefix before every line, with another time in it. That prefix is removed first.
    fn part_in<'t>(&self, line: &'t [u8]) -> Option<&'t [u8]> {
        let are_alike = |(own, other): &(&u8, &u8)| own == other || (own.is_ascii_digit() && other.is_ascii_digit());
        let shared = &line[..self.prefix.iter().zip(line).take_while(are_alike).count()];
        let part = &line[shared.iter().rposition(u8::is_ascii_whitespace).map_or(0, |last| last + 1)..];
        let content = part.trim_ascii_start();
        let Some(&first) = content.first() else { return (!self.is_data && self.brackets.is_some()).then_some(part) };
        let starts_value = b"\"{[-".contains(&first)
            || first.is_ascii_digit()
            || [&b"true"[..], b"false", b"null"].iter().any(|word| content.starts_with(word));
        let is_indented = content.len() < part.len();
        let last = self.text().and_then(<[u8]>::last);
        let goes_on = match first {
            b'}' | b']' | b',' | b':' => true,
            b'"' | b'\'' => is_indented || self.is_spread,
            _ if is_indented => starts_value || self.is_spread,
            _ => {
                starts_value
                    && self.is_spread
                    && part.len() == line.len()
                    && self.brackets.is_some()
                    && matches!(last, Some(b'[' | b',' | b':'))
            }
        };
        goes_on.then_some(part)
    }
}
