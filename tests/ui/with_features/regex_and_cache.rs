use dov::{Value, dispatch_method, dispatch_on_value, pattern};

dispatch_on_value! { #[dov(cache = 8)] dispatcher Cached(event: &Value, limit: u8) { n @ u8 if n > limit => {} } }

struct Inbox<T>(T);

#[dispatch_method(cache = 8)]
impl<T> Inbox<T> {
    #[dispatch_method(pattern = 1)]
    fn one() {}
}

fn main() {
    pattern!(regex("(a"));
}
