//! Generates a sample text that a regex matches.

use regex_syntax::hir::{Class, Hir, HirKind, Look};

use crate::strings::{Piece, glob};

/// A sample prefers characters from these ranges, since they are easy to read.
const PLAIN_RANGES: [(char, char); 5] = [('a', 'z'), ('0', '9'), ('A', 'Z'), ('-', '~'), (' ', ',')];

/// A text that `root` matches, with a `*` at each end that has no anchor. The text may fail to match if the regex has a
/// `\b` or an anchor in its middle. Variant 0 is short. Higher variants pick later alternatives and characters, and odd
/// variants include the optional parts.
pub(super) fn pieces_of(root: &Hir, variant: usize) -> Vec<Piece> {
    let mut text = String::new();
    write(root, variant, &mut text);
    let is_at_start = root.properties().look_set_prefix_any().contains(Look::Start);
    let is_at_end = root.properties().look_set_suffix_any().contains(Look::End);
    glob::anchored(is_at_start, text.chars().map(Piece::Plain), is_at_end)
}

fn write(part: &Hir, variant: usize, text: &mut String) {
    match part.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => text.push_str(&String::from_utf8_lossy(&literal.0)),
        HirKind::Class(class) => text.extend(character(class, variant)),
        HirKind::Capture(group) => write(&group.sub, variant, text),
        HirKind::Concat(parts) => parts.iter().for_each(|part| write(part, variant, text)),
        HirKind::Alternation(parts) => {
            let mut possible = parts.iter().filter(|part| can_match(part)).cycle();
            possible.nth(variant).into_iter().for_each(|part| write(part, variant, text));
        }
        HirKind::Repetition(repeated) => {
            let start = text.len();
            let count = if repeated.max == Some(0) { 0 } else { repeated.min.max(u32::from(variant % 2 == 1)) };
            if count > 0 && can_match(&repeated.sub) {
                write(&repeated.sub, variant, text);
                let copies = text[start..].repeat(count as usize - 1);
                text.push_str(&copies);
            }
        }
    }
}

fn can_match(part: &Hir) -> bool {
    !matches!(part.kind(), HirKind::Class(class) if class.is_empty())
}

fn character(class: &Class, variant: usize) -> Option<char> {
    let ranges: Vec<(char, char)> = match class {
        Class::Unicode(class) => class.iter().map(|range| (range.start(), range.end())).collect(),
        Class::Bytes(class) => class.iter().map(|range| (range.start().into(), range.end().into())).collect(),
    };
    let least_within = |(low, high): (char, char)| {
        ranges.iter().find(|(_, last)| *last >= low).map(|(first, _)| low.max(*first)).filter(|least| *least <= high)
    };
    let ends = ranges.last().into_iter().flat_map(|(first, last)| [*first, *last]);
    PLAIN_RANGES.into_iter().filter_map(least_within).chain(ends).cycle().nth(variant)
}
