//! Which values get past which rules.
//!
//! Handing the solver every earlier rule would be slow, and most have no bearing. So it starts with
//! none. Each sample that it finds is looked up in the match tree, and the rule that takes the sample
//! joins the question. That ends with a sample that no rule takes, or with a proof that there is none.
//!
//! For `int` after `..5`, `"a"` and `5..`: the sample 0 brings in `..5`, the sample 5 brings in `5..`,
//! and then there is no sample. `"a"` is never looked at.

use std::ops::RangeInclusive;

use super::{Entry, Registry};
use crate::analysis::{Approximation, Claim, OutOfSteps, Room, Sample, Side, Solver};
use crate::form::{Form, Node, literal, wildcards};
use crate::pattern::Pattern;
use crate::rule::Rule;
use crate::tree::Rank;

/// A longer list of covering rules is reported as found, with no attempt to shorten it.
const MOST_TO_SHORTEN: usize = 16;

/// The values that can be dispatched.
#[derive(Clone, Debug)]
pub struct Domain {
    /// What they all match. It has no guards or wildcards.
    pub node: Node,
    /// Whether they are lists of several arguments, each of which `node` may allow to be absent.
    pub has_arguments: bool,
}

impl Domain {
    /// From a pattern for each argument. Unless it `has_arguments`, there is just one.
    pub fn new(each: Vec<Node>, has_arguments: bool) -> Self {
        Self { node: if has_arguments { Node::tuple(each) } else { Node::all_of(each) }, has_arguments }
    }

    /// Any value for each argument, and none too for one that is optional.
    pub fn open(are_optional: impl IntoIterator<Item = bool>, has_arguments: bool) -> Self {
        let any = |is_optional| if is_optional { Node::from(Form::Any).or_absent() } else { Form::Any.into() };
        Self::new(are_optional.into_iter().map(any).collect(), has_arguments)
    }
}

impl Default for Domain {
    fn default() -> Self {
        Self { node: Form::Any.into(), has_arguments: false }
    }
}

/// Whether a value gets past some rules.
#[derive(Debug)]
pub enum Escape<'r> {
    /// This one does, if their guards are false.
    By(Sample),
    /// None does: these rules take them all.
    Blocked(Vec<&'r Rule>),
    /// The analysis could not tell.
    Unknown,
}

/// A rule, and values that it is sure to take.
type Blocker<'r> = (&'r Entry, Node);

impl<T> Registry<T> {
    /// Whether a value of `rule` gets past the rules before it. Without a rule: any value, and all rules.
    pub(crate) fn escape(&self, rule: Option<&Rule>, strict: bool) -> Escape<'_> {
        let entry = rule.map(|rule| &self.entries[rule.id.slot as usize]);
        let wanted = entry.map(|entry| self.approximate(&entry.rule.pattern, strict, Side::Upper));
        self.search_escape(entry, wanted.as_ref().unwrap_or(&self.domain.node), strict).unwrap_or(Escape::Unknown)
    }

    fn search_escape(&self, own: Option<&Entry>, wanted: &Node, strict: bool) -> Result<Escape<'_>, OutOfSteps> {
        let (mut solver, mut blockers) = (Solver::new(), Vec::<Blocker<'_>>::new());
        // The solver cannot see that a pattern with repeated wildcards covers itself.
        let is_repeat = |entry: &Entry| {
            own.is_some_and(|own| own.rule.pattern == entry.rule.pattern) && !entry.rule.pattern.has_guards()
        };
        loop {
            let claims = self.claims(wanted, blockers.iter().map(|(_, taken)| taken));
            let Some(sample) = solver.solve(&claims, self.room())? else {
                return Ok(Escape::Blocked(self.shortened(wanted, blockers)));
            };
            let is_only_a_guess = !claims.iter().all(|claim| claim.is_true_of(&sample));
            let found = self.find_reached(&sample, strict, own.map_or(Rank::MAX, |own| own.rank), |entry| {
                if let Err(spent) = solver.spend(1) {
                    return Some(Err(spent));
                }
                let taken = self.taken_near(&entry.rule, &sample, strict)?;
                let is_new = !blockers.iter().any(|(known, _)| known.rank == entry.rank);
                let blocks = is_repeat(entry) || if is_only_a_guess { is_new } else { sample.matches(&taken) };
                blocks.then_some(Ok((entry, taken)))
            });
            match found.transpose()? {
                Some((entry, _)) if is_repeat(entry) => return Ok(Escape::Blocked(vec![&entry.rule])),
                Some(blocker) => blockers.push(blocker),
                None => return Ok(if is_only_a_guess { Escape::Unknown } else { Escape::By(sample) }),
            }
        }
    }

    /// The rules of `blockers` that are needed, in order.
    fn shortened<'r>(&self, wanted: &Node, mut blockers: Vec<Blocker<'r>>) -> Vec<&'r Rule> {
        blockers.sort_by_key(|(entry, _)| entry.rank);
        if blockers.len() <= MOST_TO_SHORTEN {
            for index in (0..blockers.len()).rev() {
                let spare = blockers.remove(index);
                if !self.is_within(wanted, blockers.iter().map(|(_, taken)| taken)) {
                    blockers.insert(index, spare);
                }
            }
        }
        blockers.dedup_by_key(|(entry, _)| entry.rank);
        blockers.into_iter().map(|(entry, _)| &entry.rule).collect()
    }

    /// The rank of the first rule among `ranks` that takes every value of `rule`, and more.
    pub(super) fn first_more_general(&self, rule: &Rule, ranks: &RangeInclusive<Rank>) -> Option<Rank> {
        let upper = self.approximate(&rule.pattern, false, Side::Upper);
        let sample = self.solve(&self.claims(&upper, [])).ok()??;
        self.find_reached(&sample, false, *ranks.end(), |entry| {
            (ranks.contains(&entry.rank) && self.is_more_general(&entry.rule, rule)).then_some(entry.rank)
        })
    }

    pub(super) fn is_more_general(&self, wide: &Rule, narrow: &Rule) -> bool {
        let takes_all_of = |taker: &Rule, other: &Rule| {
            let taken = self.approximate(&taker.pattern, false, Side::Lower);
            taker.options.condition.is_none()
                && self.is_within(&self.approximate(&other.pattern, false, Side::Upper), [&taken])
        };
        takes_all_of(wide, narrow) && !takes_all_of(narrow, wide)
    }

    /// A value that both rules are sure to match.
    pub(super) fn shared_value(&self, rules: [&Rule; 2], strict: bool) -> Option<Sample> {
        let both = Node::all_of(rules.map(|rule| self.approximate(&rule.pattern, strict, Side::Lower)).into());
        let claims = self.claims(&both, []);
        let sample = self.solve(&claims).ok()??;
        (rules.iter().all(|rule| rule.options.condition.is_none()) && sample.matches(&both)).then_some(sample)
    }

    fn is_within<'n>(&'n self, wanted: &'n Node, taken: impl IntoIterator<Item = &'n Node>) -> bool {
        matches!(self.solve(&self.claims(wanted, taken)), Ok(None))
    }

    fn claims<'n>(&'n self, wanted: &'n Node, taken: impl IntoIterator<Item = &'n Node>) -> Vec<Claim<'n>> {
        [Claim::holds(&self.domain.node), Claim::holds(wanted)]
            .into_iter()
            .chain(taken.into_iter().map(Claim::fails))
            .collect()
    }

    fn solve(&self, claims: &[Claim<'_>]) -> Result<Option<Sample>, OutOfSteps> {
        Solver::new().solve(claims, self.room())
    }

    fn room(&self) -> Room {
        if self.domain.has_arguments { Room::Arguments } else { Room::MayBeAbsent }
    }

    /// Tries `test` on the rules before `until` whose routes `sample` passes, in order.
    fn find_reached<'r, R>(
        &'r self,
        sample: &Sample,
        strict: bool,
        until: Rank,
        mut test: impl FnMut(&'r Entry) -> Option<R>,
    ) -> Option<R> {
        let context = self.context(strict);
        let mut stop_or_go_on =
            |rank, slot| if rank < until { test(&self.entries[slot as usize]).map(Some) } else { Some(None) };
        sample
            .with_view(|view| {
                self.tree.search(view, &context, |candidate| stop_or_go_on(candidate.rank, candidate.slot))
            })
            .flatten()
    }

    fn approximate(&self, pattern: &Pattern, strict: bool, side: Side) -> Node {
        Approximation::for_pattern(pattern.root(), strict, self.context(strict).first_only).of(pattern.root(), side)
    }

    /// Values that `rule` is sure to take, with its wildcards fixed at what they are in `sample`.
    fn taken_near(&self, rule: &Rule, sample: &Sample, strict: bool) -> Option<Node> {
        let pattern = rule.options.condition.is_none().then_some(&rule.pattern)?;
        let (root, context) = (pattern.root(), self.context(strict));
        let values: Vec<(u8, Node)> = sample.with_view(|view| {
            pattern.matcher(&context).in_scope(root, view, |matcher| {
                let value_of = |letter| Some((letter, literal(matcher.wildcard(letter).value(&context), 0).ok()?));
                wildcards::each_letter(wildcards::bindable(root)).filter_map(value_of).collect()
            })
        });
        Some(
            Approximation { values: &values, ..Approximation::for_pattern(root, strict, context.first_only) }
                .of(root, Side::Lower),
        )
    }
}
