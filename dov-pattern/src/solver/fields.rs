//! The fields of an object, as EventBridge patterns test them.
//!
//! A field can hold an array with any number of values. So each claim that some value in the field matches gets a value
//! of its own. That value must also satisfy every claim that no value in the field matches.

use dov_base::{Kind, sorting};

use super::{Absence, Claim, OutOfBudget, Sample, Solver};
use crate::terms::{Term, Test};

impl Solver {
    /// A value for each field that needs one, or `None` if the claims on some field contradict each other.
    pub(super) fn fields<'c>(&mut self, claims: &[Claim<'c>]) -> Result<Option<Vec<(String, Sample)>>, OutOfBudget> {
        let of_field = |claim: &Claim<'c>| claim.term.as_field().map(|(key, body)| (key, claim.about(body)));
        let by_key = sorting::grouped(claims.iter().filter_map(of_field).collect());
        let array = Term::from(Test::kind(Kind::Array));
        let mut fields = Vec::new();
        for (key, claims) in by_key {
            let mut things = Vec::new();
            for wanted in claims.iter().filter(|claim| claim.holds) {
                let unwanted = claims.iter().copied().filter(|claim| !claim.holds);
                let all: Vec<Claim<'_>> = [*wanted, Claim::fails(&array)].into_iter().chain(unwanted).collect();
                let Some(thing) = self.solve(&all, Absence::Nowhere)? else { return Ok(None) };
                things.push(thing);
            }
            let value = if things.len() > 1 { Some(Sample::Array(things)) } else { things.pop() };
            fields.extend(value.map(|value| (key.to_owned(), value)));
        }
        Ok(Some(fields))
    }
}
