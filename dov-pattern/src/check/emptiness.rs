//! The parts of a pattern that nothing can match.
//!
//! The macros and `lint` ask the solver for them. Loading refuses only the [`plain`] ones.

use dov_base::{Kind, Kinds, Reading};

use crate::form::{Fault, Form, Node, Role};
use crate::solver::empty_parts;
use crate::terms::{Op, Term, Test, lower};

/// [`plain`] does not look at a part with more terms than this.
const MOST_PLAIN_TERMS: usize = 1000;

/// The smallest parts of `root` that the solver proves empty.
pub fn empty_parts_of(root: &Node) -> Vec<&Node> {
    if !root.any(&can_be_empty) {
        return Vec::new();
    }
    let nodes = root.descendants();
    empty_parts(&lower(root)).into_iter().map(|part| part.node(&nodes)).collect()
}

/// The fault of the pattern's only part that can be empty, if the kinds of value show that it is, as in `int & str`.
///
/// Releases up to 0.1.2 asked the solver, and loaded every part that came after it had spent its budget. So in a pattern
/// with a second such part, or with a very large one, even `int & str` may be stored somewhere.
pub(super) fn plain(root: &Node) -> Option<Fault> {
    if !root.any(&can_be_empty) {
        return None;
    }
    let mut suspects = root.descendants().into_iter().filter(|node| can_be_empty(&node.form));
    let only = suspects.next().filter(|_| suspects.next().is_none())?;
    let term = lower(only);
    (has_no_kind(&term) && term.size() <= MOST_PLAIN_TERMS).then(|| fault(only))
}

/// Whether `form` can match nothing even though each of its parts matches something.
fn can_be_empty(form: &Form) -> bool {
    matches!(form, Form::And(_) | Form::Not(_) | Form::Dict(_) | Form::Read(Reading::Base64 | Reading::Len, _))
}

fn has_no_kind(term: &Term) -> bool {
    if let Op::Scope(scope) = &term.op {
        has_no_kind(&scope.body)
    } else if let Op::Not(inner) = &term.op {
        inner.as_test() == Some(&Test::ANY)
    } else if let Op::Entries(_, pair) = &term.op {
        !pair[0].kinds().contains(Kind::String)
    } else if let Some(length) = term.as_read(Reading::Len) {
        !length.kinds().contains(Kind::Int)
    } else if let Some(text) = term.as_read(Reading::Base64) {
        !text.kinds().contains(Kind::String)
    } else {
        term.kinds() == Kinds::NONE && !term.accepts_absent()
    }
}

/// Why nothing can match `part`, and what to write.
pub fn why_empty(part: &Node) -> &'static str {
    if matches!(part.form, Form::Dict(_)) {
        "the keys of an object are always strings"
    } else if matches!(part.form, Form::Read(Reading::Len, _)) {
        "a length is a whole number, and is 0 or more"
    } else if matches!(part.form, Form::Read(..)) {
        "`base64` holds a string; for JSON in it, write `base64(json(p))`"
    } else if part.role() == Role::Negation {
        "what follows `!` matches every value; for a missing key, write `absent`"
    } else {
        "no value passes every side of `&`; did you mean `|`?"
    }
}

pub(super) fn fault(part: &Node) -> Fault {
    let inside = part.children().next().filter(|_| matches!(part.form, Form::Dict(_) | Form::Read(..)));
    Fault::new(inside.unwrap_or(part).place, format!("nothing can match this: {}", why_empty(part)))
}
