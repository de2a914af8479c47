//! One value that a handler takes, with a type.

use dov_random::{Place, Value};
use fastrand::Rng;

use crate::rules::Spelling;
use crate::types::Type;

#[derive(Clone)]
pub(crate) struct Capture {
    pub(crate) name: String,
    /// Where in the input its outermost place stands, as a JSON pointer.
    pub(crate) pointer: String,
    /// Outermost first.
    pub(crate) places: Vec<Place>,
    /// What the pattern asks of the value, besides its type.
    pub(crate) test: &'static str,
    pub(crate) ty: &'static Type,
    /// This can be true only if `places` is empty.
    pub(crate) may_be_absent: bool,
    /// Whether a handler takes it as the dispatcher's own parameter, and so captures nothing.
    pub(crate) is_parameter: bool,
}

impl Capture {
    /// Its pattern, with its places.
    pub(crate) fn pattern(&self, spelling: Spelling) -> String {
        let (innermost, outer_places) = match (spelling, &self.places[..]) {
            (Spelling::Outline, _) => return self.or_absent("_"),
            (_, [outer_places @ .., Place::Rest]) => (self.rest(spelling), outer_places),
            (_, places) => (self.single(spelling), places),
        };
        outer_places.iter().rev().fold(innermost, |hole, place| place.pattern(&hole))
    }

    fn single(&self, spelling: Spelling) -> String {
        let name = &self.name;
        let tested = |ty: &str| self.or_absent(&format!("({} & {ty})", self.test));
        match spelling {
            Spelling::Arm => format!("{name} @ {}", tested(&format!("is::<{}>", self.ty.nested()))),
            Spelling::Handler if self.is_parameter => self.or_absent(self.test),
            // The tables of `turns` have the bare names that are an `Option`.
            Spelling::Handler if self.test == "_" && !self.parameter_type().contains("Option") => name.clone(),
            Spelling::Handler => format!("{name} @ {}", self.or_absent(self.test)),
            Spelling::Narrowed | Spelling::Outline => tested(self.ty.pattern),
        }
    }

    fn rest(&self, spelling: Spelling) -> String {
        match spelling {
            Spelling::Arm | Spelling::Handler => Place::Rest.pattern(&self.name),
            _ if self.ty.name == "&[Value]" => "[_, ..]".to_owned(),
            // No pattern can test only the rest of an array, so a closure does it.
            _ => format!("([_, ..] & (|items: &[Value]| built::<{}>(&items[1..].into()).is_some()))", self.ty.owned()),
        }
    }

    fn or_absent(&self, pattern: &str) -> String {
        if self.may_be_absent { format!("(absent | {pattern})") } else { pattern.to_owned() }
    }

    /// The type of the handler's parameter.
    pub(crate) fn parameter_type(&self) -> String {
        if self.may_be_absent {
            format!("Option<{}>", self.ty.nested())
        } else if self.places.iter().any(|place| place.collects() || *place == Place::OptionalKey) {
            self.type_within(&self.places)
        } else {
            self.ty.name.to_owned()
        }
    }

    /// As `parameter_type`, but owned, for the field of a derived type.
    pub(crate) fn field_type(&self) -> String {
        let ty = self.parameter_type().replace("&[Value]", "Vec<Value>").replace("&[i64]", "Vec<i64>");
        ty.replace("&str", "String").replace('&', "")
    }

    fn type_within(&self, places: &[Place]) -> String {
        let present = match places.iter().position(|place| place.collects()) {
            Some(index) => format!("Vec<{}>", self.type_within(&places[index + 1..])),
            None => self.ty.nested(),
        };
        if Place::are_optional(places) { format!("Option<{present}>") } else { present }
    }

    /// A value for its outermost place, which may or may not fit.
    pub(crate) fn example(&self, rng: &mut Rng) -> Value {
        self.example_within(rng, &self.places)
    }

    fn example_within(&self, rng: &mut Rng, places: &[Place]) -> Value {
        match places {
            [place, inner @ ..] => place.example(rng, &|rng| self.example_within(rng, inner)),
            [] => one_of(rng, self.ty.examples),
        }
    }
}

/// An element of the JSON array `examples`.
pub(crate) fn one_of(rng: &mut Rng, examples: &str) -> Value {
    let Ok(Value::Array(examples)) = examples.parse() else { panic!("`{examples}` is no JSON array") };
    rng.choice(examples).expect("there is an example")
}
