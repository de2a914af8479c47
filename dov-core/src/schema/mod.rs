//! JSON Schema for a pattern, a rule and a table of rules.
//!
//! `walk` makes the schema of a term, `names` adds the types of its names, and `table` joins the rules. A schema is a
//! `Value` until it is finished.

mod definitions;
mod join;
mod keywords;
mod names;
mod part;
#[cfg(feature = "regex")]
mod regex;
mod strings;
mod table;
mod walk;

use dov_base::{Elements, Run};
use dov_pattern::Side;
use schemars::{Schema, SchemaGenerator};
use serde_json::Value;

pub use schemars;

use self::definitions::standing_alone;
use self::keywords::described;
pub use self::names::TypedName;
pub use self::table::RuleShape;
use self::table::schema_of_table;
use self::walk::schema_of_term;
use crate::pattern::Pattern;
use crate::registry::Registry;
use crate::rule::{Rule, RuleOptions};
use crate::table::RuleTable;

/// What the option `schema` adds to a rule.
#[derive(Debug)]
pub struct RuleDescription {
    pub doc: &'static str,
    pub shape: fn() -> RuleShape,
}

/// `options` with the rule's description.
pub const fn with_description(mut options: RuleOptions, description: &'static RuleDescription) -> RuleOptions {
    options.description = Some(description);
    options
}

/// The schema of a derived type, which has a rule for each variant.
pub fn schema_of_type(generator: &mut SchemaGenerator, doc: &str, rules: &[RuleShape]) -> Schema {
    // What is written comes from any one variant, whatever the others would read.
    let run = if generator.contract().is_serialize() { Run::UntilSome } else { Run::First };
    let schema = schema_of_table(generator, (rules, false), run, Elements::All);
    described(schema, doc.trim()).try_into().expect("it is an object or a bool")
}

impl Pattern {
    /// A JSON Schema that takes every value that this pattern matches. It takes no other, if JSON Schema can say what
    /// the pattern says. It needs the feature `schema`.
    ///
    /// ```
    /// let schema = dov::Pattern::parse(r#"{"limit": int & 1..=100}"#)?.schema();
    /// dov::assert_match!(schema.as_value(), {"required": ["limit"], "properties"."limit"."maximum": 100});
    /// # Ok::<(), dov::PatternError>(())
    /// ```
    #[must_use]
    pub fn schema(&self) -> Schema {
        document(|generator| self.accepted(generator, Elements::All))
    }

    fn accepted(&self, generator: &mut SchemaGenerator, elements: Elements) -> Value {
        schema_of_term(generator, &self.checked().lowered(), Side::Upper, elements, &[])
    }

    fn shape(&self) -> RuleShape {
        let (tests, whole) = (self.root().clone(), self.root().clone());
        RuleShape { doc: "", tests, keys: None, whole, names: Vec::new(), may_refuse: false }
    }
}

impl Rule {
    /// The doc comment of its handler or its arm, if its table has the option `schema`.
    #[must_use]
    pub fn doc(&self) -> Option<&str> {
        self.options.description.map(|description| description.doc.trim()).filter(|doc| !doc.is_empty())
    }

    /// A JSON Schema of the values that this rule takes without an error, if no earlier rule takes them. It needs the
    /// feature `schema`.
    ///
    /// The names and types of a handler are known only if its table has the option `schema`. Without it, this is the
    /// schema of its [`pattern`](Self::pattern).
    #[must_use]
    pub fn schema(&self) -> Schema {
        document(|generator| described(self.accepted(generator), self.doc().unwrap_or_default()))
    }

    /// The part of its [`schema`](Self::schema) for the place that a JSON Pointer such as `/params/arguments` names.
    /// The part stands alone, with the `$defs` that it needs.
    ///
    /// It is `None` if the rule says nothing about that place, or takes no value there.
    #[must_use]
    pub fn schema_at(&self, pointer: &str) -> Option<Schema> {
        let mut generator = SchemaGenerator::default();
        let whole = self.accepted(&mut generator);
        part::at_pointer(&mut generator, whole, pointer).map(|part| standing_alone(generator, part))
    }

    fn accepted(&self, generator: &mut SchemaGenerator) -> Value {
        match self.options.description {
            Some(description) => (description.shape)().accepted(generator, self.options.elements),
            None => self.pattern.accepted(generator, self.options.elements),
        }
    }

    fn shape(&self) -> RuleShape {
        self.options.description.map_or_else(|| self.pattern.shape(), |description| (description.shape)())
    }
}

impl<T> Registry<T> {
    /// A JSON Schema of the values that one of its rules matches. It needs the feature `schema`.
    #[must_use]
    pub fn schema(&self) -> Schema {
        self.table.schema(None)
    }
}

impl RuleTable {
    pub(crate) fn schema(&self, default: Option<&RuleDescription>) -> Schema {
        let default = default.map(|description| (description.shape)());
        let has_default = default.is_some();
        let rules: Vec<RuleShape> = self.in_order().map(|entry| entry.rule.shape()).chain(default).collect();
        document(|generator| schema_of_table(generator, (&rules, has_default), self.run, self.elements))
    }
}

fn document(build: impl FnOnce(&mut SchemaGenerator) -> Value) -> Schema {
    let mut generator = SchemaGenerator::default();
    let schema = build(&mut generator);
    standing_alone(generator, schema)
}
