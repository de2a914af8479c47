//! What one rule should do. The naive matcher decides what matches, serde_json decides what fits a type, and this file
//! finds the captures.

use std::collections::BTreeMap;

use dov::{Pattern, Value};
use dov_random::Place;

use crate::case::{Capture, Question, Rule};
use crate::received::Received;

/// A rule, with its patterns parsed.
pub(crate) struct Reference {
    pub(crate) rule: &'static Rule,
    outline: Pattern,
    choosing: Pattern,
    /// One for each capture.
    tests: Vec<Pattern>,
}

impl Reference {
    pub(crate) fn new(rule: &'static Rule) -> Self {
        let tests = rule.captures.iter().map(|capture| capture.test.parse().unwrap()).collect();
        Self { rule, outline: rule.outline.parse().unwrap(), choosing: rule.choosing.parse().unwrap(), tests }
    }

    /// What its handler receives, if it matches.
    pub(crate) fn received(&self, question: &Question) -> Option<Vec<Value>> {
        self.admits(question).then(|| self.readers(question).map(|reader| reader.read(&question.input)).collect())?
    }

    /// The captures whose values do not fit their types, if the rule would match without those types.
    pub(crate) fn misfits(&self, question: &Question) -> Vec<&'static Capture> {
        let matches_untyped = |reader: Reader<'_>| {
            Reader { build: |value| Some(value.clone()), ..reader }.read(&question.input).is_some()
        };
        if !self.admits(question) || !self.readers(question).all(matches_untyped) {
            return Vec::new();
        }
        let misfits = self.readers(question).filter(|reader| reader.read(&question.input).is_none());
        misfits.map(|reader| reader.capture).collect()
    }

    /// Whether it is chosen under `captures = required`.
    pub(crate) fn is_chosen(&self, question: &Question) -> bool {
        self.passes(&self.choosing, question)
    }

    fn admits(&self, question: &Question) -> bool {
        self.passes(&self.outline, question)
    }

    fn passes(&self, pattern: &Pattern, question: &Question) -> bool {
        let matches = if question.is_strict { dov_naive::matches_strict } else { dov_naive::matches };
        (question.is_open || !self.rule.has_condition) && matches(pattern, &question.input)
    }

    fn readers(&self, question: &Question) -> impl Iterator<Item = Reader<'_>> {
        let is_strict = question.is_strict;
        let each = self.rule.captures.iter().zip(&self.tests);
        each.map(move |(capture, test)| Reader { capture, test, build: capture.build, is_strict })
    }
}

/// Finds one capture. Each method gives `None` where there is no match.
struct Reader<'a> {
    capture: &'static Capture,
    test: &'a Pattern,
    build: fn(&Value) -> Option<Value>,
    is_strict: bool,
}

/// What is found where there is a match: `None` if an optional key is missing.
type Found = Option<Value>;

impl Reader<'_> {
    fn read(&self, input: &Value) -> Option<Value> {
        match input.pointer(self.capture.pointer) {
            Some(value) if self.capture.may_be_absent => Some(self.find(&[], value)?.received()),
            Some(value) => self.layer(self.capture.places, value),
            None => self.capture.may_be_absent.then(|| Found::None.received()),
        }
    }

    /// The whole capture, or one element of a `Vec`. It is one `Option`, however many of its keys are optional.
    fn layer(&self, places: &[Place], value: &Value) -> Option<Value> {
        let found = self.find(places, value)?;
        if Place::are_optional(places) { Some(found.received()) } else { found }
    }

    fn find(&self, places: &[Place], value: &Value) -> Option<Found> {
        let [place, inner @ ..] = places else {
            return (self.build)(value).filter(|_| dov_naive::matches(self.test, value)).map(Some);
        };
        let within = |part: &Value| self.find(inner, part);
        let collected =
            |parts: Vec<Value>| parts.iter().map(|part| self.layer(inner, part)).collect::<Option<Value>>().map(Some);
        let sorted = || value.as_object().map(BTreeMap::from_iter);
        match place {
            Place::Key => within(self.key(value)??),
            Place::OptionalKey => self.key(value)?.map_or(Some(None), within),
            Place::Last => within(value.as_array()?.last()?),
            Place::List => collected(value.as_array()?.clone()),
            Place::DictValues => collected(sorted()?.into_values().cloned().collect()),
            Place::DictKeys => collected(sorted()?.into_keys().map(|key| key.as_str().into()).collect()),
            Place::Contains => value.as_array()?.iter().find_map(within),
            Place::FirstOrLast => within(value.as_array()?.first()?).or_else(|| within(value.as_array()?.last()?)),
            Place::KeyOrWhole => self.key(value).flatten().and_then(within).or_else(|| within(value)),
            Place::Json => within(&value.as_str()?.parse().ok()?),
            Place::EncodedJson => within(&dov_naive::from_base64(value.as_str()?)?.parse().ok()?),
            Place::Anywhere => within(value).or_else(|| {
                let mut members =
                    value.as_array().into_iter().flatten().chain(sorted().into_iter().flat_map(BTreeMap::into_values));
                members.find_map(|member| self.find(places, member))
            }),
            Place::Rest => within(&value.as_array()?.get(1..)?.into()),
        }
    }

    /// What stands at `"a"`, if `value` matches `{"a"?: _}`.
    fn key<'v>(&self, value: &'v Value) -> Option<Option<&'v Value>> {
        let object = value.as_object()?;
        (!self.is_strict || object.keys().all(|key| key == "a")).then(|| object.get("a"))
    }
}
