//! The tree as plain data in a repeatable order, for printing and for generating code.

use super::fork::{Child, Fork};
use super::probe::Probe;
use super::routes::Atom;
use super::{Rank, Tree};
use crate::path::Step;

/// A fork. Rules are numbered by their place in the order of rules.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The rules whose routes end here, in order.
    pub rules: Vec<usize>,
    /// The switches, by their first rule.
    pub switches: Vec<PlanSwitch>,
    /// The first rule here or below.
    pub first: usize,
}

/// The branches for one path.
#[derive(Clone, Debug)]
pub struct PlanSwitch {
    /// Where to look.
    pub path: Vec<Step>,
    /// Each test with what follows if it passes, by their first rule. There is at least one.
    pub branches: Vec<(Probe, Plan)>,
}

impl PlanSwitch {
    /// The first rule below.
    pub fn first(&self) -> usize {
        self.branches.first().map_or(usize::MAX, |(_, plan)| plan.first)
    }
}

impl Plan {
    fn new(rules: Vec<usize>, mut switches: Vec<PlanSwitch>) -> Self {
        switches.sort_by(|left, right| (left.first(), &left.path).cmp(&(right.first(), &right.path)));
        let first = rules.first().copied().into_iter().chain(switches.first().map(PlanSwitch::first)).min();
        Self { rules, switches, first: first.unwrap_or(usize::MAX) }
    }
}

impl Tree {
    /// `ranks` are those of all the rules, in order.
    pub(crate) fn plan(&self, ranks: &[Rank]) -> Plan {
        self.fork_plan(&self.root, &|rank| ranks.partition_point(|earlier| *earlier < rank))
    }

    fn fork_plan(&self, fork: &Fork, number: &dyn Fn(Rank) -> usize) -> Plan {
        let switches = fork.switches.iter().map(|switch| {
            let mut branches: Vec<(Probe, Plan)> =
                switch.branches().into_iter().map(|(probe, child)| (probe, self.child_plan(child, number))).collect();
            branches.sort_by(|left, right| (left.1.first, &left.0).cmp(&(right.1.first, &right.0)));
            PlanSwitch { path: self.paths.steps(switch.path), branches }
        });
        Plan::new(fork.ends.keys().copied().map(number).collect(), switches.collect())
    }

    fn child_plan(&self, child: &Child, number: &dyn Fn(Rank) -> usize) -> Plan {
        let behind = |plan: Plan, atom: &Atom| {
            Plan::new(
                Vec::new(),
                vec![PlanSwitch { path: self.paths.steps(atom.path), branches: vec![(atom.probe.clone(), plan)] }],
            )
        };
        match child {
            Child::Fork { fork, .. } => self.fork_plan(fork, number),
            Child::Tail { rank, atoms, .. } => {
                atoms.0.iter().rev().fold(Plan::new(vec![number(*rank)], Vec::new()), behind)
            }
        }
    }
}
