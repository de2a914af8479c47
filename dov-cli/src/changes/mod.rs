//! How the routing of an event differs between two files of rules. Rules are known by their names.

mod pairing;
mod search;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use dov::{JsonError, Pattern, Registry};

pub use self::search::{Findings, search};
use crate::shared::rule_file::RuleFile;

type Name = Arc<str>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// A different rule wins. `None` means that no rule matches.
    Moves { from: Option<Name>, to: Option<Name> },
    /// Where all rules run, this one does not match any longer.
    Loses(Name),
    /// Where all rules run, this one matches now.
    Gains(Name),
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Moves { from, to } => {
                write!(f, "{} -> {}", from.as_deref().unwrap_or("no rule"), to.as_deref().unwrap_or("no rule"))
            }
            Self::Loses(name) => write!(f, "{name} no longer matches"),
            Self::Gains(name) => write!(f, "{name} now matches"),
        }
    }
}

/// The rules of one file.
pub struct Table {
    registry: Registry<usize>,
    rules: Vec<(Name, Pattern)>,
}

impl Table {
    pub fn new(file: &RuleFile) -> Self {
        Self {
            registry: file.registry(),
            rules: file.rules.iter().map(|rule| (rule.name.as_str().into(), rule.pattern.clone())).collect(),
        }
    }

    fn winner(&self, event: &[u8]) -> Result<Option<usize>, JsonError> {
        Ok(self.registry.find_json(event)?.map(|found| *found.item()))
    }

    fn name(&self, rule: Option<usize>) -> Option<Name> {
        rule.map(|index| Arc::clone(&self.rules[index].0))
    }

    fn matching(&self, event: &[u8]) -> Result<BTreeSet<&Name>, JsonError> {
        Ok(self.registry.find_all_json(event)?.iter().map(|found| &self.rules[*found.item()].0).collect())
    }
}

pub struct Comparison {
    pub old: Table,
    pub new: Table,
    /// Whether every rule that matches counts, and not only the first.
    pub runs_all: bool,
}

impl Comparison {
    /// Routes `event` through both files.
    pub fn changes(&self, event: &[u8]) -> Result<Vec<Change>, JsonError> {
        if !self.runs_all {
            let (from, to) = (self.old.name(self.old.winner(event)?), self.new.name(self.new.winner(event)?));
            return Ok(Vec::from_iter((from != to).then_some(Change::Moves { from, to })));
        }
        let (old, new) = (self.old.matching(event)?, self.new.matching(event)?);
        let lost = old.difference(&new).map(|name| Change::Loses(Arc::clone(name)));
        Ok(lost.chain(new.difference(&old).map(|name| Change::Gains(Arc::clone(name)))).collect())
    }
}
