use dov::{Invalid, dispatch, dispatch_on_value};

struct Opaque;

fn wrong_result(_: Invalid) -> bool {
    true
}

dispatch_on_value! { #[dov(on_invalid = wrong_result)] dispatcher Router(event: &dov::Value) -> i32; }

#[dispatch(pattern = [_opaque])]
fn not_deserialize(_opaque: &Opaque) -> i32 {
    0
}

#[derive(serde::Deserialize)]
struct Value {}

fn main() {
    dispatch_on_value!(match dov::json!(1) { is::<Value> => {} });
}
