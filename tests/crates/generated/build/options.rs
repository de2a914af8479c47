//! The options of a table's dispatcher and its `impl`.

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub(crate) runs_all: bool,
    pub(crate) runs_until_some: bool,
    pub(crate) with_rule: bool,
    pub(crate) converts: bool,
    pub(crate) is_async: bool,
    pub(crate) reports: bool,
}

impl Options {
    /// `number` chooses the options, so that 24 tables have every combination of `run`, `with_rule`, `convert` and
    /// `async`.
    pub(crate) fn of_table(number: usize) -> Self {
        let [runs_all, runs_until_some] = [1, 2].map(|rest| number % 3 == rest);
        let [with_rule, converts, is_async] = [1, 2, 4].map(|bit| (number / 3) & bit != 0);
        Self { runs_all, runs_until_some, with_rule, converts, is_async, reports: number % 2 == 1 }
    }

    /// What the rule with this index gives for `result`. Under `until_some`, every third rule passes the value on.
    pub(crate) fn given(self, index: usize, result: &str) -> String {
        if self.runs_until_some { format!("given({index}, {result})") } else { result.to_owned() }
    }

    /// The options as they are written in the attribute, each with a comma before it.
    pub(crate) fn written(self) -> String {
        let each = [
            (self.runs_all, ", run = all"),
            (self.runs_until_some, ", run = until_some"),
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
