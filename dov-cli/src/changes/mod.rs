//! How the routing of an event differs between two files of rules. Rules are known by their names and their buses.

mod alignment;
mod pairing;
mod questions;
mod search;
mod tags;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use dov::JsonError;

pub use self::search::{Findings, search};
use crate::job::Verdict;
use crate::rules::Parameters;
use crate::rules::aws::entry::Sender;
use crate::rules::router::Router;
use crate::rules::table::{Cause, Rules};

/// A rule's name as the output shows it, with its bus where that is needed.
type Name = Arc<str>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// A different rule wins. `None` means that no rule matches.
    Moves { from: Option<Name>, to: Option<Name> },
    /// Where all rules run, this one does not match any longer.
    Loses(Name),
    /// Where all rules run, this one matches now.
    Gains(Name),
    /// Whether this rule matches in one of the files is not known, for this reason.
    Unsure(Name, String),
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Moves { from, to } => {
                write!(f, "{} -> {}", from.as_deref().unwrap_or("no rule"), to.as_deref().unwrap_or("no rule"))
            }
            Self::Loses(name) => write!(f, "{name} no longer matches"),
            Self::Gains(name) => write!(f, "{name} now matches"),
            Self::Unsure(name, reason) => write!(f, "cannot tell for {name} ({reason})"),
        }
    }
}

pub struct Comparison {
    /// The old file and the new one.
    pub routers: [Router; 2],
    /// The name of each rule of each file.
    names: [Vec<Name>; 2],
    /// Whether every rule that matches counts, and not only the first.
    runs_all: bool,
}

impl Comparison {
    fn new(files: [Rules; 2], runs_all: bool, parameters: Option<&Parameters<'_>>) -> Self {
        let names = files.each_ref().map(|file| file.rules.iter().map(|rule| rule.name.as_str().into()).collect());
        Self {
            routers: files.map(|file| Router::new(file, parameters.map(|parameters| Sender::new(parameters, None)))),
            names,
            runs_all,
        }
    }

    pub fn for_events(old: Rules, new: Rules, runs_all: bool, parameters: &Parameters<'_>) -> Self {
        let (files, runs_all) = alignment::align([old, new], runs_all);
        Self::new(files, runs_all, Some(parameters))
    }

    /// Routes `event` through both files. The inner error says why it cannot be routed.
    pub fn changes(&self, event: &[u8]) -> Result<Result<Vec<Change>, String>, JsonError> {
        let mut taken: [BTreeSet<&Name>; 2] = Default::default();
        let mut unsure: BTreeMap<Name, Vec<Cause>> = BTreeMap::new();
        for ((router, names), taken) in self.routers.iter().zip(&self.names).zip(&mut taken) {
            let verdict = router.route(event, self.runs_all, |routing| {
                taken.extend(routing.taken.iter().map(|found| &names[*found.item()]));
                routing
                    .unsure
                    .into_iter()
                    .for_each(|(rule, causes)| unsure.entry(rule.name.as_str().into()).or_default().extend(causes));
                Verdict::Match
            })?;
            if let Verdict::Bad(cause) = verdict {
                return Ok(Err(cause));
            }
        }
        let [old, new] = taken;
        if !self.runs_all {
            let [from, to] = [old, new].map(|taken| taken.first().map(|name| Arc::clone(name)));
            return Ok(Ok(Vec::from_iter((from != to).then_some(Change::Moves { from, to }))));
        }
        let only_in = |own: &BTreeSet<&Name>, other: &BTreeSet<&Name>| -> Vec<Name> {
            own.difference(other).filter(|name| !unsure.contains_key(**name)).map(|name| Arc::clone(name)).collect()
        };
        let sure = only_in(&old, &new)
            .into_iter()
            .map(Change::Loses)
            .chain(only_in(&new, &old).into_iter().map(Change::Gains));
        Ok(Ok(sure
            .chain(unsure.iter().map(|(name, causes)| Change::Unsure(Arc::clone(name), Cause::in_words(causes))))
            .collect()))
    }
}
