//! Writes seeded tables as Rust, for the tests to include.

mod patterns;

use std::path::PathBuf;
use std::{env, fs};

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-env-changed=DOV_TEST_SCALE");
    let out_dir = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out_dir.join("patterns.rs"), patterns::tables())
}
