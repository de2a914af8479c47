//! From a term to its routes.

use std::sync::Arc;

use smallvec::SmallVec;

use super::choices::{Demands, Route};
use super::probe::{Anchor, Probe};
use crate::context::Strictness;
use crate::kind::{Kind, Kinds};
use crate::lowered::{Among, Op, Outline, Parts, Presence, Term, Test};
use crate::number::Range;
use crate::path::{PathId, Paths, Position, Step};
use crate::rule::RuleSlot;
use crate::text::{Required, TextOperator, TextTest, folded};
use crate::text_map::HashMap;

/// How far from either end of an array its elements get atoms.
const MOST_ELEMENTS: usize = 16;

/// That a value at a path passes a probe. If many can stand there, one is enough.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Atom {
    pub(super) path: PathId,
    pub(super) probe: Probe,
    /// These two are those of its path.
    pub(super) depth: u16,
    pub(super) is_many: bool,
}

/// That no value of these kinds stands at a path, as `"exists": false` asks. An atom cannot say that.
#[derive(Clone, Copy, Debug)]
pub(super) struct Absence {
    pub(super) path: PathId,
    pub(super) kinds: Kinds,
}

/// The absences of each rule that has some and is sure [`IfFlat`](Sureness::IfFlat).
pub(super) type Absences = HashMap<RuleSlot, SmallVec<[Absence; 1]>>;

/// Whether a value that passes one of a rule's routes is sure to match the rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sureness {
    /// It is.
    Always,
    /// It is, except that strict dispatch may refuse its other keys.
    UnlessStrict,
    /// It is, in a text whose fields hold one value each, and that has the rule's absences.
    IfFlat,
    /// The whole pattern must be checked.
    Never,
}

impl Sureness {
    /// Whether some lookups that are not strict must check the pattern.
    pub(crate) fn needs_pattern(self) -> bool {
        matches!(self, Self::IfFlat | Self::Never)
    }

    #[inline]
    pub(crate) fn holds(self, strictness: Strictness) -> bool {
        self == Self::Always || (self == Self::UnlessStrict && strictness == Strictness::Open)
    }
}

pub(super) struct Routes {
    pub(super) each: Vec<Route>,
    pub(super) sureness: Sureness,
    pub(super) absences: Vec<Absence>,
    /// Every path that the pattern reads, with or without an atom. Parents come first.
    pub(super) paths: Vec<PathId>,
}

impl Routes {
    /// The same pattern gives the same routes for as long as its paths are held.
    pub(super) fn of(pattern: &Term, paths: &mut Paths) -> Self {
        let mut builder = Builder {
            paths,
            visited: Vec::new(),
            absences: Vec::new(),
            is_in_choice: false,
            is_whole: true,
            needs_flat: false,
        };
        let each = builder.routes(pattern, PathId::ROOT);
        let is_open = |op: &Op| matches!(op, Op::Parts(parts) if parts.outline == Outline::Object);
        let sureness = match builder.is_whole {
            true if builder.needs_flat && pattern.any(&is_open) => Sureness::Never,
            true if builder.needs_flat => Sureness::IfFlat,
            true if pattern.any(&is_open) => Sureness::UnlessStrict,
            true => Sureness::Always,
            false => Sureness::Never,
        };
        Self { each, sureness, absences: builder.absences, paths: builder.visited }
    }

    /// Whether a route asks only for kinds and lengths, so that the rule is checked for every value of that shape.
    pub(super) fn is_tried_in_turn(&self) -> bool {
        let is_vague = |atom: &Atom| matches!(atom.probe, Probe::Kinds(_) | Probe::Len(_) | Probe::MinLen(_));
        self.sureness.needs_pattern() && self.each.iter().any(|route| route.iter().all(is_vague))
    }
}

struct Builder<'a> {
    paths: &'a mut Paths,
    visited: Vec<PathId>,
    absences: Vec<Absence>,
    /// Whether the term at hand is only one of several alternatives.
    is_in_choice: bool,
    /// Whether the atoms so far say all that the pattern does.
    is_whole: bool,
    /// Whether they say it only if no field holds an array.
    needs_flat: bool,
}

impl Builder<'_> {
    fn routes(&mut self, term: &Term, path: PathId) -> Vec<Route> {
        let mut demands = Demands::default();
        self.demand(term, path, &mut demands);
        demands.into_routes(&mut self.is_whole)
    }

    fn atom(&self, path: PathId, probe: Probe) -> Atom {
        let entry = self.paths.entry(path);
        Atom { path, probe, depth: entry.depth, is_many: entry.is_many }
    }

    fn demand(&mut self, term: &Term, path: PathId, demands: &mut Demands) {
        if term.accepts_absent() {
            return self.leave_to_evaluator(term, path);
        }
        match &term.op {
            Op::Test(test) => self.test(test, path, demands),
            Op::Parts(parts) => self.parts(parts, path, demands),
            Op::Or(alternatives) => {
                let was_in_choice = std::mem::replace(&mut self.is_in_choice, true);
                demands
                    .add_choice(alternatives.iter().flat_map(|alternative| self.routes(alternative, path)).collect());
                self.is_in_choice = was_in_choice;
            }
            Op::And(_) | Op::Bind(_) | Op::Scope(_) => self.sides(term, path, demands),
            Op::Some(among, inner) => {
                let element = self.visit(path, &among.step());
                let options = self.routes(inner, element);
                // Two atoms could each be met by another element.
                if options.iter().any(|option| option.len() != 1) {
                    self.needs_flat = true;
                    self.is_whole &= self.paths.entry(element).is_by_keys;
                }
                demands.add_choice(options);
            }
            Op::Every(..) | Op::Entries(..) | Op::Not(_) | Op::Same(_) | Op::Guard(_) => {
                self.without_atoms(term, path);
                demands.atoms.push(self.atom(path, Probe::Kinds(term.kinds())));
            }
        }
    }

    fn sides(&mut self, term: &Term, path: PathId, demands: &mut Demands) {
        let before = demands.len();
        let is_negation = |side: &&Term| matches!(side.op, Op::Not(_));
        term.children().filter(|side| !is_negation(side)).for_each(|side| self.demand(side, path, demands));
        for negation in term.children().filter(is_negation) {
            // Its atom would ask only that the value is there, which another side already shows.
            if demands.len() > before {
                self.without_atoms(negation, path);
            } else {
                self.demand(negation, path, demands);
            }
        }
    }

    fn test(&mut self, test: &Test, path: PathId, demands: &mut Demands) {
        let within = |range: &Range| Probe::Range(*range.keys().start(), *range.keys().end());
        let probe = match test {
            Test::Absent => return,
            Test::Kinds(kinds) => Probe::Kinds(*kinds),
            Test::Bool(value) => Probe::Bool(*value),
            Test::Number(number) => Probe::Number(number.key()),
            Test::String(text) => Probe::String(Arc::clone(text)),
            Test::Range(range) => within(range),
            Test::Text(test) => return self.text_test(test, path, demands),
            Test::Integer(name) => {
                self.is_whole &= !name.is_pointer_sized();
                demands.atoms.extend(name.range().map(|range| self.atom(path, within(&range))));
                Probe::Kinds(name.kinds())
            }
            Test::OneOf(set) => {
                let strings = set.strings().iter().cloned().map(Probe::String);
                return self.any_of(strings.chain(set.numbers().iter().copied().map(Probe::Number)), path, demands);
            }
        };
        demands.atoms.push(self.atom(path, probe));
    }

    fn any_of(&self, probes: impl Iterator<Item = Probe>, path: PathId, demands: &mut Demands) {
        demands.add_choice(probes.map(|probe| vec![self.atom(path, probe)]).collect());
    }

    fn text_test(&mut self, test: &TextTest, path: PathId, demands: &mut Demands) {
        let argument = || Arc::from(&*test.argument);
        let probe = match &test.operator {
            TextOperator::Prefix => Probe::Prefix(argument()),
            TextOperator::Suffix => Probe::Suffix(argument()),
            TextOperator::Substring if test.argument.is_empty() => Probe::Kinds(Kinds::only(Kind::String)),
            TextOperator::Substring => Probe::Substring(argument()),
            TextOperator::IgnoreCase => Probe::Folded(Anchor::Whole, folded(&test.argument).into()),
            TextOperator::PrefixIgnoringCase => Probe::Folded(Anchor::Start, folded(&test.argument).into()),
            TextOperator::SuffixIgnoringCase => Probe::Folded(Anchor::End, folded(&test.argument).into()),
            TextOperator::Cidr(network) => Probe::Network(*network),
            TextOperator::Glob | TextOperator::Regex(_) => return self.required(test.required(), path, demands),
        };
        demands.atoms.push(self.atom(path, probe));
    }

    fn required(&mut self, required: Required, path: PathId, demands: &mut Demands) {
        self.is_whole = false;
        let Required { prefix, suffix, substrings, one_of } = required;
        let substring = |text: String| Probe::Substring(text.into());
        let mut probes: Vec<Probe> = substrings.into_iter().map(substring).collect();
        probes.extend((!prefix.is_empty()).then(|| Probe::Prefix(prefix.into())));
        probes.extend((!suffix.is_empty()).then(|| Probe::Suffix(suffix.into())));
        if !one_of.is_empty() {
            self.any_of(one_of.into_iter().map(substring), path, demands);
        } else if probes.is_empty() {
            probes.push(Probe::Kinds(Kinds::only(Kind::String)));
        }
        demands.atoms.extend(probes.into_iter().map(|probe| self.atom(path, probe)));
    }

    fn parts(&mut self, parts: &Parts, path: PathId, demands: &mut Demands) {
        let before = demands.len();
        for part in &parts.each {
            if let Step::Element(Position::FromStart(MOST_ELEMENTS..) | Position::FromEnd(MOST_ELEMENTS..)) = part.step
            {
                self.is_whole = false;
                let element = self.visit(path, &Step::AnyElement);
                self.note_paths(&part.term, element);
                continue;
            }
            let inside = self.visit(path, &part.step);
            if part.presence == Presence::Required {
                self.demand(&part.term, inside, demands);
            } else {
                self.leave_to_evaluator(&part.term, inside);
            }
        }
        self.is_whole &= parts.outline != Outline::ExactObject;
        let probe = match parts.outline {
            Outline::Array { least, most } if most == Some(least) => Probe::Len(least),
            Outline::Array { least, most } => {
                self.is_whole &= most.is_none();
                Probe::MinLen(least)
            }
            // A test on one of its parts already shows its kind.
            _ if demands.len() > before => return,
            outline => Probe::Kinds(Kinds::only(outline.kind())),
        };
        demands.atoms.push(self.atom(path, probe));
    }

    /// Takes a term that atoms cannot express, as an absence if it is one.
    fn without_atoms(&mut self, term: &Term, path: PathId) {
        if let Op::Not(negated) = &term.op
            && let Op::Some(field @ Among::Field(_), inner) = &negated.op
            && let Some(&Test::Kinds(kinds)) = inner.as_test()
            && self.paths.entry(path).is_by_keys
            && !self.is_in_choice
        {
            let path = self.visit(path, &field.step());
            self.absences.push(Absence { path, kinds });
            self.needs_flat = true;
        } else {
            self.leave_to_evaluator(term, path);
        }
    }

    fn leave_to_evaluator(&mut self, term: &Term, path: PathId) {
        self.is_whole = false;
        self.note_paths(term, path);
    }

    /// Gives `term` no atoms, but notes its paths, so that the scanner finds them for the evaluator.
    fn note_paths(&mut self, term: &Term, path: PathId) {
        match &term.op {
            Op::Parts(parts) => {
                for part in &parts.each {
                    let is_far =
                        matches!(part.step, Step::Element(Position::FromStart(MOST_ELEMENTS..) | Position::FromEnd(_)));
                    let inside = self.visit(path, if is_far { &Step::AnyElement } else { &part.step });
                    self.note_paths(&part.term, inside);
                }
            }
            Op::Some(among, inner) => {
                let inside = self.visit(path, &among.step());
                self.note_paths(inner, inside);
            }
            Op::Every(_, inner) => {
                let element = self.visit(path, &Step::AnyElement);
                self.note_paths(inner, element);
            }
            Op::And(_) | Op::Or(_) | Op::Not(_) | Op::Bind(_) | Op::Scope(_) => {
                term.children().for_each(|child| self.note_paths(child, path))
            }
            Op::Test(_) | Op::Entries(..) | Op::Same(_) | Op::Guard(_) => {}
        }
    }

    fn visit(&mut self, parent: PathId, step: &Step) -> PathId {
        let child = self.paths.child(parent, step);
        self.visited.push(child);
        child
    }
}
