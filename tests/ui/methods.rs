use dov::{Value, dispatch_method};

struct Bot;

impl Bot {
    #[dispatch_method(pattern = 1)]
    fn unseen(&self) {}
}

#[dispatch_method]
impl Bot {}

#[dispatch_method(fn handle(event: &Value))]
impl Bot {
    #[dispatch_method(pattern = 1)]
    fn needs_self(&self) {}

    #[dispatch_method(pattern = _)]
    fn first_default() {}

    #[dispatch_method(pattern = _)]
    fn second_default() {}

    #[dispatch_method(pattern = 2)]
    const NO_METHOD: u8 = 2;
}

#[dispatch_method(handle(event: &Value))]
impl Bot {}

#[dispatch_method]
impl Drop for Bot {
    #[dispatch_method(pattern = 1)]
    fn drop(&mut self) {}
}

#[dispatch_method]
struct NoImpl;

fn main() {}
