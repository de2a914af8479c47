//! Prints the rule that each line of a JSON Lines file matches, or `-` for none.
//!
//! ```sh
//! cargo run --release --example route -- routes.txt events.jsonl
//! ```
//!
//! The `dov` command does this and more. The two share the code that reads lines and rules.

#[expect(dead_code, reason = "the command uses the rest")]
#[path = "../../dov-cli/src/shared/mod.rs"]
mod shared;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use self::shared::encoding::{Encoding, Input};
use self::shared::lines::{Line, Lines, Wait};
use self::shared::rule_file::RuleFile;

const USAGE: &str = "\
usage: route [--explain] RULES [EVENTS]

RULES has a name, a tab or spaces, and a pattern on each line. `#` starts a comment line.
EVENTS has one JSON value on each line. Without it, or with `-`, standard input is read.
--explain says where the nearest rules fail for an event that matches none.

The exit status is 1 if an event is not JSON, and 2 if nothing could be routed.";

/// What is printed for an event that matches no rule.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Misses {
    Dash,
    Explained,
}

fn main() -> ExitCode {
    let arguments = std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned());
    let (flags, files): (Vec<String>, Vec<String>) =
        arguments.partition(|argument| argument.starts_with('-') && argument != "-");
    let misses = if flags.is_empty() { Misses::Dash } else { Misses::Explained };
    let outcome = match (flags.iter().find(|flag| *flag != "--explain"), &files[..]) {
        (Some(flag), _) if flag == "--help" || flag == "-h" => writeln!(io::stdout(), "{USAGE}").map(|()| true),
        (Some(flag), _) => Err(io::Error::other(format!("unknown option {flag}\n\n{USAGE}"))),
        (None, [rules]) => route(rules, "-", misses),
        (None, [rules, events]) => route(rules, events, misses),
        (None, _) => Err(io::Error::other(USAGE)),
    };
    match outcome {
        Ok(all_were_json) => ExitCode::from(u8::from(!all_were_json)),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            complain(&error.to_string());
            ExitCode::from(2)
        }
    }
}

/// `eprintln!` would panic on a closed pipe.
fn complain(message: &str) {
    let _ = writeln!(io::stderr(), "{message}");
}

fn open(path: &str) -> io::Result<Lines> {
    let named = |error: io::Error| io::Error::new(error.kind(), format!("{path}: {error}"));
    let input: Input = if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path).map_err(named)?) };
    Lines::new(input).map_err(named)
}

fn read_rules(path: &str) -> io::Result<RuleFile> {
    let mut lines = open(path)?;
    let file = RuleFile::parse(path, &lines.read_all()?, lines.encoding(), &dov::PatternParser::new());
    let mistakes: Vec<String> = file.mistakes.iter().map(|mistake| mistake.headline(path)).collect();
    if mistakes.is_empty() { Ok(file) } else { Err(io::Error::other(mistakes.join("\n"))) }
}

/// Flushes `output` before it waits for input, since whoever feeds a pipe may be waiting for the last answer.
fn next_line(lines: &mut Lines, output: &mut impl Write) -> io::Result<Option<Line>> {
    if let Some(line) = lines.next(Wait::No)? {
        return Ok(Some(line));
    }
    output.flush()?;
    lines.drop_read();
    lines.next(Wait::Yes)
}

/// Says whether every event was JSON.
fn route(rules_path: &str, path: &str, misses: Misses) -> io::Result<bool> {
    let file = read_rules(rules_path)?;
    let rules = file.registry();
    let mut lines = open(path)?;
    let mut output = BufWriter::new(io::stdout().lock());
    let mut all_were_json = true;
    while let Some(Line { number, range }) = next_line(&mut lines, &mut output)? {
        let event = &lines.text()[range];
        if event.trim_ascii().is_empty() {
            continue;
        }
        let found = if lines.encoding() == Encoding::Utf16 && str::from_utf8(event).is_err() {
            Err(" this line is not valid UTF-16".to_owned())
        } else {
            rules.find_json(event).map_err(|error| format!("{}: {}", error.column(), error.message()))
        };
        match found {
            Ok(Some(found)) => writeln!(output, "{}", file.rules[*found.item()].name)?,
            Ok(None) if misses == Misses::Explained => {
                writeln!(output, "- line {number}: {}", rules.explain(&serde_json::from_slice(event)?))?
            }
            Ok(None) => writeln!(output, "-")?,
            Err(message) => {
                output.flush()?;
                complain(&format!("{}:{number}:{message}", if path == "-" { "<stdin>" } else { path }));
                all_were_json = false;
            }
        }
    }
    output.flush().map(|()| all_were_json)
}
