//! The registry: rules in order, with the tree that finds them.

mod cache;
mod compaction;
mod coverage;
mod domain;
mod found;
mod generality;
mod hiding;
mod lint;
mod near_misses;
mod order;
mod reached;
#[cfg(test)]
mod scaling;
mod search;
mod turns;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use serde_json::Value;

pub use self::cache::Cache;
use self::compaction::Load;
pub use self::coverage::Escape;
pub use self::domain::Domain;
use self::found::HeldScan;
pub use self::found::{JsonMatch, Match};
pub use self::lint::Finding;
use self::near_misses::NearMisses;
pub use self::order::Order;
pub(crate) use self::turns::RuleTurns;
pub use self::turns::Turns;
use crate::context::{Context, Elements, Run, Strictness};
use crate::explain::{Explanation, Verdict};
use crate::form::Form;
use crate::json::{JsonError, Scanned, Wanted};
use crate::pattern::{Pattern, checked};
use crate::rule::{Rule, RuleId, RuleSlot};
use crate::rule_options::RuleOptions;
use crate::text_map::HashMap;
use crate::tree::{Candidates, MatchTree, Plan, Rank, Sureness, Tree};
use crate::view::View;
use crate::words::shortened;

/// Patterns paired with items of any type, found by the first pattern that a value matches.
///
/// A lookup walks a tree in which rules share their tests, so its cost barely grows with their
/// number. Adding or removing a rule touches only that rule's part of the tree.
///
/// ```
/// # use dov_core as dov;
/// use dov::{Pattern, Registry, json};
///
/// let mut rules = Registry::new();
/// let by_id = rules.add(Pattern::parse(r#"{"id": n @ u64}"#)?, "by id");
/// rules.add(Pattern::parse("_")?, "anything else");
///
/// let event = json!({"id": 7});
/// let found = rules.find(&event).unwrap();
/// assert_eq!((*found.item(), found.get::<u64>("n")), ("by id", Some(7)));
///
/// rules.remove(by_id);
/// assert_eq!(rules.find_json(r#"{"id": 7}"#)?.unwrap().item(), &"anything else");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Registry<T> {
    /// Indexed by slot. If the item of a slot is `None`, its entry is left over from a removed rule.
    entries: Vec<Entry>,
    /// The items are stored separately from `entries`, because most lookups read only an item, and the items alone fit
    /// in the processor's cache.
    items: Vec<Option<T>>,
    vacant: Vec<RuleSlot>,
    /// The current slot of each rule that compaction has moved away from the slot in its id.
    moved: HashMap<RuleId, RuleSlot>,
    load: Load,
    /// The slot of each rule, in order.
    ranked: BTreeMap<Rank, RuleSlot>,
    tree: Tree,
    /// What a scan of JSON text must record for the rules.
    pub(crate) wanted: Wanted,
    order: Order,
    /// For [`Order::Specific`].
    near_misses: NearMisses,
    elements: Elements,
    cache: Cache,
    pub(crate) domain: Domain,
    /// Which of the matching rules the owning dispatcher runs. `lint` and `explain` depend on it.
    pub(crate) run: Run,
}

#[derive(Clone)]
struct Entry {
    rule: Rule,
    rank: Rank,
    sureness: Sureness,
    /// An earlier rule that may be more general. The analysis ran out of budget when it compared the two rules.
    undecided: Option<Box<RuleId>>,
}

impl<T> Registry<T> {
    /// An empty registry.
    #[must_use]
    pub fn new() -> Self {
        Self {
            entries: Vec::new(),
            items: Vec::new(),
            vacant: Vec::new(),
            moved: HashMap::default(),
            load: Load::default(),
            ranked: BTreeMap::new(),
            tree: Tree::default(),
            wanted: Wanted::default(),
            order: Order::default(),
            near_misses: NearMisses::default(),
            elements: Elements::default(),
            cache: Cache::default(),
            domain: Domain::default(),
            run: Run::default(),
        }
    }

    /// Sets where a new rule is inserted. The rules that are already there keep their order.
    #[must_use]
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Sets how much of a collection `list[p]` and `dict[k, p]` look at.
    #[must_use]
    pub fn elements(self, elements: Elements) -> Self {
        self.cache.clear();
        Self { elements, near_misses: NearMisses::default(), ..self }
    }

    /// Remembers which rule won for up to `capacity` values. Needs the feature `cache`.
    ///
    /// The cache helps when guards are costly and values recur. A lookup must first read the whole value, so for plain
    /// patterns the cache costs more than it saves. Guards must give the same answer for the same value. Values over 64
    /// KiB are not remembered. `add` and `remove` empty the cache.
    #[cfg(feature = "cache")]
    #[must_use]
    pub fn cache(self, capacity: usize) -> Self {
        Self { cache: Cache::new(capacity), ..self }
    }

    /// Adds a rule with priority 0, or with the options from `Pattern::with_options` if the pattern has them. The rule
    /// comes last among the rules of its priority, unless the order is [`Order::Specific`].
    #[track_caller]
    pub fn add(&mut self, pattern: Pattern, item: T) -> RuleId {
        let options = pattern.options_or(RuleOptions::new());
        self.add_with(pattern, item, options)
    }

    /// Adds a rule with a name, a place or a priority.
    pub fn add_with(&mut self, pattern: Pattern, item: T, options: RuleOptions) -> RuleId {
        let slot = self.vacant.pop().unwrap_or(RuleSlot(self.items.len() as u32));
        let rule = Rule { id: RuleId::new(slot), pattern, options };
        let id = rule.id;
        let (rank, undecided) = self.rank_for(&rule);
        let term = rule.pattern.lowered();
        let sureness = self.tree.insert(&term, rank, slot);
        rule.pattern.hold_containers(&term, &mut self.wanted, 1);
        self.load.add(&rule.pattern, &term);
        // Store the lowered pattern now, so that the first lookup does not allocate.
        if sureness.needs_pattern() || rule.pattern.has_captures() {
            rule.pattern.keep_lowered(term);
        }
        let entry = Entry { rule, rank, sureness, undecided: undecided.map(Box::new) };
        if let Some(left_over) = self.entries.get_mut(slot.index()) {
            (*left_over, self.items[slot.index()]) = (entry, Some(item));
        } else {
            self.entries.push(entry);
            self.items.push(Some(item));
        }
        self.ranked.insert(rank, slot);
        self.cache.clear();
        id
    }

    /// Removes a rule and gives back its item, or `None` if it is not here.
    ///
    /// Once a table has shrunk to a quarter of its greatest size, `remove` rebuilds it to free memory. That one call
    /// takes as long as adding the remaining rules.
    pub fn remove(&mut self, id: RuleId) -> Option<T> {
        let slot = self.slot_of(id)?;
        let entry = &mut self.entries[slot.index()];
        let item = self.items[slot.index()].take()?;
        // The entry stays in its slot, but the pattern is dropped now, because its guards may own much memory.
        let pattern = std::mem::replace(&mut entry.rule.pattern, checked(Form::Any.into()));
        let term = pattern.lowered();
        self.tree.remove(&term, entry.rank, slot);
        pattern.hold_containers(&term, &mut self.wanted, -1);
        self.ranked.remove(&entry.rank);
        self.vacant.push(slot);
        self.moved.remove(&id);
        self.near_misses.forget(id);
        self.load.remove(&pattern, &term);
        self.compact_if_sparse();
        self.cache.clear();
        Some(item)
    }

    /// The first rule that `value` matches.
    #[must_use]
    pub fn find<'v>(&self, value: &'v Value) -> Option<Match<'_, 'v, T>> {
        self.find_value(value, Strictness::Open)
    }

    /// As [`find`](Self::find), with every object pattern taken as `exact`.
    #[must_use]
    pub fn find_strict<'v>(&self, value: &'v Value) -> Option<Match<'_, 'v, T>> {
        self.find_value(value, Strictness::Strict)
    }

    /// Every rule that `value` matches, in order.
    #[must_use]
    pub fn find_all<'v>(&self, value: &'v Value) -> Vec<Match<'_, 'v, T>> {
        let mut matching = Candidates::new();
        self.collect_matching(View::Value(value), &mut matching);
        self.rules_of(&matching)
            .map(|(rule, item)| Match { rule, item, value, context: self.context(Strictness::Open) })
            .collect()
    }

    /// As [`find_all`](Self::find_all), for JSON text. It scans the text once, however many rules match.
    ///
    /// # Errors
    ///
    /// If the whole input is not one JSON value.
    #[inline]
    pub fn find_all_json<'b, B: AsRef<[u8]> + ?Sized>(
        &self,
        json: &'b B,
    ) -> Result<Vec<JsonMatch<'_, T, &'b [u8]>>, JsonError> {
        let input = json.as_ref();
        let scanned = Scanned::new(input, &self.wanted)?;
        let mut matching = Candidates::new();
        self.collect_matching(scanned.document(input).root(), &mut matching);
        let found =
            |(rule, item), scanned| JsonMatch { rule, item, input, scanned, context: self.context(Strictness::Open) };
        let mut rules = self.rules_of(&matching);
        if matching.len() <= 1 {
            return Ok(rules.next().map_or_else(Vec::new, |only| vec![found(only, HeldScan::Alone(scanned))]));
        }
        let scanned = Arc::new(scanned);
        Ok(rules.map(|one| found(one, HeldScan::Shared(Arc::clone(&scanned)))).collect())
    }

    /// As [`find`](Self::find), for JSON text. It validates the text, but builds no `Value`.
    ///
    /// The match owns the input, so pass a reference if you still need the input afterwards.
    ///
    /// # Errors
    ///
    /// If the whole input is not one JSON value, even in parts that no rule looks at.
    #[inline]
    pub fn find_json<B: AsRef<[u8]>>(&self, json: B) -> Result<Option<JsonMatch<'_, T, B>>, JsonError> {
        self.find_bytes(json, Strictness::Open)
    }

    /// As [`find_json`](Self::find_json), with every object pattern taken as `exact`.
    ///
    /// # Errors
    ///
    /// If the whole input is not one JSON value.
    #[inline]
    pub fn find_json_strict<B: AsRef<[u8]>>(&self, json: B) -> Result<Option<JsonMatch<'_, T, B>>, JsonError> {
        self.find_bytes(json, Strictness::Strict)
    }

    /// Says which rule wins for `value`, or where the nearest ones fail.
    #[must_use]
    pub fn explain(&self, value: &Value) -> Explanation {
        self.explain_view(View::Value(value), Strictness::Open, |_, _| Verdict::Undecided)
    }

    /// As [`explain`](Self::explain), for strict dispatch.
    #[must_use]
    pub fn explain_strict(&self, value: &Value) -> Explanation {
        self.explain_view(View::Value(value), Strictness::Strict, |_, _| Verdict::Undecided)
    }

    /// A picture of the match tree.
    #[must_use]
    pub fn tree(&self) -> MatchTree {
        let label = |(number, entry): (usize, &Entry)| {
            let mark = match entry.sureness {
                Sureness::Never if Tree::tries_in_turn(&entry.rule.pattern.lowered()) => " ? (tried in turn)",
                _ if entry.sureness.needs_pattern() || entry.rule.condition().is_some() => " ?",
                _ => "",
            };
            // A rule appears at the end of each of its routes, so a long label would be printed many times.
            format!("{number}. {}{mark}", shortened(&entry.rule.label(), MatchTree::MOST_CHARACTERS))
        };
        MatchTree {
            plan: self.plan(MatchTree::MOST_CHARACTERS),
            labels: (1..).zip(self.in_order().map(|(entry, _)| entry)).map(label).collect(),
        }
    }

    /// The rules, in the order in which they are tried.
    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.in_order().map(|(entry, _)| &entry.rule)
    }

    /// The rule with this id.
    #[must_use]
    pub fn rule(&self, id: RuleId) -> Option<&Rule> {
        self.rule_in(self.slot_of(id)?)
    }

    /// The item of the rule with this id.
    #[must_use]
    pub fn item(&self, id: RuleId) -> Option<&T> {
        self.get(self.slot_of(id)?).map(|(_, item)| item)
    }

    /// How many rules there are.
    #[must_use]
    pub fn len(&self) -> usize {
        self.ranked.len()
    }

    /// Whether there are no rules.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.ranked.is_empty()
    }

    #[inline]
    fn find_value<'v>(&self, value: &'v Value, strictness: Strictness) -> Option<Match<'_, 'v, T>> {
        let context = self.context(strictness);
        let (rule, item) = self.winner(View::Value(value), &context)?;
        Some(Match { rule, item, value, context })
    }

    /// Inlined, so that a `JsonMatch` is built where it is used. On a small event, moving it takes measurable time.
    #[inline(always)]
    fn find_bytes<B: AsRef<[u8]>>(
        &self,
        input: B,
        strictness: Strictness,
    ) -> Result<Option<JsonMatch<'_, T, B>>, JsonError> {
        let context = self.context(strictness);
        let scanned = Scanned::new(input.as_ref(), &self.wanted)?;
        let found = self.winner(scanned.document(input.as_ref()).root(), &context);
        Ok(found.map(|(rule, item)| JsonMatch { rule, item, input, scanned: HeldScan::Alone(scanned), context }))
    }

    #[inline]
    pub(crate) fn context(&self, strictness: Strictness) -> Context {
        Context::new(strictness, self.elements)
    }

    pub(crate) fn plan(&self, most_key_len: usize) -> Plan {
        self.tree.plan(&self.ranked.keys().copied().collect::<Vec<_>>(), most_key_len)
    }

    /// Where the rule with this id is, if it is here.
    fn slot_of(&self, id: RuleId) -> Option<RuleSlot> {
        let is_in_place = self.rule_in(id.slot).is_some_and(|rule| rule.id == id);
        if is_in_place { Some(id.slot) } else { self.moved.get(&id).copied() }
    }

    #[inline]
    pub(crate) fn rule_in(&self, slot: RuleSlot) -> Option<&Rule> {
        self.get(slot).map(|(entry, _)| &entry.rule)
    }

    /// Each item in order, with whether the tree alone decides its rule.
    pub(crate) fn items(&self) -> impl Iterator<Item = (&T, Sureness)> {
        self.in_order().map(|(entry, item)| (item, entry.sureness))
    }

    #[inline]
    fn get(&self, slot: RuleSlot) -> Option<(&Entry, &T)> {
        self.entries.get(slot.index()).zip(self.items.get(slot.index())?.as_ref())
    }

    fn in_order(&self) -> impl Iterator<Item = (&Entry, &T)> {
        self.ranked.values().filter_map(|slot| self.get(*slot))
    }
}

impl<T> Default for Registry<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: fmt::Debug> fmt::Debug for Registry<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.in_order().map(|(entry, item)| (&entry.rule.pattern, item))).finish()
    }
}

impl<T> Extend<(Pattern, T)> for Registry<T> {
    #[track_caller]
    fn extend<I: IntoIterator<Item = (Pattern, T)>>(&mut self, rules: I) {
        for (pattern, item) in rules {
            self.add(pattern, item);
        }
    }
}

/// A rule gets no file and line unless its pattern has options, because `#[track_caller]` cannot see the caller of
/// `collect`.
impl<T> FromIterator<(Pattern, T)> for Registry<T> {
    fn from_iter<I: IntoIterator<Item = (Pattern, T)>>(rules: I) -> Self {
        let mut registry = Self::new();
        for (pattern, item) in rules {
            let options = pattern.options_or(RuleOptions::new().place("", 0));
            registry.add_with(pattern, item, options);
        }
        registry
    }
}
