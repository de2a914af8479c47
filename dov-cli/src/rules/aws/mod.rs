//! Rules from AWS: what `aws events` prints, a template of CloudFormation, SAM or the CDK, a plan of Terraform, or one
//! bare pattern.
//!
//! `json` and `yaml` turn a file into [`Node`]s. `search` finds out what the nodes are, and `template` and `terraform`
//! read their own kinds. Each describes a rule as `Draft`s, of which `listing` makes a rule of the table.
//!
//! Nothing that may take an event is left out. What cannot be read becomes a rule with a `Doubt`, which has two
//! patterns: one for the events that it may take, and one for those that it takes for certain. See `bounds`.

mod basis;
mod bounds;
mod bus;
mod conditions;
pub mod entry;
mod evaluation;
mod functions;
mod json;
mod listing;
mod node;
mod pattern;
mod properties;
mod search;
mod template;
mod terraform;
mod yaml;

use dov::PatternParser;

pub use self::bus::{Bus, Likeness, choose_bus};
use self::listing::Listing;
pub use self::listing::{ALL_EVENTS, is_read_only};
use self::node::{Flaw, Node};
pub use self::pattern::OnEntries;
use super::mistake::FileText;
use super::options::Parameters;
use super::table::Rules;
use crate::input::spans;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Json,
    Yaml,
}

/// A rule's name cannot start with a bracket, so no valid table of rules is mistaken for JSON.
pub fn starts_as_json(text: &str) -> bool {
    text.trim_start().starts_with(['{', '['])
}

/// Whether `word` starts a section that a template in YAML has.
pub fn is_section(word: &str) -> bool {
    word.strip_suffix(':')
        .is_some_and(|key| matches!(key.trim_matches(['"', '\'']), "Resources" | "AWSTemplateFormatVersion"))
}

pub fn looks_like_yaml(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    // An indented key in quotes could be a line of a pattern.
    let first_words = text.lines().filter(|line| line.starts_with('"') || !line.trim_start().starts_with('"'));
    let mut first_words = first_words.filter_map(|line| line.trim_start_matches([' ', '-']).split_whitespace().next());
    first_words.any(|word| is_section(word) || word == "EventPattern:")
        || lines
            .next()
            .is_some_and(|first| first.ends_with(':') || first.starts_with("---") || first.starts_with("%YAML"))
}

pub fn read(file: &FileText, syntax: Syntax, parser: &PatternParser, parameters: &Parameters<'_>) -> Rules {
    let mut listing = Listing::new(file, parser, parameters);
    let text = file.as_str().trim_ascii_end();
    let whole = || Node::text(0, text);
    match if syntax == Syntax::Json { json::parse(text) } else { yaml::parse(file.as_str()) } {
        Ok(root) if search::read(&root, &mut listing) => {}
        Ok(root) => {
            let cause = r#"this file holds no rules: it is not a template, a plan or a list of rules, and it is not an event pattern itself"#;
            if let Err(flaw) = listing.add_bare(&if syntax == Syntax::Json { whole() } else { root }) {
                listing.refuse(Flaw::new(flaw.at, format!("{cause}: {}", flaw.message)));
            }
        }
        // A pattern may have comments and trailing commas, which JSON may not.
        Err(_) if syntax == Syntax::Json && listing.add_bare(&whole()).is_ok() => {}
        Err(flaw) if syntax == Syntax::Json => listing.refuse(cause_of_broken_json(text, parser).unwrap_or(flaw)),
        Err(flaw) => listing.refuse(flaw),
    }
    listing.finish()
}

/// The cause, if `text` was never meant to be JSON with rules.
fn cause_of_broken_json(text: &str, parser: &PatternParser) -> Option<Flaw> {
    if spans::next(text.as_bytes(), 0).is_some_and(|first| starts_as_json(&text[first.end..])) {
        return Some(Flaw::new(0, "this file holds several JSON values, and no rules: name the file of rules first"));
    }
    let is_pattern = text.lines().next().is_some_and(|line| parser.parse(line).is_ok());
    is_pattern.then(|| Flaw::new(0, "a rule is a name, a tab or spaces, and a pattern"))
}
