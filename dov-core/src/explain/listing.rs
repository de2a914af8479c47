//! Lists every place where a value differs from a pattern, for the message of a failed assertion. The list comes from
//! the same walk as an explanation, but it also shows the values.

use std::cmp::Reverse;
use std::fmt::{self, Write};

use super::walk::{Expected, Segment, Walk, pointer_of};
use super::wanted::Wanted;
use crate::context::Context;
use crate::form::Node;
use crate::lowered::{Evaluator, Term};
use crate::pattern::Pattern;
use crate::syntax::nearest;
use crate::view::View;
use crate::words::{OneLine, Quoted};

const MOST_LISTED: usize = 20;

/// A longer value is cut short.
const MOST_VALUE_BYTES: usize = 100;

#[derive(Default)]
pub(crate) struct Listing {
    first: Vec<Difference>,
    count: usize,
    /// The pointer of the latest difference.
    latest_pointer: Option<String>,
}

struct Difference {
    pointer: String,
    expected: Expected,
    found: String,
    /// A heading, and how the nearest element or alternative differs.
    nearest: Option<(&'static str, Listing)>,
}

impl Listing {
    pub(crate) fn of(pattern: &Pattern, view: View<'_>, context: &Context) -> Self {
        let term = pattern.lowered();
        let mut walk = Walk { listing: Some(Box::default()), ..Walk::default() };
        walk.term(Evaluator::new(context), &term, view);
        walk.listing.map_or_else(Self::default, |listing| *listing)
    }

    pub(crate) fn len(&self) -> usize {
        self.count
    }

    /// One line for each difference. `root` is the pattern.
    pub(crate) fn write(&self, root: &Node, indent: usize, text: &mut String) -> fmt::Result {
        for Difference { pointer, expected, found, nearest } in &self.first {
            let place = OneLine(if pointer.is_empty() { "the root" } else { pointer });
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
    fn latest(&mut self) -> Option<&mut Difference> {
        self.first.get_mut(self.count.checked_sub(1)?)
    }
}

impl<'w> Walk<'w> {
    #[inline(never)]
    pub(super) fn list_difference(&mut self, expected: Expected, view: View<'_>) {
        let Some(listing) = &mut self.listing else { return };
        let pointer = pointer_of(&self.pointer);
        // If several sides of an `&` fail on one scalar, only the first is listed.
        if listing.latest_pointer.as_ref() == Some(&pointer) && !view.is_array() {
            return;
        }
        listing.count += 1;
        listing.latest_pointer = Some(pointer.clone());
        if listing.first.len() < MOST_LISTED {
            listing.first.push(Difference { pointer, expected, found: shown(view), nearest: None });
        }
    }

    /// Whether a difference is listed at the present place, or inside it.
    pub(super) fn differs_here(&self, listing: &Listing) -> bool {
        let here = pointer_of(&self.pointer);
        let rest = listing.latest_pointer.as_ref().and_then(|latest| latest.strip_prefix(&here));
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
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
        self.fail(Expected::Value(Wanted::of(choice)), view);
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
