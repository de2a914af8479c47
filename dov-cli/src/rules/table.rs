//! The rules of one file, in whatever format they were written.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use dov::{Pattern, Registry, RuleOptions, Value};

use super::aws::{Bus, Likeness, OnEntries};
use super::mistake::{Mistake, Spot};
use crate::terminal::escape;

/// Reading stops after this many mistakes. Nobody reads more, and each can cost a pass over the rest of the file.
pub const MOST_MISTAKES: usize = 100;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// A name and a pattern for each rule.
    #[default]
    Table,
    /// EventBridge patterns. EventBridge runs every rule that matches.
    Aws,
}

#[derive(Debug, Default)]
pub struct Rules {
    pub path: String,
    pub format: Format,
    pub rules: Vec<Rule>,
    pub mistakes: Vec<Mistake>,
    /// `dov check` shows these.
    pub warnings: Vec<Mistake>,
    /// What was left out, and why.
    pub notes: Vec<String>,
    /// The names given to `--parameter` that the file knows.
    pub known_parameters: BTreeSet<String>,
    /// The parameters whose `Default` a rule has taken, each as `NAME=VALUE`.
    pub defaults: BTreeSet<String>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    /// It matches every event that the rule may take. Without a `doubt`, the rule takes exactly those.
    pub pattern: Pattern,
    /// What the author wrote, for `dov check`. There are several if conditions choose among them.
    pub written: Vec<Pattern>,
    /// Where the pattern starts.
    pub spot: Spot,
    /// `None` for a rule that may be on any bus.
    pub bus: Option<Arc<Bus>>,
    pub doubt: Option<Doubt>,
    pub on_entries: Option<OnEntries>,
}

/// What is not known of a rule. A part of a file that cannot be read at all is a rule that may take any event.
#[derive(Clone, Debug)]
pub struct Doubt {
    pub causes: Vec<Cause>,
    /// The events that the rule takes whatever the unknown things are. `None` if there are none.
    pub certain: Option<Pattern>,
    pub basis: Option<Basis>,
    /// Whether there is a pattern that `dov check` has not seen.
    pub is_unread: bool,
}

/// The text of all that decides something unknown. If two files have the same basis for it, it is the same in both. A
/// thing has no basis if it can change while the file stays the same, as a nested stack can.
pub type Basis = Vec<Arc<str>>;

/// One unknown thing.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cause {
    /// It completes "it depends on".
    pub words: String,
    /// The option that removes the doubt.
    pub remedy: Option<String>,
}

impl Cause {
    pub fn new(words: impl Into<String>) -> Self {
        Self { words: words.into(), remedy: None }
    }

    /// A value that `--parameter` can give.
    pub fn value(name: &str) -> Self {
        Self { words: name.to_owned(), remedy: Some(format!("--parameter {name}=VALUE")) }
    }

    /// Such as `it depends on Stage; add --parameter Stage=VALUE`.
    pub fn in_words<'c>(causes: impl IntoIterator<Item = &'c Self>) -> String {
        const MOST_NAMED: usize = 8;
        let causes: BTreeSet<&Self> = causes.into_iter().take(MOST_NAMED).collect();
        let words: BTreeSet<&str> = causes.iter().map(|cause| cause.words.as_str()).collect();
        let remedies: BTreeSet<&str> = causes.iter().filter_map(|cause| cause.remedy.as_deref()).collect();
        let add = if remedies.is_empty() { "" } else { "; add " };
        format!("it depends on {}{add}{}", Vec::from_iter(words).join(" and on "), Vec::from_iter(remedies).join(" "))
    }
}

impl Rule {
    pub fn new(name: String, pattern: Pattern, spot: Spot) -> Self {
        Self { name, written: vec![pattern.clone()], pattern, spot, bus: None, doubt: None, on_entries: None }
    }

    /// Notes that the rule may take none of the events that it matches.
    pub fn doubt_for(&mut self, causes: &[Cause]) {
        let earlier = self.doubt.take();
        let is_unread = earlier.as_ref().is_some_and(|doubt| doubt.is_unread);
        let causes = earlier.into_iter().flat_map(|doubt| doubt.causes).chain(causes.iter().cloned()).collect();
        self.doubt = Some(Doubt { causes, certain: None, basis: None, is_unread });
    }
}

impl Rules {
    /// Keeps only the rules that may be on `bus`, and gives the buses of the others.
    pub fn keep_on(&mut self, bus: &Bus) -> Vec<Arc<Bus>> {
        let mut others: BTreeMap<String, Arc<Bus>> = BTreeMap::new();
        self.rules.retain_mut(|rule| {
            let Some(own) = &rule.bus else { return true };
            match own.likeness(bus) {
                Likeness::Same => {}
                Likeness::Unknown(causes) => rule.doubt_for(&causes),
                Likeness::Other => {
                    others.insert(own.label(), Arc::clone(own));
                    return false;
                }
            }
            true
        });
        others.into_values().collect()
    }

    /// A registry with the patterns that `patterns_of` gives for each rule. An item is the index of the rule.
    pub fn registry<'r, I: IntoIterator<Item = &'r Pattern>>(
        &'r self,
        patterns_of: impl Fn(&'r Rule) -> I,
    ) -> Registry<usize> {
        let mut registry = Registry::new();
        for (index, rule) in self.rules.iter().enumerate() {
            for pattern in patterns_of(rule) {
                let line = u32::try_from(rule.spot.line).unwrap_or(u32::MAX);
                let options = RuleOptions::new().name(rule.name.clone()).place(self.path.clone(), line);
                registry.add_with(pattern.clone(), index, options);
            }
        }
        registry
    }
}

/// `name` for the output. It is in quotes if it could be taken for what the output says of no rule or of a bad event.
pub fn shown_name(name: &str) -> String {
    let is_ambiguous = matches!(name, "" | "-" | "!" | "no rule") || name.starts_with('"');
    escape(&if is_ambiguous { Value::from(name).to_string() } else { name.to_owned() })
}
