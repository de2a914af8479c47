//! The registry: a table of rules, and an item for each rule.

mod found;

use std::fmt;
use std::sync::Arc;

use dov_base::{Elements, Order, Run, Strictness};
use dov_json::{JsonError, Scanned, View};
use dov_pattern::RuleSlot;
use serde_json::Value;

use self::found::{Chosen, HeldScan};
pub use self::found::{JsonMatch, Match};
use crate::explain::{Explanation, Verdict};
use crate::pattern::Pattern;
use crate::rule::{Rule, RuleId, RuleOptions};
use crate::table::{Finding, RuleTable};
use crate::tree::{Candidates, MatchTree};

#[cfg(feature = "cache")]
use dov_json::Cache;

/// Patterns paired with items of any type, found by the first pattern that a value matches.
///
/// A lookup walks a tree in which rules share their tests, so its cost barely grows with their
/// number. Adding or removing a rule touches only that rule's part of the tree.
///
/// ```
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
    pub(crate) table: RuleTable,
    /// Indexed by slot. Most lookups read only an item, and the items alone fit in the processor's cache.
    items: Vec<Option<T>>,
}

impl<T> Registry<T> {
    /// An empty registry.
    #[must_use]
    pub fn new() -> Self {
        Self { table: RuleTable::default(), items: Vec::new() }
    }

    /// Sets where a new rule is inserted. The rules that are already there keep their order.
    #[must_use]
    pub fn order(mut self, order: Order) -> Self {
        self.table.order = order;
        self
    }

    /// Sets how much of a collection `list[p]` and `dict[k, p]` look at.
    #[must_use]
    pub fn elements(mut self, elements: Elements) -> Self {
        self.table.set_elements(elements);
        self
    }

    /// Remembers which rule won for up to `capacity` values. Needs the feature `cache`.
    ///
    /// The cache helps when guards are costly and values recur. A lookup must first read the whole value, so for plain
    /// patterns the cache costs more than it saves. Guards must give the same answer for the same value. Values over 64
    /// KiB are not remembered. `add` and `remove` empty the cache.
    #[cfg(feature = "cache")]
    #[must_use]
    pub fn cache(mut self, capacity: usize) -> Self {
        self.table.cache = Some(Cache::new(capacity));
        self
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
        let id = self.table.add(pattern, options);
        self.items.resize_with(self.items.len().max(id.slot.index() + 1), || None);
        self.items[id.slot.index()] = Some(item);
        id
    }

    /// Removes a rule and gives back its item, or `None` if it is not here.
    ///
    /// Once a table has shrunk to a quarter of its greatest size, `remove` rebuilds it to free memory. That one call
    /// takes as long as adding the remaining rules.
    pub fn remove(&mut self, id: RuleId) -> Option<T> {
        let item = self.items[self.table.remove(id)?.index()].take();
        if self.table.compact_if_sparse() {
            self.items.retain(Option::is_some);
            self.items.shrink_to_fit();
        }
        item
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
        self.table.collect_matching(View::of_value(value), &mut matching);
        let found = |chosen| Match { chosen, value, context: self.table.context(Strictness::Open) };
        matching.iter().filter_map(|candidate| self.chosen(candidate.slot)).map(found).collect()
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
        let scanned = Scanned::new(input, &self.table.wanted)?;
        let mut matching = Candidates::new();
        self.table.collect_matching(scanned.document().root(), &mut matching);
        let found =
            |chosen, scanned| JsonMatch { chosen, input, scanned, context: self.table.context(Strictness::Open) };
        let mut rules = matching.iter().filter_map(|candidate| self.chosen(candidate.slot));
        if matching.len() <= 1 {
            return Ok(rules.next().map_or_else(Vec::new, |only| vec![found(only, HeldScan::Alone(scanned.keep()))]));
        }
        let scanned = Arc::new(scanned.keep());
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
        self.table.explain(View::of_value(value), Strictness::Open, &mut |_, _| Verdict::Undecided)
    }

    /// As [`explain`](Self::explain), for strict dispatch.
    #[must_use]
    pub fn explain_strict(&self, value: &Value) -> Explanation {
        self.table.explain(View::of_value(value), Strictness::Strict, &mut |_, _| Verdict::Undecided)
    }

    /// Finds the rules that can never be the first match, with the reason, and the rules that can be very slow. It calls
    /// no guard.
    #[must_use]
    pub fn lint(&self) -> Vec<Finding> {
        self.table.findings(self.table.run, Strictness::Open)
    }

    /// As [`lint`](Self::lint), for a table that is meant for strict dispatch.
    #[must_use]
    pub fn lint_strict(&self) -> Vec<Finding> {
        self.table.findings(self.table.run, Strictness::Strict)
    }

    /// As [`lint`](Self::lint), for a table that is meant for [`find_all`](Self::find_all). No rule hides another
    /// there, so a rule is dead only if it matches nothing.
    #[must_use]
    pub fn lint_all(&self) -> Vec<Finding> {
        self.table.findings(Run::All, Strictness::Open)
    }

    /// A value that no rule is sure to match, or `None` if the analysis finds none.
    ///
    /// A rule with a guard or an `if` counts as matching nothing. This check is not part of
    /// [`lint`](Self::lint), since most tables are meant to leave some values out.
    #[must_use]
    pub fn uncovered(&self) -> Option<Value> {
        self.table.uncovered()
    }

    /// A picture of the match tree.
    #[must_use]
    pub fn tree(&self) -> MatchTree {
        self.table.picture()
    }

    /// The rules, in the order in which they are tried.
    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.table.in_order().map(|entry| &entry.rule)
    }

    /// The rule with this id.
    #[must_use]
    pub fn rule(&self, id: RuleId) -> Option<&Rule> {
        self.table.slot_of(id).map(|slot| self.table.rule(slot))
    }

    /// The item of the rule with this id.
    #[must_use]
    pub fn item(&self, id: RuleId) -> Option<&T> {
        self.item_in(self.table.slot_of(id)?)
    }

    /// How many rules there are.
    #[must_use]
    pub fn len(&self) -> usize {
        self.table.entries.len()
    }

    /// Whether there are no rules.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    fn find_value<'v>(&self, value: &'v Value, strictness: Strictness) -> Option<Match<'_, 'v, T>> {
        let context = self.table.context(strictness);
        let chosen = self.chosen(self.table.winner(View::of_value(value), &context)?)?;
        Some(Match { chosen, value, context })
    }

    /// Inlined, so that a `JsonMatch` is built where it is used. On a small event, moving it takes measurable time.
    #[inline(always)]
    fn find_bytes<B: AsRef<[u8]>>(
        &self,
        input: B,
        strictness: Strictness,
    ) -> Result<Option<JsonMatch<'_, T, B>>, JsonError> {
        let context = self.table.context(strictness);
        let scanned = Scanned::new(input.as_ref(), &self.table.wanted)?;
        let chosen = self.table.winner(scanned.document().root(), &context).and_then(|slot| self.chosen(slot));
        let scanned = HeldScan::Alone(scanned.keep());
        Ok(chosen.map(|chosen| JsonMatch { chosen, input, scanned, context }))
    }

    #[inline]
    pub(crate) fn item_in(&self, slot: RuleSlot) -> Option<&T> {
        self.items.get(slot.index())?.as_ref()
    }

    #[inline]
    fn chosen(&self, slot: RuleSlot) -> Option<Chosen<'_, T>> {
        Some(Chosen { table: &self.table, slot, item: self.item_in(slot)? })
    }
}

impl<T> Default for Registry<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: fmt::Debug> fmt::Debug for Registry<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = self.table.in_order().filter_map(|entry| Some((&entry.rule.pattern, self.item_in(entry.slot)?)));
        f.debug_map().entries(pairs).finish()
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
