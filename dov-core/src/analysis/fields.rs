//! The fields of an object, as EventBridge patterns test them.
//!
//! A field can hold any number of things. So each claim that something in it matches is solved alone, together with
//! the claims that nothing in it matches.

use std::collections::BTreeMap;

use serde_json::{Map, Value};

use super::{Claim, OutOfBudget, Room, Solver};
use crate::kind::Kind;
use crate::lowered::{Term, Test};

impl Solver {
    /// A value for each field that needs one, or `None` if some field can have none.
    pub(super) fn fields(&mut self, claims: &[Claim<'_>]) -> Result<Option<Map<String, Value>>, OutOfBudget> {
        let mut by_key: BTreeMap<&str, Vec<Claim<'_>>> = BTreeMap::new();
        for claim in claims {
            if let Some((key, body)) = claim.term.as_field() {
                by_key.entry(key).or_default().push(claim.about(body));
            }
        }
        let array = Term::from(Test::kind(Kind::Array));
        let mut fields = Map::new();
        for (key, claims) in by_key {
            let mut things = Vec::new();
            for wanted in claims.iter().filter(|claim| claim.holds) {
                let unwanted = claims.iter().copied().filter(|claim| !claim.holds);
                let all: Vec<Claim<'_>> = [*wanted, Claim::fails(&array)].into_iter().chain(unwanted).collect();
                let Some(thing) = self.solve(&all, Room::Present)? else { return Ok(None) };
                things.extend(thing.into_value());
            }
            let value = if things.len() > 1 { Some(Value::Array(things)) } else { things.pop() };
            fields.extend(value.map(|value| (key.to_owned(), value)));
        }
        Ok(Some(fields))
    }
}
