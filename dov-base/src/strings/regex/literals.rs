//! The literal text that every match of a regex has.
//!
//! Under `(?i)`, the regex parser turns each letter into a class, such as `[Aa]`. This module turns those classes back
//! into letters. The literal text must then be searched for in the case-folded form of the string.

use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Class, ClassUnicode, Dot, Hir, HirKind, Look};

use super::with_classes;
use crate::strings::{RequiredText, folded};

pub(super) fn required(root: &Hir) -> RequiredText {
    let mut has_cases = false;
    let with_letters = with_classes(root, &mut |class| match only_letter(class) {
        Some(letter) => {
            has_cases = true;
            Hir::literal(letter.into_bytes())
        }
        // A copy of a class such as `\w` would be large, and only a small class gives literal text.
        None if class.ranges().len() > 16 => Hir::dot(Dot::AnyChar),
        None => Hir::class(Class::Unicode(class.clone())),
    });
    let mut required = as_written(if has_cases { &with_letters } else { root });
    if has_cases {
        let RequiredText { prefix, suffix, substrings, one_of, is_folded } = &mut required;
        [prefix, suffix].into_iter().chain(substrings).chain(one_of).for_each(|text| *text = folded(text));
        *is_folded = true;
    }
    required
}

/// The first character of `class`, if all of its characters have the same folded form.
fn only_letter(class: &ClassUnicode) -> Option<String> {
    let mut letters = class.iter().flat_map(|range| range.start()..=range.end()).map(String::from);
    let first = letters.next()?;
    letters.all(|other| folded(&other) == folded(&first)).then_some(first)
}

fn as_written(root: &Hir) -> RequiredText {
    let mut runs = Runs { texts: vec![String::new()], is_at_start: false, is_at_end: false, groups: Vec::new() };
    runs.read(root);
    let mut required = RequiredText::from_runs(runs.texts, runs.is_at_start, runs.is_at_end);
    let choices = runs.groups.into_iter().chain([root]).filter_map(possible_starts);
    let choice = choices.max_by_key(|starts| starts.iter().map(String::len).min());
    required.one_of = choice.filter(|starts| starts.len() > 1).unwrap_or_default();
    required
}

/// The literal text that every match has, in order, with a new run after each part that is not literal.
struct Runs<'a> {
    texts: Vec<String>,
    is_at_start: bool,
    is_at_end: bool,
    /// The alternations that every match must go through.
    groups: Vec<&'a Hir>,
}

impl<'a> Runs<'a> {
    fn read(&mut self, part: &'a Hir) {
        match part.kind() {
            HirKind::Concat(parts) => parts.iter().for_each(|part| self.read(part)),
            HirKind::Capture(group) => self.read(&group.sub),
            HirKind::Look(Look::Start) => self.is_at_start |= self.texts == [""],
            HirKind::Look(Look::End) => self.is_at_end = true,
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => match (self.texts.last_mut(), str::from_utf8(&literal.0)) {
                (Some(run), Ok(text)) if !self.is_at_end => run.push_str(text),
                _ => self.interrupt(),
            },
            HirKind::Repetition(repeated) if repeated.min > 0 => {
                self.interrupt();
                self.read(&repeated.sub);
                self.interrupt();
            }
            HirKind::Alternation(_) => {
                self.groups.push(part);
                self.interrupt();
            }
            HirKind::Class(_) | HirKind::Repetition(_) => self.interrupt(),
        }
    }

    fn interrupt(&mut self) {
        self.texts.push(String::new());
        self.is_at_end = false;
    }
}

/// A short list of texts such that every match of `part` starts with one of them.
fn possible_starts(part: &Hir) -> Option<Vec<String>> {
    const MOST: usize = 64;
    // A shorter text occurs in most strings, so it would exclude few of them.
    const SHORTEST: usize = 2;
    let starts = Extractor::new().limit_total(MOST).extract(part);
    // The extractor may cut a long literal inside a character.
    let whole_characters = |bytes: &[u8]| Some(bytes.utf8_chunks().next()?.valid().to_owned());
    let each = starts.literals()?.iter().map(|start| whole_characters(start.as_bytes()));
    each.map(|start| start.filter(|start| start.len() >= SHORTEST)).collect()
}
