//! Computes the routes of a term.

use dov_base::{Anchor, Kind, Kinds, Position, Presence, RequiredText, Step, Strictness, TextOperator, steps};

use super::choices::{Demands, Route};
use super::{PathId, Paths};
use crate::terms::{Among, Op, Outline, Parts, Term, Test, members_of};

/// An element gets atoms only if its position, counted from either end of the array, is below this number.
const MOST_ELEMENTS: usize = 16;

/// Each level of a pattern copies the routes of the levels inside it. To bound that work, a pattern may copy this many
/// atoms for each of its terms, plus `SPARE_COPIES`.
const COPIES_FOR_A_TERM: usize = 24;
const SPARE_COPIES: usize = 2048;

/// The condition that the value at `path` passes `test`. If the path has many values, one passing value is enough.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom {
    pub path: PathId,
    pub test: Test,
    /// The depth of `path`, by which the atoms of a route are sorted.
    pub(super) depth: u16,
}

/// The condition that `path` has no value of the given kinds, as `"exists": false` requires. An atom cannot express
/// this.
#[derive(Clone, Copy)]
pub struct MissingField {
    pub path: PathId,
    pub kinds: Kinds,
}

/// Whether a value that passes one of a rule's routes is sure to match the rule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sureness {
    Always,
    /// The value matches, except that strict dispatch may refuse keys that the pattern does not name.
    UnlessStrict,
    /// The value matches if no field on the route holds an array, and the value satisfies the rule's absences.
    IfSingle,
    /// The whole pattern must be checked.
    Never,
}

impl Sureness {
    /// Whether a lookup may have to check the whole pattern even when it is not strict.
    pub fn needs_pattern(self) -> bool {
        matches!(self, Self::IfSingle | Self::Never)
    }

    #[inline]
    pub fn holds(self, strictness: Strictness) -> bool {
        self == Self::Always || (self == Self::UnlessStrict && strictness == Strictness::Open)
    }
}

pub struct Routes {
    pub each: Vec<Route>,
    pub sureness: Sureness,
    pub absences: Vec<MissingField>,
    /// The paths of the atoms and absences, and all their ancestors. Parents come before their children.
    pub paths: Vec<PathId>,
}

impl Routes {
    /// The same pattern gives the same routes for as long as its paths are held.
    pub fn of(pattern: &Term, paths: &mut Paths) -> Self {
        let mut builder = RouteBuilder {
            paths,
            visited: Vec::new(),
            absences: Vec::new(),
            is_in_choice: false,
            is_whole: true,
            needs_single_values: false,
            copies_left: SPARE_COPIES + COPIES_FOR_A_TERM * pattern.size(),
        };
        let each = builder.all_routes(pattern, PathId::ROOT);
        let is_open = |op: &Op| matches!(op, Op::Parts(parts) if parts.outline == Outline::Object);
        let sureness = match builder.is_whole {
            true if builder.needs_single_values && pattern.any(&is_open) => Sureness::Never,
            true if builder.needs_single_values => Sureness::IfSingle,
            true if pattern.any(&is_open) => Sureness::UnlessStrict,
            true => Sureness::Always,
            false => Sureness::Never,
        };
        Self { each, sureness, absences: builder.absences, paths: builder.visited }
    }

    /// Whether the whole pattern must be checked for every value of the right shape, because one of its routes tests
    /// only kinds and lengths.
    pub fn is_tried_in_turn(&self) -> bool {
        let is_vague = |atom: &Atom| matches!(atom.test, Test::Kinds(_) | Test::Len { .. });
        self.sureness.needs_pattern() && self.each.iter().any(|route| route.iter().all(is_vague))
    }
}

/// Whether `op` is a test that can tell many rules apart.
fn is_selective(op: &Op) -> bool {
    matches!(op, Op::Test(Test::String(_) | Test::Number(_) | Test::Text(_) | Test::Range(_) | Test::OneOf(_)))
}

struct RouteBuilder<'a> {
    paths: &'a mut Paths,
    visited: Vec<PathId>,
    absences: Vec<MissingField>,
    /// Whether the current term is only one of several alternatives.
    is_in_choice: bool,
    /// Whether the atoms so far express everything that the pattern requires.
    is_whole: bool,
    /// Whether the atoms are equivalent to the pattern only when no field holds an array.
    needs_single_values: bool,
    copies_left: usize,
}

impl RouteBuilder<'_> {
    /// The routes of an inner term. If copying them would exceed the budget, the result is one route that only requires
    /// a value at `path`.
    fn routes(&mut self, term: &Term, path: PathId) -> Vec<Route> {
        let routes = self.all_routes(term, path);
        if self.may_copy(routes.iter().map(Vec::len).sum()) { routes } else { vec![vec![self.atom(path, Test::ANY)]] }
    }

    /// Takes `count` copies from the budget. If the budget is too small, it clears `is_whole` and returns false.
    fn may_copy(&mut self, count: usize) -> bool {
        let can_pay = count <= self.copies_left.max(1);
        self.copies_left = self.copies_left.saturating_sub(if can_pay { count } else { 0 });
        self.is_whole &= can_pay;
        can_pay
    }

    fn all_routes(&mut self, term: &Term, path: PathId) -> Vec<Route> {
        let mut demands = Demands::default();
        self.demand(term, path, &mut demands);
        demands.into_routes(&mut self.is_whole)
    }

    fn atom(&self, path: PathId, test: Test) -> Atom {
        Atom { path, test, depth: self.paths.entry(path).depth }
    }

    fn demand(&mut self, term: &Term, path: PathId, demands: &mut Demands) {
        steps::note(1);
        if term.accepts_absent() {
            self.is_whole = false;
            return;
        }
        match &term.op {
            Op::Test(test) => self.test(test, path, demands),
            Op::Parts(parts) => self.parts(parts, path, demands),
            Op::Or(alternatives) => {
                let was_in_choice = std::mem::replace(&mut self.is_in_choice, true);
                let options: Vec<Route> =
                    alternatives.iter().flat_map(|alternative| self.routes(alternative, path)).collect();
                // A set among the options may be copied into a larger one.
                let sets =
                    options.iter().filter(|option| option.len() == 1).filter_map(|option| members_of(&option[0].test));
                if self.may_copy(sets.map(<[Test]>::len).sum()) {
                    demands.add_choice(options);
                } else {
                    demands.atoms.push(self.atom(path, Test::ANY));
                }
                self.is_in_choice = was_in_choice;
            }
            Op::And(_) | Op::Bind(_) | Op::Scope(_) => self.sides(term, path, demands),
            Op::Some(among, inner) => {
                let element = self.visit(path, &among.step());
                let options = self.routes(inner, element);
                // Two atoms could pass on two different elements, but the pattern needs one element that passes both.
                if options.iter().any(|option| option.len() != 1) {
                    self.needs_single_values = true;
                    self.is_whole &= self.paths.entry(element).is_by_keys;
                }
                demands.add_choice(options);
            }
            Op::Every(_, inner) if inner.any(&is_selective) => self.first_element(inner, path, demands),
            Op::Every(..) | Op::Entries(..) | Op::Not(_) | Op::Same(_) | Op::Guard(_) => {
                self.without_atoms(term, path);
                demands.atoms.push(self.atom(path, Test::Kinds(term.kinds())));
            }
        }
    }

    /// If every element of an array matches `inner`, then the array is empty or its first element matches `inner`.
    fn first_element(&mut self, inner: &Term, path: PathId, demands: &mut Demands) {
        let was_in_choice = std::mem::replace(&mut self.is_in_choice, true);
        let first = self.visit(path, &Step::Element(Position::FromStart(0)));
        let mut options = self.routes(inner, first);
        options.push(vec![self.atom(path, Test::Len { least: 0, is_exact: true })]);
        demands.add_choice(options);
        (self.is_in_choice, self.is_whole) = (was_in_choice, false);
    }

    fn sides(&mut self, term: &Term, path: PathId, demands: &mut Demands) {
        let before = demands.len();
        let is_negation = |side: &&Term| matches!(side.op, Op::Not(_));
        term.children().filter(|side| !is_negation(side)).for_each(|side| self.demand(side, path, demands));
        for negation in term.children().filter(is_negation) {
            // The atom of a negation would only require that the value is present, which another side already implies.
            if demands.len() > before {
                self.without_atoms(negation, path);
            } else {
                self.demand(negation, path, demands);
            }
        }
    }

    fn test(&mut self, test: &Test, path: PathId, demands: &mut Demands) {
        if let Test::OneOf(set) = test {
            return self.any_of(set.members().iter().cloned(), path, demands);
        }
        if let Test::Text(text) = test {
            let is_any_string = text.is_substring() && text.argument.is_empty();
            // No index can hold such a test as a glob, or an empty substring. Use the text that they require instead.
            if is_any_string || !text.can_be_looked_up() {
                self.is_whole &= is_any_string;
                return self.required(text.required(), path, demands);
            }
        }
        demands.atoms.push(self.atom(path, test.clone()));
    }

    fn any_of(&self, tests: impl Iterator<Item = Test>, path: PathId, demands: &mut Demands) {
        demands.add_choice(tests.map(|test| vec![self.atom(path, test)]).collect());
    }

    fn required(&mut self, required: RequiredText, path: PathId, demands: &mut Demands) {
        let RequiredText { prefix, suffix, substrings, one_of, is_folded } = required;
        let test = |operator: TextOperator, anchor: Anchor, text: String| {
            Test::of_text(if is_folded { TextOperator::Folded(anchor, (*text).into()) } else { operator }, text.into())
        };
        let substring = |text: String| test(TextOperator::Substring, Anchor::Anywhere, text);
        let mut tests: Vec<Test> = substrings.into_iter().map(substring).collect();
        tests.extend((!prefix.is_empty()).then(|| test(TextOperator::Prefix, Anchor::Start, prefix)));
        tests.extend((!suffix.is_empty()).then(|| test(TextOperator::Suffix, Anchor::End, suffix)));
        if !one_of.is_empty() {
            self.any_of(one_of.into_iter().map(substring), path, demands);
        } else if tests.is_empty() {
            tests.push(Test::Kinds(Kinds::only(Kind::String)));
        }
        demands.atoms.extend(tests.into_iter().map(|test| self.atom(path, test)));
    }

    fn parts(&mut self, parts: &Parts, path: PathId, demands: &mut Demands) {
        let before = demands.len();
        for part in parts.each.iter().filter(|part| !part.asks_nothing()) {
            let is_far = matches!(
                part.step,
                Step::Element(Position::FromStart(MOST_ELEMENTS..) | Position::FromEnd(MOST_ELEMENTS..))
            );
            if is_far || part.presence != Presence::Required {
                self.is_whole = false;
            } else if let Step::FirstKey(keys) = &part.step {
                self.under_any_key(keys, &part.term, path, demands);
            } else {
                let inside = self.visit(path, &part.step);
                self.demand(&part.term, inside, demands);
            }
        }
        self.is_whole &= parts.outline != Outline::ExactObject;
        let test = match parts.outline {
            Outline::Array { least, most } if most == Some(least) => Test::Len { least, is_exact: true },
            Outline::Array { least, most } => {
                self.is_whole &= most.is_none();
                Test::Len { least, is_exact: false }
            }
            // A test on a part of the value already implies the kind of the value.
            _ if demands.len() > before => return,
            outline => Test::Kinds(outline.kinds()),
        };
        demands.atoms.push(self.atom(path, test));
    }

    /// Demands that one of `keys` matches `term`. A larger term gets no atoms, since it would be copied for each key.
    fn under_any_key(&mut self, keys: &[Box<str>], term: &Term, path: PathId, demands: &mut Demands) {
        self.is_whole = false;
        if term.accepts_absent() || keys.len() > MOST_ELEMENTS {
            return;
        }
        let any = Term::from(Test::ANY);
        let small = if matches!(term.as_test(), Some(Test::String(_) | Test::Number(_))) { term } else { &any };
        let mut options = Vec::new();
        for key in keys {
            let inside = self.visit(path, &Step::Key(key.clone()));
            options.extend(self.routes(small, inside));
        }
        if !options.is_empty() {
            demands.add_choice(options);
        }
    }

    /// Handles a term that atoms cannot express. It records an absence if the term is one, and otherwise clears
    /// `is_whole`.
    fn without_atoms(&mut self, term: &Term, path: PathId) {
        if let Op::Not(negated) = &term.op
            && let Op::Some(field @ Among::Field(_), inner) = &negated.op
            && let Some(&Test::Kinds(kinds)) = inner.as_test()
            && self.paths.entry(path).is_by_keys
            && !self.is_in_choice
        {
            let path = self.visit(path, &field.step());
            self.absences.push(MissingField { path, kinds });
            self.needs_single_values = true;
        } else {
            self.is_whole = false;
        }
    }

    fn visit(&mut self, parent: PathId, step: &Step) -> PathId {
        let child = self.paths.child(parent, step);
        self.visited.push(child);
        child
    }
}
