//! Counts work, so that a unit test can see how it grows without a clock. In any other build it does nothing.

#[cfg(test)]
thread_local! {
    static COUNT: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// Notes that this much work was done.
#[inline(always)]
pub(crate) fn note(_steps: usize) {
    #[cfg(test)]
    COUNT.set(COUNT.get() + _steps);
}

/// The steps that `work` takes.
#[cfg(test)]
pub(crate) fn of<R>(work: impl FnOnce() -> R) -> usize {
    let before = COUNT.get();
    work();
    COUNT.get() - before
}
