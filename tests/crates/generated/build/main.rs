//! Writes seeded tables as Rust, for the tests to include.
//!
//! `patterns` writes simple tables that together use every kind of pattern, and `turns` writes tables whose rules share
//! their tests. `round_trip` writes types that are read and written, and `demands` types that refuse every value.
//! The other modules write tables that vary in
//! their arguments, types and options: `plans` lists these tables, `draw` makes their `rules`, and `cases` writes them
//! out.

mod arguments;
mod captures;
mod cases;
mod demands;
mod derived;
mod draw;
mod forms;
mod options;
mod patterns;
mod plans;
mod round_trip;
mod rules;
mod turns;
mod types;

use std::path::PathBuf;
use std::{env, fs};

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-env-changed=DOV_TEST_SCALE");
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out_dir.join("demands.rs"), demands::types())?;
    fs::write(out_dir.join("patterns.rs"), patterns::tables())?;
    fs::write(out_dir.join("round_trip.rs"), round_trip::types())?;
    fs::write(out_dir.join("turns.rs"), turns::tables())?;
    fs::write(out_dir.join("cases.rs"), cases::tables())
}
