//! Searches for a string that satisfies the claims and is none of their literals.
//!
//! The solver first looks for a contradiction: in each pair of tests, among all networks, among all ranges, and among
//! all claims with the same reading, such as `json(..)`. If it finds none, it builds guesses from what the tests ask
//! for.

use std::collections::HashSet;

use dov_base::{
    Anchor, Kind, Network, Piece, Reading, Testable, TextOperator, TextRange, TextTest, base64, either_case, folded,
    glob, plain_start, sorting,
};

use super::approximate::{as_glob, is_plain};
use super::fitting::{filled_in, fitting};
use super::lengths::{about_read, filled_up};
use super::search::Solved;
use super::{Absence, Claim, Sample, Solver};
use crate::terms::{Term, Test};

impl Solver {
    /// Solves the `plain` claims of one case. `whole` has the claims before they were split into cases, and a guess
    /// that satisfies them is preferred. `leaves` are the leaves of `whole`.
    pub(super) fn string(&mut self, plain: &[Claim<'_>], whole: &[Claim<'_>], leaves: &[Claim<'_>]) -> Solved {
        let tests = |holds: bool| -> Vec<&TextTest> {
            let of_side = plain.iter().filter(|claim| claim.holds == holds);
            of_side.filter_map(|claim| claim.term.as_test()?.as_text()).collect()
        };
        let wanted = tests(true);
        let unwanted = tests(false);
        self.spend(leaves.len() + wanted.len() * plain.len())?;
        // Each pair of tests is compared, and a test may be long.
        let word_count: usize = wanted.iter().chain(&unwanted).map(|test| test.argument.len() / 8).sum();
        self.budget.spend_lookups(word_count.saturating_mul(wanted.len() + unwanted.len()))?;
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
        if wanted.iter().chain(&unwanted).any(|test| matches!(test.operator, TextOperator::Range(_))) {
            let Some(least) = least_in_ranges(&wanted, &unwanted) else { return Ok(None) };
            let ends = wanted.iter().filter_map(|test| as_written_glob(test)).map(|glob| filled_in(&glob, None));
            let ends = [String::new(), unused.to_string(), " ".to_owned(), ends.collect()];
            guesses.extend(ends.map(|end| format!("{least}{end}")));
        }
        let contents = about_read(plain, Reading::Json);
        if contents.iter().any(|content| content.holds) {
            let Some(content) = self.solve(&contents, Absence::Nowhere)? else { return Ok(None) };
            guesses.extend([content.to_string(), format!(" {content}")]);
        }
        let texts = about_read(plain, Reading::Base64);
        if texts.iter().any(|text| text.holds) {
            let string = Term::from(Test::kind(Kind::String));
            let Some(text) = self.solve(&[&texts[..], &[Claim::holds(&string)]].concat(), Absence::Nowhere)? else {
                return Ok(None);
            };
            let encoded = base64::encode(text.as_str().unwrap_or_default());
            guesses.extend([encoded.clone(), encoded.trim_end_matches('=').to_owned()]);
        }
        for test in wanted
            .iter()
            .filter(|test| matches!(test.operator, TextOperator::Folded(..) | TextOperator::EitherCase(..)))
        {
            guesses.extend([test.argument.to_string(), test.argument.to_uppercase(), test.argument.to_lowercase()]);
        }
        let mut globs: Vec<Vec<Piece>> = wanted.iter().filter_map(|test| as_glob(test)).collect();
        if wanted.iter().any(|test| is_glob_in_any_case(test)) {
            globs.extend(
                wanted.iter().filter(|test| is_glob_in_any_case(test)).filter_map(|test| as_written_glob(test)),
            );
            let fitted = [None, Some(unused)].map(|filler| fitting(&globs, filler));
            guesses.extend(fitted.iter().flat_map(|guess| [guess.clone(), guess.to_uppercase(), guess.to_lowercase()]));
        }
        if let Some(variant) = self.regex_variant {
            for test in &wanted {
                if let TextOperator::Regex(regex) = &test.operator {
                    let sample = regex.sample(variant);
                    self.spend(test.argument.len())?;
                    self.budget.spend_bytes(sample.len())?;
                    guesses.extend([None, Some(' '), Some('x')].map(|filler| filled_in(&sample, filler)));
                    globs.push(sample);
                }
            }
            guesses.push(fitting(&globs, Some(' ')));
        }
        guesses.extend([None, Some('x'), Some(unused)].map(|filler| fitting(&globs, filler)));
        let lengths = about_read(plain, Reading::Len);
        if !lengths.is_empty() {
            let least =
                wanted.iter().filter_map(|test| as_glob(test)).map(|glob| filled_in(&glob, None).chars().count());
            if self.length(&lengths, least.max().unwrap_or(0))?.is_none() {
                return Ok(None);
            }
            for guess in std::mem::take(&mut guesses) {
                let len = self.length(&lengths, guess.chars().count())?.unwrap_or(0);
                self.budget.spend_bytes(len.saturating_mul(4))?;
                guesses.append(&mut filled_up(&guess, len, unused));
            }
        }
        guesses.iter().try_for_each(|guess| self.budget.spend_bytes(guess.len()))?;
        let guesses: Vec<Sample> = guesses.into_iter().map(Sample::String).collect();
        let fits =
            |claims: &[Claim<'_>]| guesses.iter().find(|guess| claims.iter().all(|claim| claim.is_true_of(guess)));
        Ok(fits(whole).or_else(|| fits(plain)).or(guesses.last()).cloned())
    }
}

/// A character that occurs in no leaf. It represents all such characters.
fn unused_character(leaves: &[Claim<'_>]) -> char {
    let mut used: HashSet<char> = HashSet::new();
    for test in leaves.iter().filter_map(|leaf| leaf.term.as_test()) {
        used.extend(test.as_string().unwrap_or_default().chars());
        used.extend(test.as_text().map_or("", |test| &test.argument).chars());
        if let Test::OneOf(set) = test {
            set.strings().for_each(|text| used.extend(text.chars()));
        }
    }
    ('a'..=char::MAX).find(|character| !used.contains(character)).unwrap_or(char::MAX)
}

fn is_glob_in_any_case(test: &TextTest) -> bool {
    matches!(test.operator, TextOperator::FoldedGlob(_) | TextOperator::EitherCase(..))
}

/// The glob for `test`, with its characters as they were written, even if the test ignores case. Taken
/// without regard to case, it matches every string that passes the test.
fn as_written_glob(test: &TextTest) -> Option<Vec<Piece>> {
    match test.operator {
        TextOperator::FoldedGlob(_) => Some(glob::pieces(&test.argument).collect()),
        TextOperator::Folded(Anchor::Whole, _) => Some(test.argument.chars().map(Piece::Plain).collect()),
        TextOperator::EitherCase(anchor, _) => {
            let piece =
                |letter: char| if either_case::escapes_folding(letter) { Piece::One } else { Piece::Plain(letter) };
            Some(glob::anchored(anchor.is_at_start(), test.argument.chars().map(piece), anchor.is_at_end()))
        }
        _ => as_glob(test),
    }
}

/// Like `as_written_glob`, but with the plain characters case-folded.
fn as_folded_pieces(test: &TextTest) -> Option<Vec<Piece>> {
    let mut pieces = Vec::new();
    for piece in as_written_glob(test)? {
        match piece {
            Piece::Plain(plain) => pieces.extend(folded(plain.encode_utf8(&mut [0; 4])).chars().map(Piece::Plain)),
            Piece::Run | Piece::One => pieces.push(piece),
        }
    }
    Some(pieces)
}

fn plain_end(glob: &[Piece]) -> String {
    plain_start(glob.iter().rev().copied())
}

/// Whether it is certain that no string passes both.
fn excludes(left: &TextTest, right: &TextTest) -> bool {
    let ignores_case = |test: &TextTest| is_glob_in_any_case(test) || matches!(test.operator, TextOperator::Folded(..));
    let as_glob = if ignores_case(left) || ignores_case(right) { as_folded_pieces } else { as_glob };
    let Some((left, right)) = as_glob(left).zip(as_glob(right)) else { return false };
    if is_plain(&left) && is_plain(&right) {
        return left != right;
    }
    let differ = |left: String, right: String| left.chars().zip(right.chars()).any(|(left, right)| left != right);
    differ(plain_start(left.iter().copied()), plain_start(right.iter().copied()))
        || differ(plain_end(&left), plain_end(&right))
}

/// Whether it is certain that every string that passes `narrow` passes `wide`.
fn implies(narrow: &TextTest, wide: &TextTest, unused: char) -> bool {
    if let TextOperator::Folded(Anchor::Whole, _) = wide.operator {
        return as_written_glob(narrow)
            .is_some_and(|narrow| is_plain(&narrow) && wide.passes(&filled_in(&narrow, None)));
    }
    if let TextOperator::EitherCase(anchor, part) = &wide.operator
        && !either_case::is_caseless(part)
    {
        return implies_either_case(narrow, *anchor, part);
    }
    if let TextOperator::FoldedGlob(wide_glob) = &wide.operator {
        // These are Unicode private-use characters, so case folding does not change them.
        let unused = ('\u{e000}'..='\u{e00f}').find(|character| !wide_glob.contains(*character));
        let takes_any_filling = |(narrow, unused): (Vec<Piece>, char)| {
            !glob::pieces(wide_glob).any(|piece| piece == Piece::One) && wide.passes(&filled_in(&narrow, Some(unused)))
        };
        return narrow.identity() == wide.identity()
            || as_written_glob(narrow).zip(unused).is_some_and(takes_any_filling);
    }
    // Fill the `*`s and `?`s of `narrow` with the unused character. In `wide`, only a `*` can match that character, and
    // the `*` would match any other text there too. So this one string decides for all strings.
    let takes_any_filling = |(narrow, wide_glob): (Vec<Piece>, Vec<Piece>)| {
        !wide_glob.contains(&Piece::One) && wide.passes(&filled_in(&narrow, Some(unused)))
    };
    narrow == wide || as_glob(narrow).zip(as_glob(wide)).is_some_and(takes_any_filling)
}

/// As [`implies`], where the wide test asks for `part` in either case.
fn implies_either_case(narrow: &TextTest, anchor: Anchor, part: &str) -> bool {
    if let TextOperator::EitherCase(own_anchor, own) = &narrow.operator {
        let are_alike = |(left, right): (char, char)| either_case::are_alike(left, right);
        let (own_len, len) = (own.chars().count(), part.chars().count());
        return match anchor {
            Anchor::Whole => *own_anchor == anchor && own_len == len && own.chars().zip(part.chars()).all(are_alike),
            Anchor::Start => own_anchor.is_at_start() && own_len >= len && own.chars().zip(part.chars()).all(are_alike),
            Anchor::End => {
                own_anchor.is_at_end() && own_len >= len && own.chars().rev().zip(part.chars().rev()).all(are_alike)
            }
            Anchor::Anywhere => false,
        };
    }
    as_glob(narrow).is_some_and(|glob| match anchor {
        Anchor::Start => anchor.holds_in_either_case(part, &plain_start(glob.into_iter())),
        Anchor::End => anchor.holds_in_either_case(part, &plain_end(&glob).chars().rev().collect::<String>()),
        Anchor::Whole | Anchor::Anywhere => false,
    })
}

/// The least string that has the wanted prefix and is in every wanted range and in no unwanted range. `None` means that
/// there is no such string.
fn least_in_ranges<'t>(wanted: &[&'t TextTest], unwanted: &[&'t TextTest]) -> Option<&'t str> {
    let ranges = |tests: &[&'t TextTest]| -> Vec<&'t TextRange> {
        tests
            .iter()
            .filter_map(|test| if let TextOperator::Range(range) = &test.operator { Some(range) } else { None })
            .collect()
    };
    let is_prefix = |test: &&&TextTest| matches!(test.operator, TextOperator::Prefix);
    let prefix = wanted.iter().filter(is_prefix).map(|test| &*test.argument).max().unwrap_or_default();
    let (wanted, mut unwanted) = (ranges(wanted), ranges(unwanted));
    let mut least = wanted.iter().map(|range| range.start()).fold(prefix, Ord::max);
    sorting::sort_by(&mut unwanted, |left, right| left.start().cmp(right.start()));
    for range in unwanted {
        if range.contains(least) {
            least = range.end()?;
        }
    }
    (least.starts_with(prefix) && wanted.iter().all(|range| range.contains(least))).then_some(least)
}

fn networks(tests: &[&TextTest]) -> impl Iterator<Item = Network> {
    tests.iter().filter_map(|test| if let TextOperator::Cidr(network) = test.operator { Some(network) } else { None })
}

/// An address with the IP version of `family` that is in every wanted network and in no unwanted network.
fn free_address(family: Network, wanted: &[&TextTest], unwanted: &[&TextTest]) -> Option<String> {
    let mut first = family.first;
    let mut last = family.last;
    for network in networks(wanted) {
        (network.is_v6 == family.is_v6).then_some(())?;
        (first, last) = (first.max(network.first), last.min(network.last));
    }
    let mut taken: Vec<Network> = networks(unwanted).filter(|network| network.is_v6 == family.is_v6).collect();
    sorting::sort_by_key(&mut taken, |network| network.first);
    for network in taken {
        if (network.first..=network.last).contains(&first) {
            first = network.last.checked_add(1)?;
        }
    }
    (first <= last).then(|| family.spell(first))
}
