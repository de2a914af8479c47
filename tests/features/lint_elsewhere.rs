//! A handler in another file, for `lint`.

#[dov::dispatch(pattern = {"b": 2}, on = super::Split)]
fn there() {}
