use dov::{Value, dispatch_on_value, pattern};

dispatch_on_value! { #[dov(cache = 8)] dispatcher Cached(event: &Value); }

fn main() {
    pattern!(regex("a"));
}
