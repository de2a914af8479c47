//! Where an EventBridge pattern fails, and whether a plain pattern was meant as one.

use super::walk::{Expected, Failure, Walk};
use super::wanted::Wanted;
use crate::context::Context;
use crate::kind::Kind;
use crate::lowered::{Evaluator, Op, Term};
use crate::path::Position;
use crate::pattern::Pattern;
use crate::view::View;

/// An array that stands directly in more arrays than this is reported as a whole, which bounds the recursion.
const MOST_NESTED_ARRAYS: usize = 3;

impl Walk {
    /// Walks a term that was lowered from `eventbridge(..)`.
    pub(super) fn event_pattern<'a>(&mut self, evaluator: Evaluator<'_, 'a>, term: &Term, view: View<'a>) {
        if view.kind() != Kind::Object {
            self.missing_count += usize::from(!view.is_present());
            self.fail(Expected::Object, view);
        } else if term.source.list().is_some() {
            self.list(evaluator, term, view);
        } else if let Some((key, body)) = term.as_field() {
            self.below(key, |walk| walk.any_object(evaluator, body, view.field(key, evaluator.context), 0));
        } else if matches!(term.op, Op::And(_)) {
            term.children().for_each(|side| self.event_pattern(evaluator, side, view));
        } else if matches!(term.op, Op::Or(_)) {
            self.alternatives(evaluator, term, view);
        } else {
            self.leaf(evaluator, term, view);
        }
    }

    /// The list of checks for one key of `object`.
    fn list<'a>(&mut self, evaluator: Evaluator<'_, 'a>, list: &Term, object: View<'a>) {
        let Some((key, checks)) = first_field(list) else { return };
        let passes = evaluator.matches(list, object);
        let wanted = Wanted::of_list(list, checks);
        let found = object.field(key, evaluator.context);
        self.below(key, |walk| {
            if wanted.literal_kinds.is_some() {
                walk.count_literal(passes);
            }
            if !passes {
                walk.missing_count += usize::from(!found.is_present());
                walk.fail(Expected::Value(wanted), found);
            }
        });
    }

    /// `field` must match `body`, or be an array in which something does. This follows the nearest element.
    fn any_object<'a>(&mut self, evaluator: Evaluator<'_, 'a>, body: &Term, field: View<'a>, arrays_around: usize) {
        if !field.is_array() {
            return self.event_pattern(evaluator, body, field);
        }
        let mut nearest: Option<Self> = None;
        for (index, element) in
            field.elements().filter(|_| arrays_around < MOST_NESTED_ARRAYS).into_iter().flatten().enumerate()
        {
            let mut walk = self.fork();
            walk.below(&index.to_string(), |walk| walk.any_object(evaluator, body, element, arrays_around + 1));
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
            None => self.fail(Expected::Object, field),
        }
    }

    /// Goes on from where a fork of this walk has ended.
    fn adopt(&mut self, fork: Self) {
        self.score = fork.score;
        self.missing_count = fork.missing_count;
        if fork.failure.as_ref().is_some_and(|failure| self.would_report(failure.expected, failure.depth)) {
            self.failure = fork.failure;
        }
    }
}

/// The key and the checks of a list. For `{"exists": false}` alone, the checks are those of `{"exists": true}`.
fn first_field(list: &Term) -> Option<(&str, &Term)> {
    list.as_field().or_else(|| list.children().find_map(first_field))
}

/// Whether `pattern` would match as an EventBridge pattern, or the array at which it fails would as a list of checks.
pub(super) fn is_meant_as_eventbridge(pattern: &Pattern, failure: &Failure, view: View<'_>, context: &Context) -> bool {
    let list_passes = || {
        let Expected::Value(wanted) = failure.expected else { return None };
        let list = wanted.array_text(pattern.root()).filter(|_| !failure.pointer.is_empty())?;
        let wrapped = Pattern::eventbridge(&format!(r#"{{"key": {list}}}"#)).ok()?;
        let term = wrapped.lowered();
        let (_, checks) = term.as_field()?;
        Some(pointed_at(view, &failure.pointer).any_leaf(|leaf| Evaluator::new(context).matches(checks, leaf)))
    };
    list_passes() == Some(true)
        || Pattern::eventbridge(&pattern.to_string()).is_ok_and(|whole| whole.matches_in(view, context))
}

fn pointed_at<'a>(root: View<'a>, pointer: &str) -> View<'a> {
    pointer.split('/').skip(1).fold(root, |view, segment| match segment.parse() {
        Ok(index) if view.is_array() => view.at(Position::FromStart(index)),
        _ => view.get(&segment.replace("~1", "/").replace("~0", "~")),
    })
}
