//! Why a value went where it did.

mod diagnose;
mod wanted;

use std::fmt;

use self::diagnose::Diagnosis;
use crate::context::Context;
use crate::kind::Kind;
use crate::rule::{Rule, RuleId};
use crate::view::View;

const MOST_MISSES: usize = 5;

/// Which rule wins for a value or, if none does, where the nearest ones fail.
///
/// It names keys and kinds, but holds no string or number from the value. The wording is for people
/// and may change; programs should read [`Miss::pointer`] and [`Miss::found`].
///
/// ```
/// # use dov_core as dov;
/// use dov::{Kind, Pattern, Registry, RuleOptions, json};
///
/// let mut rules = Registry::new();
/// let add = Pattern::parse(r#"{"method": "add", "params": [int, int]}"#)?;
/// rules.add_with(add, (), RuleOptions::new().name("add").place("src/rpc.rs", 12));
///
/// let why = rules.explain(&json!({"method": "add", "params": [1, "2"]}));
/// let nearest = &why.misses()[0];
/// assert_eq!((nearest.pointer(), nearest.found()), ("/params/1", Kind::String));
/// assert_eq!(nearest.to_string(), "add (src/rpc.rs:12): at /params/1, expected int, found a string");
/// # Ok::<(), dov::PatternError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Explanation {
    winner: Option<Rule>,
    undecided: Vec<Rule>,
    misses: Vec<Miss>,
}

/// Where one rule fails for a value.
#[derive(Clone, Debug)]
pub struct Miss {
    rule: Rule,
    pointer: String,
    expected: String,
    found: Kind,
    found_in_words: String,
}

impl Explanation {
    pub(crate) fn of_winner(winner: Rule, undecided: Vec<Rule>) -> Self {
        Self { winner: Some(winner), undecided, misses: Vec::new() }
    }

    /// Finds the nearest of `rules`, none of which wins. `refused` are those whose `if` is false.
    pub(crate) fn of_misses<'r>(
        rules: impl Iterator<Item = &'r Rule>,
        refused: &[RuleId],
        undecided: Vec<Rule>,
        view: View<'_>,
        context: &Context,
    ) -> Self {
        let mut nearest: Vec<Diagnosis<'_>> = Vec::new();
        for diagnosis in rules.filter_map(|rule| Diagnosis::of(rule, view, context, refused.contains(&rule.id()))) {
            nearest.insert(nearest.partition_point(|nearer| !diagnosis.is_nearer_than(nearer)), diagnosis);
            nearest.truncate(MOST_MISSES);
        }
        Self { winner: None, undecided, misses: nearest.into_iter().map(Diagnosis::into_miss).collect() }
    }

    /// The rule that wins. A default arm is not a rule: where it would run, this is `None`.
    #[must_use]
    pub fn winner(&self) -> Option<&Rule> {
        self.winner.as_ref()
    }

    /// If no rule wins, up to five that come nearest, the nearest first.
    ///
    /// A rule is nearer the more of its literals match, and those near the root count first. So where
    /// a `"method"` or `"type"` is nearer the root than any other literal, a rule with the right one leads.
    #[must_use]
    pub fn misses(&self) -> &[Miss] {
        &self.misses
    }

    /// The rules before the winner that match but for an `if` that `explain` cannot run, because it
    /// reads `self` or a parameter that is not matched.
    #[must_use]
    pub fn undecided(&self) -> &[Rule] {
        &self.undecided
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for rule in &self.undecided {
            write!(f, "{rule} wins {}\notherwise ", rule.options.condition.unwrap_or_default())?;
        }
        match &self.winner {
            Some(rule) => write!(f, "{rule} wins"),
            None if self.misses.is_empty() => f.write_str("no rule matches"),
            None => {
                f.write_str("no rule matches; the nearest:")?;
                self.misses.iter().try_for_each(|miss| write!(f, "\n  {miss}"))
            }
        }
    }
}

impl Miss {
    /// The rule, with its name and place.
    #[must_use]
    pub fn rule(&self) -> &Rule {
        &self.rule
    }

    /// Where in the value it fails, as a JSON Pointer. The root is `""`.
    ///
    /// Several arguments count as an array. Under `json(..)` the pointer goes on into the string's content.
    #[must_use]
    pub fn pointer(&self) -> &str {
        &self.pointer
    }

    /// What the rule asks for there.
    #[must_use]
    pub fn expected(&self) -> &str {
        &self.expected
    }

    /// What kind of thing stands there.
    #[must_use]
    pub fn found(&self) -> Kind {
        self.found
    }
}

impl fmt::Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A key comes from the value, and must not break a log's lines.
        let escape = |character: char| {
            if character.is_control() { character.escape_debug().to_string() } else { character.to_string() }
        };
        let place: String =
            if self.pointer.is_empty() { "the root".to_owned() } else { self.pointer.chars().map(escape).collect() };
        write!(f, "{}: at {place}, expected {}, found {}", self.rule, self.expected, self.found_in_words)
    }
}
