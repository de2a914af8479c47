//! Where a new rule goes in the order.
//!
//! A rank has the priority in its high bits and a position in its low bits. Positions are spaced widely, so that a rule
//! can be inserted between two others without moving any rule. When a gap is used up, only the rules around it are
//! spread out.

use std::ops::RangeInclusive;

use dov_base::{Order, Strictness};
use dov_pattern::{Generality, Rank, RuleSlot};

use super::{Entry, RuleTable};

const POSITION_BITS: u32 = 96;
const SPACING: u128 = 1 << 48;

/// The most that one insertion uses of a gap. Successive rules tend to go into the same gap, so each must leave room.
const MOST_OF_A_GAP: u128 = 1 << 24;

/// The ranks that differ from `rank` only in their lowest `bits` bits.
fn block(rank: Rank, bits: u32) -> RangeInclusive<Rank> {
    let mask = (1 << bits) - 1;
    Rank(rank.0 & !mask)..=Rank(rank.0 | mask)
}

impl RuleTable {
    pub(super) fn place(&mut self, entry: &mut Entry) {
        let tier = block(Rank(u128::from(i32::MAX.abs_diff(entry.rule.priority())) << POSITION_BITS), POSITION_BITS);
        let mut generality = Generality::default();
        if self.order == Order::Specific {
            let mut near_misses = std::mem::take(&mut self.near_misses);
            generality = self.analysis(Strictness::Open).generality(
                entry.listed(),
                *tier.start()..*tier.end(),
                &mut near_misses,
            );
            self.near_misses = near_misses;
        }
        entry.undecided = generality.undecided.map(|slot| Box::new(self.rule(slot).id));
        entry.rank = match generality.first_more_general {
            Some(general) => self.rank_before(general, *tier.start()),
            None => {
                // Most rules go last of all, and that place needs no search.
                let last_of_all = self.ranked.last_key_value().filter(|(last, _)| tier.contains(last));
                let last = last_of_all.or_else(|| self.ranked.range(tier.clone()).next_back());
                Rank(last.map_or(tier.start(), |(last, _)| last).0 + SPACING)
            }
        };
    }

    /// An unused rank that is just before the rule in `slot`, and after `start`.
    fn rank_before(&mut self, slot: RuleSlot, start: Rank) -> Rank {
        loop {
            let next = &self.entries[slot.index()];
            let previous = self.ranked.range(start..next.rank).next_back().map(|(_, slot)| &self.entries[slot.index()]);
            let previous_rank = previous.map_or(start, |previous| previous.rank);
            let step = ((next.rank.0 - previous_rank.0) / 2).min(MOST_OF_A_GAP);
            if step == 0 {
                self.spread_around(next.rank);
                continue;
            }
            // Place the rule close to its newer neighbour. Later rules are likely to continue in the same direction, so
            // most of the gap is left on that side.
            let is_descending = previous.is_none_or(|previous| previous.rule.id < next.rule.id);
            return Rank(if is_descending { next.rank.0 - step } else { previous_rank.0 + step });
        }
    }

    /// Spreads the rules evenly in the smallest block around `rank` that is not crowded.
    ///
    /// A block of `n` ranks is crowded if it has at least `sqrt(n)` rules, so a larger block must be sparser. After a
    /// block is spread, its parts therefore have room to spare, and on average an insertion moves only a few rules.
    fn spread_around(&mut self, rank: Rank) {
        let is_roomy = |bits: &u32| (self.ranked.range(block(rank, *bits)).count() as u128) < 1 << (bits / 2);
        let bits = (8..POSITION_BITS).step_by(4).find(is_roomy).unwrap_or(POSITION_BITS);
        let ranks = block(rank, bits);
        let moved: Vec<RuleSlot> = self.ranked.extract_if(ranks.clone(), |_, _| true).map(|(_, slot)| slot).collect();
        for slot in &moved {
            let entry = &self.entries[slot.index()];
            self.tree.remove(&entry.rule.pattern.checked().lowered(), entry.rank, *slot);
        }
        let gap = ((1 << bits) / (moved.len() as u128 + 1)).min(SPACING);
        for (position, slot) in (1..).zip(moved) {
            let entry = &mut self.entries[slot.index()];
            entry.rank = Rank(ranks.start().0 + position * gap);
            self.ranked.insert(entry.rank, slot);
            self.tree.insert(&entry.rule.pattern.checked().lowered(), entry.rank, slot);
        }
    }
}
