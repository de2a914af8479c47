#![deny(unused_variables)]

use dov::{Value, dispatch_method};

struct Bot;

#[dispatch_method]
impl Bot {
    #[dispatch_method(pattern = {"user": usr @ dict})]
    fn gets_the_whole_value(user: &Value) -> bool {
        user.is_object()
    }

    #[dispatch_method(pattern = {"pair": [any_a, any_a], "n": n @ u8, "id": _id @ u8} if n > 3)]
    fn reads_what_it_needs(event: &Value) -> bool {
        event.is_object()
    }
}

fn main() {}
