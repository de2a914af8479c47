//! The progress bar of a long count.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::input::source::Source;
use crate::shared::encoding::Input;

/// A count that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(500);

pub struct Progress(Option<ProgressBar>);

impl Progress {
    pub fn none() -> Self {
        Self(None)
    }

    /// A bar for all of `sources`, if standard error is a terminal and nobody is typing the input.
    pub fn of(sources: &[Source]) -> Self {
        let is_typed = sources.contains(&Source::StandardInput) && io::stdin().is_terminal();
        if is_typed || !io::stderr().is_terminal() {
            return Self::none();
        }
        let len: Option<u64> = sources.iter().map(Source::file_len).sum();
        let template = match len {
            Some(_) => "{wide_bar} {bytes} of {total_bytes}, {eta} left",
            None => "{spinner} {bytes} read",
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::with_draw_target(len, ProgressDrawTarget::hidden());
        Self(Some(bar.with_style(style).with_finish(ProgressFinish::AndClear)))
    }

    /// Makes the bar move as `input` is read.
    pub fn watch(&self, input: Input) -> Input {
        match &self.0 {
            Some(bar) => Box::new(bar.wrap_read(input)),
            None => input,
        }
    }

    pub fn show_if_slow(&self) {
        if let Some(bar) = self.0.as_ref().filter(|bar| bar.is_hidden() && bar.elapsed() > DELAY) {
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}
