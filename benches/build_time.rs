//! Measures the time that dov adds to a build, by building small crates.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

fn new_crate(name: &str, dependencies: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(folder.join("src")).unwrap();
    fs::write(
        folder.join("Cargo.toml"),
        format!("[package]\nname = '{name}'\nedition = '2024'\n[workspace]\n[dependencies]\n{dependencies}"),
    )
    .unwrap();
    fs::write(folder.join("src/lib.rs"), "").unwrap();
    cargo(&folder, &["fetch"]);
    folder
}

fn cargo(folder: &Path, arguments: &[&str]) -> String {
    let mut command = Command::new(env!("CARGO"));
    let output = command
        .args(arguments)
        .current_dir(folder)
        // Build as for a dependency from a registry, whatever this project's own configuration says.
        .env("CARGO_INCREMENTAL", "0")
        .env("CARGO_PROFILE_DEV_DEBUG", "true")
        .env("CARGO_TARGET_DIR", folder.join("target"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn seconds_to_build(folder: &Path, code: &str, profile: &str) -> f64 {
    fs::write(folder.join("src/lib.rs"), code).unwrap();
    let start = Instant::now();
    cargo(folder, &["build", "--profile", profile]);
    start.elapsed().as_secs_f64()
}

/// With one job, this is the processor time, whatever the number of cores.
fn seconds_from_clean(folder: &Path, command: &[&str]) -> f64 {
    cargo(folder, &["clean"]);
    let start = Instant::now();
    cargo(folder, &[command, &["--jobs", "1"]].concat());
    start.elapsed().as_secs_f64()
}

fn seconds_to_check(folder: &Path, code: &str) -> f64 {
    fs::write(folder.join("src/lib.rs"), code).unwrap();
    let start = Instant::now();
    cargo(folder, &["check"]);
    start.elapsed().as_secs_f64()
}

/// Writes a crate with this many arms.
type Source = fn(usize) -> String;

fn capturing_pattern(index: usize) -> String {
    format!(r#"{{"action": "a{index}", "id": n @ u64}}"#)
}

fn capturing_match(count: usize) -> String {
    let arms: String = (0..count).map(|index| format!("{} => n + {index},\n", capturing_pattern(index))).collect();
    format!("pub fn route(event: &dov::Value) -> u64 {{ dov::dispatch_on_value!(match event {{ {arms} _ => 0 }}) }}")
}

fn match_with_names(count: usize) -> String {
    let arms: String = (0..count).map(|index| format!("event!(\"a{index}\", n @ u64) => n + {index},\n")).collect();
    let names = r#"dov::define! { event(action, id) = {"action": action, "id": id}; }"#;
    format!("{names} pub fn route(e: &dov::Value) -> u64 {{ dov::dispatch_on_value!(match e {{ {arms} _ => 0 }}) }}")
}

fn capturing_methods(count: usize) -> String {
    let method = |index: usize| {
        let pattern = capturing_pattern(index);
        format!("#[dispatch_method(pattern = {pattern})] fn a{index}(&self, n: u64) -> u64 {{ n + {index} }}\n")
    };
    let methods: String = (0..count).map(method).collect();
    format!("pub struct Router; #[dov::dispatch_method] impl Router {{ {methods} }}")
}

fn main() {
    let with_dov = |name: &str, more: &str| {
        new_crate(name, &format!("dov = {{ path = '{}/..'{more} }}", env!("CARGO_MANIFEST_DIR")))
    };
    let dov = with_dov("with_dov", "");
    let [macros, registry] = ["macros", "registry"]
        .map(|only| with_dov(only, &format!(", default-features = false, features = ['{only}']")));
    let serde = new_crate("with_serde", "serde = { version = '1', features = ['derive'] }\nserde_json = '1'");
    println!("| Seconds of a clean build | serde | dov | only `macros` | only `registry` |\n|---|---:|---:|---:|---:|");
    for command in [&["build"][..], &["check"], &["build", "--release"]] {
        // The builds alternate, so that a period of high load slows them all.
        let rounds =
            [(); 3].map(|()| [&serde, &dov, &macros, &registry].map(|folder| seconds_from_clean(folder, command)));
        let [peer, own @ ..] =
            [0, 1, 2, 3].map(|index| rounds.iter().map(|round| round[index]).fold(f64::MAX, f64::min));
        let cells = own.map(|seconds| format!("{seconds:.1} ({:.1} times)", seconds / peer));
        println!("| `cargo {}` | {peer:.1} | {} |", command.join(" "), cells.join(" | "));
    }

    println!("\n| The rules of routes.txt as | seconds added to a debug build | to a release build |\n|---|---:|---:|");
    let least_of_three = |code: &str, profile: &str| {
        (0..3)
            .map(|_| seconds_to_build(&dov, &format!("pub use dov::Value;\n{code}"), profile))
            .fold(f64::MAX, f64::min)
    };
    let profiles = ["dev", "release"].map(|profile| (profile, least_of_three("", profile)));
    for form in ["match", "dispatcher", "handlers", "methods"] {
        let code = fs::read_to_string(Path::new(env!("OUT_DIR")).join(form).with_extension("rs")).unwrap();
        let [debug, release] = profiles.map(|(profile, empty)| least_of_three(&code, profile) - empty);
        println!("| {form} | {debug:.2} | {release:.2} |");
    }

    println!("\n| Arms that capture, as | seconds to check 100 | to check 1,000 |\n|---|---:|---:|");
    let least_to_check = |code: &str| (0..3).map(|_| seconds_to_check(&dov, code)).fold(f64::MAX, f64::min);
    let forms: [(&str, Source); 3] =
        [("match", capturing_match), ("match with names", match_with_names), ("methods", capturing_methods)];
    for (form, source) in forms {
        let [hundred, thousand] = [100, 1000].map(|count| least_to_check(&source(count)));
        println!("| {form} | {hundred:.2} | {thousand:.2} |");
    }
}
