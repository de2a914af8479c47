//! The rules of one macro in their order, for dov-pattern's analysis and plan.

use std::ops::Range;

use dov_base::{Elements, Order, Strictness, sorting};
use dov_pattern::{
    Analysis, Checked, Domain, Listed, NearMisses, Node, Planner, Rank, RuleSet, RuleSlot, RuleVisitor, Sample,
};

use super::MacroRule;
use crate::input::options::Options;

/// A rule's slot is its index among the rules as written, and its rank is its position in the order.
pub(super) struct Ranking {
    rules: Vec<RankedRule>,
    /// The index of each rule, in order.
    pub(super) order: Vec<usize>,
    pub(super) planner: Planner,
    domain: Domain,
    elements: Elements,
}

struct RankedRule {
    pattern: Checked,
    priority: i32,
    may_refuse: bool,
    position: usize,
}

impl Ranking {
    /// `read` can change each pattern before it is added.
    pub(super) fn new(rules: &[&MacroRule], read: &dyn Fn(Node) -> Node, domain: Domain, options: &Options) -> Self {
        let mut ranking = Self {
            rules: Vec::new(),
            order: Vec::new(),
            planner: Planner::default(),
            domain,
            elements: options.elements,
        };
        let mut near_misses = NearMisses::default();
        for (index, rule) in rules.iter().enumerate() {
            let pattern = Checked::new(read(rule.choosing()), rule.filling().as_ref());
            // A rule with a mistake must cover nothing, as one with an `if` does.
            let may_refuse = rule.condition.is_some() || rule.stand_in.is_some();
            ranking.rules.push(RankedRule { pattern, priority: rule.priority, may_refuse, position: index });
            let Self { rules: known, order, .. } = &ranking;
            let start = order.partition_point(|other| known[*other].priority > rule.priority);
            let mut position = order.partition_point(|other| known[*other].priority >= rule.priority);
            if options.order == Order::Specific {
                let tier = Rank(start as u128)..Rank(position as u128);
                let generality =
                    ranking.analysis(Strictness::Open).generality(ranking.listed(index), tier, &mut near_misses);
                position = generality.first_more_general.map_or(position, |slot| known[slot.index()].position);
            }
            ranking.planner.add(ranking.rules[index].pattern.kept_lowered());
            ranking.order.insert(position, index);
            for position in position..=index {
                ranking.rules[ranking.order[position]].position = position;
            }
        }
        ranking
    }

    pub(super) fn analysis(&self, strictness: Strictness) -> Analysis<'_> {
        Analysis { rules: self, domain: &self.domain, strictness, elements: self.elements }
    }

    pub(super) fn listed(&self, index: usize) -> Listed<'_> {
        let RankedRule { pattern, may_refuse, position, .. } = &self.rules[index];
        Listed {
            slot: RuleSlot(index as u32),
            rank: Rank(*position as u128),
            pattern,
            condition: may_refuse.then_some("if"),
        }
    }
}

impl RuleSet for Ranking {
    fn visit<'r>(&'r self, ranks: Range<Rank>, sample: Option<(&Sample, Strictness)>, visitor: RuleVisitor<'_, 'r>) {
        let mut indices = sample.map_or_else(|| self.order.clone(), |(sample, _)| self.planner.nearby(sample));
        indices.retain(|index| ranks.contains(&self.listed(*index).rank));
        sorting::sort_by_key(&mut indices, |index| self.rules[*index].position);
        indices.dedup();
        for index in indices {
            if sample.is_none_or(|(sample, _)| self.planner.reaches(index, sample))
                && visitor(self.listed(index), &|| false)
            {
                return;
            }
        }
    }
}
