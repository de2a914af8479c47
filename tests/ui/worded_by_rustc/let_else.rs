use dov::{json, let_match};

fn main() {
    let_match!(1 = json!(1) else {});
}
