//! Objects: a cell for each key that a claim names, and a few pairs of cells for other keys.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use super::cells::{Cells, Need, Way};
use super::solver::Solved;
use super::{Claim, Room, Sample, Solver};
use crate::kind::{Kind, Kinds};
use crate::lowered::{Op, Outline, Parts, Term, Test};

impl Solver {
    pub(super) fn object(&mut self, claims: &[Claim<'_>]) -> Solved {
        let Some(fields) = self.fields(claims)? else { return Ok(None) };
        let scalar = Term::from(Test::Kinds(Kinds::SCALAR));
        let objects = || claims.iter().filter_map(|claim| Some((claim.term.as_parts()?, claim.holds)));
        let mut named: BTreeMap<&str, usize> =
            objects().flat_map(|(object, _)| object.keys()).map(|key| (key, 0)).collect();
        named.values_mut().enumerate().for_each(|(index, cell)| *cell = index);
        // A key that no claim names is useful only to make a claim fail. One such key can fail one `dict`, and every
        // `exact`.
        let failed_dicts =
            claims.iter().filter(|claim| !claim.holds && matches!(claim.term.op, Op::Entries(..))).count();
        let has_exact =
            |side: bool| objects().any(|(object, holds)| object.outline == Outline::ExactObject && holds == side);
        let most_others = if has_exact(true) { 0 } else { failed_dicts.max(usize::from(has_exact(false))) };
        let any_named = Op::Or(named.keys().map(|key| Test::String((*key).into()).into()).collect());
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
                } else if let Some((key, body)) = claim.term.as_field().filter(|_| !claim.holds) {
                    // A scalar under the key is one of the things in the field.
                    if let Some(cell) = named.get(key) {
                        layout.cells.require(Need::One, [&scalar, body].map(|term| (*cell, Claim::fails(term))));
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

/// `map` has the values of the fields. Where a plain key needs another value, the sample is only a guess.
fn assemble(named: &BTreeMap<&str, usize>, values: Vec<Option<Value>>, mut map: Map<String, Value>) -> Sample {
    let mut values = values.into_iter();
    map.extend(named.keys().zip(&mut values).filter_map(|(key, value)| Some(((*key).to_owned(), value?))));
    while let (Some(Some(Value::String(key))), Some(Some(value))) = (values.next(), values.next()) {
        map.insert(key, value);
    }
    Sample::of(map)
}

struct Layout<'n> {
    cells: Cells<'n>,
    /// The cell of each named key.
    named: &'n BTreeMap<&'n str, usize>,
    /// The cells of each other key and of its value.
    others: Vec<[usize; 2]>,
    absent: Claim<'n>,
    present: Claim<'n>,
}

impl<'n> Layout<'n> {
    fn add_cells(&mut self, other_count: usize, other_key: &'n Term) {
        for _ in self.named {
            self.cells.add(Room::MayBeAbsent);
        }
        self.others = (0..other_count).map(|_| [Room::Present; 2].map(|room| self.cells.add(room))).collect();
        self.cells.require(Need::All, self.others.iter().map(|[key, _]| (*key, Claim::holds(other_key))));
    }

    /// Gives the steps that it took.
    fn object(&mut self, object: &'n Parts, claim: Claim<'n>) -> usize {
        if object.outline == Outline::ExactObject && !self.others.is_empty() {
            return 1;
        }
        let mut parts: BTreeMap<usize, Claim<'n>> =
            object.keys().zip(&object.each).map(|(key, part)| (self.named[key], claim.about(&part.term))).collect();
        if object.outline == Outline::ExactObject {
            for cell in self.named.values() {
                parts.entry(*cell).or_insert(claim.about(self.absent.term));
            }
        }
        let steps = parts.len();
        self.cells.require(Need::of(claim.holds), parts);
        steps
    }

    /// Gives the steps that it took.
    fn dict(&mut self, [keys, values]: &'n [Term; 2], claim: Claim<'n>) -> usize {
        let mut failures: Vec<Way<'n>> = Vec::new();
        for (key, cell) in self.named {
            let value_claim = Sample::of(*key).matches(keys).then_some(claim.about(values));
            if claim.holds {
                self.cells.require(Need::One, [self.absent].into_iter().chain(value_claim).map(|claim| (*cell, claim)));
            } else {
                failures.push((*cell, [self.present].into_iter().chain(value_claim).collect()));
            }
        }
        let on_others =
            self.others.iter().flat_map(|[key, value]| [(*key, claim.about(keys)), (*value, claim.about(values))]);
        if claim.holds {
            self.cells.require(Need::All, on_others);
        } else {
            failures.extend(on_others.map(|(cell, claim)| (cell, vec![claim])));
            self.cells.require_one_of(failures);
        }
        self.named.len() + self.others.len()
    }
}
