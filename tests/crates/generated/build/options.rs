//! The options of a table's second dispatcher and second `impl`.

use crate::plans::Plan;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub(crate) runs_all: bool,
    pub(crate) with_rule: bool,
    pub(crate) converts: bool,
    pub(crate) is_async: bool,
    pub(crate) reports: bool,
}

impl Options {
    /// The bits of `number` choose, so sixteen tables have every combination of the first four.
    pub(crate) fn of_table(number: usize, plan: &Plan) -> Self {
        let [runs_all, with_rule, converts, is_async] = [1, 2, 4, 8].map(|bit| number & bit != 0);
        // `on_invalid` takes the types out of the patterns, which would change a specific order.
        Self { runs_all, with_rule, converts, is_async, reports: plan.is_typed && !plan.is_specific }
    }

    /// Each with a comma before it.
    pub(crate) fn written(self) -> String {
        let each = [
            (self.runs_all, ", run = all"),
            (self.with_rule, ", with_rule"),
            (self.converts, ", convert = IntoWon::into_won"),
            (self.reports, ", on_invalid = reported"),
        ];
        each.into_iter().filter_map(|(is_set, text)| is_set.then_some(text)).collect()
    }

    /// `async` if it is set.
    pub(crate) fn asyncness(self) -> &'static str {
        if self.is_async { "async" } else { "" }
    }
}
