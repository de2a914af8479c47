use dov::{Value, dispatch, dispatch_method, dispatch_on_value, json};

dispatch_on_value! {
    dispatcher Router(event: &Value, log: &mut Vec<u64>) -> u64 {
        {"a": n @ u64, "b": nul} if n > 1 => { log.push(n); n }
    }
}

#[dispatch(pattern = {"c": n, "d": tru})]
fn handler(n: u64) -> u64 {
    n
}

struct Bot;

#[dispatch_method]
impl Bot {
    #[dispatch_method(pattern = [n, fals])]
    fn method(&self, n: u64) -> u64 {
        n
    }

    #[dispatch_method(pattern = [n])]
    fn sound(&self, n: u64) -> u64 {
        n
    }
}

fn main() {
    let _: u64 = Router::new().dispatch(&json!(1), &mut Vec::new()).unwrap() + handler(1) + Bot.dispatch(&json!(1)).unwrap();
    let _: u64 = dispatch_on_value!(match json!(1) { {"id": id} => id + 1 });
}
