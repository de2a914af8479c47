use dov::{assert_match, is_match, json, let_match};

fn main() {
    let value = json!(1);
    let _ = is_match!(value);
    let _ = is_match!(value, 1, 2);
    let _ = is_match!(#[dov(stict)] value, 1);
    assert_match!({"a": 1}, value);
    assert_match!(value, {"a": nul}, "note");
    let_match!({"a": 1}, value);
    let_match!({"id": id @ strr} = value else { return });
    println!("{id}");
}
