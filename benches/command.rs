//! `dov grep` beside qj, on a file of 300 MB of webhooks.
//!
//! `cargo bench` times both. `cargo test` only checks, on a small file, that both select the same events.
//! It installs qj under `target/`, unless `QJ` names the program.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use dov_benches::corpus;
use serde_json::Value;

const TIMED_LEN: usize = 300_000_000;
const CHECKED_LEN: usize = 5_000_000;
const ROUNDS: usize = 11;

/// One selection in both languages.
struct Selection {
    name: &'static str,
    pattern: &'static str,
    filter: &'static str,
}

const SELECTIONS: [Selection; 4] = [
    Selection { name: "one key", pattern: r#"{"action": "opened"}"#, filter: r#"select(.action == "opened")"# },
    Selection {
        name: "a nested key",
        pattern: r#"{"action": "created", "comment": {}}"#,
        filter: r#"select(.action == "created" and .comment != null)"#,
    },
    Selection {
        name: "a prefix",
        pattern: r#"{"ref": prefix("refs/tags/")}"#,
        filter: r#"select((.ref // "") | startswith("refs/tags/"))"#,
    },
    Selection { name: "most events", pattern: r#"!{"action": "opened"}"#, filter: r#"select(.action != "opened")"# },
];

fn scratch() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR"))
}

/// Installs a program as a user would, and gives its path.
fn install(program: &str, source: &[&str]) -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.arg("install").args(source).arg("--root").arg(scratch());
    assert!(cargo.status().unwrap().success(), "cannot install {program}");
    scratch().join("bin").join(program)
}

/// Repeats the corpus until the file has at least `len` bytes.
fn write_events(len: usize) -> PathBuf {
    let path = scratch().join("events.jsonl");
    let text = corpus::events().join("\n") + "\n";
    let mut file = BufWriter::new(File::create(&path).unwrap());
    for _ in 0..len.div_ceil(text.len()) {
        file.write_all(text.as_bytes()).unwrap();
    }
    file.into_inner().unwrap().sync_all().unwrap();
    path
}

/// Returns the number of selected events. They are compared as values, because qj reformats each event.
fn assert_same_events(dov: &mut Command, qj: &mut Command) -> usize {
    let ours = output_of(dov);
    let theirs = output_of(qj);
    let parse = |line: &str| line.parse::<Value>().unwrap();
    assert!(ours.lines().map(parse).eq(theirs.lines().map(parse)), "{dov:?} and {qj:?} differ");
    ours.lines().count()
}

fn output_of(command: &mut Command) -> String {
    let output = command.stderr(Stdio::inherit()).output().unwrap();
    assert!(output.status.success(), "{command:?} failed, or selected nothing");
    String::from_utf8(output.stdout).unwrap()
}

fn time(command: &mut Command) -> Duration {
    let start = Instant::now();
    assert!(command.stdout(Stdio::null()).status().unwrap().success());
    start.elapsed()
}

fn median_seconds(mut times: Vec<Duration>) -> f64 {
    times.sort_unstable();
    times[times.len() / 2].as_secs_f64()
}

/// The two commands alternate, so that a change in the machine's load affects both.
fn compare_times(dov: &mut Command, qj: &mut Command) -> String {
    let (ours, theirs): (Vec<Duration>, Vec<Duration>) = (0..ROUNDS).map(|_| (time(dov), time(qj))).unzip();
    let ours = median_seconds(ours);
    let theirs = median_seconds(theirs);
    format!("dov {ours:.3} s, qj {theirs:.3} s: {:.2} times as fast", theirs / ours)
}

fn main() {
    let is_timed = env::args().any(|argument| argument == "--bench");
    let dov = install("dov", &["--locked", "--path", concat!(env!("CARGO_MANIFEST_DIR"), "/../dov-cli")]);
    let qj = env::var_os("QJ").map_or_else(|| install("qj", &["qj@^0.3"]), PathBuf::from);
    let events = write_events(if is_timed { TIMED_LEN } else { CHECKED_LEN });
    let megabytes = fs::metadata(&events).unwrap().len() / 1_000_000;
    println!("{megabytes} MB, {} cores", thread::available_parallelism().unwrap());
    for Selection { name, pattern, filter } in SELECTIONS {
        let mut dov = Command::new(&dov);
        dov.args(["grep", pattern]).arg(&events);
        let mut qj = Command::new(&qj);
        qj.args(["-c", filter]).arg(&events);
        let count = assert_same_events(&mut dov, &mut qj);
        let result = if is_timed { compare_times(&mut dov, &mut qj) } else { "the same in both".to_owned() };
        println!("{name:<12} {count:>6} events  {result}");
    }
    fs::remove_file(events).unwrap();
}
