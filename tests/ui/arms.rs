use dov::{Value, dispatch_on_value};

fn main() {
    let event = Value::Null;
    dispatch_on_value!(match &event { 1 => (), {"half": } });
    dispatch_on_value!(match &event { 1 => , _ => () });
    dispatch_on_value!(match &event { 1 => () 2 => (), _ => () });
    dispatch_on_value!(match &event { {"type": type @ str} => (), _ => () });
    dispatch_on_value!(match &event { list[n @ u8] | n @ u8 => drop(n), _ => () });
    dispatch_on_value!(match &event);
    dispatch_on_value!(&event { _ => () });
}
