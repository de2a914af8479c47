//! Holds the source to two rules of docs/architecture.md, by reading it line by line.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|extension| extension == "rs").then(|| path.to_owned())),
    }
}

/// The modules of dov-core, lowest first, from the table in the manual.
fn layers() -> Vec<String> {
    let manual = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let rows = manual.lines().skip_while(|line| !line.starts_with("| In `dov-core/src`")).skip(2);
    let first_cells = rows.map_while(|row| row.split('|').nth(1));
    first_cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).map(str::to_owned).collect()
}

#[test]
fn each_module_of_the_core_uses_only_those_below_it() {
    let layers = layers();
    let source = Path::new(ROOT).join("dov-core/src");
    let mut use_count = 0;
    for file in rust_files(&source).into_iter().filter(|file| !file.ends_with("src/lib.rs")) {
        let top = Path::new(file.strip_prefix(&source).unwrap().iter().next().unwrap()).file_stem().unwrap();
        let own_layer = layers.iter().position(|layer| **layer == *top);
        let own_layer = own_layer.unwrap_or_else(|| panic!("docs/architecture.md does not list {top:?}"));
        let text = fs::read_to_string(&file).unwrap();
        for line in text.lines().filter(|line| !line.trim_start().starts_with("//") && !line.contains("$crate")) {
            for path in line.split("crate::").skip(1).filter(|path| !path.starts_with("__")) {
                let used = path.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap();
                assert!(layers[..=own_layer].iter().any(|layer| layer == used), "{}: {line}", file.display());
                use_count += 1;
            }
        }
    }
    assert!(use_count > 100, "only {use_count} uses were found");
}

/// The lines of `text` that are a wildcard arm in a `match` on the model or on the lowered form.
fn wildcard_arms(text: &str) -> Vec<usize> {
    let lines: Vec<&str> = text.lines().collect();
    let indent = |line: &str| line.len() - line.trim_start().len();
    let is_on_the_model = |arm: &str| {
        let pattern = arm.trim_start().trim_start_matches('(');
        ["Form::", "Op::", "Test::"].iter().any(|name| pattern.starts_with(name))
    };
    let has_such_a_sibling = |index: usize| {
        let depth = indent(lines[index]);
        let earlier = lines[..index].iter().rev().take_while(|line| line.is_empty() || indent(line) >= depth);
        earlier.filter(|line| indent(line) == depth).any(|arm| is_on_the_model(arm))
    };
    let takes_anything = |line: &str| {
        let pattern = line.trim_start().split_once(" =>").map(|(pattern, _)| pattern);
        pattern.is_some_and(|pattern| pattern.chars().all(|letter| letter == '_' || letter.is_lowercase()))
    };
    (0..lines.len()).filter(|index| takes_anything(lines[*index]) && has_such_a_sibling(*index)).collect()
}

#[test]
fn no_match_on_a_form_has_a_wildcard_arm() {
    assert_eq!(wildcard_arms("match form {\n  Form::Any => 1,\n  _ => 2,\n}"), [2]);
    let files = ["dov-core/src", "dov-macros/src"].map(|source| rust_files(&Path::new(ROOT).join(source))).concat();
    let mut found = Vec::new();
    for file in files {
        let arms = wildcard_arms(&fs::read_to_string(&file).unwrap());
        found.extend(arms.into_iter().map(|index| format!("{}:{}", file.display(), index + 1)));
    }
    assert!(found.is_empty(), "{found:#?}");
}
