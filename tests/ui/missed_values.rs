use dov::{Value, dispatch_on_value};

fn main() {
    let event = Value::Null;
    dispatch_on_value!(match &event {
        !dict | {"ok": absent | !bool} => {}
        {"ok": true} => {}
    });
    dispatch_on_value!(match &event {
        !int => {}
        n @ int if n > 0 => {}
    });
}
