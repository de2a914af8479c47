//! Whether a value matches a term.

use super::{Among, Op, Outline, Part, Parts, Presence, Sampling, Scope, Term};
use crate::context::{Context, Elements, Strictness};
use crate::form::wildcards::Letter;
use crate::path::{Position, Step};
use crate::view::View;

/// The value of each wildcard.
type Bindings<'a> = [View<'a>; Letter::COUNT];

/// Matches terms against views, within one scope of wildcards.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Evaluator<'scope, 'a> {
    pub(crate) context: &'a Context,
    bindings: &'scope Bindings<'a>,
}

impl Sampling {
    /// Which members are looked at where the option `elements` is set so.
    #[inline]
    pub fn under(self, elements: Elements) -> Elements {
        if self == Self::AsConfigured { elements } else { Elements::All }
    }
}

impl<'a> Evaluator<'_, 'a> {
    /// For a whole pattern.
    #[inline]
    pub(crate) fn new(context: &'a Context) -> Self {
        Self { context, bindings: &const { [View::Absent; Letter::COUNT] } }
    }

    pub(crate) fn wildcard(self, letter: Letter) -> View<'a> {
        self.bindings[letter.index()]
    }

    /// Finds the values of the wildcards of `scope` in `view`, then calls `run` with them.
    #[inline(never)]
    pub(crate) fn enter<R>(self, scope: &Scope, view: View<'a>, run: impl FnOnce(Evaluator<'_, 'a>) -> R) -> R {
        let mut bindings = *self.bindings;
        for (letter, finder) in &scope.finders {
            bindings[letter.index()] = finder.find(view, self.context).settled();
        }
        run(Evaluator { context: self.context, bindings: &bindings })
    }

    pub(crate) fn matches(self, term: &Term, view: View<'a>) -> bool {
        if !view.is_present() {
            return term.accepts_absent();
        }
        match &term.op {
            Op::Test(test) => test.passes(view),
            Op::Parts(parts) if parts.outline == Outline::Object && !self.context.is_strict() => {
                view.is_object() && parts.each.iter().all(|part| self.member_matches(part, view))
            }
            Op::Parts(parts) => {
                self.has_outline(parts, view)
                    && self.all_parts(parts, view, |part, view| self.matches(&part.term, view))
            }
            Op::Every(sampling, inner) => {
                view.all_elements(sampling.under(self.context.elements), |element| self.matches(inner, element))
            }
            Op::Entries(sampling, pair) => self.all_entries(*sampling, pair, view),
            Op::Some(Among::Elements, inner) => view.any_element(|element| self.matches(inner, element)),
            Op::Some(Among::Field(key), inner) => view.any_in_field(
                key,
                self.context,
                #[inline(always)]
                |found| self.matches_inline(inner, found),
            ),
            Op::And(sides) => sides.iter().all(|side| self.matches(side, view)),
            Op::Or(alternatives) => alternatives.iter().any(|alternative| self.matches(alternative, view)),
            Op::Not(inner) => !self.matches(inner, view),
            Op::Bind(binder) => self.matches(&binder.body, view),
            Op::Same(letter) => view.equals(self.wildcard(*letter)),
            Op::Scope(scope) => self.enter(scope, view, |inside| inside.matches(&scope.body, view)),
            Op::Guard(guard) => guard.passes(view, self.context),
        }
    }

    /// The commonest part of all.
    #[inline(always)]
    fn member_matches(self, part: &Part, object: View<'a>) -> bool {
        let found = part.step.key().map_or(View::Absent, |key| object.get(key));
        part.presence.excuses(found) || self.matches_inline(&part.term, found)
    }

    /// The commonest term, a test that may have a name, is made here without a further call.
    #[inline(always)]
    fn matches_inline(self, term: &Term, view: View<'a>) -> bool {
        let term = if let Op::Bind(binder) = &term.op { &binder.body } else { term };
        match term.as_test() {
            Some(test) => test.passes(view),
            None => self.matches(term, view),
        }
    }

    /// Apart from `matches`, so that the entries take stack space only where there is a `dict`.
    #[inline(never)]
    fn all_entries(self, sampling: Sampling, [keys, values]: &[Term; 2], view: View<'a>) -> bool {
        view.all_entries(sampling.under(self.context.elements), |key, value| {
            self.matches(keys, key) && self.matches(values, value)
        })
    }

    /// Whether `view` has the right kind, length and keys to be taken apart.
    pub(crate) fn has_outline(self, parts: &Parts, view: View<'a>) -> bool {
        match parts.outline {
            Outline::Object if self.context.strictness == Strictness::Open => view.is_object(),
            Outline::Object | Outline::ExactObject => view.has_only_keys(parts.keys()),
            Outline::Array { least, most } => view.has_len_between(least, most),
            Outline::Json => view.json(self.context).is_present(),
        }
    }

    /// Whether `test` holds for each part, with what stands there. A part that is excused is left out.
    pub(crate) fn all_parts<'t>(
        self,
        parts: &'t Parts,
        view: View<'a>,
        mut test: impl FnMut(&'t Part, View<'a>) -> bool,
    ) -> bool {
        // Elements ascend, so one pass over an array serves them all.
        let mut elements = view.elements();
        let mut next_index = 0;
        let mut len = None;
        for part in &parts.each {
            let found = if let Step::Element(position) = part.step {
                let index = match position {
                    Position::FromStart(index) => index,
                    Position::FromEnd(back) => {
                        len.get_or_insert_with(|| view.array_len().unwrap_or(0)).saturating_sub(back)
                    }
                };
                let skipped = index.saturating_sub(std::mem::replace(&mut next_index, index + 1));
                elements.as_mut().and_then(|elements| elements.nth(skipped)).unwrap_or(View::Absent)
            } else {
                view.step(&part.step, self.context)
            };
            if !part.presence.excuses(found) && !test(part, found) {
                return false;
            }
        }
        true
    }
}

impl Presence {
    /// Whether a part that is `found` so need not match its term.
    #[inline]
    pub(crate) fn excuses(self, found: View<'_>) -> bool {
        match self {
            Self::Required => false,
            Self::Optional => !found.is_present(),
            Self::Nullable => !found.is_present() || found.is_null(),
        }
    }
}
