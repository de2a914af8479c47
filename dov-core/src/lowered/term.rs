//! The operations of the lowered form.

use std::sync::Arc;

use super::{Finder, Test};
use crate::form::wildcards::{Letter, Letters};
use crate::form::{Form, Guard, Node};
use crate::kind::{Kind, Kinds};
use crate::path::Step;

/// A lowered pattern, or a part of one.
#[derive(Clone, Debug)]
pub struct Term {
    /// What it asks of a value.
    pub op: Op,
    /// The node that it was lowered from, which messages quote.
    pub source: Source,
}

/// The part of a written pattern that a term stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Source {
    /// The number of a node. The root is 0, and a node comes before its children.
    pub(super) node: u32,
    /// 0 outside `eventbridge(..)`. Inside it, 1 for an object or an `$or`, and from 2 on for each list of checks.
    pub(super) inside: u32,
}

/// What a term asks of a value.
#[derive(Clone, Debug)]
pub enum Op {
    /// It passes a simple test.
    Test(Test),
    /// It has an outline, and the part that each step leads to matches.
    Parts(Box<Parts>),
    /// It is an array whose every element matches.
    Every(Sampling, Box<Term>),
    /// It is an object whose every key matches the first term, and every value the second.
    Entries(Sampling, Box<[Term; 2]>),
    /// One of its elements matches, or one of the things in a field.
    Some(Among, Box<Term>),
    /// It matches all of these.
    And(Box<[Term]>),
    /// It matches one of these. With none, nothing matches.
    Or(Box<[Term]>),
    /// It is present and does not match.
    Not(Box<Term>),
    /// It matches the body, and is captured.
    Bind(Box<Binder>),
    /// It equals the value of a wildcard.
    Same(Letter),
    /// It matches the body, once some wildcards have got their values from it.
    Scope(Box<Scope>),
    /// It passes a test written in Rust.
    Guard(Arc<Guard>),
}

/// Where [`Op::Some`] looks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Among {
    /// The elements of an array.
    Elements,
    /// The scalars and objects that EventBridge sees under a key of an object.
    Field(Box<str>),
}

impl Among {
    /// The step that leads there.
    pub fn step(&self) -> Step {
        match self {
            Self::Elements => Step::AnyElement,
            Self::Field(key) => Step::AnyInField(key.clone()),
        }
    }
}

/// An outline with the parts inside it.
#[derive(Clone, Debug)]
pub struct Parts {
    /// What the value itself must be.
    pub outline: Outline,
    /// In written order, so elements ascend.
    pub each: Box<[Part]>,
}

/// What a value must be, before its parts are looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outline {
    /// An object. Strict dispatch reads this as [`ExactObject`](Self::ExactObject).
    Object,
    /// An object with no keys but those of the parts.
    ExactObject,
    /// An array with a length in this range.
    Array {
        /// The least length.
        least: usize,
        /// The greatest length, if there is one.
        most: Option<usize>,
    },
    /// A string that holds JSON.
    Json,
}

/// One step into a value, and the term for what stands there.
#[derive(Clone, Debug)]
pub struct Part {
    /// Where to look.
    pub step: Step,
    /// Whether the part may be missing.
    pub presence: Presence,
    /// What must match there.
    pub term: Term,
}

/// Whether a value can be missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Presence {
    /// It cannot.
    Required,
    /// It can, and then its captures are `None`.
    Optional,
    /// It can be missing or `null`, and then its captures are `None`. Only a [`Part`] has this.
    Nullable,
}

/// Which members of a collection are looked at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sampling {
    /// All of them.
    All,
    /// All of them, or only the first under `elements = first`.
    AsConfigured,
}

/// A capture.
#[derive(Clone, Debug)]
pub struct Binder {
    /// Its name.
    pub name: Box<str>,
    /// How much of the value it takes.
    pub extent: Extent,
    /// What the whole value must match.
    pub body: Term,
}

/// How much of a value a capture takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// All of it.
    Whole,
    /// The elements of an array, but for some at its ends.
    Between {
        /// How many are left out at the start.
        head: usize,
        /// How many are left out at the end.
        tail: usize,
    },
}

/// The wildcards that get their values in one term.
#[derive(Clone, Debug)]
pub struct Scope {
    /// Each wildcard, and how to find its value.
    pub finders: Box<[(Letter, Finder)]>,
    /// Those that are sure to have a value if the body matches.
    pub certain: Letters,
    /// The term that may use them.
    pub body: Term,
}

impl Source {
    /// Whether it is inside `eventbridge(..)`.
    pub(crate) fn is_in_eventbridge(self) -> bool {
        self.inside > 0
    }

    /// Which list of checks in an EventBridge pattern it is, if it is one.
    pub(crate) fn list(self) -> Option<usize> {
        self.inside.checked_sub(2).map(|list| list as usize)
    }

    /// What was written there in `root`.
    pub(crate) fn text(self, root: &Node) -> String {
        let node = self.node(root);
        if let (Form::EventBridge(pattern), Some(list)) = (&node.form, self.list()) {
            return pattern.text[pattern.lists[list].clone()].to_owned();
        }
        node.to_string()
    }

    /// The node with this number in `root`.
    pub(crate) fn node(self, root: &Node) -> &Node {
        let mut pending = vec![root];
        for _ in 0..self.node {
            let Some(node) = pending.pop() else { break };
            let first_child = pending.len();
            pending.extend(node.children());
            pending[first_child..].reverse();
        }
        pending.pop().unwrap_or(root)
    }
}

impl From<Op> for Term {
    fn from(op: Op) -> Self {
        Self { op, source: Source::default() }
    }
}

impl From<Test> for Term {
    fn from(test: Test) -> Self {
        Op::Test(test).into()
    }
}

impl Outline {
    /// The kind of value that has it.
    pub fn kind(self) -> Kind {
        match self {
            Self::Object | Self::ExactObject => Kind::Object,
            Self::Array { .. } => Kind::Array,
            Self::Json => Kind::String,
        }
    }

    /// Whether an array of `len` elements has it.
    pub(crate) fn admits_len(self, len: usize) -> bool {
        matches!(self, Self::Array { least, most } if least <= len && most.is_none_or(|most| len <= most))
    }
}

impl Parts {
    /// The keys that the parts name.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.each.iter().filter_map(|part| part.step.key())
    }
}

impl Term {
    /// The terms directly inside this one.
    pub fn children(&self) -> impl Iterator<Item = &Term> {
        let (terms, parts): (&[Term], &[Part]) = match &self.op {
            Op::Test(_) | Op::Same(_) | Op::Guard(_) => (&[], &[]),
            Op::Parts(parts) => (&[], &parts.each),
            Op::Every(_, inner) | Op::Some(_, inner) | Op::Not(inner) => (std::slice::from_ref(inner), &[]),
            Op::Entries(_, pair) => (&pair[..], &[]),
            Op::And(terms) | Op::Or(terms) => (terms, &[]),
            Op::Bind(binder) => (std::slice::from_ref(&binder.body), &[]),
            Op::Scope(scope) => (std::slice::from_ref(&scope.body), &[]),
        };
        terms.iter().chain(parts.iter().map(|part| &part.term))
    }

    /// Whether `test` holds for this term or one inside it.
    pub fn any(&self, test: &impl Fn(&Op) -> bool) -> bool {
        test(&self.op) || self.children().any(|child| child.any(test))
    }

    /// Whether it has a test written in Rust.
    pub fn has_guards(&self) -> bool {
        self.any(&|op| matches!(op, Op::Guard(_)))
    }

    /// Whether it captures something as `name`.
    pub fn captures(&self, name: &str) -> bool {
        self.any(&|op| matches!(op, Op::Bind(binder) if *binder.name == *name))
    }

    /// The parts that it has, if it is made of parts.
    pub fn as_parts(&self) -> Option<&Parts> {
        if let Op::Parts(parts) = &self.op { Some(parts) } else { None }
    }

    /// The key and the body of a test on a field, if it is one.
    pub(crate) fn as_field(&self) -> Option<(&str, &Term)> {
        if let Op::Some(Among::Field(key), body) = &self.op { Some((key, body)) } else { None }
    }

    /// The test that it is, if it is one.
    pub fn as_test(&self) -> Option<&Test> {
        if let Op::Test(test) = &self.op { Some(test) } else { None }
    }

    /// Whether it matches where there is no value.
    pub fn accepts_absent(&self) -> bool {
        match &self.op {
            Op::Test(test) => matches!(test, Test::Absent),
            Op::Or(_) => self.children().any(Self::accepts_absent),
            Op::And(_) | Op::Bind(_) | Op::Scope(_) => self.children().all(Self::accepts_absent),
            Op::Parts(_) | Op::Every(..) | Op::Entries(..) | Op::Some(..) | Op::Not(_) | Op::Same(_) | Op::Guard(_) => {
                false
            }
        }
    }

    /// Every kind of present value that it might match.
    pub fn kinds(&self) -> Kinds {
        match &self.op {
            Op::Test(test) => test.kinds(),
            Op::Parts(parts) => Kinds::only(parts.outline.kind()),
            Op::Every(..) | Op::Some(Among::Elements, _) => Kinds::only(Kind::Array),
            Op::Entries(..) | Op::Some(Among::Field(_), _) => Kinds::only(Kind::Object),
            Op::Or(_) => self.children().map(Self::kinds).fold(Kinds::NONE, Kinds::or),
            Op::And(_) | Op::Bind(_) | Op::Scope(_) => {
                self.children().map(Self::kinds).fold(Kinds::PRESENT, Kinds::and)
            }
            Op::Not(_) | Op::Same(_) | Op::Guard(_) => Kinds::PRESENT,
        }
    }
}
