//! The limits on derived types that hold each other.
//!
//! One JSON text has a limit on its depth. But a type can go on into a string with `json(..)`, a parsed value can have
//! any depth, and two types can take the same value from each other for ever. So the levels are counted. serde's types
//! can stand between them and pass nothing on, which is why the counts belong to the thread.
//!
//! A type that reads a part twice, for example for an `if` and then for a later variant, doubles the work at each
//! level. So the sizes of the values that such types read are added up too. Without doubling, each byte is counted at
//! most twice for each level.

use std::cell::Cell;

use serde_json::Value;

use super::View;
use crate::errors::{Invalid, Misfit, invalid};

const MOST_LEVELS: usize = 128;
const MOST_EMBEDDED_DEPTH: usize = 127;
const MOST_PASSES: usize = 512;

#[derive(Clone, Copy)]
enum Limit {
    Levels,
    EmbeddedDepth,
    Passes,
}

struct Counts {
    levels: Cell<usize>,
    /// The sum of the depths of the texts that the open levels have parsed, without the innermost level.
    embedded_depth: Cell<usize>,
    /// The greatest depth of a text that the innermost level has parsed.
    parsed_depth: Cell<usize>,
    rereading_levels: Cell<usize>,
    total_size: Cell<usize>,
    largest_size: Cell<usize>,
    /// It stays set until the outermost level ends.
    passed: Cell<Option<Limit>>,
}

thread_local! {
    static COUNTS: Counts = const {
        Counts {
            levels: Cell::new(0),
            embedded_depth: Cell::new(0),
            parsed_depth: Cell::new(0),
            rereading_levels: Cell::new(0),
            total_size: Cell::new(0),
            largest_size: Cell::new(0),
            passed: Cell::new(None),
        }
    };
}

/// The reading of one value of a derived type that may hold other derived types.
pub struct Frame {
    outer_parsed_depth: usize,
    _rereading: Option<Rereading>,
}

impl Frame {
    /// A type `may_reread` if it can read one part of `view` more than once.
    #[inline]
    pub fn enter(view: View<'_>, may_reread: bool) -> Result<Self, Invalid> {
        let rereading = may_reread.then(|| Rereading::enter(view));
        let outer_parsed_depth = COUNTS.with(|counts| {
            let outer_parsed_depth = counts.parsed_depth.take();
            counts.levels.update(|levels| levels + 1);
            counts.embedded_depth.update(|depth| depth + outer_parsed_depth);
            if counts.levels.get() > MOST_LEVELS {
                counts.passed.set(Some(Limit::Levels));
            } else if counts.embedded_depth.get() > MOST_EMBEDDED_DEPTH {
                counts.passed.set(Some(Limit::EmbeddedDepth));
            }
            outer_parsed_depth
        });
        within_limits(Ok(Self { outer_parsed_depth, _rereading: rereading }))
    }

    /// Gives `read`, unless a limit was passed. A test that has failed for that reason must not choose another variant.
    #[inline]
    pub fn leave<T>(self, read: Result<T, Invalid>) -> Result<T, Invalid> {
        within_limits(read)
    }
}

#[inline]
fn within_limits<T>(read: Result<T, Invalid>) -> Result<T, Invalid> {
    COUNTS.with(|counts| counts.passed.get()).map_or(read, |limit| Err(refusal(limit)))
}

impl Drop for Frame {
    #[inline]
    fn drop(&mut self) {
        COUNTS.with(|counts| {
            counts.levels.update(|levels| levels - 1);
            counts.embedded_depth.update(|depth| depth - self.outer_parsed_depth);
            counts.parsed_depth.set(self.outer_parsed_depth);
            counts.passed.update(|passed| passed.filter(|_| counts.levels.get() > 0));
        });
    }
}

/// Notes that `json(..)` has given `value`, which is at most 127 deep.
pub(crate) fn note_parsed(value: &Value) {
    fn depth_of(value: &Value) -> usize {
        let members =
            value.as_array().into_iter().flatten().chain(value.as_object().into_iter().flat_map(|map| map.values()));
        members.map(|member| depth_of(member) + 1).max().unwrap_or(0)
    }
    COUNTS.with(|counts| {
        if counts.levels.get() > 0 {
            counts.parsed_depth.update(|depth| depth.max(depth_of(value)));
        }
    });
}

/// A value of which a part may be read more than once.
pub(crate) struct Rereading(());

impl Rereading {
    /// The outermost one is not measured, because one level alone cannot double the work again and again. Each one
    /// directly inside it starts a new sum.
    #[inline]
    pub(crate) fn enter(view: View<'_>) -> Self {
        COUNTS.with(|counts| {
            let outer_count = counts.rereading_levels.replace(counts.rereading_levels.get() + 1);
            if outer_count == 0 || counts.passed.get().is_some() {
                return Self(());
            }
            let size = view.size();
            let (total, largest) =
                if outer_count == 1 { (0, 0) } else { (counts.total_size.get(), counts.largest_size.get()) };
            counts.total_size.set(total.saturating_add(size));
            counts.largest_size.set(largest.max(size));
            if counts.total_size.get() / MOST_PASSES > counts.largest_size.get() {
                counts.passed.set(Some(Limit::Passes));
            }
            Self(())
        })
    }
}

impl Drop for Rereading {
    #[inline]
    fn drop(&mut self) {
        COUNTS.with(|counts| counts.rereading_levels.update(|levels| levels - 1));
    }
}

/// Reading has passed `limit`, somewhere inside the value.
#[cold]
fn refusal(limit: Limit) -> Invalid {
    let message = match limit {
        Limit::Levels => format!("the value is nested deeper than the limit of {MOST_LEVELS} levels"),
        Limit::EmbeddedDepth => {
            format!("the JSON inside strings is nested deeper than the limit of {MOST_EMBEDDED_DEPTH} levels in all")
        }
        Limit::Passes => format!("reading the value takes more than the limit of {MOST_PASSES} passes over it"),
    };
    let misfit = Misfit::of_kind("a value within the limits", View::ABSENT);
    invalid(None, Box::new(Misfit { is_exact: false, message: Some(message), ..misfit }))
}
