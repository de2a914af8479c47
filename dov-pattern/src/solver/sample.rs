//! A value that the solver has found, and whether it matches an approximated term.
//!
//! It is no `serde_json::Value`, so that the macros compile neither serde_json nor the scanner. An approximated term has
//! no guards, wildcards or optional parts, which keeps this matcher short.

use std::borrow::Cow;

use dov_base::{Elements, Kind, Kinds, Number, Position, Presence, Reading, Step, Testable, base64, sorting, steps};

use crate::form::Letter;
use crate::terms::{Finder, Op, Outline, Part, Parts, Term, Test};

/// A JSON value, or Rust arguments.
#[derive(Clone, PartialEq)]
pub enum Sample {
    Absent,
    Null,
    Bool(bool),
    Number(Number),
    String(String),
    Array(Vec<Self>),
    /// Sorted by key.
    Object(Vec<(String, Self)>),
    /// Unlike the elements of an array, these may be absent.
    Arguments(Vec<Self>),
}

/// A test of one value. It is no type parameter, because a search calls itself with a new closure.
pub(crate) type SampleTest<'t> = &'t mut dyn FnMut(&Sample) -> bool;

impl Sample {
    pub(super) fn of_len(len: usize) -> Self {
        Self::Number(Number::Unsigned(len as u64))
    }

    /// Of a repeated key, the last value counts.
    pub(super) fn object(mut members: Vec<(String, Self)>) -> Self {
        members.reverse();
        sorting::sort_by(&mut members, |left, right| left.0.cmp(&right.0));
        members.dedup_by(|later, first| later.0 == first.0);
        Self::Object(members)
    }

    fn elements(&self) -> Option<&[Self]> {
        if let Self::Array(elements) | Self::Arguments(elements) = self { Some(elements) } else { None }
    }

    pub(super) fn members(&self) -> &[(String, Self)] {
        if let Self::Object(members) = self { members } else { &[] }
    }

    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        let members = self.members();
        members.binary_search_by(|(own, _)| own.as_str().cmp(key)).ok().map(|index| &members[index].1)
    }

    /// What a step to one value leads to.
    pub(crate) fn step(&self, step: &Step) -> Cow<'_, Self> {
        let found = match step {
            Step::Element(position) => self.elements().and_then(|all| all.get(position.index(all.len())?)),
            Step::Read(reading) => return Cow::Owned(self.read(*reading).unwrap_or(Self::Absent)),
            _ => step.keys().iter().find_map(|key| self.get(key)),
        };
        Cow::Borrowed(found.unwrap_or(&Self::Absent))
    }

    fn read(&self, reading: Reading) -> Option<Self> {
        steps::note(self.string_bytes().map_or(0, steps::for_text));
        match (reading, self) {
            (Reading::Json, _) => Self::parse(self.as_str()?),
            (Reading::Base64, _) => base64::decode(self.as_str()?).map(Self::String),
            (Reading::Len, Self::String(text)) => Some(Self::of_len(text.chars().count())),
            (Reading::Len, Self::Object(members)) => Some(Self::of_len(members.len())),
            (Reading::Len, _) => self.array_len().map(Self::of_len),
        }
    }

    /// Whether any value that `step` leads to passes `test`.
    pub fn any_by_step(&self, step: &Step, test: SampleTest<'_>) -> bool {
        match step {
            Step::AnyElement => self.elements().unwrap_or_default().iter().any(test),
            Step::AnyInField(field) => self.any_in_field(field, test),
            Step::Anywhere => {
                (self.is_present() && test(self))
                    || self.elements().unwrap_or_default().iter().any(|element| element.any_by_step(step, test))
                    || self.members().iter().any(|(_, value)| value.any_by_step(step, test))
            }
            _ => Some(self.step(step)).is_some_and(|found| found.is_present() && test(&found)),
        }
    }

    /// As EventBridge reads it, the field `a` of `{"a.b": 1, "a": {"c": 2}}` is the object `{"b": 1, "c": 2}`.
    fn any_in_field(&self, field: &str, test: SampleTest<'_>) -> bool {
        let between = |first: &str, end: &str| {
            let index = |bound: &str| self.members().partition_point(|(key, _)| key.as_str() < bound);
            &self.members()[index(first)..index(end)]
        };
        let (plain, dotted) =
            (between(field, &format!("{field}\0")), between(&format!("{field}."), &format!("{field}/")));
        if let ([(_, only)], []) = (plain, dotted) {
            return only.any_leaf(test);
        }
        let mut joined: Vec<_> =
            dotted.iter().map(|(key, value)| (key[field.len() + 1..].into(), value.clone())).collect();
        let mut has_object = !joined.is_empty();
        for (_, value) in plain {
            if let Self::Object(members) = value {
                joined.extend_from_slice(members);
                has_object = true;
            } else if value.any_leaf(test) {
                return true;
            }
        }
        // A key may now stand twice, and both values count.
        sorting::sort_by(&mut joined, |left, right| left.0.cmp(&right.0));
        has_object && test(&Self::Object(joined))
    }

    fn any_leaf(&self, test: SampleTest<'_>) -> bool {
        match self.elements() {
            Some(elements) => elements.iter().any(|element| element.any_leaf(test)),
            None => test(self),
        }
    }

    pub fn matches(&self, term: &Term) -> bool {
        steps::note(1);
        match &term.op {
            _ if !self.is_present() => term.accepts_absent(),
            Op::Test(test) => test.passes(self),
            Op::Parts(parts) => {
                let has_outline = match parts.outline {
                    Outline::Object => matches!(self, Self::Object(_)),
                    Outline::ExactObject => {
                        self.is(term.kinds())
                            && parts.keys().filter_map(|key| self.get(key)).count() == self.members().len()
                    }
                    Outline::Array { .. } => self.array_len().is_some_and(|len| parts.outline.admits_len(len)),
                    Outline::Readable(_) => true,
                };
                has_outline && parts.each.iter().all(|part| self.step(&part.step).matches(&part.term))
            }
            Op::Every(_, inner) => self.elements().is_some_and(|all| all.iter().all(|element| element.matches(inner))),
            Op::Entries(_, pair) => {
                let matches = |(key, value): &(String, Self)| {
                    Self::String(key.clone()).matches(&pair[0]) && value.matches(&pair[1])
                };
                self.is(term.kinds()) && self.members().iter().all(matches)
            }
            Op::Some(among, inner) => self.any_by_step(&among.step(), &mut |found| found.matches(inner)),
            Op::And(sides) => sides.iter().all(|side| self.matches(side)),
            Op::Or(alternatives) => alternatives.iter().any(|alternative| self.matches(alternative)),
            Op::Not(inner) => !self.matches(inner),
            Op::Bind(_) | Op::Same(_) | Op::Scope(_) | Op::Guard(_) => {
                unreachable!("an approximation has none of these")
            }
        }
    }

    /// The value that `finder` finds for its wildcard.
    fn find(&self, finder: &Finder, elements: Elements) -> Option<Self> {
        let in_part = |part: &Self, finder: &Option<Finder>| part.find(finder.as_ref()?, elements);
        match finder {
            Finder::Here => self.is_present().then(|| self.clone()),
            Finder::Step(step, finder) => self.step(step).find(finder, elements),
            Finder::UnlessNull(finder) => (*self != Self::Null).then(|| self.find(finder, elements))?,
            Finder::Elements(sampling, finder) => self
                .elements()?
                .iter()
                .take(sampling.under(elements).limit())
                .find_map(|one| one.find(finder, elements)),
            Finder::Entries(sampling, pair) => {
                self.members().iter().take(sampling.under(elements).limit()).find_map(|(key, value)| {
                    in_part(&Self::String(key.clone()), &pair[0]).or_else(|| in_part(value, &pair[1]))
                })
            }
            Finder::First(finders) => finders.iter().find_map(|finder| self.find(finder, elements)),
        }
    }

    /// Each wildcard of the whole pattern `root`, with the term that only its value in this sample matches.
    pub fn wildcards(&self, root: &Term, elements: Elements) -> Vec<(Letter, Term)> {
        let Op::Scope(scope) = &root.op else { return Vec::new() };
        let value_of = |finder: &Finder| self.find(finder, elements).unwrap_or(Self::Null).to_term();
        scope.finders.iter().map(|(letter, finder)| (*letter, value_of(finder))).collect()
    }

    fn to_term(&self) -> Term {
        let part = |step: Step, value: &Self| Part { step, presence: Presence::Required, term: value.to_term() };
        let (outline, each) = match self {
            Self::Absent | Self::Null => return Test::kind(Kind::Null).into(),
            Self::Bool(value) => return Test::Bool(*value).into(),
            Self::Number(number) => return Test::Number(*number).into(),
            Self::String(text) => return Test::String(text.as_str().into()).into(),
            Self::Array(all) | Self::Arguments(all) => {
                let each = (0..all.len()).map(|index| part(Step::Element(Position::FromStart(index)), &all[index]));
                (Outline::Array { least: all.len(), most: Some(all.len()) }, each.collect())
            }
            Self::Object(all) => (
                Outline::ExactObject,
                all.iter().map(|(key, value)| part(Step::Key(key.as_str().into()), value)).collect(),
            ),
        };
        Op::Parts(Box::new(Parts { outline, each })).into()
    }

    pub(crate) fn size(&self) -> usize {
        let mut size = 0;
        self.any_by_step(&Step::Anywhere, &mut |part| {
            size +=
                32 + part.as_str().map_or(0, str::len) + part.members().iter().map(|(key, _)| key.len()).sum::<usize>();
            false
        });
        size
    }
}

impl<'a> Testable<'a> for &'a Sample {
    fn is_present(self) -> bool {
        !matches!(self, Sample::Absent)
    }

    fn is(self, kinds: Kinds) -> bool {
        kinds.contains(match self {
            Sample::Absent => Kind::Absent,
            Sample::Null => Kind::Null,
            Sample::Bool(_) => Kind::Bool,
            Sample::Number(Number::Float(_)) => Kind::Float,
            Sample::Number(_) => Kind::Int,
            Sample::String(_) => Kind::String,
            Sample::Array(_) | Sample::Arguments(_) => Kind::Array,
            Sample::Object(_) => Kind::Object,
        })
    }

    fn as_bool(self) -> Option<bool> {
        if let Sample::Bool(value) = self { Some(*value) } else { None }
    }

    fn as_number(self) -> Option<Number> {
        if let Sample::Number(number) = self { Some(*number) } else { None }
    }

    fn as_str(self) -> Option<&'a str> {
        if let Sample::String(text) = self { Some(text) } else { None }
    }

    fn array_len(self) -> Option<usize> {
        self.elements().map(<[Sample]>::len)
    }
}
