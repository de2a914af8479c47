//! The schema of a term.
//!
//! JSON Schema cannot say all that a pattern can. So each schema is made for a `Side`. On the upper side, what cannot be
//! said becomes `true`, and the schema takes every value that the term matches. Under `!` the sides change places: the
//! schema of `!p` must refuse only the values that are sure to match `p`.

use dov_base::{Elements, Kind, Kinds, Position, Presence, Range, Reading, Step, Strictness, steps};
use dov_json::json_of;
use dov_pattern::{Among, Approximation, Binder, Letters, Op, Outline, Part, Parts, Side, Term, Test, TypeName};
use schemars::SchemaGenerator;
use serde_json::{Map, Value};

use super::definitions::{define, shared};
use super::join::{all, any, not};
use super::keywords::{Types, described, number_in, object_with, one_of_literals, take};
use super::names::TypedName;
use super::{names, strings};

/// The schema of the values that `term` matches, if each of `names` also fits its type.
pub(super) fn schema_of_term(
    generator: &mut SchemaGenerator,
    term: &Term,
    side: Side,
    elements: Elements,
    names: &[TypedName],
) -> Value {
    let lone = Approximation::new(term, Strictness::Open, elements).lone;
    SchemaWalk { generator, names, elements, lone, side, is_length: false }.term(term)
}

struct SchemaWalk<'a> {
    generator: &'a mut SchemaGenerator,
    names: &'a [TypedName],
    elements: Elements,
    /// The wildcards that mean `_`.
    lone: Letters,
    side: Side,
    /// Whether the term stands in `len(..)`. Its schema is then one for the value that has the length.
    is_length: bool,
}

impl SchemaWalk<'_> {
    /// The schema for a value that is there.
    fn term(&mut self, term: &Term) -> Value {
        steps::note(1);
        match &term.op {
            Op::Test(test) => self.test(test),
            Op::And(sides) => all(sides.iter().map(|side| self.term(side))),
            Op::Or(alternatives) => any(alternatives.iter().map(|alternative| self.term(alternative))),
            Op::Not(inner) => not(SchemaWalk { side: self.side.opposite(), ..self.inner() }.term(inner)),
            Op::Scope(scope) => self.term(&scope.body),
            Op::Bind(binder) => self.capture(binder),
            Op::Same(letter) => (self.lone.contains(*letter) || self.is_upper()).into(),
            Op::Guard(guard) => match self.side.stand_in_for(guard) {
                Some(shape) => self.term(&shape),
                None => self.is_upper().into(),
            },
            Op::Some(Among::Anywhere, inner) if self.is_length => self.term(inner),
            Op::Parts(_) | Op::Every(..) | Op::Entries(..) | Op::Some(..) if self.is_length => false.into(),
            Op::Parts(parts) => match parts.outline {
                Outline::Object | Outline::ExactObject => self.object(parts),
                Outline::Array { least, most } => self.array(parts, least, most),
                Outline::Readable(reading) => all(parts.each.iter().map(|part| self.read(reading, &part.term))),
            },
            Op::Every(sampling, element) if sampling.under(self.elements) == Elements::First => {
                Types::ARRAY.with([("prefixItems", vec![self.term(element)].into())])
            }
            Op::Every(_, element) => Types::ARRAY.with([("items", self.term(element))]),
            Op::Entries(sampling, _) if sampling.under(self.elements) == Elements::First && self.is_upper() => {
                Types::OBJECT.schema()
            }
            Op::Entries(_, pair) => {
                let keys = all([Types::STRING.schema(), self.term(&pair[0])]);
                Types::OBJECT.with([("propertyNames", keys), ("additionalProperties", self.term(&pair[1]))])
            }
            Op::Some(Among::Elements, element) => containing(self.term(element)),
            Op::Some(Among::Anywhere, inner) => {
                let found = self.term(inner);
                define(self.generator, |itself| {
                    let in_no_member = Types::ALL.with([("additionalProperties", not(itself.clone()))]);
                    any([found, containing(itself.clone()), Types::OBJECT.with([("not", in_no_member)])])
                })
            }
            Op::Some(Among::Field(key), body) => self.event_field(key, body),
        }
    }

    fn inner(&mut self) -> SchemaWalk<'_> {
        SchemaWalk { generator: self.generator, ..*self }
    }

    fn is_upper(&self) -> bool {
        self.side == Side::Upper
    }

    fn test(&mut self, test: &Test) -> Value {
        match test {
            Test::OneOf(set) => any(set.members().iter().map(|member| self.test(member))),
            Test::Kinds(kinds) if self.is_length => kinds.contains(Kind::Int).into(),
            Test::Number(only) if self.is_length => {
                lengths(Range { start: Some(*only), end: Some(*only), inclusive: true })
            }
            Test::Range(range) if self.is_length => lengths(**range),
            Test::Integer(name) if self.is_length => lengths(integer_range(*name)),
            Test::Absent => false.into(),
            Test::Bool(_) | Test::String(_) | Test::Text(_) | Test::Len { .. } if self.is_length => false.into(),
            Test::Kinds(kinds) => self.kinds(*kinds),
            Test::Bool(value) => one_of_literals(vec![(*value).into()]),
            Test::Number(number) => one_of_literals(vec![json_of(*number)]),
            Test::String(text) => one_of_literals(vec![(**text).into()]),
            Test::Text(test) => strings::schema_of_test(test, self.side),
            Test::Range(range) => between(Types::NUMBER, **range),
            Test::Integer(name) => all([self.kinds(Kinds::only(Kind::Int)), integers(*name)]),
            Test::Len { least, is_exact } => {
                Types::ARRAY.with([("minItems", (*least).into()), ("maxItems", is_exact.then_some(*least).into())])
            }
        }
    }

    /// JSON Schema does not tell `1` from `1.0`. So no number is sure to be an `int`, and any may be a `float`.
    fn kinds(&self, kinds: Kinds) -> Value {
        let numbers = match (kinds.contains(Kind::Int), kinds.contains(Kind::Float), self.side) {
            (true, true, _) | (false, true, Side::Upper) => Types::NUMBER.schema(),
            (true, false, Side::Upper) => Types::INTEGER.schema(),
            (false, true, Side::Lower) => Types::NUMBER.with([("not", Types::INTEGER.schema())]),
            (true, false, Side::Lower) | (false, false, _) => false.into(),
        };
        let others = [
            (Kind::Null, Types::NULL),
            (Kind::Bool, Types::BOOLEAN),
            (Kind::String, Types::STRING),
            (Kind::Array, Types::ARRAY),
            (Kind::Object, Types::OBJECT),
        ];
        any(others
            .into_iter()
            .filter(|(kind, _)| kinds.contains(*kind))
            .map(|(_, types)| types.schema())
            .chain([numbers]))
    }

    fn capture(&mut self, binder: &Binder) -> Value {
        let body = self.term(&binder.body);
        let Some(name) = self.names.iter().find(|name| self.is_upper() && *name.capture == *binder.name) else {
            return body;
        };
        let typed = names::schema_of_name(self.generator, name, binder);
        if self.is_length {
            let [start, end] = ["minimum", "maximum"].map(|bound| typed.get(bound).and_then(number_in));
            return all([body, lengths(Range { start, end, inclusive: true })]);
        }
        described(all([body, typed]), name.doc.trim())
    }

    /// The schema of a key or an element that is there.
    fn part(&mut self, part: &Part) -> Value {
        let mut schema = self.term(&part.term);
        // Only an argument can be an element that is absent. It stands in the array as `null`.
        let may_be_none = matches!(part.step, Step::Element(_)) && self.is_upper() && part.term.accepts_absent();
        if part.presence != Presence::Nullable && !may_be_none {
            return schema;
        }
        let description = schema.as_object_mut().and_then(|keywords| take(keywords, "description"));
        let nullable = any([all([schema]), Types::NULL.schema()]);
        described(nullable, description.as_ref().and_then(Value::as_str).unwrap_or_default())
    }

    fn object(&mut self, parts: &Parts) -> Value {
        let (mut properties, mut required, mut choices) = (Map::new(), Vec::new(), Vec::new());
        let is_exact = parts.outline == Outline::ExactObject;
        for part in &parts.each {
            let Some((key, aliases)) = part.step.keys().split_first() else { continue };
            let mut schema = self.part(part);
            let is_required = part.presence == Presence::Required && !part.term.accepts_absent();
            if is_required && schema == false {
                return schema;
            }
            if aliases.is_empty() {
                required.extend(is_required.then_some(&**key));
            } else {
                schema = shared(self.generator, schema);
                choices.push(any([has_any(std::slice::from_ref(key)), under_first(aliases, &schema, is_required)]));
            }
            // A key that may hold anything is listed only for the reader, who does not look for it under a `not`.
            if schema != true || is_exact || self.is_upper() {
                properties.insert(key.to_string(), schema);
            }
            properties.extend(aliases.iter().filter(|_| is_exact).map(|alias| (alias.to_string(), true.into())));
        }
        let keywords = [
            ("properties", properties.into()),
            ("required", required.into()),
            ("additionalProperties", (!is_exact).into()),
        ];
        all([Types::OBJECT.with(keywords)].into_iter().chain(choices))
    }

    fn array(&mut self, parts: &Parts, least: usize, most: Option<usize>) -> Value {
        let (mut prefix, mut at_end) = (Vec::new(), Vec::new());
        for part in &parts.each {
            match self.part(part) {
                schema if matches!(part.step, Step::Element(Position::FromStart(_))) => prefix.push(schema),
                Value::Bool(true) => {}
                // JSON Schema cannot count from the end.
                schema => at_end.push(if self.is_upper() { containing(schema) } else { false.into() }),
            }
        }
        while prefix.pop_if(|last| *last == true).is_some() {}
        let own =
            Types::ARRAY.with([("prefixItems", prefix.into()), ("minItems", least.into()), ("maxItems", most.into())]);
        all([own].into_iter().chain(at_end))
    }

    fn read(&mut self, reading: Reading, inner: &Term) -> Value {
        match reading {
            Reading::Len => {
                let has_length = Types::STRING.or(Types::ARRAY).or(Types::OBJECT).schema();
                all([has_length, SchemaWalk { is_length: true, ..self.inner() }.term(inner)])
            }
            // A validator does not check the keywords for content, which are only for the reader.
            Reading::Json | Reading::Base64 if !self.is_upper() => false.into(),
            Reading::Json => Types::STRING
                .with([("contentMediaType", "application/json".into()), ("contentSchema", self.term(inner))]),
            Reading::Base64 => {
                let mut text = self.term(inner);
                let [media_type, content] = ["contentMediaType", "contentSchema"]
                    .map(|keyword| (keyword, text.get_mut(keyword).map(Value::take).unwrap_or_default()));
                Types::STRING.with([("contentEncoding", "base64".into()), media_type, content])
            }
        }
    }

    /// EventBridge looks into arrays at any depth. It also reads the key `a.b` as an object under `a`, which a schema
    /// cannot follow.
    fn event_field(&mut self, key: &str, body: &Term) -> Value {
        let found = all([self.term(body), Types::ALL.without(Types::ARRAY).schema()]);
        let field = define(self.generator, |itself| any([found, containing(itself.clone())]));
        let plain = object_with(key, field);
        if !body.kinds().contains(Kind::Object) {
            return plain;
        }
        let dotted = format!("^{}", strings::escaped(&format!("{key}.")));
        let has_no_dotted = Types::ALL.with([("patternProperties", Value::from_iter([(dotted, false)]))]);
        if self.is_upper() { any([plain, not(has_no_dotted)]) } else { all([plain, has_no_dotted]) }
    }
}

fn containing(element: Value) -> Value {
    if element == false { element } else { Types::ARRAY.with([("contains", element)]) }
}

fn has_any(keys: &[Box<str>]) -> Value {
    any(keys.iter().map(|key| Types::ALL.with([("required", vec![&**key].into())])))
}

/// The first of `keys` that an object has must pass `schema`. Halving the keys keeps the result flat and short.
fn under_first(keys: &[Box<str>], schema: &Value, is_required: bool) -> Value {
    if let [key] = keys {
        let required = Vec::from_iter(is_required.then_some(&**key));
        return Types::ALL
            .with([("properties", Value::from_iter([(&**key, schema.clone())])), ("required", required.into())]);
    }
    let (earlier, later) = keys.split_at(keys.len() / 2);
    all([under_first(earlier, schema, false), any([has_any(earlier), under_first(later, schema, is_required)])])
}

fn between(types: Types, Range { start, end, inclusive }: Range) -> Value {
    let upper = if inclusive { "maximum" } else { "exclusiveMaximum" };
    types.with([("minimum", start.map(json_of).into()), (upper, end.map(json_of).into())])
}

/// The range of a sized integer. A `u64` needs no end, because a greater number is no `int`.
fn integer_range(name: TypeName) -> Range {
    let range = name.range().unwrap_or(Range { start: None, end: None, inclusive: true });
    Range { end: range.end.filter(|end| end.as_integer() != Some(u64::MAX.into())), ..range }
}

pub(super) fn integers(name: TypeName) -> Value {
    between(Types::INTEGER, integer_range(name))
}

/// The strings, arrays and objects whose length is in the range.
fn lengths(Range { start, end, inclusive }: Range) -> Value {
    let least = start.map_or(0.0, |start| start.nearest_float().ceil()).max(0.0);
    let most = end.map(|end| if inclusive { end.nearest_float().floor() } else { end.nearest_float().ceil() - 1.0 });
    if most.is_some_and(|most| most < least) {
        return false.into();
    }
    // No value is as long as that.
    let most = most.filter(|most| *most < f64::from(u32::MAX)).map(|most| most as u32);
    let [least, most] = [Value::from(least as u32), most.into()];
    Types::ALL.with([
        ("minLength", least.clone()),
        ("maxLength", most.clone()),
        ("minItems", least.clone()),
        ("maxItems", most.clone()),
        ("minProperties", least),
        ("maxProperties", most),
    ])
}
