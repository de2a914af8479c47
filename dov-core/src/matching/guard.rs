//! Runs the tests that a term cannot express.

use std::sync::Arc;

use dov_json::{Context, Site, View};
use dov_pattern::{Form, Guard, GuardTest, KnownShape, Node};

use super::Evaluator;
use super::shared_places::hold_jointly;

/// A test in Rust. It may note at the `Site` why the value does not fit.
type RustGuard = Box<dyn for<'a> Fn(View<'a>, &'a Context, Site<'_>) -> bool + Send + Sync>;

pub(crate) fn rust_guard(label: &'static str, shape: Option<KnownShape>, test: RustGuard) -> Node {
    let test = GuardTest::Rust(Box::new(test));
    Form::Guard(Arc::new(Guard { label: label.into(), test, shape: shape.map(Box::new) })).into()
}

pub fn passes_guard<'a>(guard: &Guard, view: View<'a>, context: &'a Context, site: Site<'_>) -> bool {
    match &guard.test {
        GuardTest::Rust(test) => test.downcast_ref::<RustGuard>().is_some_and(|test| test(view, context, site)),
        GuardTest::Checks(term) => Evaluator::new(context).matches(term, view),
        GuardTest::InOneElement(demands) => hold_jointly(vec![demands], view, context),
        GuardTest::Unavailable(_) => true,
    }
}
