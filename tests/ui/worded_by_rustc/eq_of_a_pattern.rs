use dov::{Pattern, is_match, json, pattern};

fn main() {
    let user: Pattern = "str".parse().unwrap();
    let _ = is_match!(json!(1), {"user": eq(user)});
    let _ = pattern!({"user": eq(&user)});
}
