use dov::{FromJson, Value, dispatch_method};

struct Plain;

#[derive(FromJson)]
#[dov(pattern = {"plain": plain})]
struct Holder {
    plain: Plain,
}

#[dispatch_method(fn name(event: &Value) -> &str)]
impl Plain {
    #[dispatch_method(pattern = {"name": name})]
    fn named(name: &str) -> &str {
        name
    }
}

fn main() {
    let _ = Plain::name_json("1");
}
