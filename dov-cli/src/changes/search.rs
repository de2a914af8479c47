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

use super::alignment::align;
use super::pairing::twins;
use super::questions::{Measured, Questions, Reply};
use super::tags::{Tagger, Tags};
use super::{Change, Comparison, Name};
use crate::rules::table::{Cause, Rules};

/// Overlapping rules can give one change for each pair of rules. The search stops at this many, as nobody reads more.
const MOST_CHANGES: usize = 2000;

/// It also stops when the events that show the changes have this many bytes.
const MOST_SHOWN_BYTES: usize = 4 << 20;

/// The work of routing an example, for each rule that it matches.
const WORK_OF_A_MATCH: usize = 60;

#[derive(Debug, Default)]
pub struct Findings {
    /// Each change, with the text of an event that shows it.
    pub changes: BTreeMap<Change, String>,
    /// The rules whose events may have changes that are not listed. Each has the reason, if it is an unknown value.
    pub undecided: BTreeMap<Name, Option<String>>,
}

pub fn search(old: Rules, new: Rules, runs_all: bool) -> Findings {
    let (mut files, runs_all) = align([old, new], runs_all);
    let findings = Findings { undecided: take_unknown(&mut files), ..Findings::default() };
    let comparison = &Comparison::new(files, runs_all, None);
    let patterns = comparison
        .routers
        .each_ref()
        .map(|router| Vec::from_iter(router.rules.rules.iter().map(|rule| Measured::new(&rule.pattern))));
    let mut questions = Questions::default();
    let twins = twins(&comparison.names, &patterns, &mut questions);
    let edited = (0..2).flat_map(|side| (0..twins[side].len()).map(move |index| Rule { side, index }));
    let edited: Vec<Rule> = edited.filter(|rule| twins[rule.side][rule.index].is_none()).collect();
    let mut search = Search { comparison, patterns: &patterns, twins, questions, findings, shown_bytes: 0 };
    if runs_all {
        let mut by_name: BTreeMap<(usize, &Name), Vec<Rule>> = BTreeMap::new();
        for (side, names) in comparison.names.iter().enumerate() {
            names
                .iter()
                .enumerate()
                .for_each(|(index, name)| by_name.entry((side, name)).or_default().push(Rule { side, index }));
        }
        for rule in edited {
            search.compare_by_name(rule, by_name.get(&(1 - rule.side, search.name(rule))).map_or(&[], Vec::as_slice));
        }
        return search.findings;
    }
    // The plainest changes of every rule come first, in case the work runs out.
    let ends: Vec<usize> = edited.iter().map(|rule| search.follow(*rule)).collect();
    // For a few rules, the questions about each pair cost less than the tags do.
    let mut tagger = (edited.len() > 8).then(Tagger::default);
    let mut tags_of = |rule: &Measured<'_>| {
        tagger.as_mut().map(|tagger| tagger.tags_of(*rule, &mut search.questions)).unwrap_or_default()
    };
    let tags = patterns.each_ref().map(|patterns| Vec::from_iter(patterns.iter().map(&mut tags_of)));
    edited.into_iter().zip(ends).for_each(|(rule, end)| search.try_each_other(rule, end, &tags));
    search.findings
}

/// Removes the rules that are partly unknown, and those with the same names. `align` has left only those that may differ.
fn take_unknown(files: &mut [Rules; 2]) -> BTreeMap<Name, Option<String>> {
    let mut causes: BTreeMap<Name, BTreeSet<Cause>> = BTreeMap::new();
    for (rule, doubt) in files.iter().flat_map(|file| &file.rules).filter_map(|rule| Some((rule, rule.doubt.as_ref()?)))
    {
        causes.entry(rule.name.as_str().into()).or_default().extend(doubt.causes.iter().cloned());
    }
    let names = files.each_ref().map(|file| BTreeSet::from_iter(file.rules.iter().map(|rule| rule.name.clone())));
    files.iter_mut().for_each(|file| file.rules.retain(|rule| !causes.contains_key(rule.name.as_str())));
    let reason = |name: &str, causes: &BTreeSet<Cause>| {
        let event = match names.each_ref().map(|names| names.contains(name)) {
            [true, false] => "it is gone, and ",
            [false, true] => "it is new, and ",
            _ => "",
        };
        format!("{event}{}", Cause::in_words(causes))
    };
    causes.iter().map(|(name, causes)| (name.clone(), Some(reason(name, causes)))).collect()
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
    patterns: &'s [Vec<Measured<'s>>; 2],
    twins: [Vec<Option<usize>>; 2],
    questions: Questions,
    findings: Findings,
    shown_bytes: usize,
}

impl<'s> Search<'s> {
    fn name(&self, rule: Rule) -> &'s Name {
        &self.comparison.names[rule.side][rule.index]
    }

    fn is_spent(&self) -> bool {
        self.questions.is_spent() || self.findings.changes.len() >= MOST_CHANGES || self.shown_bytes > MOST_SHOWN_BYTES
    }

    fn give_up(&mut self, rule: Rule) {
        self.findings.undecided.insert(self.name(rule).clone(), None);
    }

    /// Looks for an event, routes it through both files, and keeps it for each change that is new.
    fn ask(&mut self, matching: &[Rule], not_matching: &[Rule]) -> Answer {
        if self.is_spent() {
            return Answer::Unknown;
        }
        let [matching, not_matching] = [matching, not_matching]
            .map(|rules| Vec::from_iter(rules.iter().map(|rule| self.patterns[rule.side][rule.index])));
        let text = match self.questions.ask(&matching, &not_matching) {
            Reply::Found(_, text) => text,
            Reply::Impossible => return Answer::Impossible,
            Reply::Unknown => return Answer::Unknown,
        };
        let [old, new] = self.comparison.routers.each_ref().map(|router| router.registry.find_all_json(&text));
        // An example can be nested more deeply than an event may be.
        let (Ok(old), Ok(new), Ok(Ok(changes))) = (old, new, self.comparison.changes(text.as_bytes())) else {
            return Answer::Unknown;
        };
        self.questions.spend(WORK_OF_A_MATCH * (old.len() + new.len()));
        for change in changes {
            if self.shown_bytes <= MOST_SHOWN_BYTES && !self.findings.changes.contains_key(&change) {
                self.shown_bytes += text.len();
                self.findings.changes.insert(change, text.clone());
            }
        }
        Answer::Routed([old, new].map(|found| found.first().map(|found| *found.item())))
    }

    /// Where all rules run: looks for an event that matches `rule`, but none of the `others`, which have its name in
    /// the other file.
    fn compare_by_name(&mut self, rule: Rule, others: &[Rule]) {
        let name = self.name(rule).clone();
        let change = if rule.side == 0 { Change::Loses(name) } else { Change::Gains(name) };
        // An event that was made for another rule may show this change too, but an event made for `rule` is simpler.
        let earlier = self.findings.changes.remove(&change);
        let answer = self.ask(&[rule], others);
        if let Some(earlier) = earlier {
            self.findings.changes.entry(change).or_insert(earlier);
        } else if !matches!(answer, Answer::Impossible) && !self.findings.changes.contains_key(&change) {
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
        self.twins[other_side].len()
    }

    /// Asks for each rule before `end` in the other file whether it wins an event that `rule` wins.
    fn try_each_other(&mut self, rule: Rule, end: usize, tags: &[Vec<Tags>; 2]) {
        let side = 1 - rule.side;
        self.questions.spend(end);
        if end > 0 && self.is_spent() {
            return self.give_up(rule);
        }
        for other in (0..end).map(|index| Rule { side, index }) {
            let is_settled = match self.twins[side][other.index] {
                // The twin stands before `rule`, so `rule` wins no event that `other` matches.
                Some(twin) => twin < rule.index,
                // A pair of edited rules is asked from the old side.
                None => rule.side == 1,
            };
            let pair = if rule.side == 0 { [rule, other] } else { [other, rule] };
            if !is_settled && !tags[rule.side][rule.index].are_apart(&tags[side][other.index]) && !self.decide(pair) {
                self.give_up(rule);
                if self.is_spent() {
                    return;
                }
            }
        }
    }

    /// Whether an event that both rules win would show no new change. `pair` is an old rule and a new rule.
    fn is_known(&self, pair: [Rule; 2]) -> bool {
        let [from, to] = pair.map(|rule| Some(self.name(rule).clone()));
        from == to || self.findings.changes.contains_key(&Change::Moves { from, to })
    }

    /// Looks for an event that both rules win. Returns `false` if it can neither find one nor prove that there is none.
    fn decide(&mut self, pair: [Rule; 2]) -> bool {
        let mut excluded: Vec<Rule> = Vec::new();
        self.questions.spend(WORK_OF_A_MATCH);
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
