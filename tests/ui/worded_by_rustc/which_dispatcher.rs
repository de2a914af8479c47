use dov::{Value, dispatch, dispatch_on_value};

#[dispatch(pattern = 1)]
fn none_above() {}

dispatch_on_value! { dispatcher First(event: &Value); }
dispatch_on_value! { dispatcher Second(event: &Value); }

#[dispatch(pattern = 2)]
fn two_above() {}

#[dispatch(pattern = 3, on = Secnod)]
fn misspelled() {}

fn main() {}
