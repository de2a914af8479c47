//! The operations of the lowered form.

use std::sync::Arc;

use dov_base::{Elements, Kind, Kinds, Presence, Reading, Step};

use super::{Finder, Test};
use crate::form::{Form, Guard, Letter, Letters, Node};

/// A lowered pattern, or a part of one.
#[derive(Clone)]
pub struct Term {
    pub op: Op,
    /// The node that it was lowered from, which messages quote.
    pub source: Source,
}

/// The part of a written pattern that a term stands for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Source {
    /// The number of a node. The root is 0, and a node comes before its children.
    pub(crate) node: u32,
    /// 0 outside `eventbridge(..)`. Inside it, 1 for an object or an `$or`, and `n + 2` for the list of checks with
    /// index `n`.
    pub(crate) inside: u32,
}

/// What a term asks of a value. In the description of each variant, "it" is the value.
#[derive(Clone)]
pub enum Op {
    /// It passes a simple test.
    Test(Test),
    /// It has the right `Outline`, and each of its parts matches the term for that part.
    Parts(Box<Parts>),
    /// It is an array whose every element matches.
    Every(Sampling, Box<Term>),
    /// It is an object whose every key matches the first term, and every value the second.
    Entries(Sampling, Box<[Term; 2]>),
    /// One of the values that a step leads to matches.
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
    /// It matches the body, after the scope's wildcards have been bound to values inside it.
    Scope(Box<Scope>),
    /// It passes a test written in Rust.
    Guard(Arc<Guard>),
}

/// Where [`Op::Some`] looks.
#[derive(Clone, PartialEq, Eq)]
pub enum Among {
    Elements,
    /// The scalars and objects that EventBridge sees under a key of an object.
    Field(Box<str>),
    /// A value, and all that is inside it.
    Anywhere,
}

impl Among {
    pub fn step(&self) -> Step {
        match self {
            Self::Elements => Step::AnyElement,
            Self::Field(key) => Step::AnyInField(key.clone()),
            Self::Anywhere => Step::Anywhere,
        }
    }
}

#[derive(Clone)]
pub struct Parts {
    pub outline: Outline,
    /// The parts, in the order in which they were written.
    pub each: Box<[Part]>,
}

/// What a value must be, before its parts are looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outline {
    /// An object. Strict dispatch reads this as [`ExactObject`](Self::ExactObject).
    Object,
    /// An object with no keys but those of the parts.
    ExactObject,
    Array {
        least: usize,
        most: Option<usize>,
    },
    /// A value that can be read in this way.
    Readable(Reading),
}

/// One step into a value, and the term for what stands there.
#[derive(Clone)]
pub struct Part {
    pub step: Step,
    pub presence: Presence,
    pub term: Term,
}

/// Which members of a collection are looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sampling {
    All,
    /// All of them, or only the first under `elements = first`.
    AsConfigured,
}

#[derive(Clone)]
pub struct Binder {
    pub name: Box<str>,
    /// How much of the value it takes.
    pub extent: Extent,
    pub body: Term,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// The elements of an array without its first `head` and its last `tail`, as for `rest @ ..`.
    Between {
        /// How many are left out at the start.
        head: usize,
        /// How many are left out at the end.
        tail: usize,
    },
    /// An object without the keys that the body names, as for `{id, rest @ ..}`.
    OtherKeys,
}

/// The wildcards that get their values in one term.
#[derive(Clone)]
pub struct Scope {
    /// Each wildcard, and how to find its value.
    pub finders: Box<[(Letter, Finder)]>,
    /// The wildcards that are sure to have a value if the body matches.
    pub certain: Letters,
    /// The term that may use the wildcards.
    pub body: Term,
}

impl Source {
    pub fn is_in_eventbridge(self) -> bool {
        self.inside > 0
    }

    /// The index of the list of checks in an EventBridge pattern, if the source is such a list.
    pub fn list(self) -> Option<usize> {
        self.inside.checked_sub(2).map(|list| list as usize)
    }

    /// The text of this part of the pattern `root`.
    pub(crate) fn text(self, root: &Node) -> String {
        let node = self.node(&root.descendants());
        if let (Form::EventBridge(pattern), Some(list)) = (&node.form, self.list()) {
            return pattern.text[pattern.lists[list].clone()].to_owned();
        }
        node.to_string()
    }

    /// The node with this number, among the [`descendants`](Node::descendants) of the pattern's root.
    pub(crate) fn node<'n>(self, nodes: &[&'n Node]) -> &'n Node {
        nodes.get(self.node as usize).unwrap_or(&nodes[0])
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
    /// The kinds of value that can have this outline.
    pub fn kinds(self) -> Kinds {
        match self {
            Self::Object | Self::ExactObject => Kinds::only(Kind::Object),
            Self::Array { .. } => Kinds::only(Kind::Array),
            Self::Readable(reading) => reading.kinds(),
        }
    }

    /// Whether an array of `len` elements has this outline.
    pub(crate) fn admits_len(self, len: usize) -> bool {
        matches!(self, Self::Array { least, most } if least <= len && most.is_none_or(|most| len <= most))
    }
}

impl Part {
    /// Whether the part accepts every value and also a missing value, as `"k"?: _` does.
    pub fn asks_nothing(&self) -> bool {
        self.presence != Presence::Required && self.term.as_test() == Some(&Test::ANY)
    }
}

impl Binder {
    #[inline]
    pub fn keys(&self) -> Vec<&str> {
        self.body.as_parts().into_iter().flat_map(Parts::keys).collect()
    }
}

impl Parts {
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.each.iter().flat_map(|part| part.step.keys()).map(|key| &**key)
    }
}

impl Term {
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
        // `Iterator::chain` would compile to far more code, in each of the many callers.
        let (mut terms, mut parts) = (terms.iter(), parts.iter());
        std::iter::from_fn(move || terms.next().or_else(|| Some(&parts.next()?.term)))
    }

    /// Whether `test` holds for this term or one inside it.
    pub fn any(&self, test: &impl Fn(&Op) -> bool) -> bool {
        test(&self.op) || self.children().any(|child| child.any(test))
    }

    /// The number of terms and set members in this term, counting the term itself.
    pub fn size(&self) -> usize {
        let member_count = if let Some(Test::OneOf(set)) = self.as_test() { set.members().len() } else { 0 };
        1 + member_count + self.children().map(Self::size).sum::<usize>()
    }

    pub fn has_guards(&self) -> bool {
        self.any(&|op| matches!(op, Op::Guard(_)))
    }

    pub fn captures(&self, name: &str) -> bool {
        self.any(&|op| matches!(op, Op::Bind(binder) if *binder.name == *name))
    }

    /// This term, and each term inside it that is matched against the same value.
    pub fn in_place(&self) -> Vec<&Term> {
        let stays = matches!(self.op, Op::And(_) | Op::Or(_) | Op::Not(_) | Op::Bind(_) | Op::Scope(_));
        [self].into_iter().chain(self.children().filter(|_| stays).flat_map(Self::in_place)).collect()
    }

    /// The keys that it names. `None` unless it matches only objects, and has an object pattern.
    pub fn shared_keys(&self) -> Option<Vec<&str>> {
        let objects: Vec<&Parts> = self.in_place().into_iter().filter_map(Self::as_parts).collect();
        let keys = objects.iter().flat_map(|parts| parts.keys()).collect();
        (self.kinds() == Kinds::only(Kind::Object) && !objects.is_empty()).then_some(keys)
    }

    /// The parts that it has, if it is made of parts.
    pub fn as_parts(&self) -> Option<&Parts> {
        if let Op::Parts(parts) = &self.op { Some(parts) } else { None }
    }

    /// The inner term, if this term applies `reading`. For `Reading::Len` and `len(p)`, it is the term of `p`.
    pub fn as_read(&self, reading: Reading) -> Option<&Term> {
        let parts = self.as_parts().filter(|parts| parts.outline == Outline::Readable(reading))?;
        Some(&parts.each.first()?.term)
    }

    /// The term of `p`, if this term is `anywhere(p)`.
    pub(crate) fn as_anywhere(&self) -> Option<&Term> {
        if let Op::Some(Among::Anywhere, body) = &self.op { Some(body) } else { None }
    }

    /// The key and the body, if this term tests an EventBridge field.
    pub fn as_field(&self) -> Option<(&str, &Term)> {
        if let Op::Some(Among::Field(key), body) = &self.op { Some((key, body)) } else { None }
    }

    /// The first EventBridge field that it tests, and the term for that field.
    pub fn first_field(&self) -> Option<(&str, &Term)> {
        self.as_field().or_else(|| self.children().find_map(Self::first_field))
    }

    /// The test, if this term is a simple test.
    #[inline]
    pub fn as_test(&self) -> Option<&Test> {
        if let Op::Test(test) = &self.op { Some(test) } else { None }
    }

    #[inline]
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
            Op::Parts(parts) => parts.outline.kinds(),
            Op::Every(..) | Op::Some(Among::Elements, _) => Kinds::only(Kind::Array),
            Op::Entries(..) | Op::Some(Among::Field(_), _) => Kinds::only(Kind::Object),
            Op::Some(Among::Anywhere, inner) => inner.kinds().or(Kinds::CONTAINER),
            Op::Or(_) => self.children().map(Self::kinds).fold(Kinds::NONE, Kinds::or),
            Op::And(_) | Op::Bind(_) | Op::Scope(_) => {
                self.children().map(Self::kinds).fold(Kinds::PRESENT, Kinds::and)
            }
            Op::Not(_) | Op::Same(_) | Op::Guard(_) => Kinds::PRESENT,
        }
    }
}

impl Sampling {
    /// Which members are looked at, given the value of the option `elements`.
    #[inline]
    pub fn under(self, elements: Elements) -> Elements {
        if self == Self::AsConfigured { elements } else { Elements::All }
    }
}
