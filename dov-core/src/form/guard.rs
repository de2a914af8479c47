//! Tests written in Rust, which the rest of dov can call but not look into.

use std::borrow::Cow;
use std::fmt;

use super::Node;
use crate::context::Context;
use crate::deserialize::Site;
use crate::view::View;

/// A test that captures no Rust variables. If the value does not fit a type, the test notes the misfit in the `Site`.
pub type GuardFn = for<'a> fn(View<'a>, &'a Context, Site<'_>) -> bool;

/// A test that may capture Rust variables.
pub type GuardClosure = Box<dyn for<'a> Fn(View<'a>, &'a Context, Site<'_>) -> bool + Send + Sync>;

/// A closure guard, `is::<T>`, `eq(..)` or an `if`.
pub struct Guard {
    /// What to print for it.
    pub label: Cow<'static, str>,
    /// How to run it.
    pub test: GuardTest,
    /// What the analysis may know about a test for a Rust type. A match never reads this.
    pub shape: Option<Box<KnownShape>>,
}

/// The pattern for the values of a Rust type, such as `list[u8]` for `Vec<u8>`.
#[derive(Debug)]
pub struct KnownShape {
    /// Every value that passes the guard matches this.
    pub node: Node,
    /// Whether every value that matches `node` passes the guard too.
    pub is_exact: bool,
}

/// How a guard is run.
pub enum GuardTest {
    /// A function pointer. Unlike a closure, it is `'static` even when it comes from a generic `impl`.
    Function(GuardFn),
    /// A closure.
    Closure(GuardClosure),
    /// A test that cannot be run here, because it reads a parameter of the dispatch or is not compiled yet. The number
    /// is the test's index in the macro. In a named pattern, it is the index of the parameter that the guard stands
    /// for.
    Unavailable(usize),
}

impl fmt::Debug for GuardTest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

impl Guard {
    /// The label of a guard in a message for a client, which must show no Rust code and no constant.
    pub const HIDDEN: &str = "<check>";

    /// Whether it stands for a parameter of a named pattern, which prints as `$0`.
    pub(crate) fn is_parameter(&self) -> bool {
        self.label.starts_with('$')
    }

    /// Runs it on a value that is present.
    pub fn passes(&self, view: View<'_>, context: &Context) -> bool {
        self.passes_at(view, context, Site::QUIET)
    }

    pub(crate) fn passes_at(&self, view: View<'_>, context: &Context, site: Site<'_>) -> bool {
        match &self.test {
            GuardTest::Function(test) => test(view, context, site),
            GuardTest::Closure(test) => test(view, context, site),
            GuardTest::Unavailable(_) => true,
        }
    }
}

/// Two closures with the same source text may still behave differently, so a guard equals only itself.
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
