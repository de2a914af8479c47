//! Strings that are none of the literals.
//!
//! Contradictions are looked for between pairs of tests, and among all networks and all `json(..)`.
//! If there is no contradiction, the sample is built from what the tests ask for.

use std::collections::HashSet;

use super::approximate::as_glob;
use super::solver::Solved;
use super::{Claim, Room, Sample, Solver};
use crate::lowered::Test;
use crate::text::glob::{Piece, plain_start};
use crate::text::{Network, TextOperator, TextTest, equal_ignoring_case};

impl Solver {
    /// Solves the `plain` claims of one case. `whole` and its `leaves` choose among the guesses.
    pub(super) fn string(&mut self, plain: &[Claim<'_>], whole: &[Claim<'_>], leaves: &[Claim<'_>]) -> Solved {
        let tests = |holds: bool| -> Vec<&TextTest> {
            let of_side = plain.iter().filter(|claim| claim.holds == holds);
            of_side
                .filter_map(
                    |claim| if let Some(Test::Text(test)) = claim.term.as_test() { Some(&**test) } else { None },
                )
                .collect()
        };
        let wanted = tests(true);
        let unwanted = tests(false);
        self.spend(leaves.len() + wanted.len() * plain.len())?;
        let unused = unused_character(leaves);
        if wanted.iter().any(|test| {
            wanted.iter().any(|other| excludes(test, other))
                || unwanted.iter().any(|other| implies(test, other, unused))
        }) {
            return Ok(None);
        }
        let mut guesses = Vec::new();
        if let Some(network) = networks(&wanted).next() {
            let Some(address) = free_address(network, &wanted, &unwanted) else { return Ok(None) };
            guesses.push(address);
        }
        let contents: Vec<Claim<'_>> = plain
            .iter()
            .filter(|claim| claim.term.as_parts().is_some())
            .flat_map(|claim| claim.term.children().map(|content| claim.about(content)))
            .collect();
        if contents.iter().any(|content| content.holds) {
            let Some(content) = self.solve(&contents, Room::Present)? else { return Ok(None) };
            guesses.extend([content.to_string(), format!(" {content}")]);
        }
        for test in wanted.iter().filter(|test| {
            matches!(
                test.operator,
                TextOperator::IgnoreCase | TextOperator::PrefixIgnoringCase | TextOperator::SuffixIgnoringCase
            )
        }) {
            guesses.extend([test.argument.to_string(), test.argument.to_uppercase(), test.argument.to_lowercase()]);
        }
        let mut globs: Vec<Vec<Piece>> = wanted.iter().filter_map(|test| as_glob(test)).collect();
        if self.fills_regexes {
            let regexes = wanted.iter().filter(|test| matches!(test.operator, TextOperator::Regex(_)));
            globs.extend(regexes.map(|test| test.required().as_glob()));
        }
        guesses.extend([None, Some('x'), Some(unused)].map(|filler| fitting(&globs, filler)));
        guesses.iter().try_for_each(|guess| self.budget.spend_bytes(guess.len()))?;
        let guesses: Vec<Sample> = guesses.into_iter().map(Sample::of).collect();
        let fits =
            |claims: &[Claim<'_>]| guesses.iter().find(|guess| claims.iter().all(|claim| claim.is_true_of(guess)));
        Ok(fits(whole).or_else(|| fits(plain)).or(guesses.last()).cloned())
    }
}

/// A character that no leaf names, and so stands for any other.
fn unused_character(leaves: &[Claim<'_>]) -> char {
    let mut used: HashSet<char> = HashSet::new();
    for test in leaves.iter().filter_map(|leaf| leaf.term.as_test()) {
        match test {
            Test::String(text) => used.extend(text.chars()),
            Test::Text(test) => used.extend(test.argument.chars()),
            Test::OneOf(set) => used.extend(set.strings().iter().flat_map(|text| text.chars())),
            Test::Absent | Test::Kinds(_) | Test::Bool(_) | Test::Number(_) | Test::Range(_) | Test::Integer(_) => {}
        }
    }
    ('a'..=char::MAX).find(|character| !used.contains(character)).unwrap_or(char::MAX)
}

fn plain_end(glob: &[Piece]) -> String {
    plain_start(glob.iter().rev().copied())
}

/// Whether it is certain that no string passes both.
fn excludes(left: &TextTest, right: &TextTest) -> bool {
    if let (TextOperator::IgnoreCase, TextOperator::IgnoreCase) = (&left.operator, &right.operator) {
        return !equal_ignoring_case(&left.argument, &right.argument);
    }
    let Some((left, right)) = as_glob(left).zip(as_glob(right)) else { return false };
    let differ = |left: String, right: String| left.chars().zip(right.chars()).any(|(left, right)| left != right);
    differ(plain_start(left.iter().copied()), plain_start(right.iter().copied()))
        || differ(plain_end(&left), plain_end(&right))
}

/// Whether it is certain that every string that passes `narrow` passes `wide`.
fn implies(narrow: &TextTest, wide: &TextTest, unused: char) -> bool {
    if let (TextOperator::IgnoreCase, TextOperator::IgnoreCase) = (&narrow.operator, &wide.operator) {
        return equal_ignoring_case(&narrow.argument, &wide.argument);
    }
    // Only a `*` of `wide` can take the unused character, and it would take anything else there too.
    let takes_any_filling = |(narrow, wide_glob): (Vec<Piece>, Vec<Piece>)| {
        !wide_glob.contains(&Piece::One) && wide.passes(&filled(&narrow, Some(unused)))
    };
    narrow == wide || as_glob(narrow).zip(as_glob(wide)).is_some_and(takes_any_filling)
}

fn filled(glob: &[Piece], filler: Option<char>) -> String {
    let fill = |piece: &Piece| match piece {
        Piece::Plain(plain) => Some(*plain),
        Piece::One => filler.or(Some('x')),
        Piece::Run => filler,
    };
    glob.iter().filter_map(fill).collect()
}

/// A string that is likely to fit all of `globs`.
fn fitting(globs: &[Vec<Piece>], filler: Option<char>) -> String {
    if let [only] = globs {
        return filled(only, filler);
    }
    let start = globs.iter().map(|glob| plain_start(glob.iter().copied())).max_by_key(String::len).unwrap_or_default();
    let end = globs.iter().map(|glob| plain_end(glob)).max_by_key(String::len).unwrap_or_default();
    let middle: String = globs.iter().map(|glob| filled(glob, filler)).collect();
    start.chars().chain(filler).chain(middle.chars()).chain(end.chars().rev()).collect()
}

fn networks(tests: &[&TextTest]) -> impl Iterator<Item = Network> {
    tests.iter().filter_map(|test| if let TextOperator::Cidr(network) = test.operator { Some(network) } else { None })
}

/// An address of `family`'s kind in every wanted network and in no unwanted one.
fn free_address(family: Network, wanted: &[&TextTest], unwanted: &[&TextTest]) -> Option<String> {
    let mut first = family.first;
    let mut last = family.last;
    for network in networks(wanted) {
        (network.is_v6 == family.is_v6).then_some(())?;
        (first, last) = (first.max(network.first), last.min(network.last));
    }
    let mut taken: Vec<Network> = networks(unwanted).filter(|network| network.is_v6 == family.is_v6).collect();
    taken.sort_by_key(|network| network.first);
    for network in taken {
        if (network.first..=network.last).contains(&first) {
            first = network.last.checked_add(1)?;
        }
    }
    (first <= last).then(|| family.spell(first))
}
