//! From the `|`s of a pattern to a few routes.
//!
//! A *choice* is a `|`, and each of its *options* is a route. A choice is *expanded* by giving the rule one route for
//! each option, which lets the options share branches with other rules. But several choices multiply. So only the
//! smallest are expanded. Any other whose options all test one path becomes a single atom with a set:
//!
//! ```text
//! {"action": "opened" | "closed", "repo": r1 | … | r9}
//!
//! /action "opened", /repo (r1 | … | r9)
//! /action "closed", /repo (r1 | … | r9)
//! ```
//!
//! A choice among different paths cannot be a set, so those are expanded first. If one still does not fit, it is left
//! to the evaluator.

use std::sync::Arc;

use super::probe::{Probe, ProbeSet};
use super::routes::Atom;
use crate::kind::Kinds;

/// The most atoms in a route, which bounds the depth of the tree.
const MOST_ATOMS: usize = 24;

/// The most routes that several choices may multiply into. One choice alone may have any number.
const MOST_ROUTES: usize = 16;

/// The same, where a choice would else be left out.
const MOST_ROUTES_IF_NEEDED: usize = 128;

/// Each route has its own copy of every atom. So where there are many routes, no atom may weigh more than this.
const MOST_COPIED_WEIGHT: usize = 1024;

pub(super) type Route = Vec<Atom>;

/// What a value must pass: all of `atoms`, and one option of each of `choices`.
#[derive(Default)]
pub(super) struct Demands {
    pub(super) atoms: Vec<Atom>,
    choices: Vec<Choice>,
}

struct Choice {
    options: Vec<Route>,
    /// Whether each option is one atom, and all have the same path.
    can_be_a_set: bool,
}

impl Choice {
    fn into_set(self) -> Option<Atom> {
        let first = self.options.first()?.first().filter(|_| self.can_be_a_set)?.clone();
        let probes = self.options.into_iter().flatten().map(|atom| atom.probe);
        Some(Atom { probe: Probe::AnyOf(Arc::new(ProbeSet::new(probes))), ..first })
    }

    fn weight(&self) -> usize {
        self.options.iter().flatten().map(|atom| size_of::<Probe>() + atom.probe.weight()).sum()
    }
}

impl Demands {
    pub(super) fn len(&self) -> usize {
        self.atoms.len() + self.choices.len()
    }

    pub(super) fn add_choice(&mut self, mut options: Vec<Route>) {
        let first = options.first().and_then(|option| option.first()).cloned();
        let is_alone_there =
            |option: &Route| matches!((&option[..], &first), ([own], Some(first)) if own.path == first.path);
        let can_be_a_set = first.is_some() && options.iter().all(is_alone_there);
        let add_kinds =
            |all: Kinds, atom: &Atom| if let Probe::Kinds(kinds) = atom.probe { Some(all.or(kinds)) } else { None };
        match (options.iter().flatten().try_fold(Kinds::NONE, add_kinds), first) {
            (Some(kinds), Some(first)) if can_be_a_set => self.atoms.push(Atom { probe: Probe::Kinds(kinds), ..first }),
            _ if options.len() == 1 => self.atoms.append(&mut options[0]),
            _ => self.choices.push(Choice { options, can_be_a_set }),
        }
    }

    /// The routes, each once. It clears `is_whole` if they leave something out.
    pub(super) fn into_routes(self, is_whole: &mut bool) -> Vec<Route> {
        let Self { mut atoms, mut choices } = self;
        choices.sort_by_key(|choice| (choice.can_be_a_set, choice.options.len()));
        let is_heavy = |atom: &Atom| atom.probe.weight() > MOST_COPIED_WEIGHT;
        let has_heavy =
            atoms.iter().any(is_heavy) || choices.iter().skip(1).any(|choice| choice.weight() > MOST_COPIED_WEIGHT);
        let mut expanded = Vec::new();
        let mut route_count = 1_usize;
        for choice in choices {
            let most_routes = if choice.can_be_a_set { MOST_ROUTES } else { MOST_ROUTES_IF_NEEDED };
            let is_alone = route_count == 1 && !(choice.can_be_a_set && has_heavy);
            if is_alone || route_count.saturating_mul(choice.options.len()) <= most_routes {
                route_count *= choice.options.len();
                expanded.push(choice.options);
            } else {
                *is_whole &= choice.can_be_a_set;
                atoms.extend(choice.into_set());
            }
        }
        if route_count > MOST_ROUTES_IF_NEEDED {
            *is_whole &= !atoms.iter().any(is_heavy);
            atoms.retain(|atom| !is_heavy(atom));
        }
        arrange(&mut atoms, is_whole);
        let mut routes = vec![atoms];
        for options in expanded {
            routes = routes
                .iter()
                .flat_map(|route| options.iter().map(move |option| [&route[..], option].concat()))
                .collect();
            routes.iter_mut().for_each(|route| arrange(route, is_whole));
        }
        routes.sort();
        routes.dedup();
        routes
    }
}

/// Puts atoms in the one order that lets rules share them.
fn arrange(atoms: &mut Vec<Atom>, is_whole: &mut bool) {
    let order = |atom: &Atom| (atom.probe.vagueness(), atom.depth);
    atoms.sort_by(|left, right| order(left).cmp(&order(right)).then_with(|| left.cmp(right)));
    atoms.dedup();
    *is_whole &= atoms.len() <= MOST_ATOMS;
    atoms.truncate(MOST_ATOMS);
}
