//! Mistakes in a table of rules.

use std::fmt;

use serde_json::Value;

use super::coverage::Reserve;
use super::hiding::{Givers, filled};
use super::{Entry, Escape, Order, Registry};
use crate::context::{Run, Strictness};
use crate::form::eventbridge::too_many_combinations;
use crate::pattern::emptiness;
use crate::rule::Rule;
use crate::words::shortened;

/// A mistake that `lint` has found. Every finding is certain: if the analysis cannot tell whether a rule can win,
/// `lint` does not report the rule.
///
/// ```
/// # use dov_core as dov;
/// use dov::{Pattern, Registry, RuleOptions};
///
/// let mut rules = Registry::new();
/// for (line, text) in (1..).zip(["..5", "5..", "int"]) {
///     rules.add_with(Pattern::parse(text)?, (), RuleOptions::new().place("rules.txt", line));
/// }
/// assert_eq!(
///     rules.lint()[0].to_string(),
///     "`int` (rules.txt:3) can never win: its values go to `..5` (rules.txt:1) and `5..` (rules.txt:2)",
/// );
/// # Ok::<(), dov::PatternError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Finding {
    /// No value that can be dispatched matches the rule.
    #[non_exhaustive]
    MatchesNothing {
        /// The rule.
        rule: Rule,
    },
    /// Nothing can match a part of the rule's pattern, such as `1 & 2`.
    #[non_exhaustive]
    EmptyPart {
        /// The rule.
        rule: Rule,
        /// The text of the first such part.
        part: String,
        /// Why it is empty, and what to write.
        remedy: &'static str,
    },
    /// Every value that matches the rule goes to an earlier one.
    #[non_exhaustive]
    NeverWins {
        /// The rule.
        rule: Rule,
        /// The earlier rules, in order.
        covered_by: Vec<Rule>,
    },
    /// Two handlers of one priority match the same value, and only the names of their files decide.
    #[non_exhaustive]
    Overlap {
        /// The handler that loses.
        rule: Rule,
        /// The handler that wins.
        earlier: Rule,
        /// A value that both handlers match. Several arguments are given as one array.
        value: Value,
    },
    /// Under [`Order::Specific`], two rules were too complex to compare, so they stay in the order in which
    /// they were added. If `earlier` is the more general one, it takes the values of `rule`.
    #[non_exhaustive]
    UndecidedOrder {
        /// The rule that was added later.
        rule: Rule,
        /// The first rule that it could not be compared with.
        earlier: Rule,
    },
    /// The rule has an EventBridge pattern for which a match may have to try more than 1,000 combinations of `$or`s.
    /// It works, but an event can make it very slow.
    #[non_exhaustive]
    Costly {
        /// The rule.
        rule: Rule,
    },
}

impl Finding {
    /// The finding for `rule`, if none of its values gets past the earlier rules.
    pub(crate) fn of_dead(rule: &Rule, escape: Escape<'_>) -> Option<Self> {
        let Escape::Blocked(by) = escape else { return None };
        let (rule, covered_by): (Rule, Vec<Rule>) = (rule.clone(), by.into_iter().cloned().collect());
        Some(if covered_by.is_empty() { Self::MatchesNothing { rule } } else { Self::NeverWins { rule, covered_by } })
    }

    /// The rule at fault.
    #[must_use]
    pub fn rule(&self) -> &Rule {
        let (Self::MatchesNothing { rule }
        | Self::EmptyPart { rule, .. }
        | Self::NeverWins { rule, .. }
        | Self::Overlap { rule, .. }
        | Self::UndecidedOrder { rule, .. }
        | Self::Costly { rule }) = self;
        rule
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MatchesNothing { rule } => write!(f, "{rule} matches no value that can be dispatched"),
            Self::EmptyPart { rule, part, remedy } => {
                write!(f, "{rule}: nothing can match its part `{}`: {remedy}", shortened(part, 80))
            }
            Self::Costly { rule } => write!(f, "{rule} can be very slow: {}", too_many_combinations()),
            Self::NeverWins { rule, covered_by } => {
                write!(f, "{rule} can never win: its values go to {}", crate::words::in_words(covered_by))
            }
            Self::UndecidedOrder { rule, earlier } => write!(
                f,
                "{rule} stays after {earlier}, because the two are too complex to compare: give one a `priority`"
            ),
            Self::Overlap { rule, earlier, value } => {
                write!(
                    f,
                    "{earlier} and {rule} both match {value}, and only their file names decide: give one a `priority`"
                )
            }
        }
    }
}

impl<T> Registry<T> {
    /// Finds the rules that can never be the first match, with the reason, and the rules that can be very slow. It calls
    /// no guard.
    #[must_use]
    pub fn lint(&self) -> Vec<Finding> {
        self.findings(self.run, Strictness::Open)
    }

    /// As [`lint`](Self::lint), for a table that is meant for strict dispatch.
    #[must_use]
    pub fn lint_strict(&self) -> Vec<Finding> {
        self.findings(self.run, Strictness::Strict)
    }

    /// As [`lint`](Self::lint), for a table that is meant for [`find_all`](Self::find_all). No rule hides another
    /// there, so a rule is dead only if it matches nothing.
    #[must_use]
    pub fn lint_all(&self) -> Vec<Finding> {
        self.findings(Run::All, Strictness::Open)
    }

    /// A value that no rule is sure to match, or `None` if the analysis finds none.
    ///
    /// A rule with a guard or an `if` counts as matching nothing. This check is not part of
    /// [`lint`](Self::lint), since most tables are meant to leave some values out.
    #[must_use]
    pub fn uncovered(&self) -> Option<Value> {
        match self.escape(None, Strictness::Open) {
            Escape::By(sample) => Some(sample.into_value().unwrap_or_default()),
            _ => None,
        }
    }

    fn findings(&self, run: Run, strictness: Strictness) -> Vec<Finding> {
        let mut findings = Vec::new();
        let mut handlers: Vec<&Entry> = Vec::new();
        let (fillers, mut reserve) = (self.fillers(), Reserve::default());
        for (entry, _) in self.in_order() {
            let rule = &entry.rule;
            if let Some(earlier) = entry.undecided.as_deref().and_then(|earlier| self.rule(*earlier)) {
                findings.push(Finding::UndecidedOrder { rule: rule.clone(), earlier: earlier.clone() });
            }
            if rule.pattern.has_too_many_combinations() {
                findings.push(Finding::Costly { rule: rule.clone() });
            }
            if run != Run::First {
                findings.extend(
                    self.matches_nothing(rule, strictness).then(|| Finding::MatchesNothing { rule: rule.clone() }),
                );
                note_empty_part(rule, &mut findings);
                continue;
            }
            let givers = Givers::of(entry, &fillers);
            if let Some(dead) = Finding::of_dead(rule, self.escape_within(entry, &givers, strictness, &mut reserve)) {
                findings.push(dead);
            } else if rule.options.traits.is_linked {
                findings.extend(handlers.iter().filter_map(|earlier| self.overlap(earlier, rule, &givers, strictness)));
                handlers.push(entry);
            }
            note_empty_part(rule, &mut findings);
        }
        findings
    }

    /// The `#[dispatch]` functions that can never run, unless they are allowed to be dead.
    pub(crate) fn dead_handlers(&self) -> Vec<Finding> {
        let (fillers, mut reserve) = (self.fillers(), Reserve::default());
        let must_run = |entry: &&Entry| entry.rule.options.traits.is_linked && !entry.rule.options.traits.may_be_dead;
        let if_dead = |entry: &Entry| {
            let escape = self.escape_within(entry, &Givers::of(entry, &fillers), Strictness::Open, &mut reserve);
            Finding::of_dead(&entry.rule, escape)
        };
        self.in_order().map(|(entry, _)| entry).filter(must_run).filter_map(if_dead).collect()
    }

    fn overlap(&self, entry: &Entry, rule: &Rule, givers: &Givers<'_>, strictness: Strictness) -> Option<Finding> {
        let earlier = &entry.rule;
        if earlier.priority() != rule.priority() || earlier.file() == rule.file() || rule.condition().is_some() {
            return None;
        }
        let value = self.shared_value([&*givers.taken_by(entry)?, &filled(rule)], strictness)?;
        let value = value.into_value().unwrap_or_default();
        let is_settled = self.order == Order::Specific && self.is_more_general(rule, earlier);
        (!is_settled).then(|| Finding::Overlap { rule: rule.clone(), earlier: earlier.clone(), value })
    }
}

/// Reports a part of `rule` that nothing can match, unless the latest finding says so of the whole rule.
fn note_empty_part(rule: &Rule, findings: &mut Vec<Finding>) {
    if !matches!(findings.last(), Some(Finding::MatchesNothing { rule: empty }) if empty.id() == rule.id())
        && let Some(part) = emptiness::proven_parts(rule.pattern.root()).first()
    {
        let remedy = emptiness::remedy(part);
        findings.push(Finding::EmptyPart { rule: rule.clone(), part: part.to_string(), remedy });
    }
}
