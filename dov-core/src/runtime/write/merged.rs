//! A field that is written together with the keys of its pattern.
//!
//! The field is serialized twice. The first pass reads only its keys, so that the keys that it lacks can be written
//! first, where readers expect a tag. The second pass hands its members to the output, in their own order and types.

use serde_core::ser::{Error, Serialize, SerializeMap, Serializer};
use serde_json::Value;

use super::Needed;
use super::opened::{Sink, open};

/// A field, and an object with the keys that its pattern names. The keys that the field lacks are added to the output.
#[derive(Debug)]
pub struct Merged<T, K>(pub Needed<T>, pub K);

impl<T: Serialize, K: Serialize> Serialize for Merged<T, K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut named = Named::default();
        open(&self.1, &mut named).map_err(Error::custom)?;
        if let Some(survey) = Survey::of(&self.0, &named) {
            return survey.write(&self.0, serializer);
        }
        // Some types are objects only as JSON, such as a `RawValue`, or an enum whose variant has several fields.
        let field = serde_json::to_value(&self.0).map_err(Error::custom)?;
        let refusal = || Error::custom(format!("`{}` is not written as an object, so it cannot take keys", self.0.0));
        Survey::of(&field, &named).ok_or_else(refusal)?.write(&field, serializer)
    }
}

/// The members that the pattern names, in its order.
#[derive(Default)]
struct Named(Vec<(String, Value)>);

impl Named {
    fn position(&self, key: &str) -> Option<usize> {
        self.0.iter().position(|(own, _)| own == key)
    }
}

impl Sink for Named {
    type Error = serde_json::Error;

    fn member<V: Serialize + ?Sized>(&mut self, key: &str, value: &V) -> Result<(), Self::Error> {
        self.0.push((key.to_owned(), serde_json::to_value(value)?));
        Ok(())
    }
}

/// What the first pass finds.
struct Survey<'n> {
    named: &'n Named,
    /// For each named member, whether the field lacks its key.
    is_lacking: Vec<bool>,
    own_count: usize,
}

impl<'n> Survey<'n> {
    /// `None` if `field` cannot be opened.
    fn of(field: &impl Serialize, named: &'n Named) -> Option<Self> {
        let mut survey = Self { named, is_lacking: vec![true; named.0.len()], own_count: 0 };
        open(field, &mut survey).ok().map(|()| survey)
    }

    fn write<S: Serializer>(&self, field: &impl Serialize, serializer: S) -> Result<S::Ok, S::Error> {
        let mut lacking = self.named.0.iter().zip(&self.is_lacking).filter(|(_, is_lacking)| **is_lacking);
        let mut map = serializer.serialize_map(Some(lacking.clone().count() + self.own_count))?;
        lacking.try_for_each(|((key, value), _)| map.serialize_entry(key, value))?;
        open(field, &mut Output { named: self.named, map: &mut map })?;
        map.end()
    }
}

impl Sink for Survey<'_> {
    type Error = serde_json::Error;

    fn member<V: Serialize + ?Sized>(&mut self, key: &str, _: &V) -> Result<(), Self::Error> {
        self.own_count += 1;
        if let Some(position) = self.named.position(key) {
            self.is_lacking[position] = false;
        }
        Ok(())
    }
}

/// The second pass.
struct Output<'o, M> {
    named: &'o Named,
    map: &'o mut M,
}

impl<M: SerializeMap> Sink for Output<'_, M> {
    type Error = M::Error;

    fn member<V: Serialize + ?Sized>(&mut self, key: &str, value: &V) -> Result<(), M::Error> {
        match self.named.position(key).map(|position| &self.named.0[position].1) {
            // To open this member too would make the compiler nest serializers without end for a recursive type.
            Some(named @ Value::Object(_)) => {
                let mut both = named.clone();
                overlay(&mut both, serde_json::to_value(value).map_err(Error::custom)?);
                self.map.serialize_entry(key, &both)
            }
            _ => self.map.serialize_entry(key, value),
        }
    }
}

/// Merges `top` into `base`, and `top` wins a conflict. The recursion is only as deep as `base`, which comes from a
/// pattern.
fn overlay(base: &mut Value, top: Value) {
    match (base, top) {
        (Value::Object(base), Value::Object(top)) => {
            top.into_iter().for_each(|(key, value)| overlay(base.entry(key).or_insert(Value::Null), value));
        }
        (base, top) => *base = top,
    }
}
