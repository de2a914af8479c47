//! Prints the rule that each line of a JSON Lines file matches, or `-` for none.
//!
//! ```sh
//! cargo run --release --example route -- routes.txt events.jsonl
//! ```

mod lines;

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::process::ExitCode;

use dov::{Pattern, Registry, RuleOptions};

use self::lines::Lines;

const USAGE: &str = "\
usage: route [--explain] RULES [EVENTS]

RULES has a name, a tab or spaces, and a pattern on each line. `#` starts a comment line.
EVENTS has one JSON value on each line. Without it, or with `-`, standard input is read.
--explain says where the nearest rules fail for an event that matches none.

The exit status is 1 if an event is not JSON, and 2 if nothing could be routed.";

fn main() -> ExitCode {
    let arguments = std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned());
    let (flags, files): (Vec<String>, Vec<String>) =
        arguments.partition(|argument| argument.starts_with('-') && argument != "-");
    let outcome = match (flags.iter().find(|flag| *flag != "--explain"), &files[..]) {
        (Some(flag), _) if flag == "--help" || flag == "-h" => writeln!(io::stdout(), "{USAGE}").map(|()| true),
        (Some(flag), _) => Err(io::Error::other(format!("unknown option {flag}\n\n{USAGE}"))),
        (None, [rules]) => route(rules, "-", !flags.is_empty()),
        (None, [rules, events]) => route(rules, events, !flags.is_empty()),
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
    let input: Box<dyn Read> =
        if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path).map_err(named)?) };
    Lines::new(input).map_err(named)
}

fn read_rules(path: &str) -> io::Result<Registry<String>> {
    let (mut lines, mut rules, mut mistakes) = (open(path)?, Registry::new(), Vec::new());
    while let Some((number, line)) = lines.next()? {
        match line.and_then(|line| str::from_utf8(line).map_err(|_| "this line is not UTF-8")) {
            Ok(line) if line.trim_start().starts_with('#') => {}
            Ok(line) => match parse_rule(line) {
                Ok((name, pattern)) => drop(rules.add_with(
                    pattern,
                    name.to_owned(),
                    RuleOptions::new().name(name.to_owned()).place(path.to_owned(), number as u32),
                )),
                Err((column, message)) => mistakes.push(format!("{path}:{number}:{column}: {message}")),
            },
            Err(message) => mistakes.push(format!("{path}:{number}: {message}")),
        }
    }
    if rules.is_empty() && mistakes.is_empty() {
        mistakes.push(format!("{path}: there are no rules in it"));
    }
    if mistakes.is_empty() { Ok(rules) } else { Err(io::Error::other(mistakes.join("\n"))) }
}

/// The name and the pattern, or the column and the cause of a mistake.
fn parse_rule(line: &str) -> Result<(&str, Pattern), (usize, String)> {
    let is_name = |(name, _): &(&str, &str)| !name.contains(['{', '[', '(', '"']);
    // Before a tab, a name may have spaces.
    let parts = line
        .trim()
        .split_once('\t')
        .filter(is_name)
        .or_else(|| line.trim().split_once(char::is_whitespace).filter(is_name));
    let (name, text) = parts.ok_or((1, "a rule is a name, a tab or spaces, and a pattern".to_owned()))?;
    let columns_before = line.trim_end().chars().count() - text.chars().count();
    let pattern =
        Pattern::parse(text).map_err(|error| (columns_before + error.column(), error.message().to_owned()))?;
    Ok((name.trim_end(), pattern))
}

/// Says whether every event was JSON.
fn route(rules_path: &str, path: &str, explains: bool) -> io::Result<bool> {
    let (rules, mut lines) = (read_rules(rules_path)?, open(path)?);
    let (mut output, mut all_were_json) = (BufWriter::new(io::stdout().lock()), true);
    while let Some((number, line)) = lines.next()? {
        let found = line.map_err(|message| format!(" {message}")).and_then(|event| {
            let found = rules.find_json(event).map_err(|error| format!("{}: {}", error.column(), error.message()))?;
            Ok((event, found.map(|found| found.item())))
        });
        match found {
            Ok((_, Some(name))) => writeln!(output, "{name}")?,
            Ok((event, None)) if explains => {
                writeln!(output, "- line {number}: {}", rules.explain(&serde_json::from_slice(event)?))?
            }
            Ok((_, None)) => writeln!(output, "-")?,
            Err(message) => {
                output.flush()?;
                complain(&format!("{}:{number}:{message}", if path == "-" { "<stdin>" } else { path }));
                all_were_json = false;
            }
        }
        // Whoever feeds a pipe may be waiting for this answer.
        if lines.is_caught_up() {
            output.flush()?;
        }
    }
    output.flush().map(|()| all_were_json)
}
