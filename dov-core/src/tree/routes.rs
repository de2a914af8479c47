//! From a pattern to its routes.

use crate::context::Strictness;
use crate::kind::{Kind, Kinds};
use crate::lowered::{Op, Outline, Parts, Presence, Term, Test};
use crate::number::{NumberKey, Range};
use crate::path::{PathId, Paths, Position, Step};
use crate::text::{TextOperator, TextTest, glob};
use crate::view::View;

/// The most atoms in a route, which bounds the depth of the tree.
const MOST_ATOMS: usize = 24;

/// The most routes that several `|`s may multiply into. One `|` alone may have any number.
const MOST_ROUTES: usize = 16;

/// How far from either end of an array its elements get atoms.
const MOST_ELEMENTS: usize = 16;

/// A test that a switch can make.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Probe {
    /// Is this string.
    String(Box<str>),
    /// Is the number with this key.
    Number(NumberKey),
    /// Is a string that starts so.
    Prefix(Box<str>),
    /// Is a number whose key is from the first to the second.
    Range(NumberKey, NumberKey),
    /// Is this `bool`.
    Bool(bool),
    /// Is an array of this length.
    Len(usize),
    /// Is an array of at least this length.
    MinLen(usize),
    /// Is of one of these kinds.
    Kinds(Kinds),
}

impl Probe {
    #[inline]
    pub(super) fn passes(&self, view: View<'_>) -> bool {
        match self {
            Self::String(text) => view.is_string(text),
            Self::Number(key) => view.number_key() == Some(*key),
            Self::Prefix(prefix) => view.has_prefix(prefix),
            Self::Range(first, last) => view.is_between(*first, *last),
            Self::Bool(value) => view.is_bool(*value),
            Self::Len(len) => view.has_len(*len),
            Self::MinLen(len) => view.has_min_len(*len),
            Self::Kinds(kinds) => view.is(*kinds),
        }
    }

    /// Lower for the tests that tell more rules apart.
    fn vagueness(&self) -> u8 {
        match self {
            Self::String(_) | Self::Number(_) => 0,
            Self::Prefix(_) | Self::Range(..) => 1,
            Self::Bool(_) | Self::Len(_) | Self::MinLen(_) | Self::Kinds(_) => 2,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Atom {
    pub(super) path: PathId,
    pub(super) test: Probe,
}

/// Whether a value that passes one of a rule's routes is sure to match the rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sureness {
    /// It is.
    Always,
    /// It is, except that strict dispatch may refuse its other keys.
    UnlessStrict,
    /// The matcher must decide.
    Never,
}

impl Sureness {
    #[inline]
    pub(crate) fn holds(self, strictness: Strictness) -> bool {
        self == Self::Always || (self == Self::UnlessStrict && strictness == Strictness::Open)
    }
}

pub(super) struct Routes {
    pub(super) each: Vec<Vec<Atom>>,
    pub(super) sureness: Sureness,
    /// Every path that the pattern reads, with or without an atom. Parents come first.
    pub(super) paths: Vec<PathId>,
}

impl Routes {
    /// The same pattern gives the same routes for as long as its paths are held.
    pub(super) fn of(pattern: &Term, paths: &mut Paths) -> Self {
        let mut builder = Builder { paths, visited: Vec::new(), is_whole: true };
        let each = builder.routes(pattern, Paths::ROOT);
        let sureness = match builder.is_whole {
            true if pattern.any(&|op| matches!(op, Op::Parts(parts) if parts.outline == Outline::Object)) => {
                Sureness::UnlessStrict
            }
            true => Sureness::Always,
            false => Sureness::Never,
        };
        Self { each, sureness, paths: builder.visited }
    }
}

/// What a value must pass: all of `atoms`, and one route of each of `choices`.
#[derive(Default)]
struct Demands {
    atoms: Vec<Atom>,
    choices: Vec<Vec<Vec<Atom>>>,
}

impl Demands {
    fn len(&self) -> usize {
        self.atoms.len() + self.choices.len()
    }
}

struct Builder<'a> {
    paths: &'a mut Paths,
    visited: Vec<PathId>,
    /// Whether the atoms so far say all that the pattern does.
    is_whole: bool,
}

impl Builder<'_> {
    fn routes(&mut self, term: &Term, path: PathId) -> Vec<Vec<Atom>> {
        let mut demands = Demands::default();
        self.demand(term, path, &mut demands);
        self.arrange(&mut demands.atoms);
        let mut routes = vec![demands.atoms];
        for choice in demands.choices {
            if routes.len() > 1 && routes.len() * choice.len() > MOST_ROUTES {
                self.is_whole = false;
                continue;
            }
            routes = routes
                .iter()
                .flat_map(|route| choice.iter().map(move |option| [&route[..], option].concat()))
                .collect();
            routes.iter_mut().for_each(|route| self.arrange(route));
        }
        routes.sort();
        routes.dedup();
        routes
    }

    /// Puts atoms in the one order that lets rules share them.
    fn arrange(&mut self, atoms: &mut Vec<Atom>) {
        let order = |atom: &Atom| (atom.test.vagueness(), self.paths.entry(atom.path).depth);
        atoms.sort_by(|left, right| order(left).cmp(&order(right)).then_with(|| left.cmp(right)));
        atoms.dedup();
        self.is_whole &= atoms.len() <= MOST_ATOMS;
        atoms.truncate(MOST_ATOMS);
    }

    fn demand(&mut self, term: &Term, path: PathId, demands: &mut Demands) {
        if term.accepts_absent() {
            return self.leave_to_matcher(term, path);
        }
        match &term.op {
            Op::Test(test) => self.test(test, path, demands),
            Op::Parts(parts) => self.parts(parts, path, demands),
            Op::Or(alternatives) => self.choice(alternatives, path, demands),
            Op::And(_) | Op::Bind(_) | Op::Scope(_) => {
                term.children().for_each(|part| self.demand(part, path, demands))
            }
            Op::Every(..) | Op::Entries(..) | Op::Some(_) | Op::Not(_) | Op::Same(_) | Op::Guard(_) => {
                self.leave_to_matcher(term, path);
                demands.atoms.push(Atom { path, test: Probe::Kinds(term.kinds()) });
            }
        }
    }

    fn test(&mut self, test: &Test, path: PathId, demands: &mut Demands) {
        let range_test = |range: &Range| Probe::Range(*range.keys().start(), *range.keys().end());
        let probe = match test {
            Test::Absent => return,
            Test::Kinds(kinds) => Probe::Kinds(*kinds),
            Test::Bool(value) => Probe::Bool(*value),
            Test::Number(number) => Probe::Number(number.key()),
            Test::String(text) => Probe::String((**text).into()),
            Test::Range(range) => range_test(range),
            Test::Text(test) => self.text_test(test),
            Test::Integer(name) => {
                self.is_whole &= !name.is_pointer_sized();
                demands.atoms.extend(name.range().map(|range| Atom { path, test: range_test(&range) }));
                Probe::Kinds(name.kinds())
            }
            Test::OneOf(set) => {
                let each = set.written().iter().flat_map(|literal| self.routes(&literal.test().into(), path));
                return demands.choices.push(each.collect());
            }
        };
        demands.atoms.push(Atom { path, test: probe });
    }

    fn text_test(&mut self, test: &TextTest) -> Probe {
        self.is_whole &= matches!(test.operator, TextOperator::Prefix);
        match test.operator {
            TextOperator::Prefix => Probe::Prefix(test.argument.clone()),
            TextOperator::Glob => Probe::Prefix(glob::plain_start(glob::pieces(&test.argument)).into()),
            _ => Probe::Kinds(Kinds::only(Kind::String)),
        }
    }

    fn parts(&mut self, parts: &Parts, path: PathId, demands: &mut Demands) {
        let before = demands.len();
        for part in &parts.each {
            if let Step::Element(Position::FromStart(MOST_ELEMENTS..) | Position::FromEnd(MOST_ELEMENTS..)) = part.step
            {
                self.is_whole = false;
                continue;
            }
            let inside = self.visit(path, &part.step);
            match part.presence {
                Presence::Required => self.demand(&part.term, inside, demands),
                Presence::Optional => self.leave_to_matcher(&part.term, inside),
            }
        }
        self.is_whole &= parts.outline != Outline::ExactObject;
        let test = match parts.outline {
            Outline::Array { least, most } if most == Some(least) => Probe::Len(least),
            Outline::Array { least, .. } => Probe::MinLen(least),
            // A test on one of its parts already shows its kind.
            _ if demands.len() > before => return,
            outline => Probe::Kinds(Kinds::only(outline.kind())),
        };
        demands.atoms.push(Atom { path, test });
    }

    fn choice(&mut self, alternatives: &[Term], path: PathId, demands: &mut Demands) {
        let options: Vec<Vec<Atom>> =
            alternatives.iter().flat_map(|alternative| self.routes(alternative, path)).collect();
        let union = options.iter().try_fold(Kinds::NONE, |union, option| match option[..] {
            [Atom { path: tested, test: Probe::Kinds(kinds) }] if tested == path => Some(union.or(kinds)),
            _ => None,
        });
        match union {
            Some(kinds) => demands.atoms.push(Atom { path, test: Probe::Kinds(kinds) }),
            None => demands.choices.push(options),
        }
    }

    /// Gives `term` no atoms, but notes its keys, so that the scanner finds them for the matcher.
    fn leave_to_matcher(&mut self, term: &Term, path: PathId) {
        self.is_whole = false;
        if matches!(term.op, Op::Or(_) | Op::And(_) | Op::Not(_) | Op::Bind(_) | Op::Scope(_)) {
            term.children().for_each(|child| self.leave_to_matcher(child, path));
        } else if matches!(term.op, Op::Parts(_)) {
            self.demand(term, path, &mut Demands::default());
        }
    }

    fn visit(&mut self, parent: PathId, step: &Step) -> PathId {
        let child = match step.key() {
            Some(key) => self.paths.key_child(parent, key),
            None => self.paths.child(parent, step.clone()),
        };
        self.visited.push(child);
        child
    }
}
