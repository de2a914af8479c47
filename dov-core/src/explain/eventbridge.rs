//! Where an EventBridge pattern fails, and whether a plain pattern was meant as one.

use dov_base::Kind;
use dov_json::{Context, Segment, View};
use dov_pattern::{OPERATORS, Op, Phrasing, Term};

use super::walk::{Expectation, Failure, Walk};
use crate::matching::Evaluator;
use crate::pattern::{Pattern, matches};

/// The walk enters at most this many directly nested arrays, which bounds the recursion. A deeper array is reported as
/// a whole.
const MOST_NESTED_ARRAYS: usize = 3;

impl<'w> Walk<'w> {
    /// Walks a term that was lowered from `eventbridge(..)`.
    pub(super) fn event_pattern<'a>(&mut self, evaluator: Evaluator<'_, 'a>, term: &'w Term, view: View<'a>) {
        if view.kind() != Kind::Object {
            self.missing_count += usize::from(!view.is_present());
            self.fail_for_no_object(term, view);
        } else if term.source.list().is_some() {
            self.list(evaluator, term, view);
        } else if let Some((key, body)) = term.as_field() {
            self.in_field(key, view, evaluator.context, &|walk, field| walk.any_object(evaluator, body, field, 0));
        } else if matches!(term.op, Op::And(_)) {
            term.children().for_each(|side| self.event_pattern(evaluator, side, view));
        } else if matches!(term.op, Op::Or(_)) {
            self.alternatives(term, view, &|walk, side| walk.event_pattern(evaluator, side, view));
        } else {
            self.leaf(evaluator, term, view);
        }
    }

    /// Notes that `view` is not an object, and adds advice if the pattern has an operator without its list. For
    /// example, `{"n": {"numeric": [">", 5]}}` is valid, but asks for an object with a key called `numeric`.
    #[inline(never)]
    fn fail_for_no_object(&mut self, term: &Term, view: View<'_>) {
        let is_reported = self.would_report(Expectation::Object, self.depth);
        self.fail(Expectation::Object, view);
        if let Some((key, _)) = term.first_field().filter(|(key, _)| self.depth > 0 && OPERATORS.contains(key)) {
            let advice = format!(r#"`{key}` is read as a key here; for the operator, write `[{{"{key}": ..}}]`"#);
            self.advise(&advice, is_reported);
        }
    }

    /// Walks the list of checks for one key of `object`.
    fn list<'a>(&mut self, evaluator: Evaluator<'_, 'a>, list: &'w Term, object: View<'a>) {
        let Some((key, checks)) = list.first_field() else { return };
        let passes = evaluator.matches(list, object);
        let wanted = Phrasing::of_list(list, checks);
        self.in_field(key, object, evaluator.context, &|walk, found| {
            if wanted.literal_kinds.is_some() {
                walk.count_literal(passes);
            }
            if !passes {
                walk.missing_count += usize::from(!found.is_present());
                walk.fail(Expectation::Value(wanted), found);
            }
        });
    }

    fn in_field(&mut self, key: &'w str, object: View<'_>, context: &Context, walk_on: &dyn Fn(&mut Self, View<'_>)) {
        self.below(Segment::Key(key), |walk| {
            object.read_field(key, context, &mut |field| {
                walk_on(walk, field);
                true
            });
        });
    }

    /// `field` must match `body`, or be an array with an element that matches. In an array, the walk follows the
    /// element that comes nearest to matching.
    fn any_object<'a>(&mut self, evaluator: Evaluator<'_, 'a>, body: &'w Term, field: View<'a>, arrays_around: usize) {
        if !field.is_array() {
            return self.event_pattern(evaluator, body, field);
        }
        let mut nearest: Option<Self> = None;
        for (index, element) in
            field.elements().filter(|_| arrays_around < MOST_NESTED_ARRAYS).into_iter().flatten().enumerate()
        {
            let mut walk = self.fork();
            walk.below(Segment::Index(index), |walk| walk.any_object(evaluator, body, element, arrays_around + 1));
            let nearness = |walk: &Self| {
                (walk.failure.as_ref().is_none(), walk.score, walk.failure.as_ref().map(|failure| failure.depth))
            };
            if nearest.as_ref().is_none_or(|known| nearness(&walk) > nearness(known)) {
                nearest = Some(walk);
            }
        }
        match nearest {
            Some(walk) => self.adopt(walk),
            None if field.any_leaf(|leaf| evaluator.matches(body, leaf)) => {}
            None => self.fail(Expectation::Object, field),
        }
    }

    /// Merges the results of `fork` into this walk.
    fn adopt(&mut self, fork: Self) {
        self.score = fork.score;
        self.listing.iter_mut().zip(fork.listing).for_each(|(own, other)| own.extend(*other));
        self.missing_count = fork.missing_count;
        if fork.failure.as_ref().is_some_and(|failure| self.would_report(failure.expected, failure.depth)) {
            self.failure = fork.failure;
        }
    }
}

/// Whether the user seems to have meant an EventBridge pattern. That is so if `pattern` matches when it is read as one,
/// or if the array pattern that failed matches when it is read as a list of checks.
pub(super) fn is_meant_as_eventbridge(pattern: &Pattern, failure: &Failure, view: View<'_>, context: &Context) -> bool {
    let list_passes = || {
        let Expectation::Value(wanted) = failure.expected else { return None };
        let list = wanted.array_text(pattern.root()).filter(|_| !failure.pointer.is_empty())?;
        let wrapped = Pattern::eventbridge(&format!(r#"{{"key": {list}}}"#)).ok()?;
        let term = wrapped.checked().lowered();
        let (_, checks) = term.as_field()?;
        Some(view.pointed_at(&failure.pointer).any_leaf(|leaf| Evaluator::new(context).matches(checks, leaf)))
    };
    list_passes() == Some(true)
        || Pattern::eventbridge(&pattern.to_string()).is_ok_and(|whole| matches(&whole, view, context))
}
