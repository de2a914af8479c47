//! What people see: colours, carets, and text that is safe to print.

use std::fmt::Display;
use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use crate::outcome::Error;

pub const FILE_NAME: Style = AnsiColor::Magenta.on_default();
pub const LINE_NUMBER: Style = AnsiColor::Green.on_default();
pub const ERROR: Style = AnsiColor::Red.on_default().bold();

/// How many characters of a long line are shown on each side of a caret.
const CONTEXT_LEN: usize = 60;

/// Whether standard output gets colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    Plain,
    Coloured,
}

impl Palette {
    /// Colours are for a terminal, unless `NO_COLOR` is set.
    pub fn of_output() -> Self {
        if AutoStream::choice(&io::stdout()) == ColorChoice::Never { Self::Plain } else { Self::Coloured }
    }

    pub fn paint(self, style: Style, text: impl Display) -> String {
        match self {
            Self::Plain => text.to_string(),
            Self::Coloured => format!("{style}{text}{style:#}"),
        }
    }

    /// Writes to standard output at once.
    pub fn print(self, bytes: &[u8]) -> io::Result<()> {
        // `AlwaysAnsi` passes the bytes on unchanged. `Never` would strip colour codes, and so could change an event.
        let choice = if self == Self::Coloured { ColorChoice::Always } else { ColorChoice::AlwaysAnsi };
        let mut output = AutoStream::new(io::stdout().lock(), choice);
        output.write_all(bytes)?;
        output.flush()
    }

    /// Prints a result whose exit status is already known. A closed pipe, as after `head`, must not change the status.
    pub fn print_result(self, text: &str) -> Result<(), Error> {
        match self.print(text.as_bytes()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::Output(error)),
            _ => Ok(()),
        }
    }
}

/// Writes to standard error, with its colours only on a terminal. `eprintln!` would panic on a closed pipe.
pub fn complain(message: &str) {
    let _ = anstream::stderr().write_all(format!("{message}\n").as_bytes());
}

/// Such as `1 event` or `2 events`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Whether a terminal would act on `character` and not print it, as with ESC or a change of the writing direction.
fn is_obeyed(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Escapes each character that a terminal would act on.
pub fn escape(text: &str) -> String {
    spelled_out(text, |character| character.escape_default().to_string())
}

/// As `escape`, for JSON on one line. It writes `\u` escapes, so the JSON stays valid.
pub fn escape_json(text: &str) -> String {
    spelled_out(text, |character| format!("\\u{:04x}", u32::from(character)))
}

fn spelled_out(text: &str, spell: fn(char) -> String) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if is_obeyed(character) { escaped += &spell(character) } else { escaped.push(character) }
    }
    escaped
}

/// Two lines: the part of `line` around the byte at `offset`, and a caret under that byte.
pub fn caret(line: &str, offset: usize, palette: Palette) -> String {
    let (before, after) = line.split_at(line.floor_char_boundary(offset));
    let start = before.char_indices().nth_back(CONTEXT_LEN - 1).map_or(0, |(start, _)| start);
    let end = after.char_indices().nth(CONTEXT_LEN).map_or(after.len(), |(end, _)| end);
    let show = |part: &str| escape(&part.replace('\t', " "));
    let before = format!("{}{}", if start > 0 { "..." } else { "" }, show(&before[start..]));
    let after = format!("{}{}", show(&after[..end]), if end < after.len() { "..." } else { "" });
    format!("    {before}{after}\n    {}{}", " ".repeat(before.width()), palette.paint(ERROR, '^'))
}
