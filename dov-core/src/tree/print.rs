//! The tree as text and as Graphviz.

use std::fmt::{self, Display, Formatter};

use dov_base::{Step, shortened};
use dov_pattern::{Plan, Test};

/// A picture of how rules share their tests. `Display` writes it as indented text.
///
/// A value follows every line whose test it passes. Of the rules (`=>`) that it reaches, the first in order wins. A
/// rule marked `?` has conditions that the tree does not show, and they are checked when a value reaches the rule. If
/// the rule is also marked `(tried in turn)`, nothing in its pattern can be looked up, so it costs time for every value
/// of the right shape. A `*` in a path is any element, and `**` is any depth. The layout is for reading, and may
/// change.
///
/// ```
/// use dov::{Pattern, Registry, RuleOptions};
///
/// let mut rules = Registry::new();
/// for (name, text) in [("merged", r#"{"action": "closed", "merged": true}"#), ("closed", r#"{"action": "closed"}"#)] {
///     rules.add_with(Pattern::parse(text)?, (), RuleOptions::new().name(name));
/// }
/// assert_eq!(rules.tree().to_string(), "\
/// /action \"closed\"
///   => 2. closed
///   /merged true
///     => 1. merged
/// ");
/// # Ok::<(), dov::PatternError>(())
/// ```
#[derive(Clone, Debug)]
pub struct MatchTree {
    pub(crate) plan: Plan,
    /// The label of each rule, in the order of rules.
    pub(crate) labels: Vec<String>,
}

impl MatchTree {
    /// A longer label, key or test is cut short.
    pub(crate) const MOST_CHARACTERS: usize = 160;

    /// The tree in Graphviz's DOT language.
    #[must_use]
    pub fn to_graphviz(&self) -> String {
        let mut text = "digraph dov {\n  rankdir=LR;\n  node [shape=point];\n  fork0;\n".to_owned();
        for (rule, label) in self.labels.iter().enumerate() {
            text += &format!("  rule{rule} [shape=box, label={}];\n", dot_string(label));
        }
        draw(&self.plan, &mut 0, &mut text);
        text + "}\n"
    }

    fn write(&self, plan: &Plan, indent: usize, f: &mut Formatter<'_>) -> fmt::Result {
        for rule in &plan.rules {
            writeln!(f, "{:indent$}=> {}", "", self.labels[*rule])?;
        }
        for (label, below) in branches(plan) {
            writeln!(f, "{:indent$}{label}", "")?;
            self.write(below, indent + 2, f)?;
        }
        Ok(())
    }
}

impl Display for MatchTree {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write(&self.plan, 0, f)
    }
}

/// Draws `plan` as the fork with the number `last_fork`, and gives the next numbers to the forks below it.
fn draw(plan: &Plan, last_fork: &mut usize, text: &mut String) {
    let fork = *last_fork;
    text.extend(plan.rules.iter().map(|rule| format!("  fork{fork} -> rule{rule};\n")));
    for (label, below) in branches(plan) {
        *last_fork += 1;
        *text += &format!("  fork{fork} -> fork{last_fork} [label={}];\n", dot_string(&label));
        draw(below, last_fork, text);
    }
}

fn dot_string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn branches(plan: &Plan) -> impl Iterator<Item = (String, &Plan)> {
    plan.switches
        .iter()
        .flat_map(|switch| switch.branches.iter().map(|(test, below)| with_sets(line(&switch.path, test), below)))
}

/// While the only branch below tests a set, appends that test to `label`. This keeps a rule with many `|`s on one line.
fn with_sets(mut label: String, mut below: &Plan) -> (String, &Plan) {
    while let ([], [switch]) = (&below.rules[..], &below.switches[..])
        && let [(set @ Test::OneOf(_), next)] = &switch.branches[..]
    {
        label += &format!(" & {}", line(&switch.path, set));
        below = next;
    }
    (label, below)
}

/// Formats a path and its test. A rule with many routes repeats its tests, so a long test is cut short.
fn line(path: &[Step], test: &Test) -> String {
    let place: String = path.iter().map(Step::to_string).collect();
    let test = shortened(&test.to_string(), MatchTree::MOST_CHARACTERS);
    if place.is_empty() { test } else { format!("{place} {test}") }
}
