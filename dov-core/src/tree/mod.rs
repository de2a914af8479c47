//! The match tree: finds the rules that can match a value without trying them in turn.
//!
//! The tree is a trie of the rules' *routes*, which dov-pattern's `plan` explains. The rules
//!
//! ```text
//! 0  {"action": "closed", "merged": true}
//! 1  {"sender": "bot"}
//! 2  {"action": "closed"}
//! ```
//!
//! make this tree, whose root is a *fork* with two *switches*:
//!
//! ```text
//! /action "closed"
//!   => 2
//!   /merged true
//!     => 0
//! /sender "bot"
//!   => 1
//! ```
//!
//! A decision tree would copy rule 1 under every `/action`, and so grow exponentially when rules test different keys.
//! Here a rule appears only at the end of its own routes, so the size is linear, and adding or removing a rule touches
//! no other rule. The price is that a walk follows every branch that the value passes, and not just one. Five things
//! keep the walk cheap:
//!
//! - Each switch knows the best rank below it, and is skipped once a better rule is sure to match.
//! - A switch picks its branches by lookup: see `index`. A glob or a regex is looked up by its literal text.
//! - A string is searched once for the substrings and sets of all switches: see `members`.
//! - A switch is skipped by testing one bit, its *gate*, if the value lacks the first key of its path.
//! - A fork with many switches iterates over the paths that the value has, and not over its switches.
//!
//! A path may lead to any element of an array, as in `/labels/*/name`. An atom at such a path passes if any one element
//! passes, so two atoms cannot require that the same element passes both. The field of an EventBridge pattern is such a
//! path only when the event has an array in that field. If no path of a route goes through an array, the atoms decide
//! the match, together with a check of the fields that must be absent.
//!
//! The evaluator checks what atoms cannot express: several tests on the same element, wildcards, guards and `!`. So a
//! walk yields *candidates* in rank order, and each candidate says whether its route expressed the whole pattern.

mod footprint;
mod fork;
mod index;
mod lookups;
mod members;
mod print;
mod switch;
mod visited;
mod walk;

use dov_base::HashMap;
use dov_pattern::{MissingField, Paths, Rank, Routes, RuleSlot, Sureness, Term};

use self::fork::{Fork, Shared, Tails};
use self::members::SetMembers;
pub use self::print::MatchTree;
pub(crate) use self::walk::{Candidate, Candidates};

#[derive(Clone, Default)]
pub(crate) struct Tree {
    paths: Paths,
    root: Fork,
    tails: Tails,
    members: SetMembers,
    absences: HashMap<RuleSlot, Box<[MissingField]>>,
}

impl Tree {
    /// Adds a rule. Its candidates identify it by `slot`.
    pub(crate) fn insert(&mut self, pattern: &Term, rank: Rank, slot: RuleSlot) -> Sureness {
        let routes = Routes::of(pattern, &mut self.paths);
        routes.paths.iter().for_each(|path| self.paths.hold(*path));
        let shared = &mut Shared { paths: &self.paths, tails: &mut self.tails, members: &mut self.members };
        for route in &routes.each {
            self.root.insert(route, Candidate { rank, slot, sureness: routes.sureness }, shared);
        }
        if routes.sureness == Sureness::IfSingle && !routes.absences.is_empty() {
            self.absences.insert(slot, routes.absences.into());
        }
        routes.sureness
    }

    /// Removes the rule that was added with this pattern, rank and slot.
    pub(crate) fn remove(&mut self, pattern: &Term, rank: Rank, slot: RuleSlot) {
        self.absences.remove(&slot);
        let routes = Routes::of(pattern, &mut self.paths);
        let shared = &mut Shared { paths: &self.paths, tails: &mut self.tails, members: &mut self.members };
        for route in &routes.each {
            self.root.remove(route, rank, shared);
        }
        routes.paths.iter().rev().for_each(|path| self.paths.release(*path));
    }
}
