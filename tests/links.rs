//! Each link of the manual leads to a file and a heading that exist.

use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages_of_the_manual() -> Vec<PathBuf> {
    fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// The lines of `page` that are outside its blocks of code.
fn prose(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    text.split("\n```").step_by(2).flat_map(str::lines).map(str::to_owned).collect()
}

/// GitHub and rustdoc make the anchor of a heading in the same way.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
    };
    prose(page).iter().filter(|line| line.starts_with('#')).map(|heading| anchor(heading)).collect()
}

#[test]
fn each_link_leads_somewhere() {
    let mut link_count = 0;
    let mut broken: Vec<String> = Vec::new();
    let others = ["README.md", "CHANGELOG.md"].map(|name| Path::new(ROOT).join(name));
    for page in pages_of_the_manual().iter().chain(&others) {
        for piece in prose(page).iter().flat_map(|line| line.split("](").skip(1)) {
            let (target, _) = piece.split_once(')').unwrap();
            let (path, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if path.is_empty() { page.clone() } else { page.with_file_name(path) };
            if !file.exists() || !(anchor.is_empty() || anchors(&file).iter().any(|own| own == anchor)) {
                broken.push(format!("{}: {target}", page.display()));
            }
            link_count += 1;
        }
    }
    assert!(broken.is_empty() && link_count > 100, "{link_count} links, and these are broken: {broken:#?}");
}

#[test]
fn each_page_is_in_the_rustdoc_and_in_the_readme() {
    for page in pages_of_the_manual() {
        let path = format!("docs/{}", page.file_name().unwrap().display());
        assert!(include_str!("../src/manual.rs").contains(&path), "src/manual.rs does not list {path}");
        assert!(include_str!("../README.md").contains(&path), "README.md does not list {path}");
    }
}
