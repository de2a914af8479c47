//! The message of a failed `assert_match!` or `let_match!`.
//!
//! The walk that finds the differences needs a `Pattern`, whose guards must be `'static`. But the closures of an
//! assertion borrow the variables around it. So they stay in an [`Assertion`], and each guard only has an index.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Write};

use super::rebuild;
use crate::capture::Captures;
use crate::context::Context;
use crate::deserialize::Site;
use crate::explain::{Listing, shown};
use crate::form::Node;
use crate::pattern::Pattern;
use crate::view::View;

type Test<'t> = Box<dyn for<'a> Fn(View<'a>, &'a Context, Site<'_>) -> bool + 't>;

thread_local! {
    /// The [`Assertion`] whose message is being written, or null.
    static CURRENT: Cell<*const ()> = const { Cell::new(std::ptr::null()) };
}

/// An assertion that has failed.
pub struct Assertion<'t> {
    /// The expression that was matched.
    value: &'static str,
    /// The source text of the condition, including the word `if`.
    condition: Option<&'static str>,
    tests: RefCell<Vec<Test<'t>>>,
}

impl<'t> Assertion<'t> {
    /// An assertion that has no tests yet.
    pub fn new(value: &'static str, condition: Option<&'static str>) -> Self {
        Self { value, condition, tests: RefCell::default() }
    }

    /// A guard that runs `test` while the message is written. At any other time it is false.
    pub fn guard(
        &self,
        label: &'static str,
        test: impl for<'a> Fn(View<'a>, &'a Context, Site<'_>) -> bool + 't,
    ) -> Node {
        let index = self.tests.borrow().len();
        self.tests.borrow_mut().push(Box::new(test));
        rebuild::closure(label, None, move |view, context, site| {
            #[expect(unsafe_code)]
            // SAFETY: the pointer is set only while `differences` borrows the assertion, further up this thread's
            // stack. The reference and the tests in it are used only for this call.
            let current = unsafe { CURRENT.get().cast::<Assertion<'_>>().as_ref() };
            current
                .is_some_and(|current| current.tests.borrow().get(index).is_some_and(|test| test(view, context, site)))
        })
    }

    /// Panics with the differences between `view` and `pattern`.
    #[track_caller]
    #[cold]
    pub fn fail(&self, pattern: &Pattern, view: View<'_>, context: &Context, note: Option<fmt::Arguments<'_>>) -> ! {
        let note = note.map(|note| format!(": {note}")).unwrap_or_default();
        let mut lines = String::new();
        let _ = self.differences(pattern, view, context, &mut lines);
        panic!("`{}` does not match the pattern{note}{lines}", self.value)
    }

    fn differences(&self, pattern: &Pattern, view: View<'_>, context: &Context, lines: &mut String) -> fmt::Result {
        /// Restores `CURRENT` on drop, even if a test panics.
        struct Restore(*const ());

        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0);
            }
        }

        let _restore = Restore(CURRENT.replace(std::ptr::from_ref(self).cast()));
        let count = Listing::write_all(pattern, view, context, lines)?;
        let Some(condition) = self.condition.filter(|_| count == 0) else { return Ok(()) };
        write!(lines, "\n  `{condition}` is false")?;
        for name in pattern.capture_names() {
            let Some(captured) = (Captures { pattern, view, context }).locate(name) else { continue };
            write!(lines, "\n    {name} is {}", shown(View::Value(captured.into_value(context))))?;
        }
        Ok(())
    }
}

impl fmt::Debug for Assertion<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Assertion").field("value", &self.value).finish_non_exhaustive()
    }
}
