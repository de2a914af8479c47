//! Mistakes in a table of rules.

use std::fmt;

use dov_base::{Order, Run, Strictness, in_words, shortened};
use dov_pattern::{Analysis, Escape, Givers, Reserve, empty_parts_of, too_many_combinations, why_empty};
use serde_json::Value;

use super::{Entry, RuleTable};
use crate::pattern::value_of;
use crate::rule::Rule;

/// A mistake that `lint` has found. Every finding is certain: if the analysis cannot tell whether a rule can win,
/// `lint` does not report the rule.
///
/// ```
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
                write!(f, "{rule} can never win: its values go to {}", in_words(covered_by))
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

impl RuleTable {
    pub(crate) fn uncovered(&self) -> Option<Value> {
        let Escape::By(sample) = self.analysis(Strictness::Open).escape(None) else { return None };
        Some(value_of(&sample))
    }

    pub(crate) fn findings(&self, run: Run, strictness: Strictness) -> Vec<Finding> {
        let mut findings = Vec::new();
        let mut handlers: Vec<&Entry> = Vec::new();
        let analysis = self.analysis(strictness);
        let (fillers, mut reserve) = (analysis.fillers(), Reserve::default());
        for entry in self.in_order() {
            let rule = &entry.rule;
            if let Some(earlier) = entry.undecided.as_deref().and_then(|earlier| self.slot_of(*earlier)) {
                findings.push(Finding::UndecidedOrder { rule: rule.clone(), earlier: self.rule(earlier).clone() });
            }
            if rule.pattern.has_too_many_combinations() {
                findings.push(Finding::Costly { rule: rule.clone() });
            }
            if run != Run::First {
                if analysis.matches_nothing(rule.pattern.checked()) {
                    findings.push(Finding::MatchesNothing { rule: rule.clone() });
                }
                note_empty_part(rule, &mut findings);
                continue;
            }
            let givers = Givers::of(entry.listed(), &fillers);
            if let Some(dead) = self.if_dead(rule, analysis.escape_within(entry.listed(), &givers, &mut reserve)) {
                findings.push(dead);
            } else if rule.options.traits.is_linked {
                findings.extend(handlers.iter().filter_map(|earlier| self.overlap(earlier, entry, &givers, analysis)));
                handlers.push(entry);
            }
            note_empty_part(rule, &mut findings);
        }
        findings
    }

    /// The `#[dispatch]` functions that can never run, unless they are allowed to be dead. One of them may be the `default`.
    pub(crate) fn dead_handlers(&self, default: Option<&Rule>) -> Vec<Finding> {
        let analysis = self.analysis(Strictness::Open);
        let (fillers, mut reserve, mut dead) = (analysis.fillers(), Reserve::default(), Vec::new());
        let must_run = |rule: &&Rule| rule.options.traits.is_linked && !rule.options.traits.may_be_dead;
        for entry in self.in_order().filter(|entry| must_run(&&entry.rule)) {
            let givers = Givers::of(entry.listed(), &fillers);
            dead.extend(self.if_dead(&entry.rule, analysis.escape_within(entry.listed(), &givers, &mut reserve)));
        }
        dead.extend(default.filter(must_run).and_then(|rule| self.if_dead(rule, analysis.escape(None))));
        dead
    }

    /// The finding for `rule`, if none of its values gets past the earlier rules.
    fn if_dead(&self, rule: &Rule, escape: Escape) -> Option<Finding> {
        let Escape::Blocked(by) = escape else { return None };
        let (rule, covered_by): (Rule, Vec<Rule>) =
            (rule.clone(), by.iter().map(|slot| self.rule(*slot).clone()).collect());
        Some(if covered_by.is_empty() {
            Finding::MatchesNothing { rule }
        } else {
            Finding::NeverWins { rule, covered_by }
        })
    }

    fn overlap(&self, first: &Entry, second: &Entry, givers: &Givers<'_>, analysis: Analysis<'_>) -> Option<Finding> {
        let (earlier, rule) = (&first.rule, &second.rule);
        if earlier.priority() != rule.priority() || earlier.file() == rule.file() || rule.condition().is_some() {
            return None;
        }
        let value =
            value_of(&analysis.shared_value([&*givers.taken_by(first.listed())?, &rule.pattern.checked().filled()])?);
        let is_settled = self.order == Order::Specific && analysis.is_more_general(second.listed(), first.listed());
        (!is_settled).then(|| Finding::Overlap { rule: rule.clone(), earlier: earlier.clone(), value })
    }
}

/// Reports a part of `rule` that nothing can match, unless the latest finding says so of the whole rule.
fn note_empty_part(rule: &Rule, findings: &mut Vec<Finding>) {
    if !matches!(findings.last(), Some(Finding::MatchesNothing { rule: empty }) if empty.id() == rule.id())
        && let Some(part) = empty_parts_of(rule.pattern.root()).first()
    {
        let remedy = why_empty(part);
        findings.push(Finding::EmptyPart { rule: rule.clone(), part: part.to_string(), remedy });
    }
}
