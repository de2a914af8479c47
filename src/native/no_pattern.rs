//! Refuses `eq(..)` of a `Pattern`.

use std::rc::Rc;
use std::sync::Arc;

use dov_core::Pattern;
use dov_json::View;
use serde_json::Value;

use super::Expected;

/// No type implements it. It gives the compile error for `eq(..)` of a pattern.
#[diagnostic::on_unimplemented(
    message = "`eq(..)` compares with a value, and cannot match a `Pattern`",
    label = "this is a `Pattern`",
    note = "name the pattern with `dov::define!`, or match it in a guard: `|value: &Value| pattern.matches(value)`"
)]
pub trait NotAPattern {}

macro_rules! refuse_patterns {
    ($($type:ty),*) => {$(
        /// The compiler prefers these methods to those of `SerializedExpected`, which would compare with the text of
        /// the pattern. A call of either does not compile.
        impl<'s> Expected<'s, $type> {
            #[doc(hidden)]
            pub fn is(&self, _: View<'_>) -> bool where &'s Pattern: NotAPattern {
                false
            }

            #[doc(hidden)]
            pub fn to_json(&self) -> Option<Value> where &'s Pattern: NotAPattern {
                None
            }
        }
    )*};
}

refuse_patterns! {
    Pattern, &Pattern, &&Pattern, &mut Pattern, Box<Pattern>, Rc<Pattern>, Arc<Pattern>, Option<Pattern>,
    Option<&Pattern>, Vec<Pattern>, &[Pattern]
}
