//! Tests written in Rust, which the rest of dov can call but not look into.

use std::any::Any;
use std::borrow::Cow;
use std::fmt;

use super::Node;
use crate::eventbridge::JointDemands;
use crate::terms::Term;

/// A closure guard, `is::<T>`, `eq(..)` or an `if`.
pub struct Guard {
    pub label: Cow<'static, str>,
    pub test: GuardTest,
    /// What the analysis may know about a test for a Rust type. A match never reads this.
    pub shape: Option<Box<KnownShape>>,
}

/// The pattern for the values of a Rust type, such as `list[u8]` for `Vec<u8>`.
pub struct KnownShape {
    /// Every value that passes the guard matches this.
    pub node: Node,
    /// Whether every value that matches `node` passes the guard too.
    pub is_exact: bool,
}

pub enum GuardTest {
    /// dov-core's `RustGuard`, whose type this crate cannot name.
    Rust(Box<dyn Any + Send + Sync>),
    /// A list of EventBridge checks that many branches share.
    Checks(Term),
    /// An EventBridge pattern whose tests must hold in the same element.
    InOneElement(JointDemands),
    /// A test that cannot be run here, because it reads a parameter of the dispatch or is not compiled yet. The number
    /// is the test's index in the macro. In a named pattern, it is the index of the parameter that the guard stands
    /// for.
    Unavailable(usize),
}

impl Guard {
    /// The label of a guard in a message for a client, which must show no Rust code and no constant.
    pub const HIDDEN: &str = "<check>";

    /// Whether it stands for a parameter of a named pattern, which prints as `$0`.
    pub(crate) fn is_parameter(&self) -> bool {
        self.label.starts_with('$')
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
