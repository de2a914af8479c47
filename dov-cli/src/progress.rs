//! The progress bar of a long run.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use same_file::Handle;

use crate::input::source::{Input, Source, regular};

/// A run that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(500);

/// When a command prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// After each event. Such output shows the progress by itself, unless it goes to a file.
    Running,
    /// Only after a file, or at the end.
    Summary,
}

pub struct Progress(Option<ProgressBar>);

impl Progress {
    /// A bar for all of `sources`, if standard error is a terminal and nobody is typing the input.
    pub fn of(sources: &[Source], output: Output) -> Self {
        let is_typed = sources.contains(&Source::StandardInput) && io::stdin().is_terminal();
        let is_watched = output == Output::Running && regular(Handle::stdout()).is_none();
        if is_typed || is_watched || !io::stderr().is_terminal() {
            return Self(None);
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
