//! A field that is written into one object with the keys of its pattern.
//!
//! A first pass, the *survey*, reads the field's keys. The pattern's keys are then written in their order: a literal if
//! the field lacks the key, and otherwise the field's own member. A last pass hands the other members to the output, in
//! their own order and types.

use std::cell::OnceCell;

use serde_core::ser::{Error, Serialize, SerializeMap, Serializer};
use serde_json::Value;
use smallvec::SmallVec;

use super::copied::{Copied, Name};
use super::copier::{Copier, Look};
use super::opened::{MemberKey, Sink, open};
use super::read_back::{is_trial, trial, trial_if};
use super::{Members, Needed, missing};
use crate::view::View;

/// What a pattern says about one key of the field.
pub enum PatternKey {
    /// It has a string for the key.
    String(Name),
    /// It has another value for the key.
    Literal(Copied),
    /// It names keys inside the key's value.
    Object(Vec<(Name, PatternKey)>),
    /// It only tests the key.
    Tested,
    /// The field is that of `rest @ ..`, and must not have the key.
    Taken,
}

impl PatternKey {
    /// Any other value that the pattern has.
    pub fn literal(value: &impl Serialize) -> Self {
        Copier::new(&Look::All, true).copy(value).map_or(Self::Tested, Self::Literal)
    }

    /// Whether it is written if the field lacks it.
    #[inline]
    fn has_value(&self) -> bool {
        match self {
            Self::String(_) | Self::Literal(_) => true,
            Self::Object(keys) => has_any_value(keys),
            Self::Tested | Self::Taken => false,
        }
    }
}

fn has_any_value(keys: &[(Name, PatternKey)]) -> bool {
    keys.iter().any(|(_, named)| named.has_value())
}

impl Serialize for PatternKey {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::String(text) => serializer.serialize_str(text),
            Self::Literal(value) => value.serialize(serializer),
            Self::Object(keys) => Merged::new(Needed("", Some(())), &keys[..], ()).serialize(serializer),
            Self::Tested | Self::Taken => serializer.serialize_unit(),
        }
    }
}

/// The value of `eq(..)`. `None` if it has no JSON form.
pub fn constant(value: Option<Value>) -> Option<Copied> {
    Copied::of_view(View::of_value(&value?))
}

/// An object with the members `H`, then the pattern's keys `K`, and then the other members of the field `T`.
pub struct Merged<T, K, H> {
    field: Needed<T>,
    keys: K,
    head: H,
    survey: OnceCell<Result<Survey, String>>,
    is_for_trial: bool,
}

struct Survey {
    /// For each of the pattern's keys, what the field has. It is empty if the field has none of them.
    found: SmallVec<[InField; 8]>,
    other_count: usize,
    /// The field as a map, if it cannot be opened as it is.
    copy: Option<Box<Copied>>,
}

#[derive(Clone, Copy, PartialEq)]
enum InField {
    Nothing,
    TheLiteral,
    OwnValue,
}

impl<T: Serialize, K: AsRef<[(Name, PatternKey)]>, H> Merged<T, K, H> {
    #[inline]
    pub fn new(field: Needed<T>, keys: K, head: H) -> Self {
        Self { field, keys, head, survey: OnceCell::new(), is_for_trial: is_trial() }
    }

    /// Whether the field has a value of its own for a key of the pattern. The compiler cannot know such a value.
    #[inline]
    pub fn has_own_values(&self, is_human_readable: bool) -> bool {
        let survey = self.field.1.as_ref().map(|field| self.survey(field, is_human_readable));
        matches!(survey, Some(Ok(survey)) if survey.found.contains(&InField::OwnValue))
    }

    /// It avoids `get_or_init`, which is never inlined. For a plain struct, the compiler can then do most of the survey.
    #[inline(always)]
    fn survey(&self, field: &T, is_human_readable: bool) -> &Result<Survey, String> {
        if self.survey.get().is_none() {
            let survey = Surveyor::run(self.field.0, field, self.keys.as_ref(), is_human_readable);
            let _ = self.survey.set(survey.or_else(|_| self.survey_of_copy(field, is_human_readable)));
        }
        self.survey.get().expect("it has just been set")
    }

    /// Some types are objects only as JSON, such as a `RawValue`, or an enum whose variant has several fields.
    #[cold]
    fn survey_of_copy(&self, field: &T, is_human_readable: bool) -> Result<Survey, String> {
        let (label, keys) = (self.field.0, self.keys.as_ref());
        let copy = trial_if(self.is_for_trial, || Copier::new(&Look::All, is_human_readable).copy(field));
        let copy = copy
            .map_err(|error| error.to_string())?
            .into_map()
            .map_err(|_| format!("`{label}` is not written as an object, so it cannot take keys"))?;
        let survey = Surveyor::run(label, &copy, keys, is_human_readable).map_err(|error| error.to_string())?;
        Ok(Survey { copy: Some(Box::new(copy)), ..survey })
    }
}

impl<T: Serialize, K: AsRef<[(Name, PatternKey)]>, H: Members> Serialize for Merged<T, K, H> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (keys, is_human_readable) = (self.keys.as_ref(), serializer.is_human_readable());
        let field = self.field.1.as_ref().ok_or_else(|| missing(self.field.0))?;
        let survey = self.survey(field, is_human_readable).as_ref().map_err(Error::custom)?;
        let found = &survey.found[..];
        let each = || keys.iter().enumerate().map(|(index, key)| (key, found.get(index).unwrap_or(&InField::Nothing)));
        let written = || each().filter(|((_, named), found)| **found != InField::Nothing || named.has_value());
        let mut map = serializer.serialize_map(Some(self.head.count() + written().count() + survey.other_count))?;
        self.head.write(&mut map)?;
        // If the field has none of the pattern's keys, its own need not be compared again.
        let shared = if found.is_empty() { &[] } else { keys };
        let pass = |only: Option<Name>, map: &mut S::SerializeMap| {
            let output = &mut Output { keys: shared, only, is_human_readable, map };
            match &survey.copy {
                Some(copy) => open(&**copy, is_human_readable, output),
                None => open(field, is_human_readable, output),
            }
        };
        for ((key, named), found) in written() {
            if *found == InField::OwnValue { pass(Some(key), &mut map) } else { map.serialize_entry(key, named) }?;
        }
        pass(None, &mut map)?;
        map.end()
    }
}

struct Surveyor<'k> {
    label: Name,
    keys: &'k [(Name, PatternKey)],
    is_human_readable: bool,
    survey: Survey,
}

impl<'k> Surveyor<'k> {
    #[inline]
    fn run(
        label: Name,
        field: &impl Serialize,
        keys: &'k [(Name, PatternKey)],
        is_human_readable: bool,
    ) -> serde_json::Result<Survey> {
        let survey = Survey { found: SmallVec::new(), other_count: 0, copy: None };
        let mut surveyor = Self { label, keys, is_human_readable, survey };
        trial(|| open(field, is_human_readable, &mut surveyor)).map(|()| surveyor.survey)
    }

    fn note(&mut self, position: usize, surface: &Copied) -> serde_json::Result<()> {
        let (label, (key, named)) = (self.label, &self.keys[position]);
        // The surface of a container does not show that it is equal.
        let is_scalar = |literal: &Copied| !matches!(literal, Copied::Seq(_) | Copied::Map(_));
        let found = match named {
            PatternKey::Taken => {
                return Err(Error::custom(format!(
                    "`{label}` has the key {key:?}, which its pattern names, so it would not read back"
                )));
            }
            PatternKey::String(text) if matches!(surface, Copied::Str(own) if own == text) => InField::TheLiteral,
            PatternKey::Literal(literal) if is_scalar(literal) && literal == surface => InField::TheLiteral,
            _ => InField::OwnValue,
        };
        self.survey.found.resize(self.keys.len(), InField::Nothing);
        match (std::mem::replace(&mut self.survey.found[position], found), found) {
            (InField::Nothing, _) | (InField::TheLiteral, InField::TheLiteral) => Ok(()),
            _ => Err(Error::custom(format!("`{label}` has the key {key:?} twice"))),
        }
    }
}

impl Sink for Surveyor<'_> {
    type Error = serde_json::Error;

    #[inline]
    fn member<V: Serialize + ?Sized>(&mut self, key: &impl MemberKey, value: &V) -> Result<(), Self::Error> {
        let Some(position) = key.position(self.keys) else {
            self.survey.other_count += 1;
            return Ok(());
        };
        self.note(position, &Copier::new(Look::SURFACE, self.is_human_readable).copy(value)?)
    }
}

/// A pass that writes the member with the key `only`. With `None`, it writes those that the pattern does not name.
struct Output<'o, M> {
    keys: &'o [(Name, PatternKey)],
    only: Option<Name>,
    is_human_readable: bool,
    map: &'o mut M,
}

impl<M: SerializeMap> Sink for Output<'_, M> {
    type Error = M::Error;

    #[inline]
    fn member<V: Serialize + ?Sized>(&mut self, key: &impl MemberKey, value: &V) -> Result<(), M::Error> {
        if self.keys.is_empty() {
            return self.map.serialize_entry(key, value);
        }
        match key.position(self.keys).map(|position| &self.keys[position]) {
            named if named.map(|(name, _)| *name) != self.only => Ok(()),
            // To open this member too would make the compiler nest serializers without end for a recursive type.
            Some((name, PatternKey::Object(inner))) => {
                let copy = Copier::new(&Look::All, self.is_human_readable).copy(value).map_err(Error::custom)?;
                match copy.into_map() {
                    Ok(object) => {
                        self.map.serialize_entry(key, &Merged::new(Needed(name, Some(object)), &inner[..], ()))
                    }
                    Err(other) => self.map.serialize_entry(key, &other),
                }
            }
            _ => self.map.serialize_entry(key, value),
        }
    }
}

/// A field that is written from a copy. If a type opened its own kind, the compiler would nest serializers without end.
pub struct Buffered<T> {
    field: T,
    copy: OnceCell<Result<Copied, String>>,
    is_for_trial: bool,
}

impl<T> Buffered<T> {
    /// The copy is made when it is first written.
    pub fn new(field: T) -> Self {
        Self { field, copy: OnceCell::new(), is_for_trial: is_trial() }
    }
}

impl<T: Serialize> Serialize for Buffered<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let copier = Copier::new(&Look::All, serializer.is_human_readable());
        let copy = || trial_if(self.is_for_trial, || copier.copy(&self.field)).map_err(|error| error.to_string());
        self.copy.get_or_init(copy).as_ref().map_err(Error::custom)?.serialize(serializer)
    }
}
