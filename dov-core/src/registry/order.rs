//! Where a new rule goes in the order.
//!
//! A rank is a priority followed by a position. Positions are spaced widely, so that a rule can go in
//! between two others without moving any.

use super::Registry;
use super::coverage::Generality;
use crate::rule::{Rule, RuleId};
use crate::tree::Rank;

const POSITION_BITS: u32 = 96;
const SPACING: Rank = 1 << 48;

/// Rule after rule tends to go in just before the same general one, so each takes little of the gap.
const MOST_OF_A_GAP: Rank = 1 << 24;

/// Which of several matching rules of one priority wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// The one added first.
    #[default]
    First,
    /// A new rule goes in just before the first that is strictly more general, so `list[int]` beats
    /// `list` whichever came first. Of two rules with neither more general, the earlier stays ahead.
    Specific,
}

/// The rank just before every rule of `priority`.
fn tier(priority: i32) -> Rank {
    Rank::from(i32::MAX.abs_diff(priority)) << POSITION_BITS
}

impl<T> Registry<T> {
    /// The rank of a new rule, and an earlier rule that it could not be compared with.
    pub(super) fn rank_for(&mut self, rule: &Rule) -> (Rank, Option<RuleId>) {
        let tier = tier(rule.priority());
        let ranks = tier..=tier | ((1 << POSITION_BITS) - 1);
        let Generality { first_more_general, undecided } =
            if self.order == Order::Specific { self.generality(rule, &ranks) } else { Generality::default() };
        let Some(general) = first_more_general else {
            return (self.ranked.range(ranks).next_back().map_or(tier, |(last, _)| *last) + SPACING, undecided);
        };
        let before = self.ranked.range(tier..general).next_back().map_or(tier, |(before, _)| *before);
        if general - before < 2 {
            self.respace();
            return self.rank_for(rule);
        }
        (before + ((general - before) / 2).min(MOST_OF_A_GAP), undecided)
    }

    /// Opens every gap again.
    fn respace(&mut self) {
        for (position, (rank, slot)) in (1..).zip(std::mem::take(&mut self.ranked)) {
            let spaced = (rank >> POSITION_BITS << POSITION_BITS) + position * SPACING;
            self.ranked.insert(spaced, slot);
            self.entries[slot as usize].rank = spaced;
        }
        self.tree = Default::default();
        for (rank, slot) in &self.ranked {
            self.tree.insert(&self.entries[*slot as usize].rule.pattern.lowered(), *rank, *slot);
        }
    }
}
