//! Regexes that can be matched in one pass with no choice to make, such as `^[a-z]+-\d{4}$`.
//!
//! The regex crate builds an automaton for each regex as it runs. With thousands of rules, those no longer fit in the
//! processor's cache. A *straight* regex is a short list of runs instead. It starts with `^`, and no run can take a
//! character that the next one needs, so each run takes all that it can. It is used only on ASCII text.

use regex_syntax::hir::{Class, Hir, HirKind, Look};

/// A longer regex gains nothing, and checking it would take quadratic time.
const MOST_RUNS: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Straight {
    runs: Box<[Run]>,
    is_at_end: bool,
}

/// From `least` to `most` characters of a set.
#[derive(Clone, Copy, Debug)]
struct Run {
    /// One bit for each ASCII character.
    set: [u64; 2],
    least: u32,
    most: u32,
}

impl Run {
    fn one_of(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut set = [0; 2];
        for code in ranges.into_iter().flat_map(|(first, last)| first..=last.min(0x7f)) {
            set[code as usize / 64] |= 1 << (code % 64);
        }
        Self { set, least: 1, most: 1 }
    }

    #[inline(always)]
    fn takes(&self, byte: u8) -> bool {
        self.set[usize::from(byte / 64 % 2)] >> (byte % 64) & 1 == 1
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.set.iter().zip(other.set).any(|(own, other)| own & other != 0)
    }
}

impl Straight {
    pub(super) fn of(regex: &Hir) -> Option<Self> {
        let is_look = |part: &Hir, look: Look| *part.kind() == HirKind::Look(look);
        let HirKind::Concat(parts) = regex.kind() else { return None };
        let parts = parts.split_first().filter(|(first, _)| is_look(first, Look::Start))?.1;
        let is_at_end = parts.last().is_some_and(|last| is_look(last, Look::End));
        let mut runs = Vec::new();
        parts[..parts.len() - usize::from(is_at_end)].iter().try_for_each(|part| add_runs(part, &mut runs))?;
        let has_choice = |(index, run): (usize, &Run)| {
            let later = &runs[index + 1..];
            let may_be_next = later.iter().position(|next| next.least > 0).map_or(later, |needed| &later[..=needed]);
            run.least < run.most && may_be_next.iter().any(|next| run.overlaps(next))
        };
        (runs.len() <= MOST_RUNS && !runs.iter().enumerate().any(has_choice))
            .then(|| Self { runs: runs.into(), is_at_end })
    }

    /// `text` must be ASCII.
    pub(super) fn is_match(&self, mut text: &[u8]) -> bool {
        for run in &self.runs {
            let len = text.iter().take(run.most as usize).take_while(|byte| run.takes(**byte)).count();
            if len < run.least as usize {
                return false;
            }
            text = &text[len..];
        }
        text.is_empty() || !self.is_at_end
    }
}

/// `None` if `part` is not a list of runs.
fn add_runs(part: &Hir, runs: &mut Vec<Run>) -> Option<()> {
    match part.kind() {
        HirKind::Literal(literal) => {
            runs.extend(literal.0.iter().map(|byte| Run::one_of([(u32::from(*byte), u32::from(*byte))])))
        }
        HirKind::Class(Class::Unicode(class)) => {
            runs.push(Run::one_of(class.iter().map(|range| (range.start().into(), range.end().into()))))
        }
        HirKind::Capture(group) => add_runs(&group.sub, runs)?,
        HirKind::Concat(parts) => parts.iter().try_for_each(|part| add_runs(part, runs))?,
        HirKind::Repetition(repeated) => {
            let mut inner = Vec::new();
            add_runs(&repeated.sub, &mut inner)?;
            let [one @ Run { least: 1, most: 1, .. }] = inner[..] else { return None };
            runs.push(Run { least: repeated.min, most: repeated.max.unwrap_or(u32::MAX), ..one });
        }
        HirKind::Empty | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) | HirKind::Alternation(_) => return None,
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::Straight;
    use crate::text::all_of;

    #[test]
    fn it_agrees_with_the_regex_crate_on_every_short_text() {
        let texts = all_of(&["a", "A", "1", "\n"], 4);
        let units = ["a", "a?", "(?i:a)+?", "[0-9]*", "[^a]{1,2}", "(.)", "é?", "(a1)+", "$"];
        let mut straight_count = 0;
        for source in all_of(&units, 3).into_iter().map(|body| format!("^{body}")) {
            let Some(straight) = Straight::of(&regex_syntax::parse(&source).unwrap()) else { continue };
            let regex = regex::Regex::new(&source).unwrap();
            for text in &texts {
                assert_eq!(straight.is_match(text.as_bytes()), regex.is_match(text), "{source} on {text:?}");
            }
            straight_count += 1;
        }
        assert!(straight_count > 100, "{straight_count}");
    }
}
