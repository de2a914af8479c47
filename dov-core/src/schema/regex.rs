//! Translates a regex of the regex crate into JSON Schema's dialect. The same text may mean something else there: `\d`
//! takes only ASCII digits, and `(?i)` is an error.

use dov_base::regex_syntax;
use dov_base::regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};
use dov_pattern::Side;

use super::strings::{NO_CHARACTER, class, escaped};

/// A class with more ranges beyond ASCII is approximated. Written out, `\w` would take several kilobytes.
const MOST_WIDE_RANGES: usize = 16;

pub(super) fn translated(source: &str, side: Side) -> String {
    regex_syntax::parse(source).map_or_else(|_| unknown(side), |root| written(&root, side))
}

fn unknown(side: Side) -> String {
    if side == Side::Upper { String::new() } else { NO_CHARACTER.to_owned() }
}

fn written(hir: &Hir, side: Side) -> String {
    match hir.kind() {
        HirKind::Empty => String::new(),
        HirKind::Literal(literal) => escaped(&String::from_utf8_lossy(&literal.0)),
        HirKind::Class(Class::Unicode(members)) => of_class(members, side),
        HirKind::Class(Class::Bytes(bytes)) => {
            bytes.to_unicode_class().map_or_else(|| unknown(side), |members| of_class(&members, side))
        }
        HirKind::Look(Look::Start) => "^".to_owned(),
        HirKind::Look(Look::End) => "$".to_owned(),
        HirKind::Look(_) => unknown(side),
        HirKind::Capture(capture) => written(&capture.sub, side),
        HirKind::Concat(parts) => parts.iter().map(|part| written(part, side)).collect(),
        HirKind::Alternation(parts) => {
            format!("(?:{})", Vec::from_iter(parts.iter().map(|part| written(part, side))).join("|"))
        }
        HirKind::Repetition(Repetition { min, max, sub, .. }) => {
            let count = match (min, max) {
                (0, None) => "*".to_owned(),
                (1, None) => "+".to_owned(),
                (0, Some(1)) => "?".to_owned(),
                (_, None) => format!("{{{min},}}"),
                (_, Some(max)) if max == min => format!("{{{min}}}"),
                (_, Some(max)) => format!("{{{min},{max}}}"),
            };
            match written(sub, side) {
                inner if inner.is_empty() => inner,
                inner if is_atom(sub) => inner + &count,
                inner => format!("(?:{inner}){count}"),
            }
        }
    }
}

fn is_atom(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Class(_) | HirKind::Alternation(_) => true,
        HirKind::Literal(literal) => literal.0.len() == 1,
        HirKind::Capture(capture) => is_atom(&capture.sub),
        _ => false,
    }
}

fn of_class(members: &ClassUnicode, side: Side) -> String {
    let listed = |members: &ClassUnicode, is_negated: bool| {
        class(members.iter().map(|range| (range.start(), range.end())), is_negated)
    };
    let mut changed = members.clone();
    if members.iter().filter(|range| !range.end().is_ascii()).count() > MOST_WIDE_RANGES {
        changed.intersect(&ClassUnicode::new([ClassUnicodeRange::new('\0', '\x7f')]));
        let ascii = listed(&changed, false);
        return if side == Side::Upper { format!("(?:{ascii}|{})", class([('\0', '\x7f')], true)) } else { ascii };
    }
    let is_negated = members.iter().last().is_some_and(|last| last.end() == char::MAX);
    if is_negated {
        changed.negate();
    }
    listed(&changed, is_negated)
}
