//! Turns the alternatives (`|`) of a pattern into a small number of routes.
//!
//! A *choice* is a `|`, and each of its *options* is a route. A choice is *expanded* by giving the rule one route for
//! each option, which lets the options share branches with other rules. But expanding several choices multiplies the
//! number of routes, so only the smallest choices are expanded. Any other choice whose options all test the same path
//! becomes a single atom that tests a set:
//!
//! ```text
//! {"action": "opened" | "closed", "repo": r1 | … | r9}
//!
//! /action "opened", /repo (r1 | … | r9)
//! /action "closed", /repo (r1 | … | r9)
//! ```
//!
//! Substring options at the same path always become a set, since a rule often has dozens of them.
//!
//! A choice whose options test different paths cannot become a set, so such choices are expanded first. If expanding
//! one would exceed the limit on routes, the routes omit that choice and the evaluator checks it.

use std::sync::Arc;

use dov_base::{Kinds, sorting, steps};

use super::Atom;
use crate::terms::{Test, TestSet, members_of};

/// The most atoms in a route, which bounds the depth of the tree.
const MOST_ATOMS: usize = 24;

/// The maximum number of routes from expanding several choices. A single choice may expand to any number of routes.
const MOST_ROUTES: usize = 16;

/// The higher limit on routes for a choice that cannot become a set. Unless it is expanded, the evaluator must check
/// it.
const MOST_ROUTES_IF_NEEDED: usize = 128;

/// Each route has its own copy of every atom. So an atom whose `weight` is above this limit is not copied into many
/// routes.
const MOST_COPIED_WEIGHT: usize = 1024;

/// Substrings of this length or longer count as equally selective.
const TELLING_LEN: u8 = 12;

/// The approximate number of bytes that an index needs for each test, whatever its kind.
const BYTES_FOR_A_TEST: usize = 64;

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
        let tests: Vec<Test> = self.options.into_iter().flatten().map(|atom| atom.test).collect();
        Some(Atom { test: Test::OneOf(Arc::new(TestSet::new(&tests))), ..first })
    }

    fn weight(&self) -> usize {
        self.options.iter().flatten().map(|atom| BYTES_FOR_A_TEST + weight(&atom.test)).sum()
    }
}

impl Demands {
    pub(super) fn len(&self) -> usize {
        self.atoms.len() + self.choices.len()
    }

    pub(super) fn add_choice(&mut self, options: Vec<Route>) {
        let mut options = with_sets_of_substrings(options);
        let first = options.first().and_then(|option| option.first()).cloned();
        let is_alone_there =
            |option: &Route| matches!((&option[..], &first), ([own], Some(first)) if own.path == first.path);
        let can_be_a_set = first.is_some() && options.iter().all(is_alone_there);
        let add_kinds =
            |all: Kinds, atom: &Atom| if let Test::Kinds(kinds) = atom.test { Some(all.or(kinds)) } else { None };
        match (options.iter().flatten().try_fold(Kinds::NONE, add_kinds), first) {
            (Some(kinds), Some(first)) if can_be_a_set => self.atoms.push(Atom { test: Test::Kinds(kinds), ..first }),
            _ if options.len() == 1 => self.atoms.append(&mut options[0]),
            _ => self.choices.push(Choice { options, can_be_a_set }),
        }
    }

    /// Returns the routes, without duplicates. Sets `is_whole` to false if they omit a part of the demands.
    pub(super) fn into_routes(self, is_whole: &mut bool) -> Vec<Route> {
        let Self { mut atoms, mut choices } = self;
        sorting::sort_by_key(&mut choices, |choice| (choice.can_be_a_set, choice.options.len()));
        let is_heavy = |atom: &Atom| weight(&atom.test) > MOST_COPIED_WEIGHT;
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
        sorting::make_set(&mut routes);
        routes
    }
}

/// Whether `test` is a substring test, or a set of substring tests.
fn is_substrings(test: &Test) -> bool {
    let is_substring = |member: &Test| matches!(member, Test::Text(text) if text.is_substring());
    // The members are sorted by kind, so checking the first and the last is a good estimate. A wrong estimate changes
    // the shape of the tree, but not which rules match.
    members_of(test).is_some_and(|members| members.first().into_iter().chain(members.last()).all(is_substring))
}

/// Merges the options that are a single substring test at the same path into one option with a set.
fn with_sets_of_substrings(mut options: Vec<Route>) -> Vec<Route> {
    let mut searches: Vec<Atom> = Vec::new();
    options.retain_mut(|option| {
        let is_search = matches!(&option[..], [only] if is_substrings(&only.test));
        if is_search {
            searches.append(option);
        }
        !is_search
    });
    sorting::sort_by(&mut searches, Ord::cmp);
    for at_one_path in searches.chunk_by(|left, right| left.path == right.path) {
        let tests: Vec<Test> = at_one_path.iter().map(|atom| atom.test.clone()).collect();
        let test = if let [only] = &tests[..] { only.clone() } else { Test::OneOf(Arc::new(TestSet::new(&tests))) };
        options.push(vec![Atom { test, ..at_one_path[0] }]);
    }
    options
}

/// Sorts the atoms into a canonical order, so that rules with equal atoms share branches, and keeps at most
/// `MOST_ATOMS`.
fn arrange(atoms: &mut Vec<Atom>, is_whole: &mut bool) {
    steps::note(atoms.len());
    let order = |atom: &Atom| (vagueness(&atom.test), atom.depth);
    sorting::sort_by(atoms, |left, right| order(left).cmp(&order(right)).then_with(|| left.cmp(right)));
    atoms.dedup();
    *is_whole &= atoms.len() <= MOST_ATOMS;
    atoms.truncate(MOST_ATOMS);
}

/// The sort key of a test in a route. Cheaper and more selective tests have lower numbers, and so come first.
fn vagueness(test: &Test) -> u8 {
    match test {
        Test::String(_) | Test::Number(_) => 0,
        // A short substring occurs in many strings, so it is less selective. A set is rated by its first member, which
        // is the shortest of its kind.
        Test::Text(text) if text.is_substring() => {
            3 + TELLING_LEN - text.identity().2.len().min(TELLING_LEN.into()) as u8
        }
        Test::OneOf(set) if is_substrings(test) => set.members().first().map_or(2, vagueness),
        Test::Text(_) | Test::Range(_) => 1,
        Test::OneOf(_) => 2,
        Test::Integer(_) | Test::Bool(_) | Test::Len { .. } | Test::Kinds(_) | Test::Absent => u8::MAX,
    }
}

/// The approximate number of bytes that an index needs for `test`, in addition to `BYTES_FOR_A_TEST`.
fn weight(test: &Test) -> usize {
    match test {
        Test::String(text) => text.len(),
        Test::Text(test) => test.argument.len(),
        Test::OneOf(set) => set.members().iter().map(|member| BYTES_FOR_A_TEST + weight(member)).sum(),
        Test::Number(_) | Test::Range(_) | Test::Integer(_) => 0,
        Test::Bool(_) | Test::Len { .. } | Test::Kinds(_) | Test::Absent => 0,
    }
}
