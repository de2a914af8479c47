//! The plan of a table: what each rule tests first, and which tests the rules share.
//!
//! A *path* is a place in a value, such as `/issue/id`. An *atom* is a simple test at a path. A rule's *route* is a
//! short list of atoms, most selective first, that every matching value must pass. A rule with a `|` has a few routes,
//! and a matching value passes at least one of them. A `Plan` is the trie of all routes, as plain data in a repeatable
//! order. The macros write it as native branches, and dov-core's match tree is the same trie with indexes.

mod choices;
mod paths;
mod routes;

use dov_base::{HashMap, Step, Testable, sorting};

pub use self::paths::{Children, PathEntry, PathId, Paths, gate};
pub use self::routes::{Atom, MissingField, Routes, Sureness};
use crate::solver::{Sample, SampleTest};
use crate::terms::{Term, Test};

/// A fork. Rules are numbered by their place in the order of rules.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub rules: Vec<usize>,
    pub switches: Vec<PlanSwitch>,
    pub first: usize,
}

#[derive(Clone, Debug)]
pub struct PlanSwitch {
    /// The path whose value the branches test.
    pub path: Vec<Step>,
    /// Each test with the fork that it leads to, sorted by the first rule of that fork. There is at least one branch.
    pub branches: Vec<(Test, Plan)>,
}

impl PlanSwitch {
    pub fn first(&self) -> usize {
        self.branches.first().map_or(usize::MAX, |(_, plan)| plan.first)
    }
}

/// The routes of some rules. A rule is known by its index among those that were added.
#[derive(Default)]
pub struct Planner {
    pub paths: Paths,
    pub rules: Vec<Routes>,
    /// The rules with a route that starts with this literal at this path.
    by_literal: HashMap<PathId, HashMap<Test, Vec<usize>>>,
    /// The rules with a route that starts with no literal.
    others: Vec<usize>,
}

impl Planner {
    pub fn add(&mut self, pattern: &Term) {
        let routes = Routes::of(pattern, &mut self.paths);
        for route in &routes.each {
            let rules = match route.first() {
                Some(Atom { path, test: test @ (Test::String(_) | Test::Number(_)), .. }) => {
                    self.by_literal.entry(*path).or_default().entry(test.clone()).or_default()
                }
                _ => &mut self.others,
            };
            rules.push(self.rules.len());
        }
        self.rules.push(routes);
    }

    /// The rules that `sample` may reach, in no certain order. A rule may be there several times.
    pub fn nearby(&self, sample: &Sample) -> Vec<usize> {
        let mut rules = self.others.clone();
        for (path, by_test) in &self.by_literal {
            self.any_at(*path, sample, &mut |found| {
                let literal =
                    found.as_str().map(|text| Test::String(text.into())).or(found.as_number().map(Test::Number));
                rules.extend_from_slice(literal.and_then(|literal| by_test.get(&literal)).map_or(&[], Vec::as_slice));
                false
            });
        }
        rules
    }

    pub fn reaches(&self, rule: usize, sample: &Sample) -> bool {
        let passes = |atom: &Atom| self.any_at(atom.path, sample, &mut |found| atom.test.passes(found));
        self.rules[rule].each.iter().any(|route| route.iter().all(passes))
    }

    fn any_at(&self, path: PathId, root: &Sample, test: SampleTest<'_>) -> bool {
        let PathEntry { parent, step, .. } = self.paths.entry(path);
        if path == PathId::ROOT {
            test(root)
        } else {
            self.any_at(*parent, root, &mut |above| above.any_by_step(step, test))
        }
    }

    /// The plan for the rules in this `order`. A key with more than `most_key_len` characters is cut short. That keeps
    /// the plan for a picture small, since each switch has its own copy of its path.
    pub fn plan(&self, order: &[usize], most_key_len: usize) -> Plan {
        let mut routes: Vec<(&[Atom], usize)> = Vec::new();
        for (number, rule) in order.iter().enumerate() {
            routes.extend(self.rules[*rule].each.iter().map(|route| (&route[..], number)));
        }
        sorting::sort_by_key(&mut routes, |(route, _)| *route);
        self.fork(&routes, 0, most_key_len)
    }

    /// The fork for sorted `routes`, whose first `depth` atoms are equal.
    fn fork(&self, routes: &[(&[Atom], usize)], depth: usize, most_key_len: usize) -> Plan {
        let (ended, others) = routes.split_at(routes.partition_point(|(route, _)| route.len() == depth));
        let mut switches = Vec::new();
        for at_one_path in others.chunk_by(|left, right| left.0[depth].path == right.0[depth].path) {
            let mut branches = Vec::new();
            for alike in at_one_path.chunk_by(|left, right| left.0[depth] == right.0[depth]) {
                branches.push((alike[0].0[depth].test.clone(), self.fork(alike, depth + 1, most_key_len)));
            }
            sorting::sort_by_key(&mut branches, |(_, below)| below.first);
            switches.push(PlanSwitch { path: self.paths.steps(at_one_path[0].0[depth].path, most_key_len), branches });
        }
        sorting::sort_by(&mut switches, |left, right| (left.first(), &left.path).cmp(&(right.first(), &right.path)));
        let first = routes.iter().map(|(_, number)| *number).min().unwrap_or(usize::MAX);
        Plan { rules: ended.iter().map(|(_, number)| *number).collect(), switches, first }
    }
}
