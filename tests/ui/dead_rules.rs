use dov::{Value, dispatch_method, dispatch_on_value};

dispatch_on_value! {
    dispatcher Orders(event: &Value) {
        {"px": _} => {}
        {"px": 3, "qty": _} => {}
        prefix("ab") => {}
        "abc" => {}
        #[allow(unreachable_patterns)]
        "abd" => {}
    }
}

struct Bot;

#[dispatch_method]
impl Bot {
    #[dispatch_method]
    fn small(_n: u8) {}

    #[dispatch_method(priority = 1)]
    fn any(_n: i64) {}
}

fn main() {
    dispatch_on_value!(match ("a", 1) {
        (_, _, _) => {}
        _ => {}
    });
}
