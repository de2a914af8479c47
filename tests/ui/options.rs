use dov::{Value, dispatch_method, dispatch_on_value};

dispatch_on_value! { #[dov(run = every, with_rule = true, convert = into_response)] dispatcher Misspelled(event: &Value); }

dispatch_on_value! {
    dispatcher Shadowed(event: &Value) {
        #[dov(name = "number")]
        int => (),
        2 => (),
    }
}

dispatch_on_value! {
    dispatcher Named(event: &Value) {
        #[dov(name = ping)]
        1 => (),
        #[dov(name = "rest")]
        _ => (),
    }
}

#[dov::dispatch(pattern = 3, on = Named, on_invalid = refuse)]
fn three() {}

struct Service;

#[dispatch_method(convert = Into::into)]
impl Service {
    #[dispatch_method(pattern = 1)]
    fn one(&self) {}
}

fn main() {
    let _ = dispatch_on_value!(json strict match "1" { _ => () });
}
