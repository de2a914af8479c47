//! Makes up an event for each change, or proves that there is none.
//!
//! A rule is *edited* if it has no twin in the other file. If an event's old winner and new winner both have twins,
//! they are the same rule. So it is enough to take each edited rule, and to ask where its events go in the other file.
//!
//! A *question* asks for an event that matches a few rules and does not match a few others. The event is routed through
//! both files. If another rule wins it, the question is asked again with that rule excluded. For example, `large`
//! stands before `order`, and is edited from `50..` to `500..`:
//!
//! ```text
//! old large                                  50 goes to `order`, which is a change
//! old large, not new order                   50.5 goes to no rule, which is another
//! old large and each other new rule          none has a value
//! ```

use std::collections::{BTreeMap, BTreeSet};

use dov::{Example, Pattern};

use super::pairing::twins;
use super::{Change, Comparison, Name, Table};

/// Overlapping rules can give one change for each pair of rules. The search stops at this many, as nobody reads more.
const MOST_CHANGES: usize = 2000;

/// The most work for all questions together. A question costs the total length of the text of its patterns.
const MOST_WORK: usize = 400_000_000;

/// The extra cost of a question that ends without an answer, since the analysis may have used up its whole budget.
const WORK_OF_AN_UNKNOWN: usize = 100_000;

#[derive(Debug, Default)]
pub struct Findings {
    /// Each change, with the text of an event that shows it.
    pub changes: BTreeMap<Change, String>,
    /// The rules for which the search gave up. Their events may have changes that are not listed.
    pub undecided: BTreeSet<Name>,
}

pub fn search(comparison: &Comparison) -> Findings {
    let Comparison { old, new, runs_all } = comparison;
    let [old_twins, new_twins] = twins(old, new);
    let sides = [Side::new(old, old_twins), Side::new(new, new_twins)];
    let mut search = Search { comparison, sides: &sides, findings: Findings::default(), work: 0 };
    let edited = (0..2).flat_map(|side| (0..sides[side].twins.len()).map(move |index| Rule { side, index }));
    let edited: Vec<Rule> = edited.filter(|rule| sides[rule.side].twins[rule.index].is_none()).collect();
    if *runs_all {
        edited.into_iter().for_each(|rule| search.compare_by_name(rule));
        return search.findings;
    }
    // The plainest changes of every rule come first, in case the work runs out.
    let ends: Vec<usize> = edited.iter().map(|rule| search.follow(*rule)).collect();
    edited.into_iter().zip(ends).for_each(|(rule, end)| search.try_each_other(rule, end));
    search.findings
}

struct Side<'t> {
    table: &'t Table,
    twins: Vec<Option<usize>>,
    text_lens: Vec<usize>,
    by_name: BTreeMap<&'t Name, Vec<usize>>,
}

impl<'t> Side<'t> {
    fn new(table: &'t Table, twins: Vec<Option<usize>>) -> Self {
        let mut by_name: BTreeMap<&Name, Vec<usize>> = BTreeMap::new();
        table.rules.iter().enumerate().for_each(|(index, (name, _))| by_name.entry(name).or_default().push(index));
        Self {
            table,
            twins,
            text_lens: table.rules.iter().map(|(_, pattern)| pattern.to_string().len()).collect(),
            by_name,
        }
    }
}

/// A rule of the old file if `side` is 0, and of the new one if it is 1.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Rule {
    side: usize,
    index: usize,
}

enum Answer {
    /// An event was found, and these rules win it in the old file and in the new.
    Routed([Option<usize>; 2]),
    Impossible,
    Unknown,
}

struct Search<'s> {
    comparison: &'s Comparison,
    sides: &'s [Side<'s>; 2],
    findings: Findings,
    work: usize,
}

impl<'s> Search<'s> {
    fn rule(&self, rule: Rule) -> &'s (Name, Pattern) {
        &self.sides[rule.side].table.rules[rule.index]
    }

    fn is_spent(&self) -> bool {
        self.work > MOST_WORK || self.findings.changes.len() >= MOST_CHANGES
    }

    fn give_up(&mut self, rule: Rule) {
        self.findings.undecided.insert(self.rule(rule).0.clone());
    }

    /// Looks for an event, routes it through both files, and keeps it for each change that is new.
    fn ask(&mut self, matching: &[Rule], not_matching: &[Rule]) -> Answer {
        if self.is_spent() {
            return Answer::Unknown;
        }
        self.work +=
            matching.iter().chain(not_matching).map(|rule| self.sides[rule.side].text_lens[rule.index]).sum::<usize>();
        let patterns = |rules: &[Rule]| -> Vec<&Pattern> { rules.iter().map(|rule| &self.rule(*rule).1).collect() };
        let text = match Example::of(&patterns(matching), &patterns(not_matching)) {
            Example::Found(event) => event.to_string(),
            Example::Impossible => return Answer::Impossible,
            Example::Unknown => {
                self.work += WORK_OF_AN_UNKNOWN;
                return Answer::Unknown;
            }
        };
        let [old, new] = self.sides.each_ref().map(|side| side.table.winner(text.as_bytes()));
        // An example can be nested more deeply than an event may be.
        let (Ok(old), Ok(new), Ok(changes)) = (old, new, self.comparison.changes(text.as_bytes())) else {
            return Answer::Unknown;
        };
        for change in changes {
            self.findings.changes.entry(change).or_insert_with(|| text.clone());
        }
        Answer::Routed([old, new])
    }

    /// Where all rules run: looks for an event that matches `rule`, but no rule with the same name in the other file.
    fn compare_by_name(&mut self, rule: Rule) {
        let (name, side) = (&self.rule(rule).0, 1 - rule.side);
        let change = if rule.side == 0 { Change::Loses(name.clone()) } else { Change::Gains(name.clone()) };
        let others: Vec<Rule> = self.sides[side]
            .by_name
            .get(name)
            .into_iter()
            .flatten()
            .map(|index| Rule { side, index: *index })
            .collect();
        // An event that was made for another rule may show this change too, but an event made for `rule` is simpler.
        let earlier = self.findings.changes.remove(&change);
        let answer = self.ask(&[rule], &others);
        if let Some(earlier) = earlier {
            self.findings.changes.entry(change).or_insert(earlier);
        } else if matches!(answer, Answer::Unknown) {
            self.give_up(rule);
        }
    }

    /// Looks for events that `rule` wins. Each search excludes the rules that won the earlier events in the other file.
    /// It ends with an event that no rule of the other file matches, or with a proof that no more events exist.
    ///
    /// Returns an index in the other file. No rule at or after that index can win an event that `rule` wins.
    fn follow(&mut self, rule: Rule) -> usize {
        let other_side = 1 - rule.side;
        let mut excluded: Vec<Rule> = Vec::new();
        loop {
            let winners = match self.ask(&[rule], &excluded) {
                Answer::Routed(winners) => winners,
                Answer::Impossible => {
                    return excluded
                        .iter()
                        .filter(|other| other.side == other_side)
                        .map(|other| other.index + 1)
                        .max()
                        .unwrap_or(0);
                }
                Answer::Unknown => {
                    self.give_up(rule);
                    break;
                }
            };
            let side = if winners[rule.side] == Some(rule.index) { other_side } else { rule.side };
            let Some(index) = winners[side] else { break };
            excluded.push(Rule { side, index });
        }
        self.sides[other_side].twins.len()
    }

    /// Asks for each rule before `end` in the other file whether it wins an event that `rule` wins.
    fn try_each_other(&mut self, rule: Rule, end: usize) {
        let side = 1 - rule.side;
        for other in (0..end).map(|index| Rule { side, index }) {
            let is_settled = match self.sides[side].twins[other.index] {
                // The twin stands before `rule`, so `rule` wins no event that `other` matches.
                Some(twin) => twin < rule.index,
                // A pair of edited rules is asked from the old side.
                None => rule.side == 1,
            };
            let pair = if rule.side == 0 { [rule, other] } else { [other, rule] };
            if !is_settled && !self.is_known(pair) && !self.decide(pair) {
                self.give_up(rule);
                if self.is_spent() {
                    return;
                }
            }
        }
    }

    /// Whether an event that both rules win would show no new change. `pair` is an old rule and a new rule.
    fn is_known(&self, pair: [Rule; 2]) -> bool {
        let [from, to] = pair.map(|rule| Some(self.rule(rule).0.clone()));
        from == to || self.findings.changes.contains_key(&Change::Moves { from, to })
    }

    /// Looks for an event that both rules win. Returns `false` if it can neither find one nor prove that there is none.
    fn decide(&mut self, pair: [Rule; 2]) -> bool {
        let mut excluded: Vec<Rule> = Vec::new();
        while !self.is_known(pair) {
            let winners = match self.ask(&pair, &excluded) {
                Answer::Routed(winners) => winners,
                Answer::Impossible => break,
                Answer::Unknown => return false,
            };
            let winners = (0..2).filter_map(|side| Some(Rule { side, index: winners[side]? }));
            excluded.extend(winners.filter(|winner| !pair.contains(winner)));
        }
        true
    }
}
