//! Makes the rules of the table from what a file says of each.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use dov::{Pattern, PatternBuilder, PatternParser, Registry};

use super::bus::Bus;
use super::entry;
use super::node::{Flaw, Kind, Node};
use super::pattern::{Compiler, OnEntries, Patterns, any_event};
use crate::rules::mistake::FileText;
use crate::rules::options::Parameters;
use crate::rules::table::{Basis, Cause, Doubt, Rule, Rules};

/// The state in which a rule also gets read-only management events.
pub const ALL_EVENTS: &str = "ENABLED_WITH_ALL_CLOUDTRAIL_MANAGEMENT_EVENTS";

/// Some of AWS's examples have no `eventCategory`, so those count as management events.
static READ_ONLY: LazyLock<Pattern> = LazyLock::new(|| {
    let text =
        r#"{"detail-type": suffix(" via CloudTrail"), "detail": {"eventCategory"?: "Management", "readOnly": true}}"#;
    text.parse().expect("this pattern has no mistake")
});

pub fn is_read_only(event: &[u8]) -> bool {
    static ONLY_RULE: LazyLock<Registry<()>> = LazyLock::new(|| Registry::from_iter([(READ_ONLY.clone(), ())]));
    matches!(ONLY_RULE.find_json(event), Ok(Some(_)))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Disabled,
    Enabled,
    AllEvents,
    Unknown,
}

impl State {
    /// `state` is the value of `State`, and `enabled` that of the flag which SAM and Terraform have beside it.
    pub fn of(state: Option<&Node>, enabled: Option<&Node>) -> Result<Self, Flaw> {
        let Some(node) = state.filter(|state| state.as_text() != Some("")).or(enabled) else {
            return Ok(Self::Enabled);
        };
        Ok(match (&node.kind, node.as_text()) {
            (Kind::Unknown(_), _) => Self::Unknown,
            (Kind::Bool(true), _) | (_, Some("ENABLED")) => Self::Enabled,
            (Kind::Bool(false), _) | (_, Some("DISABLED")) => Self::Disabled,
            (_, Some(ALL_EVENTS)) => Self::AllEvents,
            _ => return Err(Flaw::new(node.at, format!("the state of a rule is ENABLED, DISABLED or {ALL_EVENTS}"))),
        })
    }

    fn applied_to(self, pattern: &Pattern) -> PatternBuilder {
        let pattern = PatternBuilder::from(pattern.clone());
        if self == Self::Enabled { pattern & !PatternBuilder::from(READ_ONLY.clone()) } else { pattern }
    }
}

/// A rule as it is for one outcome of its conditions.
pub enum Draft {
    /// It takes no event. The text completes "it is left out, because".
    LeftOut(&'static str),
    Live {
        pattern: Node,
        state: State,
        bus: Arc<Bus>,
    },
}

impl Draft {
    pub fn new(pattern: Option<Node>, state: State, bus: Bus) -> Self {
        match pattern.filter(|pattern| pattern.as_text() != Some("")) {
            None => Self::LeftOut("it has no event pattern"),
            Some(_) if state == State::Disabled => Self::LeftOut("it is disabled"),
            Some(pattern) => Self::Live { pattern, state, bus: Arc::new(bus) },
        }
    }
}

/// All that a file says of one rule.
pub struct Description {
    pub name: String,
    pub drafts: Vec<Draft>,
    /// What its pattern, its state and the choice of a draft depend on.
    pub causes: Vec<Cause>,
    pub basis: Option<Basis>,
}

/// The drafts of a rule that are on one bus.
struct OnBus<'d> {
    bus: &'d Arc<Bus>,
    at: usize,
    /// A draft has no patterns if not even its keys are known.
    drafts: Vec<(Option<Patterns>, State)>,
}

pub struct Listing<'a> {
    file: &'a FileText,
    compiler: Compiler<'a>,
    pub parameters: &'a Parameters<'a>,
    pub rules: Rules,
}

impl<'a> Listing<'a> {
    pub fn new(file: &'a FileText, parser: &'a PatternParser, parameters: &'a Parameters<'a>) -> Self {
        Self { file, compiler: Compiler { file: file.as_str(), parser }, parameters, rules: Rules::default() }
    }

    pub fn finish(mut self) -> Rules {
        self.rules.known_parameters.extend([entry::ACCOUNT, entry::REGION].map(str::to_owned));
        // A mistake is found once for each outcome of the conditions.
        for found in [&mut self.rules.mistakes, &mut self.rules.warnings] {
            found.sort_by(|one, other| (one.offset(), &one.message).cmp(&(other.offset(), &other.message)));
            found.dedup_by(|one, other| (one.offset(), &one.message) == (other.offset(), &other.message));
        }
        self.rules
    }

    pub fn file_len(&self) -> usize {
        self.file.as_str().len()
    }

    pub fn refuse(&mut self, flaw: Flaw) {
        self.rules.mistakes.push(self.file.mistake(flaw.at, flaw.message));
    }

    pub fn warn(&mut self, flaw: Flaw) {
        self.rules.warnings.push(self.file.mistake(flaw.at, flaw.message));
    }

    /// Adds a part of the file that may hold any rule, on any bus. `what` says what it is.
    pub fn add_unread(&mut self, name: &str, at: usize, what: &str) {
        let causes = vec![Cause { words: what.to_owned(), remedy: Some(format!("--ignore {name}")) }];
        let doubt = Some(Doubt { causes, certain: None, basis: None, is_unread: true });
        self.rules.rules.push(Rule {
            written: Vec::new(),
            doubt,
            ..Rule::new(name.to_owned(), any_event(), self.file.spot(at))
        });
    }

    /// Adds a file that is one pattern. It has neither a state nor a bus.
    pub fn add_bare(&mut self, node: &Node) -> Result<(), Flaw> {
        let on_bus = OnBus {
            bus: &Arc::default(),
            at: node.at,
            drafts: vec![(self.patterns_of("pattern", node)?, State::AllEvents)],
        };
        let rule = self.rule_of("pattern", &on_bus, None)?;
        self.rules.rules.push(Rule { bus: None, ..rule });
        Ok(())
    }

    pub fn add(&mut self, description: Result<Description, Flaw>) {
        if let Err(flaw) = description.and_then(|description| self.try_add(description)) {
            self.refuse(flaw);
        }
    }

    fn try_add(&mut self, Description { name, drafts, causes, basis }: Description) -> Result<(), Flaw> {
        let mut by_bus: BTreeMap<String, OnBus<'_>> = BTreeMap::new();
        for draft in &drafts {
            let Draft::Live { pattern, state, bus } = draft else { continue };
            let in_rule = |flaw: Flaw| Flaw::new(flaw.at, format!("in the pattern of {name}: {}", flaw.message));
            let patterns = self.patterns_of(&name, pattern).map_err(in_rule)?;
            by_bus
                .entry(bus.label())
                .or_insert(OnBus { bus, at: pattern.at, drafts: Vec::new() })
                .drafts
                .push((patterns, *state));
        }
        if let Some(Draft::LeftOut(reason)) = drafts.first().filter(|_| by_bus.is_empty()) {
            self.rules.notes.push(format!("{name} is left out, because {reason}"));
        }
        for on_bus in by_bus.values() {
            let is_unread = on_bus.drafts.iter().any(|(patterns, _)| patterns.is_none());
            let doubt = (!causes.is_empty() || is_unread).then(|| {
                let certain = if on_bus.drafts.len() == drafts.len() { certain_of(&on_bus.drafts) } else { None };
                Doubt { causes: causes.clone(), certain, basis: basis.clone(), is_unread }
            });
            let rule = self.rule_of(&name, on_bus, doubt)?;
            self.rules.rules.push(rule);
        }
        Ok(())
    }

    fn patterns_of(&mut self, name: &str, node: &Node) -> Result<Option<Patterns>, Flaw> {
        let mut patterns = self.compiler.patterns(node)?;
        if let Some(Flaw { at, message }) = patterns.as_mut().and_then(|patterns| patterns.misspelling.take()) {
            self.warn(Flaw::new(at, format!("AWS refuses the pattern of {name}, because it is not JSON: {message}")));
        }
        Ok(patterns)
    }

    fn rule_of(&self, name: &str, OnBus { bus, at, drafts }: &OnBus<'_>, doubt: Option<Doubt>) -> Result<Rule, Flaw> {
        let most =
            |patterns: &Option<Patterns>| patterns.as_ref().map_or_else(any_event, |patterns| patterns.most.clone());
        let built = |alternatives: Vec<PatternBuilder>| {
            Pattern::any_of(alternatives).build().map_err(|error| Flaw::new(*at, error.message()))
        };
        let pattern = built(drafts.iter().map(|(patterns, state)| state.applied_to(&most(patterns))).collect())?;
        let mut keys: Vec<&str> = Vec::new();
        let loosened = |(patterns, state): &(_, State)| {
            state.applied_to(&self.compiler.without_added_keys(&most(patterns), &mut keys))
        };
        let loosened: Vec<PatternBuilder> = drafts.iter().map(loosened).collect();
        let on_entries = if keys.is_empty() { None } else { Some(OnEntries { keys, pattern: built(loosened)? }) };
        let written = drafts.iter().filter_map(|(patterns, _)| Some(patterns.as_ref()?.sample.clone())).collect();
        Ok(Rule {
            name: name.to_owned(),
            pattern,
            written,
            spot: self.file.spot(*at),
            bus: Some(Arc::clone(bus)),
            doubt,
            on_entries,
        })
    }
}

/// The events that every draft takes for certain.
fn certain_of(drafts: &[(Option<Patterns>, State)]) -> Option<Pattern> {
    let least = |(patterns, state): &(Option<Patterns>, State)| {
        Some(state.applied_to(patterns.as_ref()?.least.as_ref().filter(|_| *state != State::Unknown)?))
    };
    drafts.iter().map(least).reduce(|all, one| Some(all? & one?))??.build().ok()
}
