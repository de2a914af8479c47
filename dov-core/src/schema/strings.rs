//! The tests on strings, as regexes in JSON Schema's dialect, which is that of JavaScript.
//!
//! They use only what the usual validators share: no flags, no look-around, and no named classes.

use std::net::Ipv4Addr;
use std::sync::LazyLock;

use dov_base::{Anchor, HashMap, Network, Piece, TextOperator, TextRange, TextTest, either_case, folded, glob};
use dov_pattern::Side;
use serde_json::Value;

use super::join::{all, not};
use super::keywords::Types;

pub(super) const ANY_CHARACTER: &str = r"[\s\S]";
pub(super) const NO_CHARACTER: &str = r"[^\s\S]";

/// A bound of a range is compared up to this character, because each one nests the regex deeper.
const MOST_COMPARED: usize = 32;

pub(super) fn schema_of_test(test: &TextTest, side: Side) -> Value {
    let argument = &*test.argument;
    let as_written = |pieces: Vec<Piece>| of_glob(&pieces, &|letter| escaped(&letter.to_string()), ANY_CHARACTER);
    matching(match &test.operator {
        TextOperator::Prefix => as_written(Anchor::Start.glob_of(argument)),
        TextOperator::Suffix => as_written(Anchor::End.glob_of(argument)),
        TextOperator::Substring => as_written(Anchor::Anywhere.glob_of(argument)),
        TextOperator::Glob => as_written(glob::pieces(argument).collect()),
        TextOperator::Folded(anchor, part) => in_any_case(&anchor.glob_of(part), side),
        TextOperator::FoldedGlob(pattern) => in_any_case(&Vec::from_iter(glob::pieces(pattern)), side),
        TextOperator::EitherCase(anchor, _) => of_glob(&anchor.glob_of(argument), &in_either_case, ANY_CHARACTER),
        TextOperator::Cidr(network) if network.is_v6 => {
            return if side == Side::Upper { Types::STRING.with([("format", "ipv6".into())]) } else { false.into() };
        }
        TextOperator::Cidr(network) => in_network(network),
        TextOperator::Range(range) => return in_range(range, side),
        #[cfg(feature = "regex")]
        TextOperator::Regex(_) => super::regex::translated(argument, side),
        #[cfg(not(feature = "regex"))]
        TextOperator::Regex(_) => return (side == Side::Upper).into(),
    })
}

fn matching(regex: String) -> Value {
    Types::STRING.with([("pattern", (!regex.is_empty()).then_some(regex).into())])
}

/// `plain` gives the regex for a plain character, and `one` is the regex for a `?`.
fn of_glob(mut pieces: &[Piece], plain: &dyn Fn(char) -> String, one: &str) -> String {
    let (mut start, mut end) = ("^", "$");
    while let [Piece::Run, rest @ ..] = pieces {
        (start, pieces) = ("", rest);
    }
    while let [rest @ .., Piece::Run] = pieces {
        (end, pieces) = ("", rest);
    }
    let each = pieces.chunk_by(|left, right| *left == Piece::Run && left == right).map(|run| match run[0] {
        Piece::Run => format!("{ANY_CHARACTER}*"),
        Piece::One => one.to_owned(),
        Piece::Plain(letter) => plain(letter),
    });
    if pieces.is_empty() && start.is_empty() { String::new() } else { [start, &String::from_iter(each), end].concat() }
}

pub(super) fn escaped(text: &str) -> String {
    text.chars().map(|letter| spelled(letter, r"\^$.|?*+()[]{}")).collect()
}

fn spelled(letter: char, special: &str) -> String {
    match letter {
        _ if special.contains(letter) => format!(r"\{letter}"),
        _ if letter.is_control() => format!(r"\x{:02x}", u32::from(letter)),
        _ => letter.to_string(),
    }
}

/// The class of the characters in `ranges`, or of all others if it `is_negated`.
pub(super) fn class(ranges: impl IntoIterator<Item = (char, char)>, is_negated: bool) -> String {
    let member = |letter: char| spelled(letter, r"\^-[]");
    let range =
        |(first, last): (char, char)| if first == last { member(first) } else { member(first) + "-" + &member(last) };
    match String::from_iter(ranges.into_iter().map(range)) {
        members if !members.is_empty() => format!("[{}{members}]", if is_negated { "^" } else { "" }),
        _ => if is_negated { ANY_CHARACTER } else { NO_CHARACTER }.to_owned(),
    }
}

fn in_either_case(letter: char) -> String {
    match either_case::forms(letter).map(|(lower, upper)| (lower.to_string(), upper.to_string())) {
        Some((lower, upper)) if lower != upper => format!("(?:{lower}|{upper})"),
        Some((only, _)) => escaped(&only),
        None => letter.to_string(),
    }
}

/// What case folding does to the characters that it changes.
struct Folds {
    /// The characters that become each single character.
    sources: HashMap<char, Vec<char>>,
    /// Those that become several, as `ß` does.
    growing: Vec<(char, Vec<char>)>,
}

static FOLDS: LazyLock<Folds> = LazyLock::new(|| {
    let mut folds = Folds { sources: HashMap::default(), growing: Vec::new() };
    // Only the first two planes of Unicode have cases.
    let has_case = |letter: &char| letter.to_lowercase().ne([*letter]) || letter.to_uppercase().ne([*letter]);
    for letter in ('\0'..'\u{20000}').filter(has_case) {
        let text = folded(&letter.to_string());
        match text.parse::<char>() {
            Ok(single) if single == letter => {}
            Ok(single) => folds.sources.entry(single).or_default().push(letter),
            Err(_) => folds.growing.push((letter, text.chars().collect())),
        }
    }
    folds
});

/// A class for each character is exact, unless the string has a character that grows when it is folded. The upper side
/// takes every string in which such a character could matter.
fn in_any_case(folded_glob: &[Piece], side: Side) -> String {
    let alone = |letter: char| (letter, letter);
    let plain = |letter: char| match FOLDS.sources.get(&letter) {
        Some(sources) => class([letter].into_iter().chain(sources.iter().copied()).map(alone), false),
        None => escaped(&letter.to_string()),
    };
    if side == Side::Lower {
        // A class of all growing characters for each `?` would be long, and none of them is ASCII.
        return of_glob(folded_glob, &plain, &class([('\0', '\x7f')], false));
    }
    let growing = FOLDS.growing.iter().filter(|(_, text)| can_overlap(folded_glob, text));
    let exceptions: Vec<char> = growing.map(|(letter, _)| *letter).collect();
    let regex = of_glob(folded_glob, &plain, ANY_CHARACTER);
    if exceptions.is_empty() { regex } else { format!("{regex}|{}", class(exceptions.into_iter().map(alone), false)) }
}

/// Whether a string that `glob` matches can have `text` in a place where a `*` does not take all of it.
fn can_overlap(glob: &[Piece], text: &[char]) -> bool {
    let fits = |(piece, letter): (&Piece, &char)| *piece == Piece::One || *piece == Piece::Plain(*letter);
    let star_count = glob.iter().filter(|piece| **piece == Piece::Run).count();
    glob.split(|piece| *piece == Piece::Run).enumerate().any(|(index, run)| {
        let (is_open_before, is_open_after) = (index > 0, index < star_count);
        let agree = |run: &[Piece], text: &[char]| {
            !run.is_empty() && (is_open_after || run.len() >= text.len()) && run.iter().zip(text).all(fits)
        };
        (0..run.len()).any(|start| agree(&run[start..], text))
            || (is_open_before && (1..text.len()).any(|start| agree(run, &text[start..])))
    })
}

fn in_network(network: &Network) -> String {
    let [first, last] = [network.first, network.last].map(|address| Ipv4Addr::from_bits(address as u32).octets());
    let octets = first.into_iter().zip(last).map(|range| match range {
        (0, 255) => "(?:25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])".to_owned(),
        (first, last) if first == last => first.to_string(),
        (first, last) => format!("(?:{})", Vec::from_iter((first..=last).map(|octet| octet.to_string())).join("|")),
    });
    format!("^{}$", Vec::from_iter(octets).join(r"\."))
}

fn in_range(range: &TextRange, side: Side) -> Value {
    let is_too_low = (!range.start().is_empty()).then(|| matching(before(range.start(), side.opposite())));
    let is_low_enough = range.end().map(|end| matching(before(end, side)));
    all([Types::STRING.schema()].into_iter().chain(is_low_enough).chain(is_too_low.map(not)))
}

/// The strings that sort before `bound`.
fn before(bound: &str, side: Side) -> String {
    let mut letters: Vec<char> = bound.chars().take(MOST_COMPARED + 1).collect();
    let is_cut = letters.len() > MOST_COMPARED;
    letters.truncate(MOST_COMPARED);
    let after_all = (is_cut && side == Side::Upper).then(String::new);
    let regex = letters.into_iter().rev().fold(after_all, |after: Option<String>, letter| {
        let lower = ('\0'..letter).next_back().map(|last| format!("|{}", class([('\0', last)], false)));
        let equal = after.map(|after| format!("|{}{after}", escaped(&letter.to_string())));
        Some(format!("(?:${}{})", lower.unwrap_or_default(), equal.unwrap_or_default()))
    });
    format!("^{}", regex.as_deref().unwrap_or(NO_CHARACTER))
}
