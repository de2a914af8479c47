//! Rules in order, with the tree that finds them. It is not generic, so it is compiled once, and not in users' crates.

mod compaction;
mod lint;
mod order;
mod search;
mod turns;

use std::collections::BTreeMap;
use std::ops::Range;

use dov_base::{Elements, HashMap, Order, Run, Strictness, Testable, Wanted, shortened};
use dov_json::{Context, View};
use dov_pattern::{
    Analysis, Domain, Listed, NearMisses, Planner, Rank, RuleSet, RuleSlot, RuleVisitor, Sample, Sureness,
};
use serde_json::Value;
use slab::Slab;

use self::compaction::Load;
pub use self::lint::Finding;
pub(crate) use self::turns::{Attempt, RuleTurns, last_turn};
use crate::pattern::{Pattern, matches, value_of};
use crate::rule::{Rule, RuleId, RuleOptions};
use crate::tree::{Candidate, MatchTree, Tree};

#[cfg(feature = "cache")]
use dov_json::Cache;

#[derive(Clone, Default)]
pub(crate) struct RuleTable {
    pub(crate) entries: Slab<Entry>,
    /// The current slot of each rule that compaction has moved away from the slot in its id.
    moved: HashMap<RuleId, RuleSlot>,
    load: Load,
    ranked: BTreeMap<Rank, RuleSlot>,
    pub(crate) tree: Tree,
    /// What a scan of JSON text must record for the rules.
    pub(crate) wanted: Wanted,
    pub(crate) order: Order,
    /// For [`Order::Specific`].
    near_misses: NearMisses,
    pub(crate) elements: Elements,
    #[cfg(feature = "cache")]
    pub(crate) cache: Option<Cache>,
    pub(crate) domain: Domain,
    /// Which of the matching rules the owning dispatcher runs. `lint` and `explain` depend on it.
    pub(crate) run: Run,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) rule: Rule,
    pub(crate) slot: RuleSlot,
    rank: Rank,
    /// An earlier rule that may be more general. The analysis ran out of budget when it compared the two rules.
    undecided: Option<Box<RuleId>>,
}

impl Entry {
    fn listed(&self) -> Listed<'_> {
        Listed {
            slot: self.slot,
            rank: self.rank,
            pattern: self.rule.pattern.checked(),
            condition: self.rule.condition(),
        }
    }
}

impl RuleTable {
    pub(crate) fn add(&mut self, pattern: Pattern, options: RuleOptions) -> RuleId {
        #[cfg(feature = "schema")]
        let options = RuleOptions { elements: self.elements, ..options };
        let id = RuleId::new(RuleSlot(self.entries.vacant_key() as u32));
        let mut entry = Entry { rule: Rule { id, pattern, options }, slot: id.slot, rank: Rank::LAST, undecided: None };
        self.place(&mut entry);
        self.insert(entry);
        id
    }

    /// Stores `entry`, which has its rank and the vacant slot.
    fn insert(&mut self, entry: Entry) {
        let pattern = entry.rule.pattern.checked();
        let term = pattern.lowered();
        let sureness = self.tree.insert(&term, entry.rank, entry.slot);
        pattern.hold_containers(&term, &mut self.wanted, 1);
        self.load.add(&pattern.root, &term);
        // Store the lowered pattern now, so that the first lookup does not allocate.
        if sureness.needs_pattern() || entry.rule.pattern.has_captures() {
            pattern.keep_lowered(term);
        }
        self.ranked.insert(entry.rank, entry.slot);
        self.entries.insert(entry);
        self.clear_cache();
    }

    /// Gives the slot that the rule had.
    pub(crate) fn remove(&mut self, id: RuleId) -> Option<RuleSlot> {
        let Entry { rule, slot, rank, .. } = self.entries.remove(self.slot_of(id)?.index());
        let pattern = rule.pattern.checked();
        let term = pattern.lowered();
        self.tree.remove(&term, rank, slot);
        pattern.hold_containers(&term, &mut self.wanted, -1);
        self.load.remove(&pattern.root, &term);
        self.ranked.remove(&rank);
        self.moved.remove(&id);
        self.near_misses.forget(slot);
        self.clear_cache();
        Some(slot)
    }

    pub(crate) fn set_elements(&mut self, elements: Elements) {
        (self.elements, self.near_misses) = (elements, NearMisses::default());
        #[cfg(feature = "schema")]
        self.entries.iter_mut().for_each(|(_, entry)| entry.rule.options.elements = elements);
        self.clear_cache();
    }

    fn clear_cache(&self) {
        #[cfg(feature = "cache")]
        self.cache.iter().for_each(Cache::clear);
    }

    #[inline]
    pub(crate) fn context(&self, strictness: Strictness) -> Context {
        Context::new(strictness, self.elements)
    }

    /// Where the rule with this id is, if it is here.
    pub(crate) fn slot_of(&self, id: RuleId) -> Option<RuleSlot> {
        let is_in_place = self.entries.get(id.slot.index()).is_some_and(|entry| entry.rule.id == id);
        if is_in_place { Some(id.slot) } else { self.moved.get(&id).copied() }
    }

    #[inline]
    pub(crate) fn rule(&self, slot: RuleSlot) -> &Rule {
        &self.entries[slot.index()].rule
    }

    pub(crate) fn in_order(&self) -> impl Iterator<Item = &Entry> {
        self.ranked.values().map(|slot| &self.entries[slot.index()])
    }

    fn analysis(&self, strictness: Strictness) -> Analysis<'_> {
        Analysis { rules: self, domain: &self.domain, strictness, elements: self.elements }
    }

    pub(crate) fn picture(&self) -> MatchTree {
        let (mut planner, mut labels) = (Planner::default(), Vec::new());
        for (index, Entry { rule, .. }) in self.in_order().enumerate() {
            planner.add(&rule.pattern.checked().lowered());
            let routes = &planner.rules[index];
            let mark = match routes.sureness {
                Sureness::Never if routes.is_tried_in_turn() => " ? (tried in turn)",
                sureness if sureness.needs_pattern() || rule.condition().is_some() => " ?",
                _ => "",
            };
            // A rule appears at the end of each of its routes, so a long label would be printed many times.
            labels.push(format!("{}. {}{mark}", index + 1, shortened(&rule.label(), MatchTree::MOST_CHARACTERS)));
        }
        let order: Vec<usize> = (0..labels.len()).collect();
        MatchTree { plan: planner.plan(&order, MatchTree::MOST_CHARACTERS), labels }
    }
}

impl RuleSet for RuleTable {
    fn visit<'r>(&'r self, ranks: Range<Rank>, sample: Option<(&Sample, Strictness)>, visitor: RuleVisitor<'_, 'r>) {
        let Some((sample, strictness)) = sample else {
            self.ranked.range(ranks).any(|(_, slot)| visitor(self.entries[slot.index()].listed(), &|| false));
            return;
        };
        let each = if let Sample::Arguments(each) = sample { each } else { std::slice::from_ref(sample) };
        let values: Vec<Option<Value>> = each.iter().map(|one| one.is_present().then(|| value_of(one))).collect();
        let views: Vec<View<'_>> = values.iter().map(View::of).collect();
        let view = if matches!(sample, Sample::Arguments(_)) { View::of_arguments(&views) } else { views[0] };
        let context = &self.context(strictness);
        self.tree.search(view, context, ranks.start, |Candidate { rank, slot, sureness }| {
            let entry = &self.entries[slot.index()];
            let pattern = &entry.rule.pattern;
            let misses =
                || sureness.needs_pattern() && !pattern.checked().has_guards() && !matches(pattern, view, context);
            (rank >= ranks.end || visitor(entry.listed(), &misses)).then_some(())
        });
    }
}
