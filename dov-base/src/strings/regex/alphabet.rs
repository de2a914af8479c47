//! Makes the program of a regex small, by giving it fewer characters to tell apart.
//!
//! The class `\w` has about 800 ranges, and its program takes 50 KB. `\w{200}` has 200 copies of that program. But a
//! regex can tell only a few *groups* of characters apart: two characters are in one group if they belong to exactly
//! the same classes and literals of the regex. So the first character of each group *stands for* the whole group. Each
//! class keeps only these first characters, and a text is translated to them before it is searched. This never changes
//! whether a text matches.
//!
//! An ASCII character always stands for itself, so most texts need no translation. For `\w{200}`, `ª` stands for every
//! other word character, and U+0080 for all the rest.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::with_classes;
use crate::support::{HashMap, sorting};

const FIRST_OUTSIDE_ASCII: char = '\u{80}';

/// A regex is left as it is, unless one of its classes has more ranges than this.
const FEW_RANGES: usize = 16;

/// The sets that a character is in, with one bit for each. A regex with more sets is left as it is.
type SetBits = u128;

#[derive(Debug)]
pub(super) struct Alphabet {
    /// For each run of consecutive characters in one group: its first character, and the character that stands for the
    /// group.
    runs: Box<[(char, char)]>,
    /// The characters that stand for a group, in order.
    letters: Box<[char]>,
}

impl Alphabet {
    /// `None` if the regex would gain little.
    pub(super) fn of(root: &Hir) -> Option<Self> {
        let mut sets = Vec::new();
        collect_sets(root, &mut sets)?;
        if sets.iter().all(|set| set.ranges().len() <= FEW_RANGES) {
            return None;
        }
        // `\b` asks whether a character is in `\w`.
        if root.properties().look_set().contains_word_unicode() {
            collect_sets(&regex_syntax::parse(r"\w").ok()?, &mut sets)?;
        }
        let mut changes: Vec<(char, SetBits)> = vec![(FIRST_OUTSIDE_ASCII, 0)];
        for (index, set) in sets.iter().enumerate() {
            let ends = set.iter().flat_map(|range| [Some(range.start()), (range.end()..=char::MAX).nth(1)]);
            changes.extend(ends.flatten().map(|character| (character, 1 << index)));
        }
        sorting::sort_by_key(&mut changes, |(character, _)| *character);
        let mut letter_of: HashMap<SetBits, char> = HashMap::default();
        let mut group = 0;
        let mut runs = Vec::new();
        for here in changes.chunk_by(|left, right| left.0 == right.0) {
            group = here.iter().fold(group, |group, (_, set)| group ^ set);
            runs.push((here[0].0, *letter_of.entry(group).or_insert(here[0].0)));
        }
        let letters = runs.iter().filter(|(first, letter)| first == letter).map(|(first, _)| *first).collect();
        Some(Self { runs: runs.into(), letters })
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.runs) + size_of_val(&*self.letters)
    }

    pub(super) fn translate(&self, text: &str) -> String {
        let letter_for = |character: char| match self.runs.partition_point(|(first, _)| *first <= character) {
            0 => character,
            after => self.runs[after - 1].1,
        };
        text.chars().map(letter_for).collect()
    }

    /// The regex for translated texts. A literal stays, because each of its characters is a group of its own.
    pub(super) fn reduce(&self, root: &Hir) -> Hir {
        with_classes(root, &mut |class| Hir::class(Class::Unicode(self.reduce_class(class))))
    }

    fn reduce_class(&self, class: &ClassUnicode) -> ClassUnicode {
        let holds = |letter: &char| {
            let after = class.ranges().partition_point(|range| range.start() <= *letter);
            class.ranges()[..after].last().is_some_and(|range| *letter <= range.end())
        };
        // A translated text has no character between two adjacent `letters`, so adjacent letters can share one range.
        let stretches = self.letters.split(|letter| !holds(letter));
        let letters = stretches.filter_map(|letters| Some(ClassUnicodeRange::new(*letters.first()?, *letters.last()?)));
        ClassUnicode::new(within(class, '\0', '\x7f').iter().copied().chain(letters))
    }
}

fn within(class: &ClassUnicode, first: char, last: char) -> ClassUnicode {
    let mut part = ClassUnicode::new([ClassUnicodeRange::new(first, last)]);
    part.intersect(class);
    part
}

/// Adds one set for the non-ASCII part of each class in `part`, and one for each non-ASCII literal character. Returns
/// `None` if there are more sets than a `SetBits` has bits.
fn collect_sets(part: &Hir, sets: &mut Vec<ClassUnicode>) -> Option<()> {
    let mut add = |class: &ClassUnicode| {
        let set = within(class, FIRST_OUTSIDE_ASCII, char::MAX);
        if !set.ranges().is_empty() && !sets.contains(&set) {
            sets.push(set);
        }
        (sets.len() <= SetBits::BITS as usize).then_some(())
    };
    match part.kind() {
        HirKind::Class(Class::Unicode(class)) => add(class),
        HirKind::Literal(literal) => {
            let mut characters = str::from_utf8(&literal.0).ok()?.chars().filter(|character| !character.is_ascii());
            characters.try_for_each(|only| add(&ClassUnicode::new([ClassUnicodeRange::new(only, only)])))
        }
        // A class of bytes holds only ASCII, since a regex may match only UTF-8.
        other => other.subs().iter().try_for_each(|inner| collect_sets(inner, sets)),
    }
}
