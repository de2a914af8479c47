//! The `dov` command. docs/command.md is its manual.
//!
//! An event passes through these stages: `input::batches` reads the text, `parallel` spreads the batches over threads,
//! `input::splitter` cuts each into documents, a `Job` of `commands` answers each event, and `events` prints.

mod changes;
mod commands;
mod events;
mod input;
mod job;
mod outcome;
mod parallel;
mod progress;
mod report;
mod rules;
mod terminal;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use self::commands::{check, diff, explain, grep, route, test};
use self::outcome::{Error, Status};
use self::terminal::{Palette, complain};

const EXAMPLES: &str = r#"Examples:
  dov grep '{"action": "opened"}' events.jsonl
  dov route --count rules.txt events.jsonl
  dov explain rules.txt event.json
  dov check rules.txt
  dov test rules.txt cases.jsonl
  dov diff old.txt rules.txt

The exit status is 0 for a match or a clean check, 1 for no match, a finding or a change, and 2 for an error."#;

/// Search and route JSON events by pattern, and check files of rules
#[derive(Debug, Parser)]
#[command(name = "dov", version, after_help = EXAMPLES, args_override_self = true)]
enum Command {
    /// Print each event that matches a pattern
    Grep(grep::Arguments),
    /// Print the rule that each event matches
    Route(route::Arguments),
    /// Say which rule wins for each event, or where the nearest rules fail
    Explain(explain::Arguments),
    /// Report bad patterns, and rules that can never win
    Check(check::Arguments),
    /// Check that each case goes to the rule that it expects
    Test(test::Arguments),
    /// Say which events get another rule after a change
    Diff(diff::Arguments),
    /// Print the completions for a shell
    #[command(after_help = "Example:\n  source <(dov completions bash)")]
    Completions {
        /// The shell that will read them
        shell: Shell,
    },
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Grep(arguments) => grep::run(&arguments),
        Command::Route(arguments) => route::run(&arguments),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Check(arguments) => check::run(&arguments),
        Command::Test(arguments) => test::run(&arguments),
        Command::Diff(arguments) => diff::run(&arguments),
        Command::Completions { shell } => print_completions(shell),
    };
    let status = match outcome {
        Ok(status) => status,
        Err(Error::Output(error)) => {
            complain(&format!("cannot write the output: {error}"));
            Status::Error
        }
        Err(Error::Message(message)) => {
            complain(&message);
            Status::Error
        }
    };
    ExitCode::from(status as u8)
}

fn print_completions(shell: Shell) -> Result<Status, Error> {
    // `generate` panics if it cannot write, so it writes to memory.
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "dov", &mut script);
    Palette::Plain.print_result(&String::from_utf8_lossy(&script))?;
    Ok(Status::Yes)
}
