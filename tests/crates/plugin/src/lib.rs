//! Adds a handler to a dispatcher of another crate. Nothing in it is public.

#![forbid(unsafe_code)]
#![deny(warnings, clippy::pedantic)]

#[dov::dispatch(pattern = dov_guest::operation!("double", n), on = dov_guest::Commands)]
fn double(n: u32) -> u32 {
    2 * n
}
