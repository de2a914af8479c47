//! Tests written in Rust, which the rest of dov can call but not look into.

use std::borrow::Cow;
use std::fmt;

use crate::context::Context;
use crate::deserialize::Site;
use crate::view::View;

/// A test that captures nothing. If a value does not fit a type that it asks for, it notes that at the site.
pub type GuardFn = for<'a> fn(View<'a>, &'a Context, Site<'_>) -> bool;

/// A test that may capture.
pub type GuardClosure = Box<dyn for<'a> Fn(View<'a>, &'a Context, Site<'_>) -> bool + Send + Sync>;

/// A closure guard, `is::<T>`, `eq(..)` or an `if`.
pub struct Guard {
    /// What to print for it.
    pub label: Cow<'static, str>,
    /// How to run it.
    pub test: GuardTest,
    /// Whether the rule's handler makes this test itself as it builds its arguments, so that a
    /// dispatch need not make it twice.
    pub deferred: bool,
}

/// How a guard is run.
pub enum GuardTest {
    /// A pointer is `'static` even when it comes from a generic `impl`, where a closure is not.
    Function(GuardFn),
    /// A closure.
    Closure(GuardClosure),
    /// It cannot be run here: it reads a parameter of the dispatch, or is not compiled yet. The
    /// number is the macro's own for it.
    Unavailable(usize),
}

impl fmt::Debug for GuardTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

impl Guard {
    pub(crate) fn passes(&self, view: View<'_>, context: &Context) -> bool {
        self.passes_at(view, context, Site::QUIET)
    }

    pub(crate) fn passes_at(&self, view: View<'_>, context: &Context, site: Site<'_>) -> bool {
        match &self.test {
            _ if self.deferred && context.skips_deferred => true,
            GuardTest::Function(test) => test(view, context, site),
            GuardTest::Closure(test) => test(view, context, site),
            GuardTest::Unavailable(_) => true,
        }
    }
}

/// Two closures with one text may still differ, so a guard equals only itself.
impl PartialEq for Guard {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl fmt::Debug for Guard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.label)
    }
}
