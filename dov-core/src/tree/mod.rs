//! The match tree: finds the rules that can match a value without trying them in turn.
//!
//! A *path* is a place in a value, such as `/issue/id`. An *atom* is a simple test at a path. A rule's
//! *route* is a short list of atoms that every value it matches must pass, most selective first; a
//! rule with a `|` has a few routes. The tree is a trie of routes. The rules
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
//! A decision tree would copy rule 1 under every `/action`, and so grow exponentially when rules test
//! different keys. Here a rule stands only at the end of its own routes, so the size is linear and
//! adding or removing one touches nothing else. The price is that a walk follows every switch that
//! the value passes, not one. Four things keep that cheap:
//!
//! - Each switch knows the best rank below it, and is skipped once a better rule is sure to match.
//! - A switch picks its branches by lookup: see `index`. A glob or a regex is looked up by its literal text.
//! - A switch is skipped on one bit, its *gate*, if the value lacks the first key of its path.
//! - A fork with many switches goes through the paths that the value has, not those that rules name.
//!
//! A path may hold any element of an array, as in `/labels/*/name`. An atom there passes if one element does. Atoms
//! cannot say that it must be the same element for all of them. That does not matter for EventBridge's fields in a *flat*
//! text, which has no array where rules look, so there the atoms decide, with a check of the fields that must be absent.
//!
//! What atoms cannot say (that, wildcards, guards, `!`) is left to the evaluator. So a walk yields
//! *candidates* in rank order, each marked with whether its route was the whole pattern.

mod choices;
mod fork;
mod index;
mod lookups;
mod plan;
mod print;
mod probe;
mod rank;
mod routes;
mod switch;
mod visited;
mod walk;

use self::fork::{Fork, Shared, Tails};
pub use self::plan::{Plan, PlanSwitch};
pub use self::print::MatchTree;
pub use self::probe::{Anchor, Probe};
pub(crate) use self::rank::Rank;
pub use self::routes::Sureness;
use self::routes::{Absences, Routes};
pub(crate) use self::walk::{Candidate, Candidates};
use crate::lowered::Term;
use crate::path::Paths;
use crate::rule::RuleSlot;

#[derive(Clone, Debug, Default)]
pub(crate) struct Tree {
    paths: Paths,
    root: Fork,
    tails: Tails,
    absences: Absences,
}

impl Tree {
    pub(crate) fn paths(&self) -> &Paths {
        &self.paths
    }

    /// Adds a rule, which candidates will name by `slot`.
    pub(crate) fn insert(&mut self, pattern: &Term, rank: Rank, slot: RuleSlot) -> Sureness {
        let routes = Routes::of(pattern, &mut self.paths);
        routes.paths.iter().for_each(|path| self.paths.hold(*path));
        for route in &routes.each {
            self.root.insert(
                route,
                Candidate { rank, slot, sureness: routes.sureness },
                &mut Shared { paths: &mut self.paths, tails: &mut self.tails },
            );
        }
        if routes.sureness == Sureness::IfFlat && !routes.absences.is_empty() {
            self.absences.insert(slot, routes.absences.into());
        }
        routes.sureness
    }

    /// Whether nothing in `pattern` can be looked up.
    pub(crate) fn tries_in_turn(pattern: &Term) -> bool {
        Routes::of(pattern, &mut Paths::default()).is_tried_in_turn()
    }

    /// Removes the rule that was added with this pattern, rank and slot.
    pub(crate) fn remove(&mut self, pattern: &Term, rank: Rank, slot: RuleSlot) {
        self.absences.remove(&slot);
        let routes = Routes::of(pattern, &mut self.paths);
        for route in &routes.each {
            self.root.remove(route, rank, &mut Shared { paths: &mut self.paths, tails: &mut self.tails });
        }
        routes.paths.iter().rev().for_each(|path| self.paths.release(*path));
    }
}
