//! Claims about `len(..)`. They are solved as claims about a number, and the sample is then padded to that length.

use dov_base::{Kind, Number, Range, Reading, Testable};

use super::{Absence, Claim, OutOfBudget, Sample, Solver};
use crate::terms::{Term, Test};

/// The claims about the result of `reading`. For `Reading::Len`, a claim about `len(p)` gives a claim about `p`.
pub(super) fn about_read<'n>(claims: &[Claim<'n>], reading: Reading) -> Vec<Claim<'n>> {
    claims.iter().filter_map(|claim| Some(claim.about(claim.term.as_read(reading)?))).collect()
}

impl Solver {
    /// A length of at least `least` that satisfies the claims in `lengths`. `None` is a proof that there is none.
    pub(super) fn length(&mut self, lengths: &[Claim<'_>], least: usize) -> Result<Option<usize>, OutOfBudget> {
        let from_least = Range { start: Some(Number::Unsigned(least as u64)), end: None, inclusive: false };
        let bounds = [Test::Range(Box::new(from_least)), Test::kind(Kind::Int)].map(Term::from);
        let claims = [&[Claim::holds(&bounds[0]), Claim::holds(&bounds[1])], lengths].concat();
        let found = self.solve(&claims, Absence::Nowhere)?;
        Ok(found.map(|len| len.as_number().and_then(|len| len.as_integer()?.try_into().ok()).unwrap_or(usize::MAX)))
    }

    /// Adds keys to `object` until its length satisfies the claims in `lengths`. Does nothing if no greater length
    /// does.
    pub(super) fn fill_object(&mut self, object: &mut Sample, lengths: &[Claim<'_>]) -> Result<(), OutOfBudget> {
        let len = self.length(lengths, object.members().len())?.unwrap_or(0);
        self.spend(len)?;
        add_members(object, vec![Sample::Null; len.saturating_sub(object.members().len())]);
        Ok(())
    }
}

/// Adds `values` under keys that `object` does not have yet.
pub(super) fn add_members(object: &mut Sample, values: Vec<Sample>) {
    let mut added: Vec<_> =
        (0..).map(|number| format!("key{number}")).filter(|key| object.get(key).is_none()).zip(values).collect();
    if let Sample::Object(members) = object {
        added.append(members);
    }
    *object = Sample::object(added);
}

/// Three ways to pad `text` to `len` characters: with `filler` at the end, at the start, or in the middle.
pub(super) fn filled_up(text: &str, len: usize, filler: char) -> Vec<String> {
    let filling = String::from(filler).repeat(len.saturating_sub(text.chars().count()));
    let places = [text.len(), 0, text.floor_char_boundary(text.len() / 2)];
    places.into_iter().map(|place| [&text[..place], &filling, &text[place..]].concat()).collect()
}
