use dov::{Invalid, Value, dispatch_method, dispatch_on_value};

dispatch_on_value! {
    #[dov(captures = required)]
    dispatcher Alone(event: &Value);
}

fn refuse(_: Invalid) {}

dispatch_on_value! {
    #[dov(on_invalid = refuse, captures = optional)]
    dispatcher Other(event: &Value);
}

struct Replies;

#[dispatch_method(on_invalid = refuse, captures = required)]
impl Replies {
    #[dispatch_method(pattern = {"result": result})]
    fn success(_result: u8) {}

    #[dispatch_method(pattern = {"error": error})]
    fn failure(_error: &str) {}
}

struct Plain;

#[dispatch_method(run = until_some)]
impl Plain {
    #[dispatch_method(pattern = 1)]
    fn one() -> u8 {
        1
    }
}

fn main() {}
