//! Solves claims about an object. Each key that a claim names gets a cell for its value. A few other keys may be added,
//! each with one cell for the key and one for the value.

use dov_base::{Kind, Kinds, sorting};

use super::cells::{Cells, Need, Way};
use super::search::Solved;
use super::{Absence, Claim, Sample, Solver};
use crate::terms::{Op, Outline, Parts, Term, Test};

impl Solver {
    pub(super) fn object(&mut self, claims: &[Claim<'_>]) -> Solved {
        let Some(fields) = self.fields(claims)? else { return Ok(None) };
        let scalar = Term::from(Test::Kinds(Kinds::SCALAR));
        let objects = || claims.iter().filter_map(|claim| Some((claim.term.as_parts()?, claim.holds)));
        let mut named: Vec<&str> = Vec::new();
        objects().for_each(|(object, _)| named.extend(object.keys()));
        sorting::make_set(&mut named);
        // A key that no claim names is useful only to make a pattern fail. Each `dict` that must fail may need its own
        // such key, while a single one makes every `exact` fail.
        let failed_dicts =
            claims.iter().filter(|claim| !claim.holds && matches!(claim.term.op, Op::Entries(..))).count();
        let has_exact =
            |side: bool| objects().any(|(object, holds)| object.outline == Outline::ExactObject && holds == side);
        let most_others = if has_exact(true) { 0 } else { failed_dicts.max(usize::from(has_exact(false))) };
        let any_named = Op::Or(named.iter().map(|key| Test::String((*key).into()).into()).collect());
        let unnamed = Op::Not(Box::new(any_named.into()));
        let other_key = Term::from(Op::And(Box::new([Test::kind(Kind::String).into(), unnamed.into()])));
        let absent = Term::from(Test::Absent);
        for other_count in 0..=most_others {
            self.spend(claims.len() + named.len())?;
            let mut layout = Layout {
                cells: Cells::default(),
                named: &named,
                others: Vec::new(),
                absent: Claim::holds(&absent),
                present: Claim::fails(&absent),
            };
            layout.add_cells(other_count, &other_key);
            for claim in claims {
                if let Op::Parts(object) = &claim.term.op {
                    self.spend(layout.object(object, *claim))?;
                } else if let Op::Entries(_, pair) = &claim.term.op {
                    self.spend(layout.dict(pair, *claim))?;
                } else if claim.term.as_anywhere().is_some() {
                    self.spend(layout.every_value(*claim))?;
                } else if let Some((key, body)) = claim.term.as_field().filter(|_| !claim.holds) {
                    // No value in the EventBridge field may match `body`. So the value of the key must fail `body`, or
                    // not be a scalar.
                    if let Ok(cell) = named.binary_search(&key) {
                        layout.cells.require(Need::One, [&scalar, body].map(|term| (cell, Claim::fails(term))));
                    }
                }
            }
            if let Some(values) = layout.cells.solve(self)? {
                return Ok(Some(assemble(&named, values, fields)));
            }
        }
        Ok(None)
    }
}

/// Builds the object from the `values` of the cells. `members` already has the EventBridge fields. If a cell overwrites
/// one of them, the sample is only a guess.
fn assemble(named: &[&str], values: Vec<Sample>, mut members: Vec<(String, Sample)>) -> Sample {
    let mut values = values.into_iter();
    members.extend(named.iter().map(|key| (*key).to_owned()).zip(&mut values));
    members.retain(|(_, value)| *value != Sample::Absent);
    while let (Some(Sample::String(key)), Some(value)) = (values.next(), values.next()) {
        members.push((key, value));
    }
    Sample::object(members)
}

struct Layout<'n> {
    cells: Cells<'n>,
    /// The keys that the claims name, sorted. The index of a key is also the index of its cell.
    named: &'n [&'n str],
    /// For each key that no claim names, the cell of the key and the cell of its value.
    others: Vec<[usize; 2]>,
    absent: Claim<'n>,
    present: Claim<'n>,
}

impl<'n> Layout<'n> {
    fn add_cells(&mut self, other_count: usize, other_key: &'n Term) {
        for _ in self.named {
            self.cells.add(Absence::OfValue);
        }
        self.others = (0..other_count).map(|_| [Absence::Nowhere; 2].map(|absence| self.cells.add(absence))).collect();
        self.cells.require(Need::All, self.others.iter().map(|[key, _]| (*key, Claim::holds(other_key))));
    }

    /// Adds a `claim` about an object pattern to the cells. Returns the number of steps to charge.
    fn object(&mut self, object: &'n Parts, claim: Claim<'n>) -> usize {
        if object.outline == Outline::ExactObject && !self.others.is_empty() {
            return 1;
        }
        let mut parts: Vec<(usize, Claim<'n>)> = Vec::new();
        for (key, part) in object.keys().zip(&object.each) {
            parts.push((self.named.partition_point(|other| *other < key), claim.about(&part.term)));
        }
        if object.outline == Outline::ExactObject {
            parts.extend((0..self.named.len()).map(|cell| (cell, claim.about(self.absent.term))));
        }
        // For `exact`, a cell can now have two claims: one from its part, and `absent`. The sort is stable, so the
        // claim from the part comes first and is kept.
        sorting::sort_by_key(&mut parts, |(cell, _)| *cell);
        parts.dedup_by_key(|(cell, _)| *cell);
        let steps = parts.len();
        self.cells.require(Need::of(claim.holds), parts);
        steps
    }

    /// Requires `claim` of the value of every key. Returns the number of steps to charge.
    fn every_value(&mut self, claim: Claim<'n>) -> usize {
        let values = (0..self.named.len()).chain(self.others.iter().map(|[_, value]| *value));
        self.cells.require(Need::All, values.map(|cell| (cell, claim)));
        self.named.len() + self.others.len()
    }

    /// Adds a `claim` about a `dict` to the cells. Returns the number of steps to charge.
    fn dict(&mut self, [keys, values]: &'n [Term; 2], claim: Claim<'n>) -> usize {
        let mut failures: Vec<Way<'n>> = Vec::new();
        for (cell, key) in self.named.iter().enumerate() {
            let mut claims = vec![if claim.holds { self.absent } else { self.present }];
            claims.extend(Sample::String((*key).to_owned()).matches(keys).then_some(claim.about(values)));
            if claim.holds {
                self.cells.require(Need::One, claims.into_iter().map(|claim| (cell, claim)));
            } else {
                failures.push((cell, claims));
            }
        }
        let mut on_others = Vec::new();
        for [key, value] in &self.others {
            on_others.extend([(*key, claim.about(keys)), (*value, claim.about(values))]);
        }
        if claim.holds {
            self.cells.require(Need::All, on_others);
        } else {
            failures.extend(on_others.into_iter().map(|(cell, claim)| (cell, vec![claim])));
            self.cells.require_one_of(failures);
        }
        self.named.len() + self.others.len()
    }
}
