//! Holds the source to two rules of docs/architecture.md, by reading it line by line.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn rust_files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|extension| extension == "rs").then(|| path.to_owned())),
    }
}

fn library_files() -> Vec<PathBuf> {
    let crates = [".", "dov-base", "dov-json", "dov-pattern", "dov-core", "dov-macros"];
    crates.iter().flat_map(|name| rust_files(&Path::new(ROOT).join(name).join("src"))).collect()
}

#[test]
fn no_two_types_share_a_name() {
    let mut names: BTreeMap<String, Vec<PathBuf>> = BTreeMap::new();
    // These files stand in for others, on another processor or in a build without a feature.
    let stands_in =
        |file: &PathBuf| ["no_regex.rs", "no_schema.rs", "aarch64.rs"].iter().any(|end| file.ends_with(end));
    for file in library_files().into_iter().filter(|file| !stands_in(file)) {
        for line in fs::read_to_string(&file).unwrap().lines().filter(|line| line.starts_with(char::is_alphabetic)) {
            let mut words = line.split(|letter: char| !letter.is_alphanumeric());
            if !line.contains('"') && words.any(|word| ["struct", "enum", "trait"].contains(&word)) {
                names.entry(words.next().unwrap().to_owned()).or_default().push(file.clone());
            }
        }
    }
    assert!(names.len() > 300, "only {} types were found", names.len());
    names.retain(|_, files| files.len() > 1);
    assert!(names.is_empty(), "{names:#?}");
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

    let mut found = Vec::new();
    for file in library_files() {
        let arms = wildcard_arms(&fs::read_to_string(&file).unwrap());
        found.extend(arms.into_iter().map(|index| format!("{}:{}", file.display(), index + 1)));
    }
    assert!(found.is_empty(), "{found:#?}");
}
