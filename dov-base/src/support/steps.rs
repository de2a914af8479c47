//! Counts steps of work, so that tests and the fuzzer can check bounds without a clock. A release build counts nothing.

#[cfg(debug_assertions)]
thread_local! {
    static COUNT: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

#[inline(always)]
pub fn note(_steps: usize) {
    #[cfg(debug_assertions)]
    COUNT.set(COUNT.get().wrapping_add(_steps));
}

/// The steps for reading `text` once.
#[inline(always)]
pub fn for_text(text: &[u8]) -> usize {
    1 + text.len() / 8
}

/// The steps that `work` takes on this thread.
#[cfg(debug_assertions)]
pub fn of<R>(work: impl FnOnce() -> R) -> usize {
    let before = COUNT.get();
    work();
    COUNT.get().wrapping_sub(before)
}
