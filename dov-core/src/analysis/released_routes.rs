//! Reproduces which rules the tree of dov 0.1.0 gave as candidates for a value.
//!
//! The search for a dead rule asks the tree which earlier rules to consider. A better tree would make the search
//! stronger, and the macros would then refuse released programs. So at `Reach::Released` the search asks this module
//! instead. This file must not change when the tree does.

use crate::context::Context;
use crate::lowered::{Op, Outline, Presence, Term, Test};
use crate::path::{Position, Step};
use crate::text::{TextOperator, glob};
use crate::view::View;

/// The limits of the tree of dov 0.1.0. For a pattern that exceeded them, the tree left some tests out.
const MOST_ATOMS: usize = 24;
const MOST_ROUTES: usize = 16;
const MOST_ELEMENTS: usize = 16;

/// Whether `view` passed a route of `term`, or `None` if that depended on which tests were left out.
pub(crate) fn reached(term: &Term, view: View<'_>, context: &Context) -> Option<bool> {
    let passes = passes(term, view, context);
    (passes || is_within_limits(term)).then_some(passes)
}

fn passes(term: &Term, view: View<'_>, context: &Context) -> bool {
    match &term.op {
        _ if term.accepts_absent() => true,
        Op::Test(Test::Text(test)) => view.has_prefix(&match test.operator {
            TextOperator::Prefix => test.argument.to_string(),
            TextOperator::Glob => glob::plain_start(glob::pieces(&test.argument)),
            _ => String::new(),
        }),
        Op::Test(test) => test.passes(view),
        Op::And(_) | Op::Bind(_) | Op::Scope(_) => term.children().all(|side| passes(side, view, context)),
        Op::Or(alternatives) => alternatives.iter().any(|alternative| passes(alternative, view, context)),
        Op::Parts(parts) => {
            let is_far = |step: &Step| {
                matches!(step, Step::Element(Position::FromStart(MOST_ELEMENTS..) | Position::FromEnd(MOST_ELEMENTS..)))
            };
            let mut tested =
                parts.each.iter().filter(|part| part.presence == Presence::Required && !is_far(&part.step));
            let has_len = if let Outline::Array { least, most } = parts.outline {
                view.has_len_between(least, most)
            } else {
                true
            };
            view.is(term.kinds())
                && has_len
                && tested.all(|part| passes(&part.term, view.step(&part.step, context), context))
        }
        Op::Every(..) | Op::Entries(..) | Op::Some(..) | Op::Not(_) | Op::Same(_) | Op::Guard(_) => {
            view.is(term.kinds())
        }
    }
}

/// Whether it is certain that no test of `root` was left out.
fn is_within_limits(root: &Term) -> bool {
    let mut most_atoms = 0;
    let mut widths = Vec::new();
    let mut pending = vec![root];
    while let Some(term) = pending.pop() {
        most_atoms += if matches!(term.op, Op::Test(Test::Integer(_))) { 2 } else { 1 };
        if let Op::Or(alternatives) = &term.op {
            let width = |term: &Term| if let Some(Test::OneOf(set)) = term.as_test() { set.written().len() } else { 1 };
            widths.push(alternatives.iter().map(width).sum::<usize>());
        }
        pending.extend(term.children());
    }
    most_atoms <= MOST_ATOMS && (widths.len() <= 1 || widths.into_iter().fold(1, usize::saturating_mul) <= MOST_ROUTES)
}
