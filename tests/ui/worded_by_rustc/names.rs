#![deny(deprecated)]

use dov::{Pattern, is_match, json, let_match};

fn main() {
    let (value, user): (_, Pattern) = (json!(1), "str".parse().unwrap());
    let _ = is_match!(value, {"user": eq(user)});
    let _ = dov::pattern!({"user": eq(&user)});
    let_match!(1 = value else {});
}
