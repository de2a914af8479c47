//! The message of a failed `assert_match!` or `let_match!`.
//!
//! The walk that finds the differences needs a `Pattern`, whose guards must be `'static`. But the closures of an
//! assertion borrow the variables around it. So they stay in an [`Assertion`], and each guard only has an index.

use std::cell::{Cell, RefCell};

use dov_json::{Context, Site, View};
use dov_pattern::Node;

use super::rebuild;
use crate::explain::{Listing, shown};
use crate::matching::Captures;
use crate::pattern::Pattern;

type BorrowingTest<'t> = Box<dyn for<'a> Fn(View<'a>, &'a Context, Site<'_>) -> bool + 't>;

thread_local! {
    /// The [`Assertion`] whose message is being written, or null.
    static CURRENT: Cell<*const ()> = const { Cell::new(std::ptr::null()) };
}

pub struct Assertion<'t> {
    /// The source text of the condition, including the word `if`.
    condition: Option<&'static str>,
    tests: RefCell<Vec<BorrowingTest<'t>>>,
}

impl<'t> Assertion<'t> {
    pub fn new(condition: Option<&'static str>) -> Self {
        Self { condition, tests: RefCell::default() }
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

    /// One line for each difference between `view` and `pattern`.
    #[cold]
    pub fn differences(&self, pattern: &Pattern, view: View<'_>, context: &Context) -> String {
        /// Restores `CURRENT` on drop, even if a test panics.
        struct EndOfMessage(*const ());

        impl Drop for EndOfMessage {
            fn drop(&mut self) {
                CURRENT.set(self.0);
            }
        }

        let _restore = EndOfMessage(CURRENT.replace(std::ptr::from_ref(self).cast()));
        let lines = Listing::lines(pattern, view, context);
        let Some(condition) = self.condition.filter(|_| lines.is_empty()) else { return lines };
        let mut lines = format!("\n  `{condition}` is false");
        for name in pattern.capture_names() {
            let Some(captured) = (Captures { pattern, view, context }).locate(name) else { continue };
            lines += &format!("\n    {name} is {}", shown(View::of_value(captured.into_value(context))));
        }
        lines
    }
}
