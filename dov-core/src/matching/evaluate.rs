//! Whether a value matches a term.

use dov_base::{Step, Strictness, steps};
use dov_json::{Context, Site, View};
use dov_pattern::{Among, Letter, Op, Outline, Part, Parts, Sampling, Scope, Term};

use super::finder::find_wildcard;
use super::passes_guard;

/// The value of each wildcard.
type Bindings<'a> = [View<'a>; Letter::COUNT];

/// Matches terms against views, within one scope of wildcards.
#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'scope, 'a> {
    pub(crate) context: &'a Context,
    bindings: &'scope Bindings<'a>,
}

impl<'a> Evaluator<'_, 'a> {
    /// An evaluator for a whole pattern. No wildcard has a value yet.
    #[inline]
    pub(crate) fn new(context: &'a Context) -> Self {
        Self { context, bindings: &const { [View::ABSENT; Letter::COUNT] } }
    }

    pub(crate) fn wildcard(self, letter: Letter) -> View<'a> {
        self.bindings[letter.index()]
    }

    /// Finds the values of the wildcards of `scope` in `view`, then calls `run` with them.
    #[inline(never)]
    pub(crate) fn enter<R>(self, scope: &Scope, view: View<'a>, run: impl FnOnce(Evaluator<'_, 'a>) -> R) -> R {
        let mut bindings = *self.bindings;
        for (letter, finder) in &scope.finders {
            bindings[letter.index()] = find_wildcard(finder, view, self.context).settled();
        }
        run(Evaluator { context: self.context, bindings: &bindings })
    }

    pub(crate) fn matches(self, term: &Term, view: View<'a>) -> bool {
        steps::note(1);
        if !view.is_present() {
            return term.accepts_absent();
        }
        match &term.op {
            Op::Test(test) => test.passes_in_a_call(view),
            Op::Parts(parts) => {
                self.has_outline(parts, view) && parts.each.iter().all(|part| self.part_matches(part, view))
            }
            Op::Every(sampling, inner) => {
                view.all_elements(sampling.under(self.context.elements), |element| self.matches(inner, element))
            }
            Op::Entries(sampling, pair) => self.all_entries(*sampling, pair, view),
            Op::Some(Among::Elements, inner) => view.any_element(|element| self.matches(inner, element)),
            Op::Some(Among::Field(key), inner) => {
                view.any_in_field(key, self.context, |found| Evaluator::matches_inline(self, inner, found))
            }
            Op::Some(Among::Anywhere, inner) => view.any_inside(|found| self.matches_inline(inner, found)),
            Op::And(sides) => sides.iter().all(|side| self.matches(side, view)),
            Op::Or(alternatives) => alternatives.iter().any(|alternative| self.matches(alternative, view)),
            Op::Not(inner) => !self.matches(inner, view),
            Op::Bind(binder) => self.matches(&binder.body, view),
            Op::Same(letter) => view.equals(self.wildcard(*letter)),
            Op::Scope(scope) => self.enter(scope, view, |inside| inside.matches(&scope.body, view)),
            Op::Guard(guard) => passes_guard(guard, view, self.context, Site::QUIET),
        }
    }

    #[inline(always)]
    fn part_matches(self, part: &Part, whole: View<'a>) -> bool {
        let found = match &part.step {
            Step::Key(key) => whole.get(key),
            Step::Element(position) => whole.at(*position),
            step => whole.step(step, self.context),
        };
        part.presence.excuses(found) || self.matches_inline(&part.term, found)
    }

    /// Like `matches`, but without a recursive call for the most common term: a simple test, perhaps with a capture.
    #[inline]
    fn matches_inline(self, term: &Term, view: View<'a>) -> bool {
        let term = if let Op::Bind(binder) = &term.op { &binder.body } else { term };
        match term.as_test() {
            Some(test) => test.passes_in_a_call(view),
            None => self.matches(term, view),
        }
    }

    /// This is separate from `matches`, so that the iterator over entries takes stack space only for a `dict`.
    #[inline(never)]
    fn all_entries(self, sampling: Sampling, [keys, values]: &[Term; 2], view: View<'a>) -> bool {
        view.all_entries(sampling.under(self.context.elements), |key, value| {
            self.matches(keys, key) && self.matches(values, value)
        })
    }

    /// Whether `view` has the right kind, length and keys to be taken apart.
    #[inline]
    pub(crate) fn has_outline(self, parts: &Parts, view: View<'a>) -> bool {
        match parts.outline {
            Outline::Object if self.context.strictness == Strictness::Open => view.is_object(),
            Outline::Object | Outline::ExactObject => view.has_only_keys(parts.keys()),
            Outline::Array { least, most } => view.has_len_between(least, most),
            Outline::Readable(reading) => view.read(reading, self.context).is_present(),
        }
    }

    /// Whether `test` holds for each part and the value at that part. It skips a part that `Presence::excuses`.
    pub(crate) fn all_parts<'t>(
        self,
        parts: &'t Parts,
        view: View<'a>,
        mut test: impl FnMut(&'t Part, View<'a>) -> bool,
    ) -> bool {
        parts.each.iter().all(|part| {
            let found = view.step(&part.step, self.context);
            part.presence.excuses(found) || test(part, found)
        })
    }
}
