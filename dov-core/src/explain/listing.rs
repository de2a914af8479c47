//! Lists every place where a value differs from a pattern, for the message of a failed assertion. The list comes from
//! the same walk as an explanation, but it also shows the values.

use std::cmp::Reverse;
use std::fmt::{self, Write};

use dov_base::{OneLine, Quoted, push_pointer_segment, shortened};
use dov_json::{Context, Segment, View, pointer_of};
use dov_pattern::{Node, Phrasing, Term, nearest};

use super::walk::{Expectation, Walk};
use crate::matching::Evaluator;
use crate::pattern::Pattern;

const MOST_LISTED: usize = 20;

/// A longer value is cut short.
const MOST_VALUE_BYTES: usize = 100;

/// Most differences are only counted, or belong to an alternative that is not shown. So a pointer stays a list of
/// borrowed keys until its line is written.
#[derive(Default)]
pub(crate) struct Listing<'w> {
    first: Vec<Difference<'w>>,
    count: usize,
    /// The pointer of the latest difference.
    latest_pointer: Option<Vec<Segment<'w>>>,
}

struct Difference<'w> {
    pointer: Vec<Segment<'w>>,
    expected: Expectation,
    found: String,
    /// A heading, and how the nearest element or alternative differs.
    nearest: Option<(&'static str, Listing<'w>)>,
}

impl<'w> Listing<'w> {
    /// One line for each difference between `view` and `pattern`.
    pub(crate) fn lines(pattern: &Pattern, view: View<'_>, context: &Context) -> String {
        let term = pattern.checked().lowered();
        let mut walk = Walk { listing: Some(Box::default()), ..Walk::default() };
        walk.term(Evaluator::new(context), &term, view);
        let mut text = String::new();
        // Writing to a `String` cannot fail.
        let _ = walk.listing.unwrap_or_default().write(pattern.root(), 2, &mut text);
        text
    }

    /// One line for each difference. `root` is the pattern.
    fn write(&self, root: &Node, indent: usize, text: &mut String) -> fmt::Result {
        for Difference { pointer, expected, found, nearest } in &self.first {
            let place = place_of(pointer);
            write!(text, "\n{:indent$}at {place}, expected {}, found {found}", "", expected.in_words(root, None))?;
            if let Some((heading, inner)) = nearest {
                write!(text, "\n{:indent$}  {heading}:", "")?;
                inner.write(root, indent + 4, text)?;
            }
        }
        match self.count - self.first.len() {
            0 => Ok(()),
            others => write!(text, "\n{:indent$}and {others} more", ""),
        }
    }

    pub(super) fn extend(&mut self, other: Self) {
        self.first.extend(other.first.into_iter().take(MOST_LISTED - self.first.len()));
        self.count += other.count;
        self.latest_pointer = other.latest_pointer.or(self.latest_pointer.take());
    }

    /// The difference that was added last, or `None` if the list was full and that difference was only counted.
    fn latest(&mut self) -> Option<&mut Difference<'w>> {
        self.first.get_mut(self.count.checked_sub(1)?)
    }
}

impl<'w> Walk<'w> {
    #[inline(never)]
    pub(super) fn list_difference(&mut self, expected: Expectation, view: View<'_>) {
        let Some(listing) = &mut self.listing else { return };
        // If several sides of an `&` fail on one scalar, only the first is listed.
        let is_here =
            |latest: &Vec<Segment<'_>>| latest.len() == self.pointer.len() && starts_with(latest, &self.pointer);
        if listing.latest_pointer.as_ref().is_some_and(is_here) && !view.is_array() {
            return;
        }
        listing.count += 1;
        listing.latest_pointer.get_or_insert_default().clone_from(&self.pointer);
        if listing.first.len() < MOST_LISTED {
            let pointer = self.pointer.clone();
            listing.first.push(Difference { pointer, expected, found: shown(view), nearest: None });
        }
    }

    /// Whether a difference is listed at the present place, or inside it.
    pub(super) fn differs_here(&self, listing: &Listing<'_>) -> bool {
        listing.latest_pointer.as_ref().is_some_and(|latest| starts_with(latest, &self.pointer))
    }

    /// Appends `remark`, in parentheses, to the "found" text of the latest difference.
    pub(super) fn remark(&mut self, remark: impl FnOnce() -> Option<String>) {
        if let Some(latest) = self.listing.as_mut().and_then(|listing| listing.latest()) {
            latest.found.extend(remark().map(|remark| format!(" ({remark})")));
        }
    }

    /// Suggests a key of `object` that is spelled like the missing `key`.
    #[inline(never)]
    pub(super) fn suggest_key(&mut self, key: &str, object: View<'_>) {
        let keys = || object.entries().into_iter().flatten().map(|(own, _)| own);
        self.remark(|| nearest(key, keys()).map(|near| format!("there is a key {}", Quoted(near))));
    }

    /// Lists how the nearest element differs, after no element of `array` has matched a `contains`.
    #[inline(never)]
    pub(super) fn list_nearest_element(&mut self, evaluator: Evaluator<'_, 'w>, inner: &'w Term, array: View<'w>) {
        let tried = array.elements().into_iter().flatten().enumerate().map(|(index, element)| {
            let mut walk = self.fork();
            walk.below(Segment::Index(index), |walk| walk.term(evaluator, inner, element));
            walk
        });
        let nearest = Self::nearest(tried, self.depth + 1);
        self.attach("the nearest element differs", nearest);
    }

    /// Lists a `|` that failed, and how its nearest alternative differs. `tried` has the walk of each alternative.
    #[inline(never)]
    pub(super) fn list_alternatives(&mut self, choice: &Term, view: View<'_>, tried: Vec<Self>) {
        self.fail(Expectation::Value(Phrasing::of(choice)), view);
        if let Some(nearest) = Self::nearest(tried.into_iter(), self.depth) {
            self.score = nearest.score;
            self.failure.iter_mut().for_each(|failure| failure.depth = failure.depth.max(self.depth + 1));
            self.attach("the nearest alternative differs", Some(nearest));
        }
    }

    /// The best of the walks that got deeper than `depth`.
    fn nearest(tried: impl Iterator<Item = Self>, depth: usize) -> Option<Self> {
        let got_inside = |walk: &Self| walk.failure.as_ref().is_some_and(|failure| failure.depth > depth);
        tried
            .filter(got_inside)
            .min_by_key(|walk| (Reverse(walk.score), walk.listing.as_ref().map(|listing| listing.count)))
    }

    fn attach(&mut self, heading: &'static str, nearest: Option<Self>) {
        if let Some(latest) = self.listing.as_mut().and_then(|listing| listing.latest()) {
            latest.nearest = nearest.and_then(|walk| walk.listing).map(|listing| (heading, *listing));
        }
    }
}

fn starts_with(pointer: &[Segment<'_>], start: &[Segment<'_>]) -> bool {
    let are_equal = |pair: (&Segment<'_>, &Segment<'_>)| match pair {
        // The two are mostly the same key in memory, which may be long and need not be read.
        (Segment::Key(left), Segment::Key(right)) => std::ptr::eq(*left, *right) || left == right,
        (Segment::Index(left), Segment::Index(right)) => left == right,
        _ => false,
    };
    pointer.len() >= start.len() && pointer.iter().zip(start).all(are_equal)
}

/// The pointer in words. A long key is cut short, because many lines may show it.
fn place_of(segments: &[Segment<'_>]) -> String {
    let mut pointer = String::new();
    for segment in segments {
        match segment {
            Segment::Key(key) => push_pointer_segment(&mut pointer, &shortened(key, MOST_VALUE_BYTES)),
            other => pointer += &pointer_of(&[*other]),
        }
    }
    if pointer.is_empty() { "the root".to_owned() } else { OneLine(&pointer).to_string() }
}

/// The JSON of `view`, cut short if it is long.
pub(crate) fn shown(view: View<'_>) -> String {
    struct Short(String);

    impl Write for Short {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let room = text.floor_char_boundary(MOST_VALUE_BYTES - self.0.len());
            self.0.push_str(&text[..room]);
            if room < text.len() { Err(fmt::Error) } else { Ok(()) }
        }
    }

    if !view.is_present() {
        return "nothing".to_owned();
    }
    let mut short = Short(String::new());
    if write!(short, "{}", view.value(&Context::default())).is_ok() {
        return short.0;
    }
    let len = view.array_len().map(|len| format!(" ({len} elements)"));
    format!("{}…{}", short.0, len.unwrap_or_default())
}
