//! EventBridge's `equals-ignore-case`, as AWS's Event Ruler does it.
//!
//! Each character of the pattern stands for its lower-case form or its upper-case form. The string is not folded. So
//! `straße` matches `STRASSE`, but not `strasse`.

use std::char::{ToLowercase, ToUppercase};

use super::Anchor;

/// The two forms of `letter`. Event Ruler converts each UTF-16 unit alone, so a letter of two units has no other case.
pub fn forms(letter: char) -> Option<(ToLowercase, ToUppercase)> {
    (letter.len_utf16() == 1).then(|| (letter.to_lowercase(), letter.to_uppercase()))
}

/// Whether `part` matches only itself.
pub fn is_caseless(part: &str) -> bool {
    part.chars().all(|letter| forms(letter).is_none_or(|(lower, upper)| lower.eq([letter]) && upper.eq([letter])))
}

/// Whether two characters of a pattern match the same texts.
pub fn are_alike(left: char, right: char) -> bool {
    left == right || forms(left).zip(forms(right)).is_some_and(|(left, right)| left.0.eq(right.0) && left.1.eq(right.1))
}

/// Whether `letter` matches a text that is not equal to it after case folding. The upper case of `ı` folds to `i`.
pub fn escapes_folding(letter: char) -> bool {
    letter == 'ı'
}

/// `text` without a form of `letter` at its start. Neither form starts with the other, so there is no choice to make.
fn after(text: &str, letter: char) -> Option<&str> {
    let Some((mut lower, mut upper)) = forms(letter) else { return text.strip_prefix(letter) };
    lower.try_fold(text, str::strip_prefix).or_else(|| upper.try_fold(text, str::strip_prefix))
}

/// As [`after`], at the end.
fn before(text: &str, letter: char) -> Option<&str> {
    let Some((mut lower, mut upper)) = forms(letter) else { return text.strip_suffix(letter) };
    lower.try_rfold(text, str::strip_suffix).or_else(|| upper.try_rfold(text, str::strip_suffix))
}

impl Anchor {
    /// Whether `text` has `part` at this place, with each character of `part` in either case.
    pub fn holds_in_either_case(self, part: &str, text: &str) -> bool {
        match self {
            Self::Whole if part.is_ascii() => text.eq_ignore_ascii_case(part),
            Self::Whole => part.chars().try_fold(text, after) == Some(""),
            Self::Start => part.chars().try_fold(text, after).is_some(),
            Self::End => part.chars().try_rfold(text, before).is_some(),
            Self::Anywhere => (0..=text.len())
                .filter_map(|start| text.get(start..))
                .any(|rest| Self::Start.holds_in_either_case(part, rest)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{escapes_folding, forms};
    use crate::strings::folded;

    /// The matcher, the tree and the analysis rely on these facts about Unicode.
    #[test]
    fn the_forms_of_a_letter_are_told_apart_and_fold_alike() {
        for letter in '\0'..='\u{ffff}' {
            let [lower, upper] = forms(letter).map(|(lower, upper)| [lower.to_string(), upper.to_string()]).unwrap();
            let is_inside = |short: &str, long: &str| long.starts_with(short) || long.ends_with(short);
            assert!(lower == upper || !(is_inside(&lower, &upper) || is_inside(&upper, &lower)), "{letter}");
            let folds_alike = [lower, upper].iter().all(|form| folded(form) == folded(&letter.to_string()));
            assert_eq!(folds_alike, !escapes_folding(letter), "{letter}");
        }
    }
}
