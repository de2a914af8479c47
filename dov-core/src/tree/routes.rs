//! From a pattern to its routes.

use crate::form::{Array, Form, Node, Object};
use crate::kind::{Kind, Kinds};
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
pub enum Test {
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

impl Test {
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
    pub(super) test: Test,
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
    pub(crate) fn holds(self, strict: bool) -> bool {
        self == Self::Always || (self == Self::UnlessStrict && !strict)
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
    pub(super) fn of(pattern: &Node, paths: &mut Paths) -> Self {
        let mut builder = Builder { paths, visited: Vec::new(), is_whole: true };
        let each = builder.routes(pattern, Paths::ROOT);
        let sureness = match builder.is_whole {
            true if pattern.has_open_objects() => Sureness::UnlessStrict,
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
    fn routes(&mut self, node: &Node, path: PathId) -> Vec<Vec<Atom>> {
        let mut demands = Demands::default();
        self.demand(node, path, &mut demands);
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

    fn demand(&mut self, node: &Node, path: PathId, demands: &mut Demands) {
        if node.accepts_absent() {
            return self.leave_to_matcher(node, path);
        }
        let range_test = |range: &Range| Test::Range(*range.keys().start(), *range.keys().end());
        let test = match &node.form {
            Form::Any | Form::Null => Test::Kinds(node.kinds()),
            Form::Bool(value) => Test::Bool(*value),
            Form::Number(number) => Test::Number(number.key()),
            Form::String(text) => Test::String(text.clone()),
            Form::Range(range) => range_test(range),
            Form::Text(test) => self.text_test(test),
            Form::Type(name) => {
                demands.atoms.extend(name.range().map(|range| Atom { path, test: range_test(&range) }));
                Test::Kinds(name.kinds())
            }
            Form::Array(array) => self.array(array, path, demands),
            Form::Object(object) => return self.object(object, path, demands),
            Form::Or(alternatives) => return self.choice(alternatives, path, demands),
            Form::And(_) | Form::Capture(..) => {
                return node.children().for_each(|part| self.demand(part, path, demands));
            }
            Form::Json(inner) => {
                let inside = self.visit(path, Step::Json);
                return self.demand(inner, inside, demands);
            }
            _ => {
                self.leave_to_matcher(node, path);
                Test::Kinds(node.kinds())
            }
        };
        demands.atoms.push(Atom { path, test });
    }

    fn text_test(&mut self, test: &TextTest) -> Test {
        self.is_whole &= matches!(test.operator, TextOperator::Prefix);
        match test.operator {
            TextOperator::Prefix => Test::Prefix(test.argument.clone()),
            TextOperator::Glob => Test::Prefix(glob::plain_start(glob::pieces(&test.argument)).into()),
            _ => Test::Kinds(Kinds::only(Kind::String)),
        }
    }

    fn array(&mut self, array: &Array, path: PathId, demands: &mut Demands) -> Test {
        for (position, item) in array.positioned() {
            let (Position::FromStart(distance) | Position::FromEnd(distance)) = position;
            if distance < MOST_ELEMENTS {
                let element = self.visit(path, Step::Element(position));
                self.demand(item, element, demands);
            } else {
                self.is_whole = false;
            }
        }
        if array.rest.is_some() { Test::MinLen(array.items.len()) } else { Test::Len(array.items.len()) }
    }

    fn object(&mut self, object: &Object, path: PathId, demands: &mut Demands) {
        self.is_whole &= !object.exact;
        let before = demands.len();
        for field in &object.fields {
            let value = self.paths.key_child(path, &field.key);
            self.visited.push(value);
            if field.optional {
                self.leave_to_matcher(&field.node, value);
            } else {
                self.demand(&field.node, value, demands);
            }
        }
        // A test on one of its keys already shows that it is an object.
        if demands.len() == before {
            demands.atoms.push(Atom { path, test: Test::Kinds(Kinds::only(Kind::Object)) });
        }
    }

    fn choice(&mut self, alternatives: &[Node], path: PathId, demands: &mut Demands) {
        let options: Vec<Vec<Atom>> =
            alternatives.iter().flat_map(|alternative| self.routes(alternative, path)).collect();
        let union = options.iter().try_fold(Kinds::NONE, |union, option| match option[..] {
            [Atom { path: tested, test: Test::Kinds(kinds) }] if tested == path => Some(union.or(kinds)),
            _ => None,
        });
        match union {
            Some(kinds) => demands.atoms.push(Atom { path, test: Test::Kinds(kinds) }),
            None => demands.choices.push(options),
        }
    }

    /// Gives `node` no atoms, but notes its keys, so that the scanner finds them for the matcher.
    fn leave_to_matcher(&mut self, node: &Node, path: PathId) {
        self.is_whole = false;
        if matches!(node.form, Form::Or(_) | Form::And(_) | Form::Not(_) | Form::Capture(..)) {
            node.children().for_each(|child| self.leave_to_matcher(child, path));
        } else if matches!(node.form, Form::Object(_) | Form::Array(_)) {
            self.demand(node, path, &mut Demands::default());
        }
    }

    fn visit(&mut self, parent: PathId, step: Step) -> PathId {
        let child = self.paths.child(parent, step);
        self.visited.push(child);
        child
    }
}
