//! What one rule should do. The naive matcher decides what matches, serde_json decides what fits a type, and this file
//! finds the captures.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use dov::__private::{Run, Strictness, View};
use dov::{Pattern, Value};
use dov_naive::{Attempt, Condition, Handler, Outcome};
use dov_random::Place;

use crate::case::{Capture, Case, Question, Rule, Won};
use crate::outcomes::{given, misfit_of};
use crate::received::Received;

/// A rule, with its patterns parsed.
pub(crate) struct Reference {
    pub(crate) rule: &'static Rule,
    outline: Pattern,
    has_condition: bool,
    /// `None` if the types of its handler are tests.
    filling: Option<Handler>,
    /// One for each capture.
    tests: Vec<Pattern>,
}

/// The results of the rules in `order`. `fills` says for an index whether the types of that rule only fill it.
pub(crate) fn results(
    case: &Case,
    references: &[Reference],
    order: &[usize],
    (fills, run): (&dyn Fn(usize) -> bool, Run),
    question: &Question,
) -> Vec<Won> {
    let attempts: Vec<Attempt<'_>> =
        order.iter().map(|index| references[*index].attempt(*index, fills(*index), question)).collect();
    let arguments: Vec<View<'_>> =
        case.arguments.iter().map(|name| question.input.get(name).map_or(View::ABSENT, View::of_value)).collect();
    let view = if let [only] = arguments[..] { only } else { View::of_arguments(&arguments) };
    let strictness = if question.is_strict { Strictness::Strict } else { Strictness::Open };
    let won = |outcome: Outcome| match outcome {
        Outcome::Runs(place) => {
            Won { rule: order[place], received: references[order[place]].received(question).unwrap() }
        }
        Outcome::Invalid(place) => misfit_of(order[place]),
    };
    dov_naive::dispatch(&attempts, view, strictness, run).into_iter().map(won).collect()
}

impl Reference {
    pub(crate) fn all(case: &Case) -> Vec<Self> {
        case.rules.iter().map(|rule| Self::new(rule, case.optional_arguments)).collect()
    }

    /// The same rule as a variant, which is written without its `if`.
    pub(crate) fn of_variant(self) -> Self {
        Self { has_condition: false, ..self }
    }

    fn attempt(&self, index: usize, fills: bool, question: &Question) -> Attempt<'_> {
        static ANYTHING: LazyLock<Handler> = LazyLock::new(|| Handler::new("_", &[], &[false]));
        let (filling, fits) = (self.filling.as_ref().filter(|_| fills), self.received(question).is_some());
        Attempt {
            handler: filling.unwrap_or(&ANYTHING),
            is_refused: filling.is_none() && !fits,
            condition: self.has_condition.then_some(Condition {
                text: "is_open",
                reads: None,
                is_true: question.is_open,
            }),
            results: Vec::new(),
            misfits: if fits { Vec::new() } else { self.rule.captures.iter().map(|capture| capture.name).collect() },
            passes_on: given(index, ()).is_none(),
        }
    }

    fn new(rule: &'static Rule, optional_arguments: &[bool]) -> Self {
        let tests = rule.captures.iter().map(|capture| capture.test.parse().unwrap()).collect();
        let names: Vec<&str> = rule.captures.iter().map(|capture| capture.name).collect();
        let filling = rule.filling.map(|text| Handler::new(text, &names, optional_arguments));
        Self { rule, has_condition: rule.has_condition, outline: rule.outline.parse().unwrap(), filling, tests }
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

    fn admits(&self, question: &Question) -> bool {
        let matches = if question.is_strict { dov_naive::matches_strict } else { dov_naive::matches };
        (question.is_open || !self.rule.has_condition) && matches(&self.outline, &question.input)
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
