//! Whether one rule has all the tests of another.
//!
//! This compares two patterns as they are written, and never asks what they mean. So `{"a": 1, "b": 2}` has the tests
//! of `{"a": 1}`, but `{"a": 1}` does not have those of `{"a": 1 | 2}`. A key that must be there counts as a test, and
//! any other test on that key includes it.

use std::mem::discriminant;

use super::{Field, Form, Node, Role};

impl Node {
    /// Whether this pattern has every test of `other`. If so, `other` matches each value that this one matches.
    pub fn has_tests_of(&self, other: &Node) -> bool {
        if let Form::Capture(_, inner) = &self.form {
            return inner.has_tests_of(other);
        }
        if other.role() == Role::Group {
            return other.children().all(|side| self.has_tests_of(side));
        }
        if other.takes_every_value() {
            return other.accepts_absent() || !self.accepts_absent();
        }
        if let Form::And(sides) = &self.form {
            return sides.iter().any(|side| side.has_tests_of(other));
        }
        if let (Form::Object(own), Form::Object(object)) = (&self.form, &other.form) {
            return (own.exact || !object.exact) && object.fields.iter().all(|field| has_field(&own.fields, field));
        }
        // Each use of a closure makes a guard of its own, so two guards are compared by their source text.
        if let (Form::Guard(own), Form::Guard(guard)) = (&self.form, &other.form) {
            return own.label == guard.label;
        }
        if other.role() == Role::Leaf {
            return self == other;
        }
        // Under `!`, one more test makes a pattern wider, so there the tests must be equal.
        let has_part = |(own, part): (&Node, &Node)| {
            if other.role() == Role::Negation { own.to_string() == part.to_string() } else { own.has_tests_of(part) }
        };
        self.has_outline_of(other) && self.children().zip(other.children()).all(has_part)
    }

    /// Whether it is `_`, perhaps with a name, a `?` or `absent |`.
    pub fn takes_every_value(&self) -> bool {
        match self.role() {
            Role::Choice | Role::Option => self.children().any(Self::takes_every_value),
            Role::Group => self.children().all(Self::takes_every_value),
            _ => self.form == Form::Any,
        }
    }

    /// Whether both are the same form with the same number of parts.
    fn has_outline_of(&self, other: &Node) -> bool {
        if let (Form::Array(own), Form::Array(array)) = (&self.form, &other.form) {
            return own.ends() == array.ends() && own.rest.is_some() == array.rest.is_some();
        }
        if let (Form::Read(own, _), Form::Read(reading, _)) = (&self.form, &other.form) {
            return own == reading;
        }
        discriminant(&self.form) == discriminant(&other.form) && self.children().count() == other.children().count()
    }
}

fn has_field(fields: &[Field], wanted: &Field) -> bool {
    let may_be_missing = wanted.optional || wanted.node.accepts_absent();
    let is_as_strict = |own: &Field| (may_be_missing || !own.optional) && own.node.has_tests_of(&wanted.node);
    (may_be_missing && wanted.node.takes_every_value())
        || fields.iter().any(|own| own.names().eq(wanted.names()) && is_as_strict(own))
}
