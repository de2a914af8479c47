//! JSON that holds EventBridge patterns: what `aws events` prints, a template of CloudFormation or the CDK, a plan of
//! Terraform, or one bare pattern.
//!
//! A rule is any object with a pattern under one of the [`PATTERN_KEYS`]. The pattern is an object, or a string that
//! holds one.

use std::collections::BTreeMap;
use std::ops::Range;

use dov::{Pattern, PatternError, PatternParser, Value};

use super::spots::Spots;
use crate::input::fault::{self, Fault};
use crate::input::{self, spans};
use crate::shared::encoding::Encoding;
use crate::shared::rule_file::{Mistake, NamedRule, Place, RuleFile};

const PATTERN_KEYS: [&str; 2] = ["EventPattern", "event_pattern"];

/// In a Terraform plan, these keys hold old copies of the rules or metadata about them, so they are not searched.
const OTHER_COPIES: [&str; 7] = [
    "before",
    "prior_state",
    "resource_drift",
    "configuration",
    "after_unknown",
    "after_sensitive",
    "sensitive_values",
];

pub struct Listing {
    pub file: RuleFile,
    /// What was left out, and why.
    pub notes: Vec<String>,
    pub warnings: Vec<Mistake>,
}

/// A rule's name cannot start with a bracket, so no valid table of rules is mistaken for JSON.
pub fn is_json(text: &[u8]) -> bool {
    matches!(text.trim_ascii_start().first(), Some(b'{' | b'['))
}

pub fn read(path: &str, text: &[u8], encoding: Encoding, parser: &PatternParser) -> Listing {
    let listing = Listing { file: RuleFile::empty(path), notes: Vec::new(), warnings: Vec::new() };
    let mut reader = Reader { text, parser, spots: Spots::new(text), listing, has_met_rules: false };
    let validated = fault::validate(text, encoding);
    if validated.is_ok() {
        reader.read_root();
    }
    if !reader.has_met_rules {
        reader.read_bare_pattern(validated);
    }
    let mut listing = reader.listing;
    if listing.file.rules.is_empty() && listing.file.mistakes.is_empty() {
        let message = "there are no enabled rules with an event pattern in it".to_owned();
        listing.file.mistakes.push(Mistake { place: Place::File, message });
    }
    listing
}

type Members = BTreeMap<String, Range<usize>>;

struct Reader<'t> {
    text: &'t [u8],
    parser: &'t PatternParser,
    spots: Spots<'t>,
    listing: Listing,
    /// Whether the file has a place for rules, even if none of them can be used.
    has_met_rules: bool,
}

impl Reader<'_> {
    fn read_root(&mut self) {
        let root = spans::value_start(self.text, 0);
        let members: Members = spans::members(self.text, root).collect();
        let listed = members.get("Rules").and_then(|rules| spans::elements(self.text, rules.start));
        let Some(listed) = listed else {
            let planned = members.get("planned_values").map(|planned| planned.start);
            return self.search(planned.unwrap_or(root), "pattern");
        };
        self.has_met_rules = true;
        for rule in listed {
            let members: Members = spans::members(self.text, rule.start).collect();
            match self.string(&members, &["Name"]) {
                Some(name) => self.read_rule(&name, &members),
                None => self.refuse(rule.start, r#"this rule has no "Name""#.to_owned()),
            }
        }
        if self.string(&members, &["NextToken"]).is_some() {
            self.listing.notes.push("it has a NextToken, so it holds only some of the rules".to_owned());
        }
    }

    /// Reads the rules in the value at `start`. A rule with no name is called `label`, which names the enclosing value.
    fn search(&mut self, start: usize, label: &str) {
        for element in spans::elements(self.text, start).into_iter().flatten() {
            self.search(element.start, label);
        }
        let members: Members = spans::members(self.text, start).collect();
        let is_pattern = |key: &&str| members.get(*key).is_some_and(|value| b"{\"".contains(&self.text[value.start]));
        if PATTERN_KEYS.iter().any(is_pattern)
            || self.string(&members, &["ScheduleExpression", "schedule_expression"]).is_some()
        {
            self.has_met_rules = true;
            let name = self.string(&members, &["Name", "name"]);
            return self.read_rule(name.as_deref().unwrap_or(label), &members);
        }
        let address = self.string(&members, &["address"]);
        if self.string(&members, &["type"]).is_some_and(|kind| kind == "aws_cloudwatch_event_rule") {
            // A pattern that Terraform knows only after it has applied the plan is not in the plan.
            let values =
                members.get("values").map(|values| spans::members(self.text, values.start).collect::<Members>());
            if let Some(values) = values.filter(|values| !values.contains_key("event_pattern")) {
                self.has_met_rules = true;
                let name = self.string(&values, &["name"]).or(address).unwrap_or_default();
                return self.listing.notes.push(format!("{name} is left out, because its pattern is not known yet"));
            }
        }
        let mut inner: Vec<(&String, &Range<usize>)> =
            members.iter().filter(|(key, _)| !OTHER_COPIES.contains(&key.as_str())).collect();
        inner.sort_by_key(|(_, value)| value.start);
        for (key, value) in inner {
            let is_wrapper = ["Properties", "values", "change", "after"].contains(&key.as_str());
            self.search(value.start, address.as_deref().unwrap_or(if is_wrapper { label } else { key }));
        }
    }

    fn read_rule(&mut self, name: &str, members: &Members) {
        let is_disabled = self.string(members, &["State", "state"]).is_some_and(|state| state == "DISABLED")
            || members.get("is_enabled").is_some_and(|value| &self.text[value.clone()] == b"false");
        let pattern = PATTERN_KEYS
            .iter()
            .find_map(|key| members.get(*key))
            .filter(|value| !matches!(&self.text[(*value).clone()], b"null" | b"\"\""));
        let reason = match pattern {
            None => "it has no event pattern",
            Some(_) if is_disabled => "it is disabled",
            Some(value)
                if input::value::parse(&self.text[value.clone()]).is_ok_and(|pattern| has_intrinsic(&pattern)) =>
            {
                "its pattern has a `Ref` or an `Fn::`, whose value only CloudFormation knows"
            }
            Some(value) => {
                let source = Source::of(self.text, value.clone());
                match self.parser.eventbridge(&source.pattern) {
                    Ok(pattern) => self.add(name, pattern, &source),
                    Err(error) => self.refuse(
                        source.offset_of_error(self.text, &error),
                        format!("in the pattern of {name}: {}", error.message()),
                    ),
                }
                return;
            }
        };
        self.listing.notes.push(format!("{name} is left out, because {reason}"));
    }

    /// Reads the whole text as one pattern. If it is not one, a single error is reported.
    fn read_bare_pattern(&mut self, validated: Result<(), Fault>) {
        let source = Source::of(self.text, 0..self.text.len());
        let error = match self.parser.eventbridge(&source.pattern) {
            Ok(pattern) if str::from_utf8(self.text).is_ok() => return self.add("pattern", pattern, &source),
            parsed => parsed.err(),
        };
        let first = spans::next(self.text, 0).map(|first| spans::value_start(self.text, first.end));
        match (validated, error) {
            (Ok(()), Some(error)) => {
                let cause =
                    r#"this JSON holds no rules: it has no "EventPattern", and it is not an event pattern itself"#;
                self.refuse(source.offset_of_error(self.text, &error), format!("{cause}: {}", error.message()));
            }
            (Err(_), _) if first.is_some_and(|second| is_json(&self.text[second..])) => {
                self.refuse(
                    0,
                    "this file holds several JSON values, and no rules: name the file of rules first".to_owned(),
                );
            }
            (Err(_), _) if source.pattern.lines().next().is_some_and(|line| self.parser.parse(line).is_ok()) => {
                self.refuse(0, "a rule is a name, a tab or spaces, and a pattern".to_owned());
            }
            (validated, _) => validated.err().into_iter().for_each(|fault| self.refuse(fault.offset, fault.message)),
        }
    }

    fn add(&mut self, name: &str, pattern: Pattern, source: &Source) {
        self.listing.file.rules.push(NamedRule { name: name.to_owned(), pattern, spot: self.spots.at(source.start) });
        if let Err(fault) = fault::validate(source.pattern.as_bytes(), Encoding::Utf8) {
            let offset = source.offset_of(
                self.text,
                source.pattern[..source.pattern.floor_char_boundary(fault.offset)].chars().count(),
            );
            let message = format!("AWS refuses the pattern of {name}, because it is not JSON: {}", fault.message);
            self.listing.warnings.push(Mistake { place: Place::Spot(self.spots.at(offset)), message });
        }
    }

    fn refuse(&mut self, offset: usize, message: String) {
        self.listing.file.mistakes.push(Mistake { place: Place::Spot(self.spots.at(offset)), message });
    }

    /// The first string under one of `keys`.
    fn string(&self, members: &Members, keys: &[&str]) -> Option<String> {
        keys.iter().find_map(|key| spans::string(self.text, members.get(*key)?.clone()))
    }
}

/// Whether `pattern` holds a CloudFormation function. A real event key called `Ref` is told apart by its value, which
/// is a list and not a string.
fn has_intrinsic(pattern: &Value) -> bool {
    let is_intrinsic = |(key, value): (&String, &Value)| {
        key.starts_with("Fn::") || (key == "Ref" && value.is_string()) || has_intrinsic(value)
    };
    pattern.as_object().into_iter().flatten().any(is_intrinsic)
        || pattern.as_array().into_iter().flatten().any(has_intrinsic)
}

/// The text of a pattern, and where it stands in the file.
struct Source {
    pattern: String,
    start: usize,
    /// Whether it stands in a string, where a character may be written as an escape.
    is_quoted: bool,
}

impl Source {
    fn of(text: &[u8], value: Range<usize>) -> Self {
        match spans::string(text, value.clone()) {
            Some(pattern) => Self { pattern, start: value.start + 1, is_quoted: true },
            None => Self {
                pattern: String::from_utf8_lossy(&text[value.clone()]).into_owned(),
                start: value.start,
                is_quoted: false,
            },
        }
    }

    fn offset_of_error(&self, text: &[u8], error: &PatternError) -> usize {
        let lines_before = self.pattern.split_inclusive('\n').take(error.line().saturating_sub(1));
        self.offset_of(text, lines_before.flat_map(str::chars).count() + error.column().saturating_sub(1))
    }

    /// The offset in the file after the first `count` characters of the pattern.
    fn offset_of(&self, text: &[u8], count: usize) -> usize {
        self.pattern.chars().take(count).fold(self.start, |offset, character| match text[offset..] {
            [b'\\', b'u', ..] if self.is_quoted => offset + r"\u0000".len() * character.len_utf16(),
            [b'\\', ..] if self.is_quoted => offset + 2,
            _ => offset + character.len_utf8(),
        })
    }
}
