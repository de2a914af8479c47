//! From a pattern as it was written to its lowered form. Apart from the tests' naive matcher, this is the only
//! place that says what a [`Form`] means.

use std::sync::Arc;

use dov_base::{Kind, Presence, Step, TextTest};

use super::{Among, Binder, Extent, Finder, Op, Outline, Part, Parts, Sampling, Scope, Source, Term, Test, TestSet};
use crate::eventbridge::{Copies, lower_eventbridge};
use crate::form::{Array, Form, Letters, Node, Object, wildcards};

/// In a `|`, a run of at least this many literals becomes a set.
pub(crate) const FEWEST_IN_A_SET: usize = 4;

/// The lowered form of a pattern that has passed `check`.
pub fn lower(root: &Node) -> Term {
    Lowering::of(root, Copies::Limited)
}

/// Like `lower`, for a macro that writes code for each term. No list of EventBridge checks becomes a guard.
pub fn lower_for_code(root: &Node) -> Term {
    Lowering::of(root, Copies::All)
}

struct Lowering {
    /// How many nodes have been lowered. This is also the number of the next node.
    node_count: u32,
    has_wildcards: bool,
    copies: Copies,
}

impl Lowering {
    fn of(root: &Node, copies: Copies) -> Term {
        let has_wildcards = !wildcards::mentioned(root).is_empty();
        Self { node_count: 0, has_wildcards, copies }.scope(root, Letters::NONE)
    }

    /// Lowers a node that is a scope. `bound` are the wildcards of the scopes around it.
    fn scope(&mut self, node: &Node, bound: Letters) -> Term {
        let own = if self.has_wildcards { wildcards::bindable(node).without(bound) } else { Letters::NONE };
        let body = self.term(node, bound.or(own));
        if own.is_empty() {
            return body;
        }
        let finders = own.iter().filter_map(|letter| Some((letter, Finder::of(&body, letter)?))).collect();
        let certain = wildcards::certain(node).without(bound);
        Term { source: body.source, op: Op::Scope(Box::new(Scope { finders, certain, body })) }
    }

    fn term(&mut self, node: &Node, bound: Letters) -> Term {
        let source = Source { node: self.node_count, inside: 0 };
        self.node_count += 1;
        let op = match &node.form {
            Form::Any => Op::Test(Test::ANY),
            Form::Absent => Op::Test(Test::Absent),
            Form::Null => Op::Test(Test::kind(Kind::Null)),
            Form::Bool(value) => Op::Test(Test::Bool(*value)),
            Form::Number(number) => Op::Test(Test::Number(*number)),
            Form::String(text) => Op::Test(Test::String(Arc::clone(text))),
            Form::Type(name) if name.range().is_some() => Op::Test(Test::Integer(*name)),
            Form::Type(name) => Op::Test(Test::Kinds(name.kinds())),
            Form::Range(range) => Op::Test(Test::Range(range.clone())),
            Form::Text(test) => Op::Test(Test::Text(Arc::clone(test))),
            Form::IgnoreCase(inner) => {
                let mut term = self.term(inner, bound);
                ignore_case(&mut term, source);
                return term;
            }
            Form::Array(array) => self.array(array, source, bound),
            Form::Object(object) => self.object(object, source, bound),
            Form::Read(reading, inner) => {
                parts(Outline::Readable(*reading), [self.part(Step::Read(*reading), Presence::Required, inner, bound)])
            }
            Form::AllSame(element) => Op::Every(Sampling::All, Box::new(self.term(element, bound))),
            Form::List(element) => Op::Every(sampling(node), Box::new(self.term(element, bound))),
            Form::Dict(pair) => {
                Op::Entries(sampling(node), Box::new(pair.each_ref().map(|side| self.term(side, bound))))
            }
            Form::Contains(element) => Op::Some(Among::Elements, Box::new(self.scope(element, bound))),
            Form::Anywhere(inner) => Op::Some(Among::Anywhere, Box::new(self.scope(inner, bound))),
            // `check` allows `p?` only for a key or an element, and `part` lowers those without reaching this arm.
            Form::Optional(inner) => {
                Op::Or(Box::new([Test::Absent.into(), Test::kind(Kind::Null).into(), self.term(inner, bound)]))
            }
            Form::Not(inner) => Op::Not(Box::new(self.scope(inner, bound))),
            Form::Or(alternatives) => self.choice(alternatives, bound),
            Form::And(sides) => Op::And(sides.iter().map(|side| self.term(side, bound)).collect()),
            Form::Wildcard(letter) => Op::Same(*letter),
            Form::Capture(name, inner) => bind(name, Extent::Whole, self.term(inner, bound)),
            Form::Must(inner) => return self.term(inner, bound),
            Form::EventBridge(pattern) => return lower_eventbridge(pattern, source, self.copies),
            Form::Guard(guard) => Op::Guard(Arc::clone(guard)),
        };
        Term { op, source }
    }

    fn part(&mut self, step: Step, presence: Presence, node: &Node, bound: Letters) -> Part {
        let Form::Optional(inner) = &node.form else { return Part { step, presence, term: self.term(node, bound) } };
        self.node_count += 1;
        Part { step, presence: Presence::Nullable, term: self.term(inner, bound) }
    }

    fn array(&mut self, array: &Array, source: Source, bound: Letters) -> Op {
        let outline =
            Outline::Array { least: array.least_len(), most: array.rest.is_none().then_some(array.items.len()) };
        let items = array.positioned();
        let whole = parts(
            outline,
            items.map(|(position, item)| self.part(Step::Element(position), Presence::Required, item, bound)),
        );
        let Some(Op::Bind(rest)) = array.rest.as_ref().map(|rest| self.term(&rest.node, bound).op) else {
            return whole;
        };
        let (head, tail) = array.ends();
        bind(&rest.name, Extent::Between { head, tail }, Term { op: whole, source })
    }

    fn object(&mut self, object: &Object, source: Source, bound: Letters) -> Op {
        let fields = object.fields.iter().map(|field| {
            let presence = if field.optional { Presence::Optional } else { Presence::Required };
            let step = match &*field.aliases {
                [] => Step::Key(field.key.clone()),
                _ => Step::FirstKey(field.names().map(Box::from).collect()),
            };
            self.part(step, presence, &field.node, bound)
        });
        let whole = parts(if object.exact { Outline::ExactObject } else { Outline::Object }, fields);
        let Some(Op::Bind(rest)) = object.rest.as_ref().map(|rest| self.term(rest, bound).op) else { return whole };
        bind(&rest.name, Extent::OtherKeys, Term { op: whole, source })
    }

    fn choice(&mut self, alternatives: &[Node], bound: Letters) -> Op {
        let mut terms = Vec::new();
        for run in alternatives.chunk_by(|left, right| literal(left).is_some() && literal(right).is_some()) {
            if run.len() < FEWEST_IN_A_SET {
                terms.extend(run.iter().map(|alternative| self.scope(alternative, bound)));
                continue;
            }
            let set = Test::OneOf(Arc::new(TestSet::new(&Vec::from_iter(run.iter().filter_map(literal)))));
            terms.push(Term { op: Op::Test(set), source: Source { node: self.node_count, inside: 0 } });
            self.node_count += run.len() as u32;
        }
        Op::Or(terms.into())
    }
}

/// Makes each test in `term` ignore case. Each test gets `source`, so a message quotes the whole `ignore_case(..)`.
fn ignore_case(term: &mut Term, source: Source) {
    let of_string = |text: &str| Test::Text(Arc::new(TextTest::any_case_of(text)));
    term.source = source;
    match &mut term.op {
        Op::Test(Test::String(text)) => term.op = Op::Test(of_string(text)),
        Op::Test(Test::Text(test)) => *test = test.ignoring_case().map_or_else(|| Arc::clone(test), Arc::new),
        Op::Test(Test::OneOf(set)) => {
            term.op = Op::Or(set.strings().map(|text| Term { op: Op::Test(of_string(text)), source }).collect())
        }
        Op::And(terms) | Op::Or(terms) => terms.iter_mut().for_each(|inner| ignore_case(inner, source)),
        Op::Not(inner) => ignore_case(inner, source),
        // `check` allows none of these inside `ignore_case`.
        Op::Test(_) | Op::Parts(_) | Op::Every(..) | Op::Entries(..) | Op::Some(..) => {}
        Op::Bind(_) | Op::Same(_) | Op::Scope(_) | Op::Guard(_) => {}
    }
}

fn parts(outline: Outline, each: impl IntoIterator<Item = Part>) -> Op {
    Op::Parts(Box::new(Parts { outline, each: each.into_iter().collect() }))
}

fn bind(name: &str, extent: Extent, body: Term) -> Op {
    Op::Bind(Box::new(Binder { name: name.into(), extent, body }))
}

fn sampling(collection: &Node) -> Sampling {
    if collection.can_look_at_one() { Sampling::AsConfigured } else { Sampling::All }
}

fn literal(node: &Node) -> Option<Test> {
    if let Form::String(text) = &node.form {
        return Some(Test::String(Arc::clone(text)));
    }
    if let Form::Number(number) = node.form { Some(Test::Number(number)) } else { None }
}
