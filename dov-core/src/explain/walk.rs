//! Walks a term and a value together, and notes the failure that is best to report.

use std::cmp::Reverse;
use std::collections::HashSet;

use dov_base::{Elements, Kind, Reading, Step, steps};
use dov_json::{Misfit, Noted, Segment, View, pointer_of};
use dov_pattern::{Among, Node, Op, Outline, Parts, Phrasing, Term, is_literal, passing};

use super::Listing;
use crate::matching::{Evaluator, passes_guard};

/// Literals deeper than this count as being this deep.
const SCORED_DEPTHS: usize = 8;

/// For each depth, the number of literals that match, minus the number that do not.
pub(super) type Score = [i32; SCORED_DEPTHS];

/// A place where the value fails. `P` is the type of the pointer: a list of segments during the walk, and then a
/// `String`.
pub(super) struct Failure<P = String> {
    pub(super) pointer: P,
    pub(super) depth: usize,
    pub(super) expected: Expectation,
    pub(super) found: Kind,
    pub(super) found_len: Option<usize>,
    /// The misfit, if the value fails because it does not fit a type. The misfit's pointer is relative to `pointer`.
    pub(super) misfit: Option<Box<Misfit>>,
    /// Advice on what to write, if the author of the pattern seems to have meant something else.
    pub(super) advice: Option<String>,
}

impl Failure<Vec<Segment<'_>>> {
    pub(super) fn into_owned(self) -> Failure {
        let Self { depth, expected, found, found_len, misfit, advice, .. } = self;
        let pointer = pointer_of(&self.pointer);
        Failure { pointer, depth, expected, found, found_len, misfit, advice }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Expectation {
    Value(Phrasing),
    Key(Phrasing),
    Object,
    NoSuchKey,
    Condition,
}

impl Expectation {
    /// `root` is the pattern of the rule, and `condition` its `if`.
    pub(super) fn in_words(self, root: &Node, condition: Option<&str>) -> String {
        match self {
            Self::Value(wanted) => wanted.in_words(root),
            Self::Key(wanted) => format!("a key that matches {}", wanted.in_words(root)),
            Self::Object => "an object".to_owned(),
            Self::NoSuchKey => "no such key".to_owned(),
            Self::Condition => passing(condition.unwrap_or_default()),
        }
    }
}

/// Ranks failures, and the greatest is reported. A wrong literal shows that the rule is meant for other values, so it
/// ranks above any other failure. Among wrong literals, the one nearest to the root ranks highest.
pub(super) fn urgency(expected: Expectation, depth: usize) -> Option<Reverse<usize>> {
    matches!(expected, Expectation::Value(wanted) if wanted.literal_kinds.is_some()).then_some(Reverse(depth))
}

/// The state of a walk. The walk recurses as deep as the pattern nests. To keep its stack frames small, large data
/// stays on the heap or in functions that do not recurse.
#[derive(Default)]
pub(super) struct Walk<'w> {
    pub(super) pointer: Vec<Segment<'w>>,
    pub(super) depth: usize,
    pub(super) score: Score,
    /// How many keys that the rule needs are not there.
    pub(super) missing_count: usize,
    pub(super) failure: Option<Box<Failure<Vec<Segment<'w>>>>>,
    /// If this is `Some`, the walk continues after a failure, and lists every failure here.
    pub(super) listing: Option<Box<Listing<'w>>>,
}

impl<'w> Walk<'w> {
    pub(super) fn fail(&mut self, expected: Expectation, view: View<'_>) {
        self.list_difference(expected, view);
        if self.would_report(expected, self.depth) {
            let pointer = self.pointer.clone();
            let found_len = view.array_len();
            let found = view.kind();
            self.failure = Some(Box::new(Failure {
                pointer,
                depth: self.depth,
                expected,
                found,
                found_len,
                misfit: None,
                advice: None,
            }));
        }
    }

    /// Whether a failure with `expected` at `depth` would replace the failure noted so far. See `urgency`.
    pub(super) fn would_report(&self, expected: Expectation, depth: usize) -> bool {
        self.failure.as_ref().is_none_or(|first| urgency(expected, depth) > urgency(first.expected, first.depth))
    }

    pub(super) fn fail_at(&mut self, term: &Term, view: View<'_>) {
        self.fail(Expectation::Value(Phrasing::of(term)), view);
    }

    /// As `fail_at`, with the cause if there is one.
    fn fail_with(&mut self, misfit: Option<Box<Misfit>>, term: &Term, view: View<'_>) {
        let is_first = self.failure.is_none();
        self.fail_at(term, view);
        self.remark(|| misfit.as_ref().filter(|misfit| misfit.is_inside()).map(ToString::to_string));
        if let Some(failure) = self.failure.as_mut().filter(|_| is_first) {
            failure.misfit = misfit;
        }
    }

    pub(super) fn below(&mut self, segment: Segment<'w>, walk: impl FnOnce(&mut Self)) {
        steps::note(1);
        self.pointer.push(segment);
        self.depth += 1;
        walk(self);
        self.depth -= 1;
        self.pointer.pop();
    }

    pub(super) fn term(&mut self, evaluator: Evaluator<'_, 'w>, term: &'w Term, view: View<'w>) {
        match &term.op {
            Op::Bind(binder) => self.term(evaluator, &binder.body, view),
            _ if term.source.is_in_eventbridge() => self.event_pattern(evaluator, term, view),
            Op::Scope(scope) => evaluator.enter(scope, view, |inside| self.term(inside, &scope.body, view)),
            _ if !view.is_present() || is_literal(term) => self.leaf(evaluator, term, view),
            Op::Some(Among::Elements, inner)
                if self.listing.is_some() && !self.must_skip(term) && !evaluator.matches(term, view) =>
            {
                self.fail_at(term, view);
                self.list_nearest_element(evaluator, inner, view);
            }
            Op::Test(_) | Op::Some(..) | Op::Not(_) | Op::Same(_) | Op::Guard(_) => self.leaf(evaluator, term, view),
            Op::And(sides) => sides.iter().for_each(|side| self.term(evaluator, side, view)),
            Op::Or(_) => self.alternatives(term, view, &|walk, side| walk.term(evaluator, side, view)),
            _ if !view.is(term.kinds()) => self.fail_at(term, view),
            Op::Parts(parts) if matches!(parts.outline, Outline::Object | Outline::ExactObject) => {
                self.parts(evaluator, parts, view);
                self.other_keys(evaluator, parts, view);
            }
            // A length has no place in the value, so the walk does not go into it.
            Op::Parts(_) if term.as_read(Reading::Len).is_some() => {
                if !self.must_skip(term) && !evaluator.matches(term, view) {
                    self.fail_at(term, view);
                    self.remark(|| view.length().map(|len| format!("its length is {len}")));
                }
            }
            Op::Parts(parts) if evaluator.has_outline(parts, view) => self.parts(evaluator, parts, view),
            Op::Parts(_) => {
                self.fail_at(term, view);
                self.remark(|| view.array_len().map(|len| format!("its length is {len}")));
            }
            Op::Every(sampling, inner) => {
                self.elements(evaluator, sampling.under(evaluator.context.elements), inner, view)
            }
            Op::Entries(sampling, pair) => {
                self.entries(evaluator, sampling.under(evaluator.context.elements), pair, view)
            }
        }
    }

    pub(super) fn count_literal(&mut self, passes: bool) {
        self.score[self.depth.min(SCORED_DEPTHS - 1)] += if passes { 1 } else { -1 };
    }

    /// A new walk from the same place, to try one alternative or one element.
    pub(super) fn fork(&self) -> Self {
        Self {
            failure: None,
            pointer: self.pointer.clone(),
            listing: self.listing.as_ref().map(|_| Box::default()),
            ..*self
        }
    }

    /// Whether to skip `term` because it has a guard. A guard may rely on the tests before it, so guards are not called
    /// after a failure. A listing skips only the guards on a value that is known to differ.
    fn must_skip(&self, term: &Term) -> bool {
        self.failure.is_some()
            && term.has_guards()
            && self.listing.as_ref().is_none_or(|listing| self.differs_here(listing))
    }

    fn is_over(&self) -> bool {
        self.failure.is_some() && self.listing.is_none()
    }

    pub(super) fn leaf<'a>(&mut self, evaluator: Evaluator<'_, 'a>, term: &Term, view: View<'a>) {
        self.missing_count += usize::from(!view.is_present() && !term.accepts_absent());
        if self.must_skip(term) {
            return;
        }
        if let Op::Guard(guard) = &term.op
            && view.is_present()
        {
            let noted = Noted::default();
            if !passes_guard(guard, view, evaluator.context, noted.site()) {
                self.fail_with(noted.take(), term, view);
            }
            return;
        }
        let passes = evaluator.matches(term, view);
        if is_literal(term) {
            self.count_literal(passes);
        }
        if !passes {
            self.fail_for_value(evaluator, term, view);
        }
    }

    fn parts(&mut self, evaluator: Evaluator<'_, 'w>, parts: &'w Parts, view: View<'w>) {
        evaluator.all_parts(parts, view, |part, found| {
            let walk_on = |walk: &mut Self| walk.term(evaluator, &part.term, found);
            match &part.step {
                Step::Key(_) | Step::FirstKey(_) => {
                    let key = view.first_key(part.step.keys());
                    self.below(Segment::Key(key), walk_on);
                    if !found.is_present() && !part.term.accepts_absent() {
                        self.suggest_for_missing(key, &part.term, view);
                    }
                }
                Step::Element(position) => self.below(Segment::Index(view.index_of(*position)), walk_on),
                Step::Read(_) | Step::AnyElement | Step::AnyInField(_) | Step::Anywhere => walk_on(self),
            }
            true
        });
    }

    fn other_keys(&mut self, evaluator: Evaluator<'_, 'w>, parts: &Parts, view: View<'w>) {
        if evaluator.has_outline(parts, view) {
            return;
        }
        let named: HashSet<&str> = parts.keys().collect();
        for (key, value) in listed_entries(view, Elements::All).into_iter().filter(|(key, _)| !named.contains(key)) {
            self.below(Segment::Key(key), |walk| walk.fail(Expectation::NoSuchKey, value));
            if self.is_over() {
                break;
            }
        }
    }

    fn elements(&mut self, evaluator: Evaluator<'_, 'w>, elements: Elements, inner: &'w Term, view: View<'w>) {
        // A long collection must not outweigh the literals around it.
        let score = self.score;
        let mut index = 0_usize;
        view.all_elements(elements, |element| {
            self.below(Segment::Index(index), |walk| walk.term(evaluator, inner, element));
            index += 1;
            !self.is_over()
        });
        self.score = score;
    }

    fn entries(&mut self, evaluator: Evaluator<'_, 'w>, elements: Elements, pair: &'w [Term; 2], view: View<'w>) {
        let [keys, values] = pair;
        let score = self.score;
        for (key, value) in listed_entries(view, elements) {
            if self.is_over() {
                break;
            }
            self.below(Segment::Key(key), |walk| {
                if evaluator.matches(keys, View::of_str(key)) {
                    walk.term(evaluator, values, value)
                } else {
                    walk.fail(Expectation::Key(Phrasing::of(keys)), value)
                }
            });
        }
        self.score = score;
    }

    /// Follows the alternative that gets furthest. If no alternative gets deeper than this place, the whole `|` is
    /// reported.
    pub(super) fn alternatives(&mut self, choice: &'w Term, view: View<'_>, walk_on: &dyn Fn(&mut Self, &'w Term)) {
        if self.must_skip(choice) {
            return;
        }
        let mut best: Option<(Score, Box<Failure<_>>)> = None;
        let mut misfit: Option<Box<Misfit>> = None;
        let mut tried = Vec::new();
        for alternative in choice.children() {
            let mut walk = self.fork();
            walk_on(&mut walk, alternative);
            if walk.listing.is_some() && walk.failure.is_some() {
                tried.push(walk);
                continue;
            }
            let Some(mut failure) = walk.failure else {
                self.score = walk.score;
                return;
            };
            if failure.depth == self.depth {
                misfit = misfit.or(failure.misfit.take().filter(|misfit| misfit.is_inside()));
            }
            if failure.depth > self.depth
                && best.as_ref().is_none_or(|(score, known)| (walk.score, failure.depth) > (*score, known.depth))
            {
                best = Some((walk.score, failure));
            }
        }
        match best {
            Some((score, failure)) => {
                self.score = score;
                self.missing_count += usize::from(failure.found == Kind::Absent);
                self.failure.get_or_insert(failure);
            }
            None if self.listing.is_some() => self.list_alternatives(choice, view, tried),
            None => self.fail_with(misfit, choice, view),
        }
    }
}

/// The entries that the walk looks at, sorted by key. They are collected here because the iterator is too large for the
/// stack frame of a recursive function.
#[inline(never)]
fn listed_entries(view: View<'_>, elements: Elements) -> Vec<(&str, View<'_>)> {
    view.sorted_entries().into_iter().flatten().take(elements.limit()).collect()
}
