//! Guesses a string that matches several globs.
//!
//! The `*`s cut a glob into *segments*. Its first segment must start the string, and its last must end it. So the first
//! segments of all globs are laid over each other, and so are the last. The other segments go between them. For
//! `a?c*`, `ab*` and `*zz*` that gives `abc`, then `zz`.
//!
//! A glob with no `*` fixes the length. Each segment of the other globs then goes to the first place where it agrees.

use dov_base::Piece;

/// How many places are tried for one segment, which keeps the work linear.
const MOST_PLACES: usize = 64;

/// A string that matches `glob`. Each `*` becomes the `filler`, and each `?` the `filler` or an `x`.
pub(super) fn filled_in(glob: &[Piece], filler: Option<char>) -> String {
    let fill = |piece: &Piece| match piece {
        Piece::Plain(plain) => Some(*plain),
        Piece::One => filler.or(Some('x')),
        Piece::Run => filler,
    };
    glob.iter().filter_map(fill).collect()
}

/// A string that is likely to match all of `globs`. Where they disagree, the earlier glob wins.
pub(super) fn fitting(globs: &[Vec<Piece>], filler: Option<char>) -> String {
    let fixed = globs.iter().find(|glob| !glob.contains(&Piece::Run));
    filled_in(&fixed.map_or_else(|| joined(globs), |fixed| within(fixed.clone(), globs)), filler)
}

fn segments(glob: &[Piece]) -> impl DoubleEndedIterator<Item = &[Piece]> {
    glob.split(|piece| *piece == Piece::Run)
}

/// One glob that implies all of `globs`, each of which has a `*`.
fn joined(globs: &[Vec<Piece>]) -> Vec<Piece> {
    let (mut start, mut middle, mut reversed_end) = (Vec::new(), vec![Piece::Run], Vec::new());
    for glob in globs {
        let mut segments = segments(glob);
        let (first, last) = (segments.next().unwrap_or_default(), segments.next_back().unwrap_or_default());
        start.resize(start.len().max(first.len()), Piece::One);
        lay_over(start.iter_mut(), first.iter());
        reversed_end.resize(reversed_end.len().max(last.len()), Piece::One);
        lay_over(reversed_end.iter_mut(), last.iter().rev());
        middle.extend(segments.flat_map(|segment| segment.iter().copied().chain([Piece::Run])));
    }
    start.into_iter().chain(middle).chain(reversed_end.into_iter().rev()).collect()
}

/// `fixed`, which has no `*`, with the characters of `globs` in place of its `?`s.
fn within(mut fixed: Vec<Piece>, globs: &[Vec<Piece>]) -> Vec<Piece> {
    for glob in globs {
        let mut segments = segments(glob);
        lay_over(fixed.iter_mut(), segments.next().unwrap_or_default().iter());
        lay_over(fixed.iter_mut().rev(), segments.next_back().unwrap_or_default().iter().rev());
    }
    for glob in globs {
        let mut segments = segments(glob);
        let mut start = segments.next().unwrap_or_default().len();
        segments.next_back();
        for segment in segments.filter(|segment| !segment.is_empty()) {
            let mut places = fixed.get(start..).unwrap_or_default().windows(segment.len()).take(MOST_PLACES);
            let Some(distance) = places.position(|place| agree(place, segment)) else { break };
            lay_over(fixed[start + distance..].iter_mut(), segment.iter());
            start += distance + segment.len();
        }
    }
    fixed
}

fn agree(left: &[Piece], right: &[Piece]) -> bool {
    left.iter().zip(right).all(|(left, right)| left == right || *left == Piece::One || *right == Piece::One)
}

/// Replaces each `?` of `below` with the piece that is `above` it.
fn lay_over<'p>(below: impl Iterator<Item = &'p mut Piece>, above: impl Iterator<Item = &'p Piece>) {
    below.zip(above).filter(|(below, _)| **below == Piece::One).for_each(|(below, above)| *below = *above);
}
