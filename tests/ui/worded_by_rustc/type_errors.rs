use dov::{Value, dispatch, dispatch_method, dispatch_on_value};

dispatch_on_value! {
    dispatcher Router(event: &Value, log: &mut Vec<String>) -> i32 {
        [|x: i64| x + 1] => 1,
        {"n": n @ u8} if n => 2,
        null => "three",
    }
}

#[dispatch(pattern = 4)]
fn wrong_result() -> String {
    String::new()
}

#[dispatch(pattern = 5)]
fn wrong_parameter(log: &mut String) -> i32 {
    log.len() as i32
}

struct Opaque;

#[dispatch(pattern = {"o": _opaque})]
fn not_deserialize(_opaque: Opaque) -> i32 {
    6
}

struct Bot;

#[dispatch_method(fn handle(&self, event: &Value) -> i32)]
impl Bot {
    #[dispatch_method(pattern = 7)]
    fn wrong_result(&self) -> bool {
        true
    }
}

fn main() {
    let _ = dispatch_on_value!(match (1, Some(1)) { (_, _) => 1 });
    let _ = dispatch_on_value!(match Opaque { _ => 1 });
    let _ = dispatch_on_value!(match Value::Null { 1 => 1, _ => "two" });
}
