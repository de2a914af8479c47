//! Handles the claims about `len(..)` and `anywhere(p)`, which arrays and objects have in common. The other claims go
//! on to `arrays` or `objects`.
//!
//! A claim that `anywhere(p)` fails goes on too, since it must be true of every member. For a claim that `anywhere(p)`
//! holds, the solver searches for a value of `p` separately, and adds that value to the sample as one more member. The
//! new member may break another claim, so the sample is then only a guess.

use dov_base::{Kind, Reading};

use super::lengths::{about_read, add_members};
use super::search::Solved;
use super::{Absence, Claim, Sample, Solver};

impl Solver {
    /// Solves `plain` claims for an array or an object.
    pub(super) fn container(&mut self, plain: &[Claim<'_>], kind: Kind, absence: Absence) -> Solved {
        let lengths = about_read(plain, Reading::Len);
        let mut members = plain.to_vec();
        members.retain(|claim| claim.term.as_read(Reading::Len).is_none());
        let (searches, mut bans): (Vec<Claim<'_>>, Vec<Claim<'_>>) =
            plain.iter().filter(|claim| claim.term.as_anywhere().is_some()).partition(|claim| claim.holds);
        members.retain(|claim| !claim.holds || claim.term.as_anywhere().is_none());
        let mut sought = Vec::new();
        for search in &searches {
            bans.extend(search.term.as_anywhere().map(Claim::holds));
            let Some(value) = self.solve(&bans, Absence::Nowhere)? else { return Ok(None) };
            sought.push(value);
            bans.pop();
        }
        if kind == Kind::Object && !lengths.is_empty() && self.length(&lengths, least_key_count(&members))?.is_none() {
            return Ok(None);
        }
        let mut sample =
            if kind == Kind::Array { self.array(&members, &lengths, absence) } else { self.object(&members) }?;
        if let Some(sample) = &mut sample {
            for (search, value) in searches.iter().zip(sought) {
                self.spend(searches.len())?;
                if !search.is_true_of(sample) {
                    add_member(sample, value);
                }
            }
        }
        if let Some(object @ Sample::Object(_)) = sample.as_mut().filter(|_| !lengths.is_empty()) {
            self.fill_object(object, &lengths)?;
        }
        Ok(sample)
    }
}

fn add_member(container: &mut Sample, member: Sample) {
    match container {
        Sample::Array(elements) | Sample::Arguments(elements) => elements.push(member),
        object => add_members(object, vec![member]),
    }
}

/// A lower bound on the keys of the object: the largest number of keys that any one of `claims` requires.
fn least_key_count(claims: &[Claim<'_>]) -> usize {
    let objects = claims.iter().filter(|claim| claim.holds).filter_map(|claim| claim.term.as_parts());
    objects.map(|object| object.each.iter().filter(|part| !part.term.accepts_absent()).count()).max().unwrap_or(0)
}
