//! Keeps apart the lines of several writers, such as the containers of `docker compose`, which a log mixes.

use super::stream::Stream;
use crate::input::batches::Batch;
use crate::input::position::Position;

/// How many writers may be in the middle of a document.
const MOST_WAITING: usize = 64;

pub struct Writers {
    most_len: usize,
    /// The writer of the latest line.
    name: Vec<u8>,
    stream: Stream,
    /// The other writers that have an open document, the oldest first.
    waiting: Vec<(Vec<u8>, Stream)>,
}

/// The name before `line`, as in `web-1 | text` of `docker compose` or `[pod/web/app] text` of `kubectl`.
pub fn writer_of(line: &[u8]) -> Option<&[u8]> {
    line.first().filter(|first| first.is_ascii_alphabetic() || matches!(first, b'[' | 0x1b))?;
    let (name, rest) = line.split_at(line.iter().take(256).position(|byte| *byte == b' ')?);
    let is_numbered = name.last().is_some_and(u8::is_ascii_digit) && !name.contains(&b':');
    (name.starts_with(b"[pod/") || (is_numbered && rest.trim_ascii_start().starts_with(b"|"))).then_some(name)
}

impl Writers {
    pub fn new(most_len: usize) -> Self {
        Self { most_len, name: Vec::new(), stream: Stream::new(most_len), waiting: Vec::new() }
    }

    /// A line with no `name` belongs to the writer of the line before it. `line` is `None` if it is too long.
    pub fn read(&mut self, name: Option<&[u8]>, line: Option<&[u8]>, start: Position, batch: &mut Batch) {
        if let Some(name) = name.filter(|name| *name != self.name) {
            let known = self.waiting.iter().position(|(own, _)| own == name).map(|index| self.waiting.remove(index).1);
            let left = std::mem::replace(&mut self.stream, known.unwrap_or_else(|| Stream::new(self.most_len)));
            if left.is_open() {
                self.waiting.push((self.name.clone(), left));
            }
            name.clone_into(&mut self.name);
        }
        if self.waiting.len() > MOST_WAITING {
            self.waiting.remove(0).1.close(batch);
        }
        self.stream.read(line, start, batch);
    }

    pub fn close(&mut self, batch: &mut Batch) {
        self.waiting.drain(..).for_each(|(_, mut stream)| stream.close(batch));
        self.stream.close(batch);
    }
}
