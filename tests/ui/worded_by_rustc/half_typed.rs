use dov::{Value, dispatch, dispatch_method, dispatch_on_value};

dispatch_on_value! {
    dispatcher Router(event: &Value) -> usize {
        {"a": text @ str} => { text. }
        _ => 0,
    }
}

#[dispatch(pattern = [text])]
fn handler(text: &str) -> usize {
    text.
}

struct Bot;

#[dispatch_method]
impl Bot {
    #[dispatch_method(pattern = [text])]
    fn method(&self, text: &str) -> usize {
        text.
    }
}

fn main() {
    let _: usize = Router::new().dispatch(&Value::Null).unwrap() + Bot.dispatch(&Value::Null).unwrap();
}
