//! The tree as plain data in a repeatable order, for printing and for generating code.

use super::fork::{Child, Fork};
use super::paths::{PathId, Paths};
use super::routes::Atom;
use super::{Rank, Tree};
use crate::lowered::Test;
use crate::path::Step;
use crate::sorting;

/// A fork. Rules are numbered by their place in the order of rules.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The rules whose routes end here, in order.
    pub rules: Vec<usize>,
    /// The switches, sorted by their first rule.
    pub switches: Vec<PlanSwitch>,
    /// The first rule here or below.
    pub first: usize,
}

/// The branches for one path.
#[derive(Clone, Debug)]
pub struct PlanSwitch {
    /// The path whose value the branches test.
    pub path: Vec<Step>,
    /// Each test with the fork that it leads to, sorted by the first rule of that fork. There is at least one branch.
    pub branches: Vec<(Test, Plan)>,
}

impl PlanSwitch {
    /// The first rule below.
    pub fn first(&self) -> usize {
        self.branches.first().map_or(usize::MAX, |(_, plan)| plan.first)
    }
}

impl Plan {
    fn new(rules: Vec<usize>, mut switches: Vec<PlanSwitch>) -> Self {
        sorting::sort_by(&mut switches, |left, right| (left.first(), &left.path).cmp(&(right.first(), &right.path)));
        let first = rules.first().copied().into_iter().chain(switches.first().map(PlanSwitch::first)).min();
        Self { rules, switches, first: first.unwrap_or(usize::MAX) }
    }
}

impl Tree {
    /// `ranks` holds the ranks of all the rules, in order. A key with more than `most_key_len` characters is cut short.
    /// That keeps the plan for a picture small, since each switch has its own copy of its path.
    pub(crate) fn plan(&self, ranks: &[Rank], most_key_len: usize) -> Plan {
        Planner { paths: &self.paths, ranks, most_key_len }.fork(&self.root)
    }
}

struct Planner<'t> {
    paths: &'t Paths,
    ranks: &'t [Rank],
    most_key_len: usize,
}

impl Planner<'_> {
    fn number(&self, rank: Rank) -> usize {
        self.ranks.partition_point(|earlier| *earlier < rank)
    }

    fn switch(&self, path: PathId, branches: Vec<(Test, Plan)>) -> PlanSwitch {
        PlanSwitch { path: self.paths.steps(path, self.most_key_len), branches }
    }

    fn fork(&self, fork: &Fork) -> Plan {
        let switches = fork.switches.iter().map(|switch| {
            let mut branches: Vec<(Test, Plan)> =
                switch.branches().into_iter().map(|(test, child)| (test, self.child(child))).collect();
            sorting::sort_by(&mut branches, |left, right| (left.1.first, &left.0).cmp(&(right.1.first, &right.0)));
            self.switch(switch.path, branches)
        });
        Plan::new(fork.ends.keys().map(|rank| self.number(*rank)).collect(), switches.collect())
    }

    fn child(&self, child: &Child) -> Plan {
        let behind = |plan: Plan, atom: &Atom| {
            Plan::new(Vec::new(), vec![self.switch(atom.path, vec![(atom.test.clone(), plan)])])
        };
        match child {
            Child::Fork { fork, .. } => self.fork(fork),
            Child::Tail { rank, tail, .. } => {
                tail.atoms.iter().rev().fold(Plan::new(vec![self.number(*rank)], Vec::new()), behind)
            }
        }
    }
}
